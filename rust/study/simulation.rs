//! One simulation in plain data. As JSON, it is the input of `mpaodv simulate`.

pub use mpaodv_measure::space::Place;
use serde::{Deserialize, Serialize};

use crate::radio::{Loss, Standard};

/// Everything that decides the result of one simulation. Nodes are numbered from 0.
#[derive(Serialize, Deserialize)]
pub struct Simulation {
    pub routing: Routing,
    /// ns-3's `RngRun`.
    pub run: u32,
    #[serde(default)]
    pub warmup_ns: i64,
    pub end_ns: i64,
    /// 0 for no series.
    #[serde(default)]
    pub sample_interval_ns: i64,
    /// Whether the network in memory takes the place of ns-3.
    #[serde(default)]
    pub ideal_links: bool,
    pub range_m: f64,
    #[serde(default)]
    pub radio: Radio,
    pub tracks: Vec<Track>,
    /// For each node, or empty. An absent node's track keeps it out of everyone's range.
    #[serde(default)]
    pub presence: Vec<Presence>,
    /// For each node, or empty. A node on the mains has none.
    #[serde(default)]
    pub batteries_j: Vec<Option<f64>>,
    #[serde(default)]
    pub power_draw: PowerDraw,
    #[serde(default)]
    pub faults: Faults,
    pub flows: Vec<FlowSpec>,
    /// Empty for no capture.
    pub pcap_prefix: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Routing {
    pub protocol: String,
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Attribute {
    pub name: String,
    pub value: String,
}

/// It decodes what is as strong as the mean power at the range. [`crate::radio`] has its formulas.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub struct Radio {
    pub standard: Standard,
    pub data_rate_mb_s: f64,
    /// Whether Minstrel picks the rate of unicasts instead.
    pub minstrel: bool,
    pub tx_power_dbm: f64,
    pub loss: Loss,
    /// The shape of Nakagami fading, if there is any.
    pub fading_m: Option<f64>,
    /// Without it, each frame fades anew at each receiver.
    pub fading_coherence_s: Option<f64>,
    /// The standard deviation of shadowing, or 0.
    pub shadowing_db: f64,
    pub shadowing_distance_m: f64,
    pub rts_cts: bool,
    /// Whether the MAC is ns-2's: it always backs off, and seven unanswered RTSs end a frame.
    pub ns2_mac: bool,
    /// 0 leaves ns-3's queues as they are.
    pub queue_packets: u32,
    pub queue_wait_ns: i64,
    /// Whether routing packets go before data. It needs `queue_packets`.
    pub routing_first: bool,
    /// By how much a frame must outdo the others, if radios receive as ns-2's do.
    pub capture_db: Option<f64>,
    /// Without it, ns-3's own channel offers each frame to every radio.
    pub spatial_index: bool,
}

/// What a radio draws from its battery in each state. `None` leaves ns-3's figure.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct PowerDraw {
    pub sending_w: Option<f64>,
    pub receiving_w: Option<f64>,
    pub idle_w: Option<f64>,
}

/// The nodes that fail or misbehave. Each list is in rising order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Faults {
    /// Those whose radios are off from the first time until the second.
    pub switched_off: Vec<u32>,
    pub outage_ns: [i64; 2],
    /// Those that drop that share of the data that they should forward.
    pub selfish: Vec<u32>,
    pub selfish_share: f64,
    pub black_holes: Vec<u32>,
}

/// A node's movement: straight from each waypoint to the next, then still. The first is at 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    pub waypoints: Vec<Waypoint>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Waypoint {
    pub time_ns: i64,
    pub x: f64,
    pub y: f64,
    /// The height.
    #[serde(default)]
    pub z: f64,
}

/// From `from_ns` until just before `until_ns`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Presence {
    pub from_ns: i64,
    pub until_ns: i64,
}

/// Traffic from `start_ns` until just before `stop_ns`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FlowSpec {
    pub source: u32,
    pub destination: u32,
    pub start_ns: i64,
    pub stop_ns: i64,
    pub interval_ns: i64,
    pub payload_bytes: u32,
    /// Unless it is 0, this seeds gaps of 0.5 to 1.5 intervals.
    pub jitter_seed: u64,
    /// The most segments that TCP leaves unacknowledged, or 0 for UDP.
    pub tcp_window: u32,
    pub arrivals: Arrivals,
}

/// How a UDP flow spaces its packets. A seed decides its random times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Arrivals {
    /// One at the start, and then one in each interval.
    #[default]
    Regular,
    /// A Poisson process, whose mean gap is the interval.
    Poisson { seed: u64 },
    /// Regular while it is on. It starts on, and its periods are exponential with these means.
    OnOff { seed: u64, on_ns: i64, off_ns: i64 },
}

impl Simulation {
    /// Whether a node is present and not switched off. Its battery plays no part.
    pub fn takes_part(&self, node: u32, time_ns: i64) -> bool {
        let (presence, [off_ns, on_ns]) = (self.presence.get(node as usize), self.faults.outage_ns);
        let is_off = (off_ns..on_ns).contains(&time_ns)
            && self.faults.switched_off.binary_search(&node).is_ok();
        !is_off && presence.is_none_or(|at| (at.from_ns..at.until_ns).contains(&time_ns))
    }
}

impl Faults {
    /// The share of the data that a node drops when it should forward it.
    pub fn dropped_share(&self, node: u32) -> f64 {
        match [&self.black_holes, &self.selfish].map(|nodes| nodes.binary_search(&node).is_ok()) {
            [true, _] => 1.0,
            [_, true] => self.selfish_share,
            _ => 0.0,
        }
    }
}

impl Track {
    /// That of a node which never moves.
    pub fn still(place: Place) -> Self {
        Self {
            waypoints: vec![Waypoint::at(0, place)],
        }
    }
}

impl Waypoint {
    /// Joins a time and a place.
    pub const fn at(time_ns: i64, [x, y, z]: Place) -> Self {
        Self { time_ns, x, y, z }
    }

    /// Where it is.
    pub const fn place(&self) -> Place {
        [self.x, self.y, self.z]
    }
}

impl FlowSpec {
    pub const fn is_tcp(&self) -> bool {
        self.tcp_window > 0
    }
}
