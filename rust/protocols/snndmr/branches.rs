//! A node's next hops on one path, each of which gets every packet (the paper's Tables 2 to 5).

use std::net::Ipv4Addr;

use mpaodv_core::parts::{NextHop, Recent, RouteKey};
use mpaodv_core::router::{Context, DropReason, Packet};
use mpaodv_core::types::{DatagramId, Instant, Neighbour, Route, RouteState, SeqNum};
use mpaodv_core::wire::Rrep;

use super::messages::{Join, Reply};

/// A next hop with the packets that it was sent. These are forgotten with the branch, so that a
/// packet which returns from a lost one can take a new one.
type Branch = NextHop<Recent<DatagramId>>;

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
        self.branches.iter().map(|branch| branch.neighbour)
    }

    pub fn add(&mut self, next_hop: Neighbour, hops: u8, cx: &Context) {
        if !self.next_hops().any(|known| known == next_hop) {
            let sent = Recent::new(cx.config().path_discovery_time);
            self.branches.push(Branch::new(next_hop, hops, sent));
        }
    }

    /// Tells the key nodes for which this is the node before who the node after is.
    pub fn send_joins(&mut self, rrep: &Rrep, reply: &Reply, cx: &mut Context) {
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
        self.branches.retain(|branch| branch.neighbour != next_hop);
    }

    /// Sends a copy to each next hop that has not had one.
    pub fn forward(&mut self, packet: Packet, multicast: bool, cx: &mut Context) {
        let now = cx.now();
        let unserved = |b: &mut Branch| b.extra.first_time(packet.id, now).then_some(b.neighbour);
        let mut next_hops: Vec<_> = self.branches.iter_mut().filter_map(unserved).collect();
        if multicast && next_hops.len() > 1 {
            return cx.multicast(packet, &next_hops);
        }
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
    pub fn routes(
        &self,
        key: impl RouteKey,
        seq: SeqNum,
        state: RouteState,
        lifetime: Instant,
    ) -> impl Iterator<Item = Route> {
        let branches = self.branches.iter();
        branches.map(move |branch| branch.route(key, state, lifetime).with_seq(seq))
    }
}
