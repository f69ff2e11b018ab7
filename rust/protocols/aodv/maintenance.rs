//! Route errors: how the loss of a route spreads (6.11, 6.12).

use mpaodv_core::parts::Broken;
use mpaodv_core::router::{Context, Packet};
use mpaodv_core::types::Neighbour;
use mpaodv_core::wire::{Rerr, Unreachable};

use super::Aodv;

impl<X> Aodv<X> {
    /// Gives up a packet that there is no route to relay by, and tells its sender (6.11, case ii).
    pub(super) fn refuse(&mut self, packet: Packet, cx: &mut Context) {
        let missing = self
            .table
            .missing(packet.flow.destination, packet.previous_hop, cx.now());
        cx.refuse(packet, &missing);
    }

    /// Invalidates the listed routes that lead through the sender, and tells their precursors
    /// (6.11, case iii).
    pub(super) fn receive_rerr(&mut self, rerr: &Rerr, from: Neighbour, cx: &mut Context) {
        let listed = rerr.unreachable.iter();
        if rerr.flags.has(Rerr::NO_DELETE) {
            // The route was repaired but grew. The notice goes on, and nothing is deleted (6.12).
            let longer = listed.filter_map(|&Unreachable { destination, seq }| {
                let route = self
                    .table
                    .valid(destination)
                    .filter(|route| route.next_hop == from)?;
                let precursors = route.precursors.clone();
                Some(Broken {
                    key: destination,
                    seq,
                    precursors,
                })
            });
            cx.report(&longer.collect::<Vec<_>>(), Rerr::NO_DELETE);
        } else {
            let now = cx.now();
            let broken = listed.filter_map(|u| {
                self.table
                    .invalidate_reported(u.destination, u.seq, from, now)
            });
            cx.report_broken(&broken.collect::<Vec<_>>());
        }
    }
}
