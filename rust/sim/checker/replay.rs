//! A path through the model, taken again by the in-memory network.

use std::fmt;

use mpaodv_core::host::Input;
use mpaodv_core::registry::Settings;
use mpaodv_core::types::{Instant, Route, RouteState};

use super::graph::Graph;
use super::model::{Flight, State, Step, World};
use super::properties::Violation;
use super::stations::{self, Load, Manner};
use crate::air::Payload;
use crate::host::Happening;
use crate::{Fate, Network, PacketId, neighbour, node};

pub(super) struct Run {
    settings: Settings,
    graph: Graph,
    steps: Vec<Step>,
    messages: Vec<Vec<u8>>,
    /// How it ends in the model.
    pub violation: Option<Violation>,
    tables: Vec<Vec<Route>>,
    delivered: u8,
}

impl Run {
    pub fn new(world: &World, path: Vec<(State, Option<Step>)>) -> Self {
        let (first, last) = (&path[0].0, &path[path.len() - 1].0);
        let stations = world.stations();
        let table = |&id| stations.stations[id as usize].routes.to_vec();
        Self {
            settings: world.settings.clone(),
            graph: first.graph,
            steps: path.iter().filter_map(|(_, step)| *step).collect(),
            messages: stations.messages.clone(),
            violation: last.violation,
            tables: last.stations[..first.graph.nodes]
                .iter()
                .map(table)
                .collect(),
            delivered: last.delivered,
        }
    }

    /// The network after these steps. If `checked`, it panics at a loop or a mislaid packet.
    ///
    /// Its own clock and links decide nothing: each frame stays on the agenda until a step names it.
    pub fn replay(&self, checked: bool) -> Network {
        let mut network = stations::network(&self.settings, self.graph.nodes);
        network.checked = checked;
        self.graph.links().for_each(|(a, b)| network.connect(a, b));
        for &step in &self.steps {
            match step {
                Step::Send(source, destination) => _ = network.send(source, destination),
                Step::Deliver(flight) => {
                    let frame = self.take(&mut network, flight);
                    if flight.manner == Manner::Unicast {
                        let (sender, receiver) = (flight.from.into(), flight.to.into());
                        network.happen(Happening::Ack { sender, receiver });
                    }
                    network.happen(frame);
                }
                Step::LoseAck(flight) => {
                    let frame = self.take(&mut network, flight);
                    if let Happening::Arrival { from, to, payload } = &frame {
                        let copy = network.copy(payload);
                        network.fail(*from, *to, vec![copy]);
                    }
                    network.happen(frame);
                }
                Step::Lose(flight) | Step::Break(flight) => match self.take(&mut network, flight) {
                    Happening::Arrival { from, to, payload }
                        if flight.manner == Manner::Unicast =>
                    {
                        network.fail(from, to, vec![payload]);
                    }
                    Happening::Arrival {
                        payload: Payload::Data(datagram),
                        ..
                    } => network.end(&datagram, Fate::Lost),
                    _ => {}
                },
                Step::Join(a, b) => network.connect(a, b),
                Step::Restart(node, waits) => {
                    let router = stations::restarted(&self.settings, network.now, waits);
                    network.replace_router(node.into(), router);
                }
                Step::Wait(until) => {
                    while let Some(wake) = network.agenda.iter().find_map(|(key, happening)| {
                        (key.0 <= until && matches!(happening, Happening::Wake(_))).then_some(*key)
                    }) {
                        network.now = wake.0;
                        let happening = network.agenda.remove(&wake).expect("it was just found");
                        network.happen(happening);
                    }
                    network.now = until;
                }
            }
        }
        network
    }

    /// Whether the network ends as the model did.
    pub fn agrees_with(&self, network: &Network) -> bool {
        let arrived = |packet| network.fate(PacketId(packet)) == Fate::Delivered;
        (0..self.graph.nodes).all(|node| network.routes(node) == self.tables[node])
            && (0..network.ledger.len()).all(|p| arrived(p) == (self.delivered >> p & 1 == 1))
    }

    fn take(&self, network: &mut Network, flight: Flight) -> Happening {
        let found = network.agenda.iter().find(|(_, it)| self.is(flight, it));
        let key = *found.expect("the network has sent what the model has").0;
        network.agenda.remove(&key).expect("it was just found")
    }

    fn is(&self, flight: Flight, happening: &Happening) -> bool {
        let (sender, receiver) = (usize::from(flight.from), usize::from(flight.to));
        let overheard = flight.manner == Manner::Overheard;
        match (happening, flight.load) {
            (Happening::Arrival { from, to, payload }, load) => {
                let same = match (payload, load) {
                    (Payload::Control { ttl, bytes }, Load::Control { ttl: due, message }) => {
                        *ttl == due && *bytes == self.messages[message as usize]
                    }
                    (Payload::Data(datagram), Load::Data(data)) => {
                        datagram.id == PacketId(data.packet.into())
                            && datagram.in_broadcast == (flight.manner == Manner::Broadcast)
                    }
                    _ => false,
                };
                same && !overheard && (*from, *to) == (sender, receiver)
            }
            (Happening::Overheard(to, input), load) if overheard && *to == receiver => {
                match (input, load) {
                    (Input::OverheardControl { from, bytes }, Load::Control { message, .. }) => {
                        *from == neighbour(sender) && *bytes == self.messages[message as usize]
                    }
                    (Input::OverheardData { from, id, .. }, Load::Data(data)) => {
                        *from == Some(neighbour(sender)) && id.serial == u64::from(data.packet)
                    }
                    _ => false,
                }
            }
            _ => false,
        }
    }

    fn describe(&self, step: Step) -> String {
        let frame = |Flight {
                         from,
                         to,
                         manner,
                         load,
                     }| {
            let kind = match load {
                Load::Control { message, .. } => {
                    let info = self.settings.protocol().info;
                    info.kind_of(&self.messages[message as usize]).to_owned()
                }
                Load::Data(data) => format!("DATA #{}", data.packet),
            };
            format!("{kind} {from}>{to} ({manner:?})")
        };
        match step {
            Step::Send(source, destination) => format!("send {source}>{destination}"),
            Step::Deliver(flight) => format!("deliver {}", frame(flight)),
            Step::Lose(flight) => format!("lose {}", frame(flight)),
            Step::LoseAck(flight) => format!("lose the acknowledgement of {}", frame(flight)),
            Step::Break(flight) => format!("break the link of {}", frame(flight)),
            Step::Join(a, b) => format!("add the link {a}-{b}"),
            Step::Restart(node, _) => format!("restart {node}"),
            Step::Wait(until) => format!("wait until {:?}", until - Instant::ZERO),
        }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ending = self
            .violation
            .map_or("No violation".into(), |v| format!("{v:?}"));
        writeln!(f, "{ending} with the links {}:", self.graph)?;
        for &step in &self.steps {
            writeln!(f, "  {}", self.describe(step))?;
        }
        if self.violation == Some(Violation::Panic) {
            return Ok(());
        }
        let network = self.replay(false);
        write!(
            f,
            "Replayed in the network:\n{}",
            network.story(Instant::ZERO, "")
        )?;
        for holder in 0..self.graph.nodes {
            for route in network.routes(holder) {
                let (to, via) = (node(route.destination), node(route.next_hop.address));
                let seq = route.seq.map_or("?".into(), |seq| seq.to_string());
                if route.state != RouteState::Invalid {
                    writeln!(
                        f,
                        "  {holder} reaches {to} by {via}: {}, seq={seq}",
                        route.state.name()
                    )?;
                }
            }
        }
        Ok(())
    }
}
