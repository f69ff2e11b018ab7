//! Hands each event of a simulation to the part that measures it.

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;
use std::ops::Range;

use mpaodv_core::registry::Blueprint;

use super::control::Control;
use super::energy::Energy;
use super::event::{Event, Moment, Step};
use super::field::{Attendance, Connectivity, Field, FlowSpan};
use super::ledger::Ledger;
use super::ns3_protocols::NS3_AODV;
use super::progress::Progress;
use super::routes::Routes;
use super::timeline::TimelineBuilder;
use super::{Run, flows};

/// What is known of a run before it begins.
#[derive(Default)]
pub struct RunSetup {
    pub protocol: String,
    /// `None` for a protocol that is not built on our core.
    pub blueprint: Option<&'static Blueprint>,
    pub warmup_ns: i64,
    /// 0 for no series.
    pub sample_interval_ns: i64,
    /// For each node, or empty if all are there throughout.
    pub presence_ns: Vec<Range<i64>>,
    /// The nodes to which routes are followed, or `None` for all.
    pub destinations: Option<Vec<u32>>,
    /// Whether the run is also kept for a replay.
    pub for_replay: bool,
}

pub struct Recorder {
    warmup_ns: i64,
    sample_interval_ns: i64,
    attendance: Attendance,
    ledger: Ledger,
    control: Control,
    energy: Energy,
    /// Only our protocols report their routes.
    routes: Option<Routes>,
    timeline: Option<TimelineBuilder>,
    fault_reasons: BTreeSet<&'static str>,
    tcp_bytes: u64,
    links_lost: u64,
    /// `None` where there is no radio.
    air_frames: Option<u64>,
    progress: Option<Progress>,
    run: Run,
}

impl Recorder {
    pub fn new(setup: RunSetup) -> Self {
        let protocol = setup.protocol;
        let ours = setup.blueprint;
        Self {
            warmup_ns: setup.warmup_ns,
            sample_interval_ns: setup.sample_interval_ns,
            attendance: Attendance {
                presence_ns: setup.presence_ns,
                deaths_ns: BTreeMap::new(),
                switches_ns: BTreeMap::new(),
            },
            ledger: Ledger::default(),
            control: Control::new(ours),
            energy: Energy::default(),
            routes: ours.map(|_| Routes::new(setup.destinations.as_deref())),
            timeline: setup.for_replay.then(|| TimelineBuilder::new(ours)),
            fault_reasons: BTreeSet::new(),
            tcp_bytes: 0,
            links_lost: 0,
            air_frames: None,
            progress: None,
            run: Run {
                discoveries: (ours.is_some() || protocol == NS3_AODV).then_some(0),
                protocol,
                ..Run::default()
            },
        }
    }

    pub fn with_progress(self, progress: Progress) -> Self {
        let progress = Some(progress);
        Self { progress, ..self }
    }

    /// The number that the next packet to be sent will have.
    pub const fn next_packet(&self) -> u32 {
        self.ledger.packets.len() as u32
    }

    /// Without `connectivity`, no packet is reachable, and breaks and routes are not measured.
    pub fn close(
        self,
        flows: &[FlowSpan],
        end_ns: i64,
        connectivity: Option<&dyn Connectivity>,
    ) -> Run {
        let (mut ledger, mut run) = (self.ledger, self.run);
        let field = Field {
            flows,
            warmup_ns: self.warmup_ns,
            end_ns,
            sample_interval_ns: self.sample_interval_ns,
            attendance: self.attendance,
            connectivity,
        };
        for packet in &mut ledger.packets {
            let flow = flows[packet.flow as usize];
            packet.reachable = connectivity.is_some_and(|connectivity| {
                connectivity.reachable(flow.source, flow.destination, packet.sent_ns)
            });
        }
        run.data = ledger.totals(field.warmup_ns);
        run.note_drops(self.fault_reasons);
        flows::report(&ledger.packets, self.tcp_bytes, &field, &mut run);
        self.control.report(end_ns, &mut run);
        run.note("air_frames", self.air_frames.map(|frames| frames as f64));
        let changes = self.routes.as_ref().map(Routes::changes);
        run.timeline =
            (self.timeline).map(|timeline| timeline.finish(&ledger.packets, changes, &field));
        self.energy.report(&field, &mut run);
        if let Some(routes) = self.routes {
            if connectivity.is_some() {
                routes.report(&field, &mut run);
            }
            run.note("links_declared_lost", self.links_lost as f64);
            let counted = ledger
                .packets
                .iter()
                .filter(|p| p.sent_ns >= field.warmup_ns);
            let copies: u64 = counted.map(|packet| packet.discarded_copies).sum();
            run.note("discarded_copies", copies as f64);
        }
        run
    }

    /// The protocol of a flat, switched-off or absent node runs on, but what it does is no part of the network.
    fn counts(&self, moment: Moment) -> bool {
        moment.time_ns >= self.warmup_ns
            && self.attendance.is_present(moment)
            && self.attendance.is_alive(moment)
    }

    /// The events that count only after the warm-up, and at a node that takes part.
    fn count(&mut self, event: Event, time_ns: i64) {
        let run = &mut self.run;
        let mut discovery = || *run.discoveries.get_or_insert(0) += 1;
        match event {
            Event::Read { bytes } => self.tcp_bytes += u64::from(bytes),
            Event::Emitted { datagram } => self.control.datagram(datagram, time_ns),
            Event::Signalled { message, .. } => self.control.message(message, time_ns),
            Event::Deferred { destination, table } if !searching(table, destination) => discovery(),
            Event::Searched {
                purpose: "route",
                stage: "started",
            } => discovery(),
            Event::Searched {
                purpose,
                stage: "started",
            } => {
                *run.other_searches.entry(purpose.to_owned()).or_default() += 1;
            }
            Event::Aired => *self.air_frames.get_or_insert(0) += 1,
            Event::LinkLost => self.links_lost += 1,
            Event::Counted { name, amount } => {
                *run.figures.entry(name.to_owned()).or_default() += amount;
            }
            _ => {}
        }
    }

    pub fn record(&mut self, moment: Moment, event: Event) {
        let Moment { node, time_ns } = moment;
        if let Some(progress) = &mut self.progress {
            progress.reach(time_ns);
        }
        if let Some(timeline) = &mut self.timeline {
            let attendance = &self.attendance;
            let takes_part = attendance.is_present(moment) && attendance.is_alive(moment);
            timeline.record(moment, event, takes_part);
        }
        match event {
            Event::Sent { flow, bytes } => self.ledger.open(flow, time_ns, bytes),
            Event::Packet(packet, step) => {
                // Whichever layer gives up on a silent node's packet, its silence is the cause.
                let step = match (step, self.attendance.silence(moment)) {
                    (Step::Delivered(_), _) | (_, None) => step,
                    (_, Some(cause)) => Step::Dropped(cause),
                };
                self.ledger.packets[packet as usize].record(time_ns, step);
            }
            Event::RouteChanged {
                source,
                destination,
                next_hop,
                state,
            } => {
                if let Some(routes) = &mut self.routes {
                    routes.record(moment, source, destination, next_hop, state);
                }
            }
            Event::RadioFound => _ = self.air_frames.get_or_insert(0),
            Event::Charged { joules } => self.energy.record(node, joules),
            Event::Died => self.attendance.deaths_ns.extend([(node, time_ns)]),
            Event::Switched => self
                .attendance
                .switches_ns
                .entry(node)
                .or_default()
                .push(time_ns),
            Event::MayDrop { reason } => _ = self.fault_reasons.insert(reason),
            _ if self.counts(moment) => self.count(event, time_ns),
            _ => {}
        }
    }
}

/// ns-3's AODV has no traces, but starts a search for each packet that it buffers unless this holds.
fn searching(table: &str, destination: Ipv4Addr) -> bool {
    let row = format!("{destination} ");
    table
        .lines()
        .any(|line| line.starts_with(&row) && line.contains("IN_SEARCH"))
}
