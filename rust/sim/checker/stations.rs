//! The states of single routers, numbered, with what each input does to each.
//!
//! A router can be neither cloned nor compared. So a state is known by its `Debug` form, and is
//! reached again by giving a new router the inputs that first led there.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

use mpaodv_core::host::{Action, Frame, Handle, Input, Interface, Router, Target};
use mpaodv_core::registry::Settings;
use mpaodv_core::router::Packet;
use mpaodv_core::types::{DatagramId, Flow, Instant, Route};

use super::properties::{Violation, falls};
use crate::air::Air;
use crate::sensors::Sensors;
use crate::{DATA_TTL, INTERFACE, Network, address, neighbour, node};

const SEED: u64 = 1;

/// Nodes without links. Their readings differ, so that metrics tell paths apart.
pub(super) fn network(settings: &Settings, nodes: usize) -> Network {
    let mut network = Network::new(settings, nodes, SEED).expect("valid settings");
    for (node, share) in [0.3, 0.1, 0.4, 0.2, 0.0]
        .into_iter()
        .enumerate()
        .take(nodes)
    {
        network.set_energy(node, 100.0 * (1.0 - share));
        network.set_load(node, share, share);
        network.set_motion(node, [100.0 * node as f64, 1e3 * share, 0.0], [0.0; 3]);
        for other in 0..node {
            let weakness = (3 * node + other) % 7;
            network.set_signal(node, other, -50.0 - 5.0 * weakness as f64);
            network.set_attempts(node, other, 1 + weakness as u32);
        }
    }
    network
}

/// The router of a node that has just restarted.
pub(super) fn restarted(settings: &Settings, now: Instant, waits: bool) -> Router {
    let router = Router::new(settings, SEED).expect("valid settings");
    if waits {
        router.after_reboot(now)
    } else {
        router
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Data {
    pub packet: u8,
    pub flow: Flow,
    pub hops: u8,
}

impl Data {
    fn id(self) -> DatagramId {
        DatagramId::whole(self.packet.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Load {
    /// The bytes are in [`Stations::messages`].
    Control {
        ttl: u8,
        message: u32,
    },
    Data(Data),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Manner {
    Unicast,
    Broadcast,
    Overheard,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Stimulus {
    Send(Data),
    Receive(u8, Manner, Load),
    Acknowledged(u8),
    Failed(u8, Load),
    Timeout,
    Restart(bool),
}

pub(super) type StationId = u32;

pub(super) struct Station {
    node: usize,
    came_by: Option<(StationId, Instant, Stimulus)>,
    pub routes: Box<[Route]>,
    pub deadline: Option<Instant>,
    pub holds_packets: bool,
}

#[derive(Default)]
pub(super) struct Effect {
    pub next: StationId,
    /// To one node, or to all.
    pub sent: Vec<(Option<usize>, Load)>,
    pub delivered: Vec<u8>,
    pub new_routes: Vec<Route>,
    pub violation: Option<Violation>,
}

pub(super) struct Stations {
    settings: Settings,
    sensors: Vec<Sensors>,
    pub stations: Vec<Station>,
    by_fingerprint: HashMap<u64, StationId>,
    pub messages: Vec<Vec<u8>>,
    by_bytes: HashMap<Vec<u8>, u32>,
    pub effects: Vec<Effect>,
    by_cause: HashMap<(StationId, Instant, Stimulus), usize>,
}

/// A router, and what its host keeps for it.
struct Live {
    node: usize,
    router: Router,
    deadline: Option<Instant>,
    held: BTreeMap<Handle, Data>,
}

impl Stations {
    /// Node `n` starts as station `n`.
    pub fn new(settings: &Settings, nodes: usize) -> Self {
        let network = network(settings, nodes);
        let mut stations = Self {
            settings: settings.clone(),
            sensors: network
                .nodes
                .iter()
                .map(|node| node.sensors.clone())
                .collect(),
            stations: Vec::new(),
            by_fingerprint: HashMap::new(),
            messages: Vec::new(),
            by_bytes: HashMap::new(),
            effects: Vec::new(),
            by_cause: HashMap::new(),
        };
        for node in 0..nodes {
            stations.number(&stations.boot(node), None);
        }
        stations
    }

    /// The index among the effects of what a stimulus does.
    pub fn effect(&mut self, station: StationId, now: Instant, stimulus: Stimulus) -> usize {
        let cause = (station, now, stimulus);
        if let Some(&known) = self.by_cause.get(&cause) {
            return known;
        }
        let found = catch_unwind(AssertUnwindSafe(|| self.find_effect(cause)));
        self.effects.push(found.unwrap_or(Effect {
            next: station,
            violation: Some(Violation::Panic),
            ..Effect::default()
        }));
        self.by_cause.insert(cause, self.effects.len() - 1);
        self.effects.len() - 1
    }

    fn find_effect(&mut self, cause: (StationId, Instant, Stimulus)) -> Effect {
        let (station, now, stimulus) = cause;
        let mut live = self.revive(station);
        let own_seq = live.router.seq();
        let mut effect = self.apply(&mut live, now, stimulus);
        effect.next = self.number(&live, Some(cause));

        let [old, new] = [station, effect.next].map(|id| &self.stations[id as usize].routes);
        let shape = |r: &Route| (r.source, r.destination, r.next_hop, r.seq, r.state);
        let is_new = |route: &&Route| !old.iter().any(|old| shape(old) == shape(route));
        effect.new_routes = new.iter().filter(is_new).copied().collect();
        let fell = effect.new_routes.iter().any(|route| falls(old, route));
        if fell
            || own_seq.is_newer_than(live.router.seq()) && !matches!(stimulus, Stimulus::Restart(_))
        {
            effect.violation = Some(Violation::NumberFalls);
        }
        let mut held: Vec<_> = live.router.held().collect();
        held.sort();
        if !held.iter().eq(live.held.keys()) {
            effect.violation = Some(Violation::Unaccounted);
        }
        effect
    }

    fn number(
        &mut self,
        live: &Live,
        came_by: Option<(StationId, Instant, Stimulus)>,
    ) -> StationId {
        let mut text = String::with_capacity(8192);
        write!(text, "{:?}", live.router).expect("a String grows");
        let mut hasher = DefaultHasher::new();
        (text, live.held.values().collect::<Vec<_>>()).hash(&mut hasher);
        let known = self.by_fingerprint.entry(hasher.finish());
        *known.or_insert_with(|| {
            self.stations.push(Station {
                node: live.node,
                came_by,
                routes: live.router.routes().into(),
                deadline: live.deadline,
                holds_packets: !live.held.is_empty(),
            });
            self.stations.len() as StationId - 1
        })
    }

    /// The router as [`network`] makes it.
    fn boot(&self, node: usize) -> Live {
        let mut air = Air::new(SEED);
        let seed = (0..=node).fold(0, |_, _| air.random.u64(..));
        let router = Router::new(&self.settings, seed).expect("valid settings");
        Live::new(node, router, Instant::ZERO)
    }

    fn revive(&mut self, id: StationId) -> Live {
        let station = &self.stations[id as usize];
        let Some((earlier, then, stimulus)) = station.came_by else {
            return self.boot(station.node);
        };
        let mut live = self.revive(earlier);
        self.apply(&mut live, then, stimulus);
        live
    }

    fn apply(&mut self, live: &mut Live, now: Instant, stimulus: Stimulus) -> Effect {
        let mut effect = Effect::default();
        let bytes = |message: u32| self.messages[message as usize].clone();
        let input = match stimulus {
            Stimulus::Send(data) => match live.router.next_hop(now, data.flow) {
                Some(next_hop) => {
                    self.feed(live, now, Input::Sent(data.flow, next_hop), &mut effect);
                    effect
                        .sent
                        .push((Some(node(next_hop.address)), Load::Data(data)));
                    return effect;
                }
                None => Input::Data(live.admit(data, None)),
            },
            Stimulus::Receive(from, manner, load) => {
                let from = neighbour(from.into());
                match (manner, load) {
                    (Manner::Overheard, Load::Control { message, .. }) => Input::OverheardControl {
                        from,
                        bytes: bytes(message),
                    },
                    (Manner::Overheard, Load::Data(data)) => Input::OverheardData {
                        from: Some(from),
                        flow: data.flow,
                        id: data.id(),
                    },
                    (_, Load::Control { ttl, message }) => Input::Control {
                        from,
                        ttl,
                        bytes: bytes(message),
                    },
                    (_, Load::Data(mut data)) => {
                        data.hops += 1;
                        let mut packet = live.admit(data, Some(from));
                        packet.in_broadcast = manner == Manner::Broadcast;
                        Input::Data(packet)
                    }
                }
            }
            Stimulus::Acknowledged(to) => Input::Acknowledged(neighbour(to.into())),
            Stimulus::Failed(to, load) => Input::TxFailed {
                to: neighbour(to.into()),
                frames: vec![match load {
                    Load::Control { ttl, message } => Frame::Control {
                        ttl,
                        bytes: bytes(message),
                    },
                    Load::Data(data) => Frame::Data(live.admit(data, None)),
                }],
            },
            Stimulus::Timeout => Input::Timeout,
            Stimulus::Restart(waits) => {
                *live = Live::new(live.node, restarted(&self.settings, now, waits), now);
                return effect;
            }
        };
        self.feed(live, now, input, &mut effect);
        effect
    }

    fn feed(&mut self, live: &mut Live, now: Instant, input: Input, effect: &mut Effect) {
        for report in self.sensors[live.node].reports(live.router.needs(), &input) {
            self.step(live, now, report, effect);
        }
        self.step(live, now, input, effect);
    }

    fn step(&mut self, live: &mut Live, now: Instant, input: Input, effect: &mut Effect) {
        let readings = self.sensors[live.node].read(live.router.needs(), now, &input);
        live.router.set_readings(readings);
        let step = live.router.handle(now, input);
        live.deadline = step.deadline;
        let receiver = |target| match target {
            Target::Neighbour(neighbour) => Some(node(neighbour.address)),
            Target::Broadcast { .. } => None,
        };
        for action in step.actions {
            let mut take = |handle| live.held.remove(&handle).expect("a handle is used once");
            match action {
                Action::SendControl { to, ttl, bytes } => {
                    let message = *self.by_bytes.entry(bytes).or_insert_with_key(|bytes| {
                        self.messages.push(bytes.clone());
                        self.messages.len() as u32 - 1
                    });
                    effect
                        .sent
                        .push((receiver(to), Load::Control { ttl, message }));
                }
                Action::Forward { packet, to } => {
                    effect.sent.push((receiver(to), Load::Data(take(packet))));
                }
                Action::Deliver(packet) => effect.delivered.push(take(packet).packet),
                Action::Drop(packet, _) | Action::DropCopy(packet, _) => _ = take(packet),
                Action::Copy { packet, copy } => _ = live.held.insert(copy, live.held[&packet]),
                Action::Trace(_) => {}
            }
        }
    }
}

impl Live {
    fn new(node: usize, mut router: Router, now: Instant) -> Self {
        let interface = Interface {
            index: INTERFACE,
            addresses: vec![address(node)],
            acknowledged: true,
        };
        let step = router.handle(now, Input::Interfaces(vec![interface]));
        Self {
            node,
            router,
            deadline: step.deadline,
            held: BTreeMap::new(),
        }
    }

    /// Handles are used again, so that a state does not depend on how many packets have passed.
    fn admit(&mut self, data: Data, from: Option<mpaodv_core::types::Neighbour>) -> Packet {
        let free = (0..).map(Handle).find(|h| !self.held.contains_key(h));
        let handle = free.expect("there is no end to them");
        self.held.insert(handle, data);
        Packet::new(handle, data.flow, data.id(), DATA_TTL - data.hops, from)
    }
}
