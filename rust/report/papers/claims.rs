//! What each paper claims, as tests of a study's results.
//!
//! "About" is taken as within a quarter, and "alike" as within one point of delivery or a tenth of
//! the delay. "Clearly" is beyond that. "Slightly" and "somewhat" say only which way.

use mpaodv_study::store::Point;

use super::Paper;
use super::verdict;
use super::verdict::Expected::{self, Amount, Higher, Lower, Rate, Within};

#[derive(Clone, Copy)]
pub struct Claim {
    pub subject: &'static str,
    /// The paper's figure, or its word.
    pub paper: &'static str,
    pub expected: Expected,
    pub metric: &'static str,
    pub effect: Effect,
    /// The label that the claim is about, if not the paper's protocol.
    pub label: Option<&'static str>,
    /// It is judged against each of these labels that a study has, or by itself if there is none.
    pub baselines: &'static [&'static str],
    /// What stands for `metric` under a baseline that never has it.
    pub stand_in: Option<&'static str>,
    /// The points that it is about.
    pub at: fn(&Point) -> bool,
    /// Of each point, it is about the runs in which a metric of the protocol is within two bounds.
    pub only_if: Option<(&'static str, [f64; 2])>,
}

#[derive(Clone, Copy)]
pub enum Effect {
    /// The protocol's value less the baseline's, in this unit.
    Difference(&'static str),
    /// The ratio of their means, as a change in per cent.
    Change,
    /// The geometric mean of their ratios, for values that differ by powers of ten.
    Factor,
    /// The protocol's own value, in this unit.
    Level(&'static str),
    /// Its own value from 0 to 1, in per cent.
    Share,
}

pub(super) const DELIVERED: &str = "delivered_percent";
pub(super) const AODVS: &[&str] = &["aodv", "ns3-aodv"];
const ALIKE_POINTS: Expected = Within(-verdict::ALIKE_POINTS, verdict::ALIKE_POINTS);
const ALIKE_PERCENT: Expected = Within(-10.0, 10.0);

const DELIVERY: Claim = Claim {
    subject: "Delivery",
    paper: "higher",
    expected: Higher,
    metric: DELIVERED,
    effect: Effect::Difference("points"),
    label: None,
    baselines: AODVS,
    stand_in: None,
    at: |_| true,
    only_if: None,
};

const DELAY: Claim = Claim {
    subject: "Delay",
    paper: "lower",
    expected: Lower,
    metric: "delay_mean_ms",
    effect: Effect::Change,
    ..DELIVERY
};

macro_rules! paper {
    ($name:literal, $claims:expr) => {
        Paper {
            name: $name,
            study: include_str!(concat!("studies/", $name, ".toml")),
            claims: $claims,
        }
    };
}

pub const PAPERS: [Paper; 5] = [
    paper!("mp-aodv", MP_AODV),
    paper!("mraodv", MRAODV),
    paper!("snndmr", SNNDMR),
    paper!("ea-aodv", EA_AODV),
    paper!("aodv-ls", AODV_LS),
];

const AODVS_AND_REPAIR: &[&str] = &["aodv", "aodv-lr", "ns3-aodv"];

const MP_AODV: &[Claim] = &[
    (DELIVERY.says("+2 to +3 points", Amount(2.0, 3.0))).against(AODVS_AND_REPAIR),
    (DELAY.says("about -10 % (±2.5)", Amount(-12.5, -7.5))).against(AODVS_AND_REPAIR),
    Claim::of("Breaks, which we calibrated", "own_main_route_breaks")
        .says("34.25 a run (±25 %)", Within(25.7, 42.8))
        .alone(Effect::Level("breaks")),
    Claim::of("Breaks with a backup ready", "own_backup_ready_share")
        .says("62.48 %", Rate(62.48))
        .alone(Effect::Share),
    Claim::of("Control overhead", "control_overhead_percent").against(AODVS_AND_REPAIR),
];

const CONNECTED: Claim = Claim {
    effect: Effect::Difference("s"),
    // ns-3's AODV traces no routes, but it has only the one that its packets take.
    stand_in: Some("time_to_first_break_s"),
    ..Claim::of("Time connected", "time_to_cut_s").at("Time connected", is_walking)
};

const FIRST_PACKET: Claim = Claim::of("", "first_packet_delay_ms")
    .says("no longer (up to +10 %)", Within(f64::NEG_INFINITY, 10.0))
    .change()
    .against(&["mnh", "aodv", "ns3-aodv"]);

const SETTLING: Claim = Claim::of("", "settling_time_ms")
    .says("about 100 ms (up to 125)", Within(0.0, 125.0))
    .alone(Effect::Level("ms"));

const MRAODV: &[Claim] = &[
    Claim::of("Routes", "routes_before_cut")
        .says("more", Higher)
        .measured(Effect::Factor)
        .against(&["mnh", "aodv-br"])
        .at("Routes", is_static),
    CONNECTED.says("+120 s", Amount(120.0, 120.0)),
    (CONNECTED.says("+80 s", Amount(80.0, 80.0))).against(&["mnh"]),
    FIRST_PACKET.at("Time to the first packet", is_static),
    Claim {
        label: Some("no waits"),
        ..FIRST_PACKET.at("First packet, without our waits", is_static)
    },
    SETTLING.at("Settling, with our waits", is_for_settling),
    Claim {
        label: Some("no waits"),
        ..SETTLING.at("Settling, without them", is_for_settling)
    },
];

const KEY_NODES: &str = "own_key_nodes_per_discovery";
const NDMR: &[&str] = &["ndmr"];

const KEYED_DELIVERY: Claim = (DELIVERY.says("slightly higher", Higher).against(NDMR))
    .only_if(KEY_NODES, [1.0, f64::INFINITY]);
const KEYED_DELAY: Claim = DELAY.against(NDMR).only_if(KEY_NODES, [1.0, f64::INFINITY]);

const SNNDMR: &[Claim] = &[
    KEYED_DELIVERY.at("Delivery with key nodes, 2 flows", |p| has_flows(p, 2)),
    KEYED_DELIVERY.at("Delivery with key nodes, 8 flows", |p| has_flows(p, 8)),
    KEYED_DELAY.at("Delay with key nodes, 2 flows", |p| has_flows(p, 2)),
    KEYED_DELAY.at("Delay with key nodes, 8 flows", |p| has_flows(p, 8)),
    (KEYED_DELIVERY.says("alike (±1 point)", ALIKE_POINTS))
        .only_if(KEY_NODES, [0.0, 0.25])
        .at("Delivery without key nodes", |_| true),
    (KEYED_DELAY.says("alike (±10 %)", ALIKE_PERCENT))
        .only_if(KEY_NODES, [0.0, 0.25])
        .at("Delay without key nodes", |_| true),
];

/// Beside the same protocol without its regard for energy, a gain is that of the energy alone.
const AODVS_AND_NO_ENERGY: &[&str] = &["aodv", "no energy", "ns3-aodv"];

const EA_AODV: &[Claim] = &[
    DELIVERY.against(AODVS_AND_NO_ENERGY),
    Claim::of("Links lost", "links_declared_lost")
        .says("fewer", Lower)
        .measured(Effect::Difference("links"))
        .against(&["aodv", "no energy"]),
    (Claim::of("Control packets", "control_packets").change()).says("somewhat more", Higher),
];

const LOAD_DELIVERY: Claim = DELIVERY.against(AODVS_AND_REPAIR);
const LOAD_DELAY: Claim = DELAY.against(AODVS_AND_REPAIR);

const AODV_LS: &[Claim] = &[
    (LOAD_DELIVERY.says("alike (±1 point)", ALIKE_POINTS)).at("Delivery at low load", is_low_load),
    (LOAD_DELAY.says("alike (±10 %)", ALIKE_PERCENT)).at("Delay at low load", is_low_load),
    (LOAD_DELIVERY.says("clearly higher (over 1 point)", Amount(1.0, 100.0)))
        .at("Delivery at high load", is_high_load),
    (LOAD_DELAY.says("clearly lower (over 10 %)", Amount(-100.0, -10.0)))
        .at("Delay at high load", is_high_load),
    Claim::of("", "normalised_routing_load")
        .says("slightly lower", Lower)
        .change()
        .against(AODVS_AND_REPAIR)
        .at("Routing load at high load", is_high_load),
];

impl Claim {
    /// That a metric is some points higher than under both AODVs, over all points.
    const fn of(subject: &'static str, metric: &'static str) -> Self {
        Self {
            subject,
            metric,
            ..DELIVERY
        }
    }

    const fn says(mut self, paper: &'static str, expected: Expected) -> Self {
        (self.paper, self.expected) = (paper, expected);
        self
    }

    const fn against(mut self, baselines: &'static [&'static str]) -> Self {
        self.baselines = baselines;
        self
    }

    const fn at(mut self, subject: &'static str, at: fn(&Point) -> bool) -> Self {
        (self.subject, self.at) = (subject, at);
        self
    }

    const fn only_if(mut self, metric: &'static str, bounds: [f64; 2]) -> Self {
        self.only_if = Some((metric, bounds));
        self
    }

    const fn measured(mut self, effect: Effect) -> Self {
        self.effect = effect;
        self
    }

    const fn change(self) -> Self {
        self.measured(Effect::Change)
    }

    const fn alone(self, effect: Effect) -> Self {
        self.measured(effect).against(&[])
    }
}

fn is_static(point: &Point) -> bool {
    point.text("mobility") == "static" && !is_ideal(point)
}

fn is_walking(point: &Point) -> bool {
    point.text("mobility") != "static" && !is_ideal(point)
}

/// The paper of MRAODV assumes that nothing collides.
fn is_ideal(point: &Point) -> bool {
    point.text("links") == "ideal"
}

/// Results that were stored without a base have no ideal links, and keep their verdicts.
fn is_for_settling(point: &Point) -> bool {
    is_ideal(point) || point.text("base").is_empty() && is_static(point)
}

fn has_flows(point: &Point, flows: u32) -> bool {
    point.text("flows") == flows.to_string()
}

fn is_low_load(point: &Point) -> bool {
    (point.text("packets_per_s").parse()).is_ok_and(|rate: f64| rate <= 2.0)
}

fn is_high_load(point: &Point) -> bool {
    (point.text("packets_per_s").parse()).is_ok_and(|rate: f64| rate >= 7.0)
}
