//! The network as a state machine: routers, the frames between them, and one clock.
//!
//! Frames take no time and arrive in any order. Time passes from one deadline to the next.

use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use mpaodv_core::registry::{Blueprint, Disjoint, Settings};
use mpaodv_core::router::Needs;
use mpaodv_core::types::{Flow, Instant, Route};
use stateright::{Model, Property};

use super::bounds::{Bounds, LONGEST_DELAY};
use super::graph::{Graph, MOST_NODES};
use super::properties::{Violation, are_disjoint};
use super::stations::{Data, Load, Manner, StationId, Stations, Stimulus};
use crate::address;
use crate::invariants::find_loop;

/// Jitter only reorders, which the search does anyway. Each retry of a frame would need a fault of
/// its own.
const ATTRIBUTES: [(&str, &str); 2] = [("MaxJitter", "0"), ("LinkRetries", "0")];
const AT_REST_BY: Duration = Duration::from_secs(600);
/// A packet may be sent back, so it can pass a node more than once.
const MOST_HOPS: u8 = 4 * MOST_NODES as u8;

/// One copy of a transmission, on its way to one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Flight {
    pub from: u8,
    pub to: u8,
    pub manner: Manner,
    pub load: Load,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Send(usize, usize),
    Deliver(Flight),
    /// The sender of a unicast is told.
    Lose(Flight),
    /// A unicast arrives, but its sender is told that it failed.
    LoseAck(Flight),
    /// A break shows only when a frame meets it, so it need not be tried at other moments.
    Break(Flight),
    /// A link appears.
    Join(usize, usize),
    /// Whether the node then waits.
    Restart(u8, bool),
    /// Until the next deadline, when all timers that are due fire.
    Wait(Instant),
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub(super) struct State {
    pub graph: Graph,
    pub now: Instant,
    pub stations: [StationId; MOST_NODES],
    /// Sorted.
    air: Vec<Flight>,
    sent: u8,
    /// A bit for each packet.
    pub delivered: u8,
    /// Those since the last restart. A node that restarts cannot know a second copy.
    remembered: u8,
    faults: u8,
    pub violation: Option<Violation>,
}

pub(super) struct World {
    pub settings: Settings,
    pub disjoint: Option<Disjoint>,
    bounds: Bounds,
    overhears: bool,
    stations: Mutex<Stations>,
}

impl World {
    pub fn new(protocol: &'static Blueprint, bounds: Bounds) -> Self {
        let mut settings = protocol.settings();
        let hellos = ("EnableHello", if bounds.hellos { "true" } else { "false" });
        for (name, value) in ATTRIBUTES.into_iter().chain([hellos]) {
            settings.set(name, value).expect("a common attribute");
        }
        Self {
            disjoint: protocol.claims().disjoint,
            bounds,
            overhears: protocol.needs().has(Needs::OVERHEARING),
            stations: Mutex::new(Stations::new(&settings, MOST_NODES)),
            settings,
        }
    }

    pub fn stations(&self) -> MutexGuard<'_, Stations> {
        self.stations.lock().expect("the search has not panicked")
    }

    fn stimulate(&self, state: &mut State, node: u8, stimulus: Stimulus) {
        let (from, node) = (node, usize::from(node));
        let mut stations = self.stations();
        let effect = stations.effect(state.stations[node], state.now, stimulus);
        let effect = &stations.effects[effect];
        state.stations[node] = effect.next;
        state.violation = state.violation.or(effect.violation);
        for &(receiver, load) in &effect.sent {
            let mut fly = |to: usize, manner| {
                let to = to as u8;
                state.air.push(Flight {
                    from,
                    to,
                    manner,
                    load,
                });
            };
            receiver.into_iter().for_each(|to| fly(to, Manner::Unicast));
            for hearer in state.graph.neighbours(node) {
                match receiver {
                    None => fly(hearer, Manner::Broadcast),
                    Some(to) if to != hearer && self.overhears => fly(hearer, Manner::Overheard),
                    Some(_) => {}
                }
            }
            let too_far = matches!(load, Load::Data(data) if data.hops > MOST_HOPS);
            state.require(!too_far, Violation::Loop);
        }
        for packet in &effect.delivered {
            state.require(
                state.remembered >> packet & 1 == 0,
                Violation::DeliveredTwice,
            );
            state.delivered |= 1 << packet;
            state.remembered |= 1 << packet;
        }
        let tables = state
            .stations
            .map(|id| &*stations.stations[id as usize].routes);
        for route in &effect.new_routes {
            self.check_route(state, &tables, node, route);
        }
    }

    fn check_route(&self, state: &mut State, tables: &[&[Route]], node: usize, new: &Route) {
        let cycle = find_loop(|node| tables.get(node), node, new);
        state.require(cycle.is_none(), Violation::Loop);
        let claim = self
            .disjoint
            .filter(|&claim| claim == Disjoint::Nodes || state.faults == 0);
        if let Some(disjoint) = claim {
            let mut sources = 0..state.graph.nodes;
            let apart =
                sources.all(|source| are_disjoint(disjoint, tables, source, new.destination));
            state.require(apart, Violation::NotDisjoint);
        }
    }

    fn deadlines(&self, state: &State) -> [Option<Instant>; MOST_NODES] {
        let stations = &self.stations().stations;
        state.stations.map(|id| stations[id as usize].deadline)
    }

    fn check_end(&self, state: &mut State) {
        state.require(
            state.now < Instant::ZERO + AT_REST_BY,
            Violation::NeverAtRest,
        );
        if state.air.is_empty() && self.deadlines(state).iter().all(Option::is_none) {
            let stations = &self.stations().stations;
            let holds = |id: &StationId| stations[*id as usize].holds_packets;
            state.require(!state.stations.iter().any(holds), Violation::Unaccounted);
            let all_arrived = state.delivered.count_ones() == u32::from(state.sent);
            state.require(all_arrived || state.faults > 0, Violation::NotDelivered);
        }
    }

    fn is_early(&self, time: Instant) -> bool {
        time <= Instant::ZERO + self.bounds.time
    }

    /// The links that may appear, and the nodes that may restart.
    fn changes(&self, graph: Graph) -> impl Iterator<Item = Step> {
        let missing =
            (graph.pairs()).filter(move |&(a, b)| self.bounds.new_links && !graph.has(a, b));
        let nodes = (0..graph.nodes as u8).filter(|_| self.bounds.restarts);
        (missing.map(|(a, b)| Step::Join(a, b)))
            .chain(nodes.map(|node| Step::Restart(node, self.bounds.waits)))
    }

    fn sendings(&self, state: &State) -> Vec<Step> {
        let (nodes, bounds) = (state.graph.nodes, self.bounds);
        let allowed = state.is_quiet() && state.sent < bounds.packets && self.is_early(state.now);
        match (allowed, state.sent > 0 && bounds.any_flow) {
            (false, _) => Vec::new(),
            (true, false) => vec![Step::Send(0, nodes - 1)],
            (true, true) => (0..nodes)
                .flat_map(|a| {
                    (0..nodes)
                        .filter(move |&b| a != b)
                        .map(move |b| Step::Send(a, b))
                })
                .collect(),
        }
    }
}

impl State {
    pub const fn is_quiet(&self) -> bool {
        self.air.is_empty()
    }

    fn require(&mut self, condition: bool, violation: Violation) {
        if !condition {
            self.violation.get_or_insert(violation);
        }
    }

    fn carries(&self, flight: Flight) -> bool {
        self.graph.has(flight.from.into(), flight.to.into())
    }
}

impl Model for World {
    type State = State;
    type Action = Step;

    fn init_states(&self) -> Vec<State> {
        let start = |graph| State {
            graph,
            now: Instant::ZERO,
            stations: std::array::from_fn(|node| node as StationId),
            air: Vec::new(),
            sent: 0,
            delivered: 0,
            remembered: 0,
            faults: 0,
            violation: None,
        };
        self.bounds.graphs().map(start).collect()
    }

    fn actions(&self, state: &State, steps: &mut Vec<Step>) {
        if state.violation.is_some() {
            return;
        }
        let may_fail = state.faults < self.bounds.faults && self.is_early(state.now);
        // What is overheard arrives before anything else happens, or never.
        let overheard = state.air.iter().find(|f| f.manner == Manner::Overheard);
        for &flight in overheard.map_or(&state.air[..], std::slice::from_ref) {
            if !state.carries(flight) {
                steps.push(Step::Lose(flight));
                continue;
            }
            steps.push(Step::Deliver(flight));
            steps.extend((may_fail && self.bounds.breaks).then_some(Step::Break(flight)));
            steps.extend((may_fail && self.bounds.losses).then_some(Step::Lose(flight)));
            let may_lose_ack =
                may_fail && self.bounds.lost_acks && flight.manner == Manner::Unicast;
            steps.extend(may_lose_ack.then_some(Step::LoseAck(flight)));
        }
        steps.extend(self.sendings(state));
        if may_fail && state.is_quiet() && state.sent > 0 {
            steps.extend(self.changes(state.graph));
        }
        if let Some(next) = self.deadlines(state).into_iter().flatten().min() {
            let may_delay = may_fail && self.bounds.delays && next - state.now <= LONGEST_DELAY;
            let may_wait = state.is_quiet() || may_delay && overheard.is_none();
            let goes_on = self.bounds.until_rest || self.is_early(next);
            steps.extend((may_wait && goes_on).then_some(Step::Wait(next)));
        }
    }

    fn next_state(&self, last: &State, step: Step) -> Option<State> {
        let mut state = last.clone();
        match step {
            Step::Send(source, destination) => {
                let flow = Flow {
                    source: address(source),
                    destination: address(destination),
                };
                let (packet, hops) = (state.sent, 0);
                state.sent += 1;
                self.stimulate(
                    &mut state,
                    source as u8,
                    Stimulus::Send(Data { packet, flow, hops }),
                );
            }
            Step::Deliver(flight) | Step::LoseAck(flight) => {
                let Flight {
                    from,
                    to,
                    manner,
                    load,
                } = flight;
                state.air.remove(last.air.binary_search(&flight).ok()?);
                if matches!(step, Step::LoseAck(_)) {
                    state.faults += 1;
                    self.stimulate(&mut state, from, Stimulus::Failed(to, load));
                } else if manner == Manner::Unicast {
                    self.stimulate(&mut state, from, Stimulus::Acknowledged(to));
                }
                self.stimulate(&mut state, to, Stimulus::Receive(from, manner, load));
            }
            Step::Lose(flight) | Step::Break(flight) => {
                state.air.remove(last.air.binary_search(&flight).ok()?);
                state.faults += u8::from(state.carries(flight));
                if matches!(step, Step::Break(_)) {
                    state.graph.cut(flight.from.into(), flight.to.into());
                    let air = std::mem::take(&mut state.air).into_iter();
                    state.air = air
                        .filter(|f| f.manner == Manner::Unicast || state.carries(*f))
                        .collect();
                }
                if flight.manner == Manner::Unicast {
                    let failed = Stimulus::Failed(flight.to, flight.load);
                    self.stimulate(&mut state, flight.from, failed);
                }
            }
            Step::Join(a, b) => {
                state.faults += 1;
                state.graph.join(a, b);
            }
            Step::Restart(node, waits) => {
                state.faults += 1;
                state.remembered = 0;
                self.stimulate(&mut state, node, Stimulus::Restart(waits));
            }
            Step::Wait(until) => {
                state.faults += u8::from(!state.air.is_empty());
                state.now = until;
                for (node, deadline) in (0..).zip(self.deadlines(last)) {
                    if deadline == Some(until) {
                        self.stimulate(&mut state, node, Stimulus::Timeout);
                    }
                }
            }
        }
        state.air.sort_unstable();
        self.check_end(&mut state);
        Some(state)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("no violation", |_, state: &State| {
            state.violation.is_none()
        })]
    }
}
