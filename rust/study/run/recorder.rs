//! Hands each event of a simulation to the part that measures it.

use std::net::Ipv4Addr;

use super::control::Control;
use super::energy::Energy;
use super::field::Field;
use super::ledger::Ledger;
use super::routes::Routes;
use super::{Run, flows};
use crate::bridge::event::{Event, Moment, Step, Watcher};
use crate::bridge::scenario::Simulation;
use crate::registry;
use crate::study::departures::Departures;
use crate::study::routing::NS3_AODV;

pub struct Recorder<'a> {
    field: Field<'a>,
    departures: Vec<Departures>,
    ledger: Ledger,
    control: Control,
    energy: Energy,
    /// Only our protocols report their routes.
    routes: Option<Routes>,
    tcp_bytes: u64,
    links_lost: u64,
    run: Run,
}

impl<'a> Recorder<'a> {
    pub fn new(simulation: &'a Simulation) -> Self {
        let protocol = simulation.routing.protocol.clone();
        let ours = registry::find(&protocol).ok();
        Self {
            field: Field::new(simulation),
            departures: simulation.flows.iter().map(Departures::of).collect(),
            ledger: Ledger::default(),
            control: Control::new(ours),
            energy: Energy::default(),
            routes: ours.map(|_| Routes::new(&simulation.flows)),
            tcp_bytes: 0,
            links_lost: 0,
            run: Run {
                discoveries: (ours.is_some() || protocol == NS3_AODV).then_some(0),
                protocol,
                run: simulation.run,
                ideal_links: simulation.ideal_links,
                ..Run::default()
            },
        }
    }

    pub fn close(self) -> Run {
        let Self {
            field,
            ledger,
            mut run,
            ..
        } = self;
        run.data = ledger.totals(field.simulation.warmup_ns);
        flows::report(&ledger.packets, self.tcp_bytes, &field, &mut run);
        self.control.report(&mut run);
        self.energy.report(&field, &mut run);
        if let Some(routes) = self.routes {
            routes.report(&field, &mut run);
            run.note("links_declared_lost", self.links_lost as f64);
        }
        run
    }

    /// The events that count only after the warm-up, and at a node that takes part.
    fn count(&mut self, event: Event) {
        let run = &mut self.run;
        let mut discovery = || *run.discoveries.get_or_insert(0) += 1;
        match event {
            Event::Read { bytes } => self.tcp_bytes += u64::from(bytes),
            Event::Emitted { datagram } => self.control.datagram(datagram),
            Event::Signalled { message } => self.control.message(message),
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
            Event::LinkLost => self.links_lost += 1,
            Event::Counted { name, amount } => {
                *run.figures.entry(name.to_owned()).or_default() += amount;
            }
            _ => {}
        }
    }
}

impl Watcher for Recorder<'_> {
    fn next_departure(&mut self, flow: u32) -> Option<i64> {
        self.departures[flow as usize].next()
    }

    fn record(&mut self, moment: Moment, event: Event) {
        let Moment { node, time_ns } = moment;
        match event {
            Event::Sent { flow } => {
                let destination = self.field.simulation.flows[flow as usize].destination;
                let reachable = self.field.reachable(node, destination, time_ns);
                self.ledger.open(flow, time_ns, reachable);
            }
            Event::Packet(packet, step) => {
                // Whichever layer gives up on a flat node's packet, the battery is the cause.
                let doomed =
                    !self.field.is_alive(node, time_ns) && !matches!(step, Step::Delivered(_));
                let step = if doomed {
                    Step::Dropped("battery_empty")
                } else {
                    step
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
            Event::Charged { joules } => self.energy.record(node, joules),
            Event::Died => self.field.deaths_ns[node as usize] = Some(time_ns),
            _ if self.field.counts(moment) => self.count(event),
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
