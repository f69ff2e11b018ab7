//! Runs a simulation on the network in memory, in place of ns-3.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

use mpaodv_core::registry::{Registry, Settings};
use mpaodv_core::router::{DropReason, Needs, Trace};
use mpaodv_core::types::Instant;
use mpaodv_measure::Recorder;
use mpaodv_measure::event::{Event, Moment, Step};
use mpaodv_sim::{self as sim, Fate, Network, PacketId};

use super::{Engine, NextDeparture, in_range};
use crate::movement::{position, velocity};
use crate::simulation::Simulation;

/// How much the network may do before its frames are counted and forgotten.
const LONGEST_STEP: Duration = Duration::from_secs(1);

/// The network in memory, where nodes in range always hear each other. It captures nothing.
pub struct IdealLinks(pub Registry);

impl Engine for IdealLinks {
    fn simulate(
        &self,
        simulation: &Simulation,
        next_departure: NextDeparture,
        mut recorder: Recorder,
        _captured: &mut [u64],
    ) -> Recorder {
        simulate(
            &settings(self.0, simulation),
            simulation,
            next_departure,
            &mut recorder,
        );
        recorder
    }
}

fn simulate(
    settings: &Settings,
    simulation: &Simulation,
    next_departure: NextDeparture,
    recorder: &mut Recorder,
) {
    let Simulation { flows, range_m, .. } = simulation;
    let (tracks, range_m) = (simulation.tracks.clone(), *range_m);
    let network = Network::new(settings, tracks.len(), simulation.run.into());
    let mut network = network.expect("the settings were checked");
    if settings.protocol().needs().has(Needs::MOTION) {
        let tracks = tracks.clone();
        network.serve_motion(move |at, node| {
            let (track, time_ns) = (&tracks[node], at.as_nanos() as i64);
            [position(track, time_ns), velocity(track, time_ns)]
        });
    }
    network.serve_study(move |at, a, b| {
        in_range(&tracks[a], &tracks[b], range_m, at.as_nanos() as i64)
    });

    let mut departure = |flow| {
        let time_ns = next_departure(flow).filter(|&ns| ns < simulation.end_ns);
        time_ns.map(|time_ns| Reverse((time_ns, flow)))
    };
    let mut due: BinaryHeap<_> = (0..flows.len() as u32).filter_map(&mut departure).collect();
    let mut packets = Vec::new();
    while let Some(Reverse((time_ns, flow))) = due.pop() {
        run_until(time_ns, &mut network, recorder);
        let (node, destination) = (
            flows[flow as usize].source,
            flows[flow as usize].destination,
        );
        let bytes = flows[flow as usize].payload_bytes;
        recorder.record(Moment { node, time_ns }, Event::Sent { flow, bytes });
        packets.push(network.send(node as usize, destination as usize));
        due.extend(departure(flow));
    }
    run_until(simulation.end_ns, &mut network, recorder);
    for packet in packets {
        report_fate(packet, &network, recorder);
    }
}

fn settings(registry: Registry, simulation: &Simulation) -> Settings {
    let protocol = registry.find(&simulation.routing.protocol);
    let mut settings = protocol.expect("the protocol was checked").settings();
    for attribute in &simulation.routing.attributes {
        settings
            .set(&attribute.name, &attribute.value)
            .expect("the attributes were checked");
    }
    settings
}

fn moment(at: Instant, node: usize) -> Moment {
    Moment {
        node: node as u32,
        time_ns: at.as_nanos() as i64,
    }
}

fn run_until(time_ns: i64, network: &mut Network, recorder: &mut Recorder) {
    let end = Instant::from_nanos(time_ns.unsigned_abs());
    loop {
        network.run_for((end - network.now()).min(LONGEST_STEP));
        let (frames, traces) = network.take_history();
        for frame in frames {
            let event = match frame.packet {
                Some(packet) => Event::Packet(packet.number(), Step::Transmitted),
                None => Event::Signalled {
                    message: &frame.bytes,
                    broadcast: frame.to.is_none(),
                },
            };
            recorder.record(moment(frame.at, frame.from), event);
            if let (Some(packet), None) = (frame.packet, frame.to) {
                let unheard = Event::Packet(packet.number(), Step::Dropped("unheard"));
                recorder.record(moment(frame.at, frame.from), unheard);
            }
        }
        for (at, node, trace) in traces {
            if let Some(event) = event(&trace) {
                recorder.record(moment(at, node), event);
            }
        }
        if network.now() >= end {
            return;
        }
    }
}

fn event(trace: &Trace) -> Option<Event<'static>> {
    let node = |address| sim::node(address) as u32;
    Some(match trace {
        Trace::Discovery(search, stage) => Event::Searched {
            purpose: search.purpose,
            stage: stage.name(),
        },
        Trace::RouteChanged(route) => Event::RouteChanged {
            source: route.source.map(node),
            destination: node(route.destination),
            next_hop: node(route.next_hop.address),
            state: route.state,
        },
        Trace::LinkLost(_) => Event::LinkLost,
        &Trace::Count(name, amount) => Event::Counted { name, amount },
        _ => return None,
    })
}

/// The network keeps a ledger of its own, so each packet's end is told once, afterwards.
fn report_fate(packet: PacketId, network: &Network, recorder: &mut Recorder) {
    let (at, node) = network.ended(packet).unwrap_or((network.now(), 0));
    let moment = moment(at, node);
    let mut tell = |step: Step| recorder.record(moment, Event::Packet(packet.number(), step));
    for _ in 0..network.discarded_copies(packet) {
        tell(Step::Dropped("routing_duplicate"));
    }
    match network.fate(packet) {
        Fate::Delivered => {
            for path in network.arrivals(packet) {
                let path: Vec<_> = path.iter().map(|&node| node as u32).collect();
                tell(Step::Delivered(&path));
            }
        }
        Fate::InFlight => tell(Step::Found),
        Fate::Dropped(DropReason::Duplicate) => {}
        Fate::Dropped(reason) => tell(Step::Dropped(&format!("routing_{}", reason.name()))),
        Fate::Lost => tell(Step::Dropped("unheard")),
        _ => unreachable!("every fate is listed"),
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use mpaodv_core::prelude::{self as core, Blueprint, Context, Info, Protocol};
    use serde_json::json;

    use super::*;

    thread_local!(static CHECKED: Cell<[bool; 2]> = const { Cell::new([false; 2]) });

    /// Checks its readings at each hello. Its node goes (10, -20) in 5 s, and then stays.
    #[derive(Debug)]
    struct Walker;

    impl Protocol for Walker {
        fn on(&mut self, _: core::Event, cx: &mut Context) -> Result<(), core::WireError> {
            let walked = (cx.now() - Instant::ZERO).as_secs_f64().min(5.0);
            let [x, y, z] = cx.readings().position().unwrap();
            assert!((x - 2.0 * walked).hypot(y - 100.0 + 4.0 * walked) < 1e-9 && z == 0.0);
            let moves = walked < 5.0;
            let velocity = if moves { [2.0, -4.0, 0.0] } else { [0.0; 3] };
            assert_eq!(cx.readings().velocity(), Some(velocity));
            let [moving, still] = CHECKED.get();
            CHECKED.set([moving || moves, still || !moves]);
            Ok(())
        }

        fn next_hop(&self, _: core::Flow) -> Option<core::Neighbour> {
            None
        }

        fn deadline(&self) -> Option<Instant> {
            None
        }

        fn routes(&self) -> Vec<core::Route> {
            Vec::new()
        }
    }

    #[test]
    fn a_node_reads_the_motion_of_its_track() {
        const WALKER: Blueprint =
            Blueprint::new(Info::new("walker", "Walker", ""), |_, _| Box::new(Walker))
                .with_needs(Needs::MOTION.and(Needs::CONSTANT_HELLOS));
        let second = 1_000_000_000_i64;
        let simulation = json!({
            "routing": { "protocol": "walker", "attributes": [] }, "run": 1, "ideal_links": true,
            "end_ns": 10 * second, "range_m": 250, "flows": [], "pcap_prefix": "",
            "tracks": [{ "waypoints": [
                { "time_ns": 0, "x": 0, "y": 100 }, { "time_ns": 5 * second, "x": 10, "y": 80 },
            ] }],
        });
        let simulation = serde_json::from_value(simulation).unwrap();
        let registry = Registry::new(&[WALKER]);
        crate::run::measure(registry, &simulation, &IdealLinks(registry), || 0.0, false).unwrap();
        assert_eq!(CHECKED.get(), [true; 2]);
    }
}
