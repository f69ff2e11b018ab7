//! The destination, which collects the copies of a request and answers some of them.

use std::iter::{once, repeat};
use std::net::Ipv4Addr;

use mpaodv_core::parts::{Seen, SoftState};
use mpaodv_core::router::Context;
use mpaodv_core::types::{Flow, Instant, Neighbour, earliest};
use mpaodv_core::wire::{Rrep, Rreq};

use super::key_nodes::{self, KeyNode};
use super::messages::{Reply, SourceRoute};
use super::{Params, paths};

/// The most copies of one request that are kept.
const MAX_COPIES: usize = 1024;

/// A flow and a RREQ ID.
type Request = (Flow, u32);

#[derive(Debug)]
struct Arrival {
    route: SourceRoute,
    from: Neighbour,
}

#[derive(Debug)]
pub(super) struct Destination {
    params: Params,
    /// `None` if key nodes are not sought.
    max_key_nodes: Option<u8>,
    seen: Seen<Request>,
    /// Each entry is answered when it expires.
    collecting: SoftState<Request, Vec<Arrival>>,
}

impl Destination {
    pub fn new(params: Params, max_key_nodes: Option<u8>) -> Self {
        Self {
            params,
            max_key_nodes,
            seen: Seen::default(),
            collecting: SoftState::default(),
        }
    }

    pub fn collect(&mut self, rreq: &Rreq, route: SourceRoute, from: Neighbour, cx: &mut Context) {
        let request = (rreq.flow(), rreq.id.0);
        let wait = self.params.collect_time;
        if self.seen.first_time(request, cx.discovery_until() + wait) {
            self.collecting.insert(request, Vec::new(), cx.now() + wait);
        }
        if let Some(copies) = self.collecting.get_mut(request)
            && copies.len() < MAX_COPIES
        {
            cx.seq_at_least(rreq.wanted_seq());
            copies.push(Arrival { route, from });
        }
    }

    fn answer(&self, flow: Flow, copies: Vec<Arrival>, cx: &mut Context) {
        let (n, h) = (self.params.max_paths, self.params.max_hops);
        let chosen = paths::choose(copies, |copy| &copy.route.relays, n, h);
        cx.count("discoveries_answered");
        cx.add("paths_chosen", chosen.len() as f64);
        let key_nodes = match self.max_key_nodes {
            Some(most) => find_key_nodes(flow, &chosen, most, cx),
            None => Vec::new(),
        };

        let seq = cx.next_seq();
        for (index, Arrival { route, from }) in chosen.into_iter().enumerate() {
            let pairs = key_nodes.iter().filter_map(|node| node.pairs.get(&index));
            let reply = Reply {
                relays: route.relays,
                pairs: pairs.copied().collect(),
            };
            let mut rrep = Rrep::new(flow, seq, 0, cx.config().my_route_timeout);
            rrep.extensions = reply.write();
            cx.unicast(from, rrep);
        }
    }

    pub fn expire(&mut self, cx: &mut Context) {
        while let Some(((flow, _), copies)) = self.collecting.pop_expired(cx.now()) {
            self.answer(flow, copies, cx);
        }
        self.seen.expire(cx.now());
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.seen.deadline(), self.collecting.deadline()])
    }
}

fn find_key_nodes(flow: Flow, chosen: &[Arrival], most: u8, cx: &mut Context) -> Vec<KeyNode> {
    let own: Vec<Ipv4Addr> = cx.neighbours().map(|n| n.address).collect();
    let paths = chosen.iter().map(|Arrival { route, .. }| {
        let nodes = once(flow.source).chain(route.relays.iter().copied());
        let lists = route.neighbours.iter().map(Vec::as_slice);
        let listed = nodes.zip(lists.chain(repeat(&[][..])));
        listed.chain([(flow.destination, &own[..])]).collect()
    });
    let found = key_nodes::find(&paths.collect::<Vec<_>>(), most.into());
    let used = found.iter().filter(|node| !node.pairs.is_empty()).count();
    cx.add("key_nodes_found", found.len() as f64);
    cx.add("key_nodes_used", used as f64);
    found
}
