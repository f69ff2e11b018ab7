//! MNH: Jiang and Jan, "An Efficient Multiple Paths Routing Protocol for Ad-hoc Networks", as
//! section 2 of MRAODV's paper describes it. Later copies of a request set backward links too, and
//! the reply follows them all.

pub(super) mod discovery;

use mpaodv_core::params::params;
use mpaodv_core::parts::{Broken, Timers};
use mpaodv_core::registry::{Blueprint, Info, source};
use mpaodv_core::router::{Context, Event, Protocol, Received, unreachable_flows};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, SeqNum, earliest};
use mpaodv_core::wire::{CustomMessage, Message, WireError};

use self::discovery::{Broadcast, Flood, SCOPE};
use super::mesh::{self, Loss, Meshes, Refresh};

const INFO: Info = Info::new(
    "mnh",
    "Mnh",
    "Multiple next hops, from the later copies of a request",
)
.with_citation(
    "Jiang and Jan, An Efficient Multiple Paths Routing Protocol for Ad-hoc \
                   Networks, 2001",
)
.with_messages(&[(Refresh::TYPE, "REFRESH")]);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |_, values| {
    Box::new(Mnh {
        meshes: Meshes::new(mesh::Params::read(values)),
        repeats_reply: Params::read(values).repeat_reply,
        broadcasts: Timers::default(),
    })
})
.with_params(|| [Params::declared(), mesh::Params::declared()].concat())
.with_layouts(discovery::LAYOUTS)
.with_source(source!());

params! {
    struct Params {
        /// Whether a node broadcasts its reply once more, for the neighbours whose copy of the
        /// request it did not get.
        repeat_reply as "RepeatReply": bool = true;
    }
}

#[derive(Debug)]
struct Mnh {
    repeats_reply: bool,
    meshes: Meshes<Flood>,
    broadcasts: Timers<(Flow, Broadcast)>,
}

impl Mnh {
    /// A node switches by itself, and tells those upstream only when it has no next hop left.
    /// `reported` is the number in a RERR, which is one more than that of the mesh that it means.
    fn lose(&mut self, flows: &[(Flow, Option<SeqNum>)], lost: Neighbour, cx: &mut Context) {
        let broken = flows.iter().filter_map(|&(flow, reported)| {
            let seq = self.meshes.get_mut(flow)?.raised_seq()?;
            let stale = reported.is_some_and(|r| r.0 != 0 && seq.is_newer_than(r));
            if stale || self.meshes.lose(flow, lost, cx) != Loss::Last {
                return None;
            }
            Some(Broken {
                key: flow,
                seq,
                precursors: self.meshes.get_mut(flow)?.links.upstream.clone(),
            })
        });
        let broken: Vec<_> = broken.collect();
        cx.report_broken(&broken);
    }

    fn receive(
        &mut self,
        message: Message,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let from = received.from;
        match message {
            Message::Rreq(rreq) => self.receive_rreq(&rreq, received, cx),
            Message::Rrep(rrep) => {
                if let Some(&scope) = rrep.extensions.all(SCOPE)?.first() {
                    self.receive_rrep(&rrep, scope, from, cx);
                }
            }
            Message::Rerr(rerr) => {
                let listed = unreachable_flows(&rerr)?.into_iter();
                let flows: Vec<_> = listed.map(|(flow, seq)| (flow, Some(seq))).collect();
                self.lose(&flows, from, cx);
            }
            Message::Custom(custom) => {
                if let Some(refresh) = custom.parse()? {
                    self.meshes.receive_refresh(refresh, from, cx);
                }
            }
            Message::Hello(_) | Message::RrepAck => {}
        }
        Ok(())
    }
}

impl Protocol for Mnh {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Control(message, received) => self.receive(message, received, cx)?,
            Event::Data(packet) => {
                if let Some(dead_end) = self.meshes.returned_by(&packet) {
                    self.lose(&[(packet.flow, None)], dead_end, cx);
                }
                self.meshes.route(packet, cx);
            }
            Event::Sent(flow) => _ = self.meshes.use_route(flow, cx),
            Event::Arrived(packet) => cx.deliver(packet),
            Event::LinkLost(neighbour) => {
                let through = self.meshes.through(neighbour).into_iter();
                let flows: Vec<_> = through.map(|flow| (flow, None)).collect();
                self.lose(&flows, neighbour, cx);
            }
            Event::RequestDue(search, ttl) => {
                let rreq = self.meshes.request(search.flow(), Flood::default(), cx);
                cx.broadcast(rreq, ttl);
            }
            Event::Timeout => {
                self.meshes.expire(cx);
                self.send_broadcasts(cx);
            }
            _ => {}
        }
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.meshes.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([self.meshes.deadline(), self.broadcasts.deadline()])
    }

    fn routes(&self) -> Vec<Route> {
        self.meshes.routes()
    }
}
