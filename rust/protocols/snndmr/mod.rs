//! SNNDMR: Su, Chen and Wu, "Node-disjoint Multipath Routing Algorithm in MANET". The destination
//! picks node-disjoint paths, and their common neighbours, the key nodes, carry copies between them.
//!
//! Each flow has its own next hops. The destination gives each discovery a new sequence number and
//! next hops that form no cycle. A node holds those of one discovery, the newest, and adds one only
//! after that neighbour has taken the number. So no loss or reordering can make a loop.

mod branches;
mod destination;
mod flood;
mod key_nodes;
pub(super) mod messages;
mod paths;
mod relay;
mod source;

use std::collections::BTreeSet;
use std::time::Duration;

use mpaodv_core::params::params;
use mpaodv_core::registry::{Blueprint, Claims, Info, Share, source};
use mpaodv_core::router::{
    Context, DAY, DropReason, Event, Needs, Protocol, Received, ms, unreachable_flows,
};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, earliest};
use mpaodv_core::wire::{CustomMessage, KeepAlive, Message, WireError};

use self::destination::Destination;
use self::flood::Flood;
use self::messages::{Join, Joined, Reply, SourceRoute};
use self::relay::Relay;
use self::source::Source;

const INFO: Info = Info::new(
    "snndmr",
    "Snndmr",
    "Node-disjoint paths, with copies crossing between them through key nodes",
)
.with_citation("Su, Chen and Wu, Node-disjoint Multipath Routing Algorithm in MANET, 2010")
.with_messages(&[
    (KeepAlive::TYPE, "KEEPALIVE"),
    (Join::TYPE, "JOIN"),
    (Joined::TYPE, "JOINED"),
])
.with_shares(&[
    Snndmr::PATHS_PER_DISCOVERY,
    Share::new(
        "key_nodes_per_discovery",
        "key_nodes_used",
        "discoveries_answered",
    ),
]);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |_, values| {
    let key_nodes = KeyNodeParams::read(values);
    Box::new(Snndmr::new(Params::read(values), Some(key_nodes)))
})
.with_params(|| [Params::declared(), KeyNodeParams::declared()].concat())
.with_needs(Needs::CONSTANT_HELLOS)
.with_needs_if("Multicast", Needs::OVERHEARING)
.with_claims(Claims::NONE.with_key_nodes(key_nodes::key_node_shown_by))
.with_layouts(messages::LAYOUTS)
.with_source(source!());

params! {
    pub(super) struct Params {
        /// Most paths that the destination picks (N).
        max_paths as "MaxPaths": u8 = 6, (1, 255);
        /// Most hops of a path other than the shortest (H).
        max_hops as "MaxHops": u8 = 8, (1, 255);
        /// How long the destination collects copies of a request after the first.
        collect_time as "CollectTime": Duration = ms(100), (Duration::ZERO, DAY);
        /// TTL of a search's first request, capped at NetDiameter. It replaces TtlStart.
        first_ttl as "FirstTtl": u8 = 255, (1, 255);
        /// Whether a relay also forwards later copies of a request that are no longer than the
        /// shortest so far.
        forward_equal_copies as "ForwardEqualCopies": bool = false;
        /// Most copies of one request that a relay forwards with ForwardEqualCopies.
        max_forwarded_copies as "MaxForwardedCopies": u8 = 3, (1, 255);
        /// Time between the messages that keep idle paths alive and test their links. With 0 there
        /// are none, and an idle path expires.
        keep_alive_interval as "KeepAliveInterval": Duration = ms(2000), (Duration::ZERO, DAY);
    }
}

params! {
    pub(super) struct KeyNodeParams {
        /// Most neighbours that a node lists in a request.
        max_neighbours as "MaxNeighbours": u8 = 32, (0, 255);
        /// Most key nodes that one discovery uses.
        max_key_nodes as "MaxKeyNodes": u8 = Reply::MAX_PAIRS, (0, Reply::MAX_PAIRS);
        /// Whether one broadcast carries a packet to all of a node's next hops, in place of a unicast
        /// to each. Nobody acknowledges it.
        multicast as "Multicast": bool = false;
    }
}

#[derive(Debug)]
pub(super) struct Snndmr {
    flood: Flood,
    source: Source,
    relay: Relay,
    destination: Destination,
    copies_data: bool,
}

impl Snndmr {
    pub const PATHS_PER_DISCOVERY: Share = Share::new(
        "paths_per_discovery",
        "paths_chosen",
        "discoveries_answered",
    );

    /// Without `key_nodes`, this is NDMR.
    pub fn new(params: Params, key_nodes: Option<KeyNodeParams>) -> Self {
        let max_neighbours = key_nodes.as_ref().map(|limits| limits.max_neighbours);
        let multicast = key_nodes.as_ref().is_some_and(|params| params.multicast);
        let max_key_nodes = key_nodes.map(|limits| limits.max_key_nodes);
        Self {
            source: Source::new(&params, multicast),
            relay: Relay::new(params.keep_alive_interval, multicast),
            flood: Flood::new(params.clone(), max_neighbours),
            destination: Destination::new(params, max_key_nodes),
            copies_data: max_key_nodes.is_some_and(|most| most > 0),
        }
    }

    fn receive(
        &mut self,
        message: Message,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let from = received.from;
        match message {
            Message::Rreq(rreq) if cx.is_own(rreq.originator) => {}
            Message::Rreq(rreq) if cx.is_own(rreq.destination) => {
                let route = SourceRoute::read(&rreq)?;
                self.destination.collect(&rreq, route, from, cx);
            }
            Message::Rreq(mut rreq) => {
                rreq.want_seq(self.relay.wanted_seq(rreq.flow()));
                self.flood.forward(rreq, received, cx)?;
            }
            Message::Rrep(rrep) if cx.is_own(rrep.originator) => {
                let reply = Reply::read(&rrep)?;
                self.source.receive_rrep(&rrep, &reply, from, cx);
            }
            Message::Rrep(rrep) => {
                let reply = Reply::read(&rrep)?;
                if let Some(back) = self.flood.upstream_hop(rrep.flow(), &reply.relays, cx) {
                    self.relay.receive_rrep(rrep, &reply, from, back, cx);
                }
            }
            Message::Rerr(rerr) => {
                let flows = unreachable_flows(&rerr)?;
                self.lose(from, &flows.into_iter().map(|(flow, _)| flow).collect(), cx);
            }
            Message::Custom(custom) => {
                let is_end = |flow: Flow| cx.is_own(flow.source) || cx.is_own(flow.destination);
                if let Some(keep_alive) = custom.parse::<KeepAlive>()?
                    && !is_end(keep_alive.flow)
                {
                    self.relay.receive_keep_alive(keep_alive, from, cx);
                } else if let Some(join) = custom.parse::<Join>()?
                    && !is_end(join.flow)
                {
                    self.relay.receive_join(join, from, cx);
                } else if let Some(joined) = custom.parse::<Joined>()? {
                    self.source.receive_joined(joined, from, cx);
                    self.relay.receive_joined(joined, from, cx);
                }
            }
            Message::Hello(_) | Message::RrepAck => {}
        }
        Ok(())
    }

    /// Those flows can no longer go through that neighbour.
    fn lose(&mut self, next_hop: Neighbour, flows: &BTreeSet<Flow>, cx: &mut Context) {
        self.relay.lose(next_hop, flows, cx);
        self.source.lose(next_hop, flows, cx);
    }
}

impl Protocol for Snndmr {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Control(message, received) => self.receive(message, received, cx)?,
            Event::Data(packet) if packet.in_broadcast && !self.relay.is_next_hop_of(&packet) => {
                cx.drop(packet, DropReason::Duplicate);
            }
            Event::Data(packet) if cx.is_own(packet.flow.source) => self.source.send(packet, cx),
            Event::Data(mut packet) => {
                // A relay cannot know whether another copy gets through.
                packet.has_copies = self.copies_data;
                self.relay.forward(packet, cx);
            }
            Event::Sent(flow) => self.source.note_sent(flow, cx),
            Event::Arrived(packet) => cx.deliver(packet),
            Event::LinkLost(neighbour) => {
                let flows = [
                    self.relay.through(neighbour),
                    self.source.through(neighbour),
                ];
                self.lose(neighbour, &flows.into_iter().flatten().collect(), cx);
            }
            Event::RequestDue(search, ttl) => {
                let wanted_seq = self.source.wanted_seq(search.flow(), cx);
                self.flood.originate(search.flow(), wanted_seq, ttl, cx);
            }
            Event::Timeout => {
                self.flood.expire(cx.now());
                self.source.expire(cx);
                self.relay.expire(cx);
                self.destination.expire(cx);
            }
            _ => {}
        }
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.source.only_next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.flood.deadline(),
            self.source.deadline(),
            self.relay.deadline(),
            self.destination.deadline(),
        ])
    }

    fn routes(&self) -> Vec<Route> {
        self.source.routes().chain(self.relay.routes()).collect()
    }
}
