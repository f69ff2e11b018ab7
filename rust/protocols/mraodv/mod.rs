//! MRAODV: Hatsuta, Morita and Higaki, "Route Switching Protocol in MRAODV". The unused branches
//! of a request's flood are joined into detours, and each node switches between them by itself.

mod construction;
mod discovery;
pub(super) mod messages;
mod number;
mod repair;
mod switching;
mod tree;

use std::time::Duration;

use mpaodv_core::params::params;
use mpaodv_core::parts::Timers;
use mpaodv_core::registry::{Blueprint, Info, source};
use mpaodv_core::router::{Context, DAY, Event, Protocol, ms, unreachable_flows};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, earliest};
use mpaodv_core::wire::{Custom, CustomMessage, Message, WireError};

use self::messages::{Rdel, Rfor, Rinvalid, Rnum, Rrev, Rswitch};
use self::tree::Tree;
use super::mesh::{self, MeshEntry, Meshes, Refresh};

const INFO: Info = Info::new(
    "mraodv",
    "MrAodv",
    "The branches of the flood joined into detours, with local switching",
)
.with_citation(
    "Hatsuta, Morita and Higaki, Route Switching Protocol in MRAODV (Multiple-Route \
                   Adhoc Ondemand Distance Vector)",
)
.with_messages(&[
    (Refresh::TYPE, "REFRESH"),
    (Rfor::TYPE, "RFOR"),
    (Rrev::TYPE, "RREV"),
    (Rnum::TYPE, "RNUM"),
    (Rdel::TYPE, "RDEL"),
    (Rswitch::TYPE, "RSWITCH"),
    (Rinvalid::TYPE, "RINVALID"),
]);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |_, values| {
    Box::new(MrAodv {
        params: Params::read(values),
        meshes: Meshes::new(mesh::Params::read(values)),
        tasks: Timers::default(),
    })
})
.with_params(|| [Params::declared(), mesh::Params::declared()].concat())
.with_layouts(messages::LAYOUTS)
.with_source(source!());

params! {
    struct Params {
        /// Wait between the unicast reply along the primary route and the broadcast ones that start the detours.
        construction_delay as "ConstructionDelay": Duration = ms(100), (Duration::ZERO, DAY);
        /// Longest random time for which a node gathers news before it acts on it. Longer means fewer messages.
        construction_jitter as "ConstructionJitter": Duration = ms(100), (Duration::ZERO, DAY);
    }
}

/// This node in one flow's discovery.
type Node = MeshEntry<Tree>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    /// Act on what was heard.
    Step,
    /// Ask for what was not.
    Repair,
}

#[derive(Debug)]
struct MrAodv {
    params: Params,
    meshes: Meshes<Tree>,
    tasks: Timers<(Flow, Task)>,
}

impl MrAodv {
    fn receive(
        &mut self,
        custom: &Custom,
        from: Neighbour,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        if let Some(Rfor(report, target)) = custom.parse()? {
            self.receive_report(report, Some(target), from, cx);
        } else if let Some(Rrev(report, target)) = custom.parse()? {
            self.receive_report(report, Some(target), from, cx);
        } else if let Some(Rnum(report, asks)) = custom.parse()? {
            let flow = report.flow;
            if self.receive_report(report, None, from, cx)
                && asks
                && let Some(node) = self.meshes.get_mut(flow)
            {
                node.answer(from, cx);
            }
        } else if let Some(Rdel(report)) = custom.parse()? {
            self.receive_report(report, None, from, cx);
        } else if let Some(rswitch) = custom.parse()? {
            self.receive_rswitch(rswitch, from, cx);
        } else if let Some(rinvalid) = custom.parse()? {
            self.receive_rinvalid(rinvalid, from, cx);
        } else if let Some(refresh) = custom.parse()? {
            self.meshes.receive_refresh(refresh, from, cx);
        }
        Ok(())
    }

    fn run_tasks(&mut self, cx: &mut Context) {
        // Time for a join to go a few hops up a branch, and its numbers to come down.
        let quiet = 4 * (self.params.construction_jitter + cx.config().max_jitter)
            + cx.config().node_traversal_time;
        while let Some((flow, task)) = self.tasks.pop_due(cx.now()) {
            let check_later = self.meshes.update(flow, cx, |node, cx| match task {
                Task::Step => {
                    node.step(cx);
                    true
                }
                Task::Repair => node.ask_again(cx),
            });
            if check_later == Some(true) {
                self.tasks.set((flow, Task::Repair), cx.now() + quiet);
            }
        }
    }
}

impl Protocol for MrAodv {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Control(Message::Rreq(rreq), received) => {
                self.receive_rreq(rreq, received, cx)?
            }
            Event::Control(Message::Rrep(rrep), received) => {
                self.receive_rrep(&rrep, received.from, cx)?
            }
            Event::Control(Message::Custom(custom), received) => {
                self.receive(&custom, received.from, cx)?
            }
            Event::Control(Message::Rerr(rerr), received) => {
                for (flow, _) in unreachable_flows(&rerr)? {
                    self.receive_refusal(flow, received.from, cx);
                }
            }
            Event::Data(packet) => {
                if let Some(dead_end) = self.meshes.returned_by(&packet) {
                    self.receive_refusal(packet.flow, dead_end, cx);
                }
                self.meshes.route(packet, cx);
            }
            Event::Sent(flow) => _ = self.meshes.use_route(flow, cx),
            Event::Arrived(packet) => cx.deliver(packet),
            Event::LinkLost(neighbour) => {
                for flow in self.meshes.flows() {
                    self.lose(flow, neighbour, cx);
                }
            }
            Event::RequestDue(search, ttl) => self.send_rreq(search.flow(), ttl, cx),
            Event::Timeout => {
                self.meshes.expire(cx);
                self.run_tasks(cx);
            }
            _ => {}
        }
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.meshes.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([self.meshes.deadline(), self.tasks.deadline()])
    }

    fn routes(&self) -> Vec<Route> {
        self.meshes.routes()
    }
}
