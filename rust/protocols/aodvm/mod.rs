//! AODVM: Ye, Krishnamurthy and Tripathi, "A Framework for Reliable Routing in Mobile Ad Hoc
//! Networks". Relays keep every copy of a request, and steer the replies onto node-disjoint paths.

mod discovery;
pub(super) mod messages;
mod rreq_table;

use std::time::Duration;

use mpaodv_core::params::params;
use mpaodv_core::parts::SoftState;
use mpaodv_core::registry::{Blueprint, Claims, Disjoint, Info, Share, source};
use mpaodv_core::router::{
    Context, DAY, Event, Needs, Overheard, Packet, Plan, Protocol, Received, Search, ms,
    unreachable_flows,
};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, earliest};
use mpaodv_core::wire::{CustomMessage, KeepAlive, Message, RequestId, WireError};

use self::discovery::Discovery;
use self::messages::{Rder, Reply, Rrcm};
use super::disjoint::{PathTable, Recall, Recalls};

const INFO: Info = Info::new(
    "aodvm",
    "Aodvm",
    "Node-disjoint paths, which replies find by overhearing and backtracking",
)
.with_citation(
    "Ye, Krishnamurthy and Tripathi, A Framework for Reliable Routing in Mobile Ad \
                   Hoc Networks, 2003",
)
.with_messages(&[
    (Rder::TYPE, "RDER"),
    (Rrcm::TYPE, "RRCM"),
    (Recall::TYPE, "RECALL"),
    (KeepAlive::TYPE, "KEEPALIVE"),
])
.with_shares(&[Share::new(
    "paths_per_discovery",
    "paths_confirmed",
    "discoveries_answered",
)]);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |_, values| {
    let params = Params::read(values);
    Box::new(Aodvm {
        table: PathTable::new(params.keep_alive_interval),
        discoveries: SoftState::default(),
        recalls: Recalls::new(params.recall_copies),
        params,
    })
})
.with_params(Params::declared)
.with_classic(&[("RecallCopies", "false")])
.with_needs(Needs::OVERHEARING)
.with_claims(Claims::disjoint(Disjoint::Nodes))
.with_layouts(messages::LAYOUTS)
.with_source(source!());

params! {
    struct Params {
        /// Most route discovery errors that one reply may cause.
        max_rders as "MaxRders": u8 = 10, (0, 255);
        /// TTL of a search's first request, capped at NetDiameter. It replaces TtlStart.
        first_ttl as "FirstTtl": u8 = 255, (1, 255);
        /// Time between the messages that keep spare paths alive and test their links, while data flows. 0 means none.
        keep_alive_interval as "KeepAliveInterval": Duration = ms(2000), (Duration::ZERO, DAY);
        /// Whether a destination that has answered one copy of a request asks for those that it missed.
        recall_copies as "RecallCopies": bool = true;
    }
}

#[derive(Debug)]
struct Aodvm {
    params: Params,
    /// A source has all the paths of its flow, and a relay the one that it is on.
    table: PathTable<Flow>,
    discoveries: SoftState<RequestId, Discovery>,
    recalls: Recalls,
}

impl Aodvm {
    fn receive(
        &mut self,
        message: Message,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let from = received.from;
        match message {
            Message::Rreq(rreq) => self.receive_rreq(rreq, received, cx),
            Message::Rrep(rrep) => {
                if let Some(reply) = Reply::of(&rrep)? {
                    self.receive_rrep(rrep, reply, from, cx);
                }
            }
            Message::Rerr(rerr) => {
                let listed = unreachable_flows(&rerr)?.into_iter();
                let broken: Vec<_> = listed
                    .filter_map(|(flow, seq)| self.table.lose_reported(flow, seq, from, cx))
                    .collect();
                cx.report_broken(&broken);
            }
            Message::Custom(custom) => {
                if let Some(rder) = custom.parse()? {
                    self.receive_rder(rder, from, cx);
                } else if let Some(rrcm) = custom.parse()? {
                    self.receive_rrcm(rrcm, from, cx);
                } else if let Some(recall) = custom.parse()? {
                    self.recalls.receive(recall, from, cx);
                } else if let Some(keep_alive) = custom.parse()? {
                    let missing = self.table.pass_keep_alive(keep_alive, from, cx);
                    cx.report_broken(missing.as_slice());
                }
            }
            Message::Hello(_) | Message::RrepAck => {}
        }
        Ok(())
    }

    /// The source uses its shortest path, and searches again only when none is left.
    fn route(&mut self, packet: Packet, cx: &mut Context) {
        let (flow, sender) = (packet.flow, packet.previous_hop);
        if let Some(next_hop) = self.table.use_route(flow, sender, cx) {
            cx.forward(packet, next_hop);
        } else if cx.is_own(flow.source) {
            cx.hold(packet);
            cx.discover(Search::route(flow), |config| {
                Plan::flood(config, self.params.first_ttl)
            });
        } else {
            let missing = self.table.missing(flow, sender, cx);
            cx.refuse(packet, &missing);
        }
    }
}

impl Protocol for Aodvm {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Control(message, received) => self.receive(message, received, cx)?,
            Event::Overheard(Overheard::Control(Message::Rrep(rrep), sender)) => {
                if let Ok(Some(reply)) = Reply::of(&rrep) {
                    self.delete_sender(reply.path.request(rrep.flow()), sender);
                }
            }
            Event::Data(packet) => self.route(packet, cx),
            Event::Sent(flow) => _ = self.table.use_route(flow, None, cx),
            Event::Arrived(packet) => cx.deliver(packet),
            Event::LinkLost(neighbour) => {
                let broken = self.table.lose_neighbour(neighbour, cx);
                cx.report_broken(&broken);
                self.backtrack_from(neighbour, cx);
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
