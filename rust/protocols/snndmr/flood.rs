//! The RREQ's way out, and the reverse routes that it leaves (the paper's 2.2, steps 1 to 5).

use std::net::Ipv4Addr;

use mpaodv_core::parts::SoftState;
use mpaodv_core::router::{Context, Received};
use mpaodv_core::types::{Flow, Instant, Neighbour, SeqNum, earliest};
use mpaodv_core::wire::{RequestId, Rreq, WireError};

use super::Params;
use super::messages::SourceRoute;

/// The copies of one request that were forwarded.
#[derive(Clone, Copy, Debug)]
struct Forwarded {
    copies: u8,
    fewest_hops: u8,
}

#[derive(Debug)]
pub(super) struct Flood {
    params: Params,
    /// `None` if requests carry no neighbour lists.
    max_neighbours: Option<u8>,
    forwarded: SoftState<RequestId, Forwarded>,
    /// The link to each upstream node, by the address under which source routes list it.
    upstream: SoftState<(Flow, Ipv4Addr), Neighbour>,
}

impl Flood {
    pub fn new(params: Params, max_neighbours: Option<u8>) -> Self {
        Self {
            params,
            max_neighbours,
            forwarded: SoftState::default(),
            upstream: SoftState::default(),
        }
    }

    pub fn originate(&mut self, flow: Flow, wanted_seq: Option<SeqNum>, ttl: u8, cx: &mut Context) {
        let mut rreq = Rreq::for_destination(flow, cx.next_rreq_id(), cx.next_seq(), wanted_seq);
        self.attach(SourceRoute::default(), &mut rreq, cx);
        cx.broadcast(rreq, ttl);
    }

    pub fn forward(
        &mut self,
        mut rreq: Rreq,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        // Step 3: a request that has been forwarded is dropped.
        let key = rreq.request_id();
        let earlier = self.forwarded.get(key).copied();
        if earlier.is_some_and(|earlier| !self.forwards_again(earlier, rreq.hop_count)) {
            return Ok(());
        }
        // Step 4: so is one that already lists this node.
        let mut route = SourceRoute::read(&rreq)?;
        let listed = route.relays.iter().any(|relay| cx.is_own(*relay));
        let Some(own) = cx.address().filter(|_| !listed) else {
            return Ok(());
        };
        // Step 5: note the reverse route, and pass it on.
        let forwarded = Forwarded {
            copies: earlier.map_or(1, |earlier| earlier.copies + 1),
            fewest_hops: rreq.hop_count,
        };
        let previous = route.relays.last().copied().unwrap_or(rreq.originator);
        let until = cx.discovery_until() + self.params.collect_time;
        self.forwarded.insert(key, forwarded, until);
        self.upstream
            .insert((rreq.flow(), previous), received.from, until);
        route.relays.push(own);
        self.attach(route, &mut rreq, cx);
        cx.rebroadcast(rreq, received);
        Ok(())
    }

    const fn forwards_again(&self, earlier: Forwarded, hops: u8) -> bool {
        self.params.forward_equal_copies
            && earlier.copies < self.params.max_forwarded_copies
            && hops <= earlier.fewest_hops
    }

    /// Writes the route into a request, with this node's neighbour list added.
    fn attach(&self, mut route: SourceRoute, rreq: &mut Rreq, cx: &Context) {
        // A path longer than H is only ever taken alone, and then has no key nodes.
        let within_h = route.relays.len() < self.params.max_hops.into();
        match self.max_neighbours.filter(|_| within_h) {
            Some(most) => {
                // All nodes cut their lists by one order, so that the lists still overlap.
                let mut list: Vec<_> = cx.neighbours().map(|n| n.address).collect();
                list.sort_by_key(|node| node.to_bits().wrapping_sub(rreq.originator.to_bits()));
                list.truncate(most.into());
                route.neighbours.push(list);
            }
            None => route.neighbours.clear(),
        }
        rreq.extensions = route.write();
    }

    /// Where a RREP goes next, if this node is one of its path's relays.
    pub fn upstream_hop(&self, flow: Flow, relays: &[Ipv4Addr], cx: &Context) -> Option<Neighbour> {
        let place = relays.iter().position(|relay| cx.is_own(*relay))?;
        let previous = relays[..place].last().copied().unwrap_or(flow.source);
        self.upstream.get((flow, previous)).copied()
    }

    pub fn expire(&mut self, now: Instant) {
        self.forwarded.expire(now);
        self.upstream.expire(now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.forwarded.deadline(), self.upstream.deadline()])
    }
}
