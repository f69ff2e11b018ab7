//! One run as a page that plays it. `docs/replay.md` describes what it shows.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use askama::Template;
use mpaodv_core::registry::Registry;
use mpaodv_measure::Run;
use mpaodv_measure::timeline::{Timeline, whole_ms};
use mpaodv_study::movement::position;
use mpaodv_study::radio::definition;
use mpaodv_study::simulation::{Presence, Simulation, Track};
use mpaodv_study::store::{Outcome, Record};
use serde::Serialize;

use crate::fates;

/// How the page begins.
const START: &str = "<!doctype html>\n<!-- A replay by mpaodv. -->";

const SCRIPT: &str = concat!(
    include_str!("timeline.js"),
    include_str!("field.js"),
    include_str!("words.js"),
    include_str!("player.js")
);

/// A link is weak if its mean power is less than this above the sensitivity.
const WEAK_MARGIN_DB: f64 = 3.0;

/// The whole run's figures under each field: a metric, its name and its decimals.
const TOTALS: [(&str, &str, usize); 4] = [
    ("delivered_percent", "delivered %", 1),
    ("delay_mean_ms", "delay ms", 1),
    ("control_packets", "control packets", 0),
    ("link_breaks", "breaks", 0),
];

/// One protocol's run.
pub struct ProtocolRun {
    label: String,
    timeline: Timeline,
    totals: Vec<(&'static str, String)>,
    /// Whether a study stored other figures for this run.
    differs: bool,
}

#[derive(Template)]
#[template(path = "replay/replay.html")]
struct Page<'a> {
    description: &'a str,
    definition: Option<&'static str>,
    run: u32,
    runs: &'a [ProtocolRun],
    data: Data<'a>,
}

/// What the page's script reads. Times are in milliseconds.
#[derive(Serialize)]
struct Data<'a> {
    end: i64,
    range: f64,
    /// Links that are longer than this are weak.
    weak: f64,
    /// Whether distance fails to say which links exist.
    shadowed: bool,
    nodes: Vec<Node>,
    /// The nodes that are switched off, and from when until when.
    outage: (&'a [u32], [i64; 2]),
    selfish: &'a [u32],
    black_holes: &'a [u32],
    /// What each reason for a drop means.
    meanings: BTreeMap<&'a str, &'static str>,
    /// Each one's source, destination, start and stop.
    flows: Vec<(u32, u32, i64, i64)>,
    /// The flow that is shown first.
    flow: usize,
    timelines: Vec<&'a Timeline>,
}

/// A node is there from its first waypoint to its last.
type Node = Vec<Waypoint>;

/// A time, x and y, and the height unless it is 0.
#[derive(Serialize)]
#[serde(untagged)]
enum Waypoint {
    OnGround(i64, f64, f64),
    Aloft(i64, f64, f64, f64),
}

impl ProtocolRun {
    pub fn new(label: &str, mut run: Run, registry: Registry, stored: &Outcome) -> Self {
        let timeline = run.timeline.take().expect("the run was made for a replay");
        let ours = registry.find(&run.protocol).ok().map(|ours| &ours.info);
        let metrics = Record::new("", run, ours).metrics;
        let total = |(metric, name, decimals): (&str, _, usize)| {
            let value = metrics
                .get(metric)
                .map(|value| format!("{value:.decimals$}"));
            (name, value.unwrap_or_else(|| "-".to_owned()))
        };
        // Another release may know other metrics.
        let changed =
            |(name, old): (&String, &f64)| metrics.get(name).is_some_and(|new| new != old);
        Self {
            label: label.to_owned(),
            timeline,
            totals: TOTALS.map(total).into(),
            differs: matches!(stored, Outcome::Done(record) if record.metrics.iter().any(changed)),
        }
    }

    pub fn warning(&self) -> Option<String> {
        let cause = "this build simulates the run differently from the one that stored it, \
                     so the replay is not the run in the study's tables";
        self.differs.then(|| format!("{}: {cause}", self.label))
    }
}

pub fn page(description: &str, simulation: &Simulation, runs: &[ProtocolRun]) -> String {
    let Simulation {
        end_ns,
        flows,
        faults,
        ..
    } = simulation;
    let loss = &simulation.radio.loss;
    let reasons = runs.iter().flat_map(|run| &run.timeline.reasons);
    let nodes = simulation.tracks.iter().zip(&simulation.presence);
    let span = |start_ns, stop_ns: i64| (whole_ms(start_ns), whole_ms(stop_ns.min(*end_ns)));
    let spans = flows
        .iter()
        .map(|flow| (flow, span(flow.start_ns, flow.stop_ns)));
    let data = Data {
        end: whole_ms(*end_ns),
        range: simulation.range_m,
        weak: loss.distance_m(loss.db(simulation.range_m) - WEAK_MARGIN_DB),
        outage: (&faults.switched_off, faults.outage_ns.map(whole_ms)),
        selfish: &faults.selfish,
        black_holes: &faults.black_holes,
        meanings: reasons
            .map(|reason| (&**reason, fates::meaning(reason)))
            .collect(),
        shadowed: simulation.radio.shadowing_db > 0.0,
        nodes: nodes.map(|(track, at)| node(track, *at, *end_ns)).collect(),
        flows: spans
            .map(|(f, (start, stop))| (f.source, f.destination, start, stop))
            .collect(),
        flow: most_telling(runs),
        timelines: runs.iter().map(|run| &run.timeline).collect(),
    };
    let page = Page {
        description,
        definition: definition(simulation.radio.fading_m.is_some(), data.shadowed),
        run: simulation.run,
        runs,
        data,
    };
    page.to_string()
}

pub fn is_page(path: &Path) -> bool {
    let mut start = [0; START.len()];
    let mut read = || File::open(path)?.read_exact(&mut start);
    path.is_file() && read().is_ok() && start == START.as_bytes()
}

fn node(track: &Track, presence: Presence, end_ns: i64) -> Node {
    let (first_ns, last_ns) = (presence.from_ns, end_ns.min(presence.until_ns - 1));
    if first_ns > last_ns {
        return Vec::new();
    }
    let times = track.waypoints.iter().map(|point| point.time_ns);
    let between = times.filter(|&time_ns| first_ns < time_ns && time_ns < last_ns);
    let waypoint = |time_ns: i64| {
        let [x, y, z] = position(track, time_ns).map(|metres| (100.0 * metres).round() / 100.0);
        match z {
            0.0 => Waypoint::OnGround(whole_ms(time_ns), x, y),
            _ => Waypoint::Aloft(whole_ms(time_ns), x, y, z),
        }
    };
    let times = [first_ns].into_iter().chain(between).chain([last_ns]);
    times.map(waypoint).collect()
}

/// Of the flows with breaks, the one whose deliveries differ most between the protocols.
fn most_telling(runs: &[ProtocolRun]) -> usize {
    let [a, b] = [&runs[0], &runs[runs.len() - 1]].map(|run| &run.timeline.flows);
    let interest = |&flow: &usize| {
        let gap = a[flow].arrivals.len().abs_diff(b[flow].arrivals.len());
        let breaks = a[flow].breaks.len() + b[flow].breaks.len();
        (breaks > 0, gap, breaks)
    };
    (0..a.len()).rev().max_by_key(interest).unwrap_or(0)
}
