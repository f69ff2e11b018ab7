//! The destination, which alone replies.

use mpaodv_core::parts::SoftState;
use mpaodv_core::router::{Context, Packet};
use mpaodv_core::types::{Flow, Instant, Neighbour, SeqNum, earliest};
use mpaodv_core::wire::{Rrep, Rreq};

use super::Role;
use super::messages::RREP_F;

#[derive(Clone, Copy, Debug)]
struct MainRoute {
    last_hop: Neighbour,
    seq: SeqNum,
}

#[derive(Debug, Default)]
pub(super) struct Destination {
    /// The highest RREQ ID answered.
    seen: SoftState<Flow, SeqNum>,
    main: SoftState<Flow, MainRoute>,
}

impl Destination {
    pub fn receive_rreq(&mut self, rreq: &Rreq, from: Neighbour, cx: &mut Context) {
        cx.seq_at_least(rreq.wanted_seq());
        self.answer(rreq.flow(), Role::of_rreq(rreq), rreq.id, from, cx);
    }

    pub fn answer(
        &mut self,
        flow: Flow,
        role: Role,
        id: SeqNum,
        from: Neighbour,
        cx: &mut Context,
    ) {
        let main = self.main.get(flow).copied();
        // With a one-hop main route, no relay stands between the source's RREQ_2 and this node.
        let along_main = role == Role::Backup && main.is_some_and(|main| main.last_hop == from);
        if along_main
            || self
                .seen
                .get(flow)
                .is_some_and(|seen| !id.is_newer_than(*seen))
        {
            return;
        }
        self.seen.insert(flow, id, cx.discovery_until());

        let (seq, lifetime) = (cx.next_seq(), cx.config().my_route_timeout);
        let mut rrep = Rrep::new(flow, seq, 0, lifetime);
        rrep.flags = rrep.flags.with(RREP_F, role == Role::Backup);
        cx.unicast(from, rrep);

        if role == Role::Main {
            self.main.insert(
                flow,
                MainRoute {
                    last_hop: from,
                    seq,
                },
                cx.now() + lifetime,
            );
        } else if let Some(main) = main.filter(|main| main.last_hop.address != flow.source) {
            // A further RREP raises the seen tables of the main route's relays again (Fig. 6).
            cx.unicast(main.last_hop, Rrep::new(flow, main.seq, 0, lifetime));
        }
    }

    pub fn deliver(&mut self, packet: Packet, cx: &mut Context) {
        self.main.refresh(packet.flow, cx.active_until());
        cx.deliver(packet);
    }

    pub fn expire(&mut self, now: Instant) {
        self.seen.expire(now);
        self.main.expire(now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.seen.deadline(), self.main.deadline()])
    }
}
