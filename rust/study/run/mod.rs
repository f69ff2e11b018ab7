//! The measurement of one simulation.

mod delays;
mod ledger;
mod metrics;

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use serde::{Deserialize, Serialize};

pub use delays::Delays;
use ledger::Ledger;
pub use ledger::Totals;

use super::movement::Reach;
use crate::bridge::scenario::{Event, Simulation, simulate};
use crate::registry::{self, Registered};
use crate::wire;

/// The result of one simulation. `docs/metrics.md` defines each field.
#[derive(Default, Serialize, Deserialize)]
pub struct Run {
    pub protocol: String,
    pub run: u32,
    #[serde(flatten)]
    pub data: Totals,
    pub control_packets: u64,
    pub control_bytes: u64,
    pub control: BTreeMap<String, u64>,
    pub discoveries: u64,
    pub other_searches: BTreeMap<String, u64>,
    pub figures: BTreeMap<String, f64>,
    pub cpu_s: f64,
    /// By name, a value at each multiple of the scenario's `sample_interval_s`, from 0 on.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub series: BTreeMap<String, Vec<f64>>,
    /// For the store alone: `std::mem::take` it before printing a run.
    #[serde(default, skip_serializing_if = "Delays::is_empty")]
    pub delays: Delays,
}

impl Run {
    /// Simulates in this process, which can do so only once.
    pub fn measure(simulation: &Simulation) -> Self {
        let Simulation {
            routing,
            tracks,
            range_m,
            ..
        } = simulation;
        let mut run = Self {
            protocol: routing.protocol.clone(),
            run: simulation.run,
            ..Self::default()
        };
        let ours = registry::find(&routing.protocol).ok();
        let mut ledger = Ledger::default();
        run.cpu_s = simulate(simulation, |event| {
            ledger.record(event);
            run.record(event, ours);
        });
        run.delays = ledger.delays();
        let reach = Reach::new(tracks, *range_m);
        run.data = ledger
            .close(|sent| reach.path_exists(sent.time_ns, sent.source, sent.destination, |_| true));
        run
    }

    fn record(&mut self, event: Event, ours: Option<&Registered>) {
        match event {
            Event::Transmitted { datagram, .. } => {
                if let Some(message) = control_message(datagram) {
                    self.control_packets += 1;
                    self.control_bytes += datagram.len() as u64;
                    let kind = ours.map_or(wire::kind(message), |ours| ours.info.kind_of(message));
                    *self.control.entry(kind.to_owned()).or_default() += 1;
                }
            }
            Event::Deferred { destination, table } if !searching(table, destination) => {
                self.discoveries += 1
            }
            Event::Searched {
                purpose: "route",
                stage: "started",
            } => self.discoveries += 1,
            Event::Searched {
                purpose,
                stage: "started",
            } => {
                *self.other_searches.entry(purpose.to_owned()).or_default() += 1;
            }
            Event::Counted { name, amount } => {
                *self.figures.entry(name.to_owned()).or_default() += amount;
            }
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

/// The payload of an IPv4 datagram to UDP port 654. ns-3 writes no IP options.
fn control_message(datagram: &[u8]) -> Option<&[u8]> {
    const UDP: u8 = 17;
    let (headers, payload) = datagram.split_first_chunk::<28>()?;
    let word = |at: usize| u16::from_be_bytes([headers[at], headers[at + 1]]);
    let (fragment_offset, protocol, port) = (word(6) & 0x1fff, headers[9], word(22));
    (fragment_offset == 0 && protocol == UDP && port == 654).then_some(payload)
}
