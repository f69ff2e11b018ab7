//! Every setting of a scenario, declared once: key, type, default, unit, flag and help.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Map, Value};

use super::ends::Pairs;
use super::files::Files;
use super::named::Name;
use super::nodes::NodeSet;
use super::radio::{Fading, RateControl};
use super::space::{Area, Places};
use super::value::{Cause, Setting, choose, words};
use crate::radio::{LossModel, Standard};

words!(Base { Modern = "modern", Classic = "classic" });
words!(Links { Wifi = "wifi", Ideal = "ideal" });
words!(FlowType { Cbr = "cbr", Tcp = "tcp", Poisson = "poisson", OnOff = "on-off" });
words!(Mobility {
    Waypoint = "waypoint",
    SteadyWaypoint = "steady-waypoint",
    Walk = "walk",
    GaussMarkov = "gauss-markov",
    Static = "static",
    Grid = "grid",
    Line = "line",
});

/// How a user names a setting.
pub struct Key {
    /// In a study file and in results.
    pub name: &'static str,
    /// On the command line, after `--`.
    pub flag: &'static str,
    /// What stands for its value in `--help`. Paths, and only they, have `FILE`.
    pub value_name: &'static str,
    pub help: &'static str,
    pub(super) set: fn(&mut Scenario, &Value) -> Result<(), Cause>,
    pub(super) copy: fn(&mut Scenario, &Scenario),
    pub(super) differs: fn(&Scenario, &Scenario) -> bool,
}

macro_rules! settings {
    ($(#[doc = $help:literal] $key:ident: $type:ty = $default:expr, $unit:literal, $flag:literal $value:literal;)+) => {
        /// A mobile network and its load. It reads back from what it writes.
        #[derive(Clone, Debug, Deserialize)]
        #[serde(try_from = "Map<String, Value>")]
        pub struct Scenario {
            $(#[doc = $help] pub $key: $type,)+
            /// The keys that were set, which neither `name` nor a file may change.
            pub(super) given: BTreeSet<&'static str>,
            pub(super) files: Files,
        }

        pub(super) const CALM: Scenario = Scenario { $($key: $default,)+ given: BTreeSet::new(), files: Files::NONE };

        impl Serialize for Scenario {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut map = serializer.serialize_map(Some(KEYS.len()))?;
                $(
                    let value = (!self.is_replaced(stringify!($key))).then_some(&self.$key);
                    map.serialize_entry(stringify!($key), &value)?;
                )+
                map.end()
            }
        }

        pub(super) const KEYS: &[Key] = &[$(Key {
            name: stringify!($key),
            flag: $flag,
            value_name: $value,
            help: $help.trim_ascii(),
            set: |scenario, value| Setting::read(value, $unit).map(|value| scenario.$key = value),
            copy: |to, from| to.$key.clone_from(&from.$key),
            differs: |a, b| a.$key != b.$key,
        }),+];
    };
}

settings! {
    /// quick, calm, fast, busy, fading, racing, heavy, large, drones, vehicles or sensors, which gives every setting that is not set
    name: Name = Name::Calm, "", "scenario" "NAME";
    /// classic gives our protocols and the radio the behaviour of ns-2.35, in every setting that is not set
    base: Base = Base::Modern, "", "base" "NAME";
    /// Nodes in the network, not counting the fixed ones
    nodes: u32 = 50, "", "nodes" "N";
    /// The field in metres, such as 1500x300, or 1000x1000x300 in three dimensions
    area_m: Area = Area::flat(1000.0, 1000.0), "m", "area" "WxH";
    /// More nodes, which stay at these places, such as 0x0,500x500x10; they are numbered last
    fixed_nodes_m: Option<Places> = None, "m", "fixed-nodes" "XxY,...";
    /// Simulated time, the warm-up included
    time_s: f64 = 100.0, "s", "time" "SECONDS";
    /// Nothing before this time is counted
    warmup_s: f64 = 0.0, "s", "warmup" "SECONDS";

    /// waypoint, steady-waypoint, walk, gauss-markov, static, grid or line
    mobility: Mobility = Mobility::Waypoint, "", "mobility" "MODEL";
    /// Speeds in m/s, such as 1-20; 0 keeps the nodes still
    speed_m_s: [f64; 2] = [0.1, 5.0], "m/s", "speed" "MIN-MAX";
    /// Seconds of rest at each waypoint, such as 10-30
    pause_s: [f64; 2] = [0.0, 0.0], "s", "pause" "MIN-MAX";
    /// Time between changes of speed and direction, in walk and gauss-markov
    turn_interval_s: f64 = 10.0, "s", "turn-interval" "SECONDS";
    /// How much of its speed and direction a node keeps at a turn, from 0 to 1
    gauss_markov_alpha: f64 = 0.75, "", "gauss-markov-alpha" "SHARE";
    /// The standard deviation of speed in gauss-markov
    speed_deviation_m_s: f64 = 1.0, "m/s", "speed-deviation" "M/S";
    /// The standard deviation of direction in gauss-markov
    direction_deviation_deg: f64 = 30.0, "deg", "direction-deviation" "DEGREES";
    /// The standard deviation of the angle of climb in gauss-markov, in three dimensions
    pitch_deviation_deg: f64 = 10.0, "deg", "pitch-deviation" "DEGREES";
    /// The distance between neighbours in a grid or a line
    spacing_m: f64 = 200.0, "m", "spacing" "METRES";
    /// The nodes in each row of a grid, which is otherwise as square as it can be
    grid_columns: Option<u32> = None, "", "grid-columns" "N";
    /// Take the nodes and their movement from an ns-2, NSG2, BonnMotion or SUMO file
    movement_file: Option<PathBuf> = None, "", "movement" "FILE";
    /// SUMO's activity file, which says when each vehicle is present
    activity_file: Option<PathBuf> = None, "", "activity" "FILE";

    /// wifi simulates 802.11 in ns-3; ideal has no collisions, queues or bit rate
    links: Links = Links::Wifi, "", "links" "KIND";
    /// How far a frame can be decoded
    range_m: f64 = 250.0, "m", "range" "METRES";
    /// 802.11b, 802.11a, 802.11g, 802.11p, 802.11n, 802.11ac or 802.11ax
    standard: Standard = Standard::B, "", "standard" "NAME";
    /// The bit rate of unicasts in Mb/s, one of the standard's: 1, 2, 5.5 or 11 for 802.11b
    data_rate_mb_s: f64 = 2.0, "Mb/s", "data-rate" "MB/S";
    /// fixed keeps to the data rate; minstrel picks one for each neighbour
    rate_control: RateControl = RateControl::Fixed, "", "rate-control" "KIND";
    /// The power of a frame, which then decides the range
    tx_power_dbm: Option<f64> = None, "dBm", "tx-power" "DBM";
    /// The weakest frame that is decoded, in place of the standard's figure for the rate
    sensitivity_dbm: Option<f64> = None, "dBm", "sensitivity" "DBM";
    /// The frequency of the loss model, in place of the standard's usual one
    frequency_mhz: Option<f64> = None, "MHz", "frequency" "MHZ";
    /// two-ray, friis or log-distance
    path_loss: LossModel = LossModel::TwoRay, "", "path-loss" "MODEL";
    /// The exponent of log-distance
    path_loss_exponent: f64 = 3.0, "", "path-loss-exponent" "N";
    /// none, rayleigh or nakagami
    fading: Fading = Fading::None, "", "fading" "MODEL";
    /// The shape of nakagami, from 0.5; 1 is Rayleigh fading, and more is milder
    fading_m: f64 = 1.0, "", "fading-m" "M";
    /// Fading lasts about this long and is the same both ways, in place of a new draw for each frame
    fading_coherence_s: Option<f64> = None, "s", "fading-coherence" "SECONDS";
    /// The standard deviation of log-normal shadowing
    shadowing_db: f64 = 0.0, "dB", "shadowing" "DB";
    /// How far a node moves before the correlation of its links' shadowing falls to 1/e
    shadowing_distance_m: f64 = 20.0, "m", "shadowing-distance" "METRES";
    /// Whether RTS and CTS precede every unicast
    rts_cts: bool = false, "", "rts-cts" "BOOL";
    /// One drop-tail queue of this length, in place of ns-3's FqCoDel above a queue of 500
    mac_queue_packets: Option<u32> = None, "", "mac-queue" "PACKETS";
    /// The longest that a frame may wait in the MAC's queue
    mac_queue_wait_s: f64 = 0.5, "s", "mac-queue-wait" "SECONDS";
    /// Whether that one queue serves routing packets before data, as ns-2's does
    routing_first: bool = false, "", "routing-first" "BOOL";
    /// A radio stays with the first frame that it senses, and gets it if it is this much stronger than the others, as in ns-2
    capture_db: Option<f64> = None, "dB", "capture" "DB";
    /// Whether a frame passes over the radios too far away to notice it, which saves time
    spatial_index: bool = true, "", "spatial-index" "BOOL";
    /// Each node's battery in joules, such as 100, or 50-150 to draw them
    battery_j: Option<[f64; 2]> = None, "J", "battery" "MIN-MAX";
    /// The nodes that have no battery and never run out, such as 0 or fixed
    mains_nodes: Option<NodeSet> = None, "", "mains-nodes" "NODES";
    /// What a radio draws while it sends, in place of ns-3's 1.14 W
    draw_sending_w: Option<f64> = None, "W", "draw-sending" "WATTS";
    /// What a radio draws while it receives, in place of ns-3's 0.939 W
    draw_receiving_w: Option<f64> = None, "W", "draw-receiving" "WATTS";
    /// What a radio draws while it is idle or senses a carrier, in place of ns-3's 0.819 W
    draw_idle_w: Option<f64> = None, "W", "draw-idle" "WATTS";

    /// How many nodes, drawn in each run, are switched off for a time
    outage_count: u32 = 0, "", "outage-count" "N";
    /// The nodes that are switched off for a time, such as 3,7
    outage_nodes: Option<NodeSet> = None, "", "outage-nodes" "NODES";
    /// From when until when they are off, such as 20-40, in place of the middle third of the run
    outage_s: Option<[f64; 2]> = None, "s", "outage" "FROM-UNTIL";
    /// How many nodes, drawn in each run, route as usual but drop the data that they should forward
    selfish_count: u32 = 0, "", "selfish-count" "N";
    /// The nodes that do so, such as 3,7
    selfish_nodes: Option<NodeSet> = None, "", "selfish-nodes" "NODES";
    /// The share of that data which they drop, from 0 to 1
    selfish_share: f64 = 1.0, "", "selfish-share" "SHARE";
    /// How many nodes, drawn in each run, answer every request and drop the data that comes
    black_hole_count: u32 = 0, "", "black-hole-count" "N";
    /// The nodes that do so, such as 3,7
    black_hole_nodes: Option<NodeSet> = None, "", "black-hole-nodes" "NODES";

    /// Flows, each between another pair of nodes
    flows: u32 = 10, "", "flows" "N";
    /// Only these nodes send, such as 0-4,7 or fixed
    sources: Option<NodeSet> = None, "", "sources" "NODES";
    /// Every source sends to the nearest of these nodes, such as 0 or fixed
    sinks: Option<NodeSet> = None, "", "sinks" "NODES";
    /// Each flow's source and destination, such as 0-5,3-7
    pairs: Option<Pairs> = None, "", "pairs" "FROM-TO,...";
    /// cbr, poisson and on-off are UDP; tcp is ns-3's, with SACK, and always has more to send
    flow_type: FlowType = FlowType::Cbr, "", "flow-type" "TYPE";
    /// Packets a second in each UDP flow: on average in poisson, and while it is on in on-off
    packets_per_s: f64 = 4.0, "", "packet-rate" "N";
    /// The mean time for which an on-off flow sends
    on_s: f64 = 1.0, "s", "on-time" "SECONDS";
    /// The mean time for which an on-off flow is silent
    off_s: f64 = 1.0, "s", "off-time" "SECONDS";
    /// The payload of a packet or of a TCP segment
    payload_bytes: u32 = 512, "B", "payload" "BYTES";
    /// Each flow starts between these times, such as 5-10
    start_s: [f64; 2] = [5.0, 10.0], "s", "start" "MIN-MAX";
    /// Flows stop this long before the end, so that few packets are left in flight
    drain_s: f64 = 5.0, "s", "drain" "SECONDS";
    /// Take the flows from a cbrgen file or an ns-2 script
    traffic_file: Option<PathBuf> = None, "", "traffic" "FILE";
    /// A run that would send more packets is refused; each takes up to 400 bytes of memory
    packet_limit: u32 = 150_000_000, "", "packet-limit" "N";

    /// Time between counts of routes and of living nodes
    sample_interval_s: f64 = 1.0, "s", "sample-interval" "SECONDS";
}
