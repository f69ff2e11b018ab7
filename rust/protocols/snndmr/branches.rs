//! A node's next hops on one path, each of which gets every packet (the paper's Tables 2 to 5).

use std::net::Ipv4Addr;

use mpaodv_core::parts::Recent;
use mpaodv_core::router::{Context, DropReason, Packet};
use mpaodv_core::types::{DatagramId, Flow, Instant, Neighbour, Route, RouteState, SeqNum};
use mpaodv_core::wire::Rrep;

use super::messages::{Join, Reply};

#[derive(Debug)]
struct Branch {
    next_hop: Neighbour,
    hops: u8,
    /// It goes with the branch, so that a packet which returns from a lost one can take a new one.
    sent: Recent<DatagramId>,
}

#[derive(Debug, Default)]
pub(super) struct Branches {
    branches: Vec<Branch>,
    /// The key nodes that have yet to answer, with the distance through each.
    invited: Vec<(Neighbour, u8)>,
}

impl Branches {
    pub const fn is_empty(&self) -> bool {
        self.branches.is_empty()
    }

    pub fn next_hops(&self) -> impl Iterator<Item = Neighbour> {
        self.branches.iter().map(|branch| branch.next_hop)
    }

    pub fn add(&mut self, next_hop: Neighbour, hops: u8, cx: &Context) {
        if !self.next_hops().any(|known| known == next_hop) {
            self.branches.push(Branch {
                next_hop,
                hops,
                sent: Recent::new(cx.config.path_discovery_time),
            });
        }
    }

    /// Tells the key nodes for which this is the node before who the node after is.
    pub fn invite(&mut self, rrep: &Rrep, reply: &Reply, cx: &mut Context) {
        let hops_through = |after: Ipv4Addr| {
            let rest = reply.relays.iter().skip_while(|relay| **relay != after);
            u8::try_from(rest.count() + 1).unwrap_or(u8::MAX)
        };
        for pairs in &reply.pairs {
            if cx.is_own(pairs.before)
                && let Some(key_node) = cx.neighbour(pairs.key_node)
            {
                self.invited.push((key_node, pairs.hops.saturating_add(1)));
                let join = Join {
                    reserved: [0; 2],
                    hops: hops_through(pairs.after),
                    flow: rrep.flow(),
                    seq: rrep.destination_seq,
                    key_node: pairs.key_node,
                    after: pairs.after,
                };
                cx.unicast(key_node, join);
            }
        }
    }

    /// Makes a branch of a key node that has answered.
    pub fn confirm(&mut self, key_node: Neighbour, cx: &Context) {
        if let Some(&(_, hops)) = self.invited.iter().find(|(node, _)| *node == key_node) {
            self.invited.retain(|(node, _)| *node != key_node);
            self.add(key_node, hops, cx);
        }
    }

    pub fn remove(&mut self, next_hop: Neighbour) {
        self.branches.retain(|branch| branch.next_hop != next_hop);
    }

    /// Sends a copy to each next hop that has not had one.
    pub fn forward(&mut self, packet: Packet, cx: &mut Context) {
        let now = cx.now();
        let unserved = |b: &mut Branch| b.sent.first_time(packet.id, now).then_some(b.next_hop);
        let mut next_hops: Vec<_> = self.branches.iter_mut().filter_map(unserved).collect();
        let Some(last) = next_hops.pop() else {
            return cx.drop(packet, DropReason::Duplicate);
        };
        for next_hop in next_hops {
            let copy = cx.copy(&packet);
            cx.forward(copy, next_hop);
        }
        cx.forward(packet, last);
    }

    /// The lines of the routing table.
    pub fn views(
        &self,
        flow: Flow,
        seq: SeqNum,
        state: RouteState,
        lifetime: Instant,
    ) -> impl Iterator<Item = Route> {
        self.branches.iter().map(move |branch| {
            Route::new(flow.destination, branch.next_hop, branch.hops, lifetime)
                .for_source(flow.source)
                .with_seq(seq)
                .in_state(state)
        })
    }
}
