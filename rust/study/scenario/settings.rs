//! Every setting of a scenario, declared once: key, type, default, unit, flag and help.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::value::{Cause, Setting, choose, words};

words!(Name { Quick = "quick", Calm = "calm", Fast = "fast", Busy = "busy" });

/// How a user names a setting.
#[allow(dead_code)]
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
}

macro_rules! settings {
    ($(#[doc = $help:literal] $key:ident: $type:ty = $default:expr, $unit:literal, $flag:literal $value:literal;)+) => {
        /// A mobile network and its load. It reads back from what it writes.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        #[serde(try_from = "Map<String, Value>")]
        pub struct Scenario {
            $(#[doc = $help] pub $key: $type,)+
            /// The keys that were set, which neither `name` nor a file may change.
            #[serde(skip)]
            pub(super) given: BTreeSet<&'static str>,
        }

        pub(super) const CALM: Scenario = Scenario { $($key: $default,)+ given: BTreeSet::new() };

        pub(super) const KEYS: &[Key] = &[$(Key {
            name: stringify!($key),
            flag: $flag,
            value_name: $value,
            help: $help.trim_ascii(),
            set: |scenario, value| Setting::read(value, $unit).map(|value| scenario.$key = value),
            copy: |to, from| to.$key.clone_from(&from.$key),
        }),+];
    };
}

settings! {
    /// quick, calm, fast or busy, which gives every setting that is not set
    name: Name = Name::Calm, "", "scenario" "NAME";
    /// Nodes in the network
    nodes: u32 = 50, "", "nodes" "N";
    /// The field in metres, such as 1500x300
    area_m: [f64; 2] = [1000.0, 1000.0], "m", "area" "WxH";
    /// Simulated time, the warm-up included
    time_s: f64 = 100.0, "s", "time" "SECONDS";

    /// Speeds in m/s, such as 1-20; 0 keeps the nodes still
    speed_m_s: [f64; 2] = [0.1, 5.0], "m/s", "speed" "MIN-MAX";

    /// How far a frame can be decoded
    range_m: f64 = 250.0, "m", "range" "METRES";

    /// Flows, each between another pair of nodes
    flows: u32 = 10, "", "flows" "N";
    /// Packets a second in each cbr flow
    packets_per_s: f64 = 4.0, "", "packet-rate" "N";
    /// The payload of a packet or of a TCP segment
    payload_bytes: u32 = 512, "B", "payload" "BYTES";
    /// Each flow starts between these times, such as 5-10
    start_s: [f64; 2] = [5.0, 10.0], "s", "start" "MIN-MAX";
    /// Flows stop this long before the end, so that few packets are left in flight
    drain_s: f64 = 5.0, "s", "drain" "SECONDS";
}

impl Name {
    pub(super) fn scenario(self) -> Scenario {
        let base = Scenario { name: self, ..CALM };
        let fast = Scenario {
            area_m: [1500.0, 300.0],
            speed_m_s: [1.0, 20.0],
            ..base.clone()
        };
        match self {
            Self::Calm => base,
            Self::Fast => fast,
            // Three fifths of `fast`, at the same density, for a first answer.
            Self::Quick => Scenario {
                nodes: 30,
                area_m: [900.0, 300.0],
                flows: 6,
                time_s: 60.0,
                ..fast
            },
            Self::Busy => Scenario {
                area_m: [800.0, 800.0],
                speed_m_s: [0.1, 4.0],
                flows: 20,
                packets_per_s: 7.0,
                time_s: 60.0,
                ..base
            },
        }
    }
}
