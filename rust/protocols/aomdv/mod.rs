//! AOMDV: Marina and Das, "Ad hoc on-demand multipath distance vector routing". One flood gives
//! every node several loop-free, disjoint paths, and each node fails over by itself.

pub(super) mod discovery;
mod update;

use std::net::Ipv4Addr;
use std::time::Duration;

use mpaodv_core::params::params;
use mpaodv_core::parts::SoftState;
use mpaodv_core::registry::{Blueprint, Claims, Disjoint, Info, source};
use mpaodv_core::router::{Context, DAY, Event, Packet, Plan, Protocol, Received, Search};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, earliest};
use mpaodv_core::wire::{CustomMessage, KeepAlive, Message, RequestId, WireError};

use self::discovery::Discovery;
use self::update::AdvertisedHopCount;
use super::disjoint::{PathTable, Recall, Recalls};

const INFO: Info = Info::new(
    "aomdv",
    "Aomdv",
    "Loop-free disjoint paths at every node, by advertised hop counts",
)
.with_citation("Marina and Das, Ad hoc On-demand Multipath Distance Vector Routing, 2006")
.with_messages(&[(Recall::TYPE, "RECALL"), (KeepAlive::TYPE, "KEEPALIVE")]);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |_, values| {
    let params = Params::read(values);
    Box::new(Aomdv {
        table: PathTable::new(params.keep_alive_interval),
        discoveries: SoftState::default(),
        recalls: Recalls::new(params.recall_copies),
        params,
    })
})
.with_params(Params::declared)
.with_classic(&[("RecallCopies", "false")])
.with_claims(Claims::disjoint(Disjoint::Links))
.with_layouts(discovery::LAYOUTS)
.with_source(source!());

params! {
    struct Params {
        /// What the paths to a destination may not share: a link, or a node.
        disjointness as "Disjointness": &'static str = "link", &["link", "node"];
        /// Most paths that a node keeps to one destination.
        max_paths as "MaxPaths": u8 = 3, (1, 255);
        /// Most hops by which a further path may exceed the shortest.
        max_extra_hops as "MaxExtraHops": u8 = 1, (0, 255);
        /// Time between the messages that keep spare paths alive and test their links, while data flows. 0 means none.
        keep_alive_interval as "KeepAliveInterval": Duration = Duration::ZERO, (Duration::ZERO, DAY);
        /// Whether a destination that has answered one copy of a request asks for those that it missed.
        recall_copies as "RecallCopies": bool = true;
    }
}

#[derive(Debug)]
struct Aomdv {
    params: Params,
    /// For each destination: its sequence number, the advertised hop count and the route list.
    table: PathTable<Ipv4Addr, AdvertisedHopCount>,
    discoveries: SoftState<RequestId, Discovery>,
    recalls: Recalls,
}

impl Aomdv {
    fn receive(
        &mut self,
        message: Message,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let from = received.from;
        match message {
            Message::Rreq(rreq) => self.receive_rreq(rreq, received, cx)?,
            Message::Rrep(rrep) => self.receive_rrep(&rrep, from, cx)?,
            Message::Hello(hello) => self.receive_hello(&hello, from, cx),
            // A RERR removes only the path through its sender, and goes on only if that was the last.
            Message::Rerr(rerr) => {
                let listed = rerr.unreachable.iter();
                let broken: Vec<_> = listed
                    .filter_map(|u| self.table.lose_reported(u.destination, u.seq, from, cx))
                    .collect();
                cx.report_broken(&broken);
            }
            Message::Custom(custom) => {
                if let Some(recall) = custom.parse()? {
                    self.recalls.receive(recall, from, cx);
                } else if let Some(keep_alive) = custom.parse()? {
                    let missing = self.table.pass_keep_alive(keep_alive, from, cx);
                    cx.report_broken(missing.as_slice());
                }
            }
            Message::RrepAck => {}
        }
        Ok(())
    }

    /// Data takes the oldest path until that fails, and a packet that met a break takes the next.
    /// The source searches again only when it has none.
    fn route(&mut self, mut packet: Packet, cx: &mut Context) {
        let (flow, sender) = (packet.flow, packet.previous_hop);
        self.refresh_reverse_path(&packet, cx);
        if let Some(next_hop) = self.table.use_route(flow, sender, cx) {
            if packet.failed_hop.is_some() && !packet.was_stranded {
                cx.count("packets_salvaged");
            }
            cx.forward(packet, next_hop);
        } else if cx.is_own(flow.source) {
            let last_hops = self.table.get(flow.destination).map(|e| e.last_hops());
            // A new search salvages nothing.
            packet.failed_hop = None;
            cx.hold(packet);
            cx.discover(Search::route(flow), |config| {
                Plan::expanding_ring(config, last_hops)
            });
        } else {
            let missing = self.table.missing(flow.destination, sender, cx);
            cx.refuse(packet, &missing);
        }
    }

    /// As in AODV, data keeps the path back through the neighbour that it came from.
    fn refresh_reverse_path(&mut self, packet: &Packet, cx: &Context) {
        if let Some(previous_hop) = packet.previous_hop {
            let source = packet.flow.source;
            self.table.refresh(source, previous_hop, cx.active_until());
            self.table.remember(source, cx);
        }
    }
}

impl Protocol for Aomdv {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Control(message, received) => self.receive(message, received, cx)?,
            Event::Data(packet) => self.route(packet, cx),
            Event::Sent(flow) => _ = self.table.use_route(flow, None, cx),
            Event::Arrived(packet) => {
                self.refresh_reverse_path(&packet, cx);
                cx.deliver(packet);
            }
            Event::LinkLost(neighbour) => {
                let broken = self.table.lose_neighbour(neighbour, cx);
                cx.report_broken(&broken);
            }
            Event::RequestDue(search, ttl) => self.request(search.flow(), ttl, cx),
            Event::Timeout => {
                self.table.expire(cx);
                self.discoveries.expire(cx.now());
                self.recalls.expire(cx);
            }
            _ => {}
        }
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.table.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.table.deadline(),
            self.discoveries.deadline(),
            self.recalls.deadline(),
        ])
    }

    fn routes(&self) -> Vec<Route> {
        self.table.routes()
    }
}
