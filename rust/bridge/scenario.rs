//! Runs a plainly described network in ns-3.

use std::pin::Pin;

pub use ffi::{
    Attribute, Flow, Presence, Radio, Routing, Simulation, Track, Waypoint, cpu_seconds,
};

use super::measure::Observer;
use crate::measure::Recorder;

#[cxx::bridge(namespace = "ns3::mpaodv::scenario")]
mod ffi {
    /// Everything that decides the result of one simulation. Nodes are numbered from 0.
    #[derive(Serialize, Deserialize)]
    struct Simulation {
        routing: Routing,
        /// ns-3's `RngRun`.
        run: u32,
        #[serde(default)]
        warmup_ns: i64,
        end_ns: i64,
        /// 0 for no series.
        #[serde(default)]
        sample_interval_ns: i64,
        /// Whether the network in memory takes the place of ns-3.
        #[serde(default)]
        ideal_links: bool,
        range_m: f64,
        #[serde(default)]
        radio: Radio,
        tracks: Vec<Track>,
        /// For each node, or empty. An absent node's track keeps it out of everyone's range.
        #[serde(default)]
        presence: Vec<Presence>,
        /// For each node, or empty.
        #[serde(default)]
        batteries_j: Vec<f64>,
        flows: Vec<Flow>,
        /// Empty for no capture.
        pcap_prefix: String,
    }

    #[derive(Clone, Serialize, Deserialize)]
    struct Routing {
        protocol: String,
        attributes: Vec<Attribute>,
    }

    #[derive(Clone, Serialize, Deserialize)]
    struct Attribute {
        name: String,
        value: String,
    }

    #[derive(Serialize, Deserialize)]
    struct Radio {
        data_rate_mb_s: f64,
        rts_cts: bool,
        /// 0 leaves ns-3's queues as they are.
        queue_packets: u32,
        queue_wait_ns: i64,
    }

    /// A node's movement: straight from each waypoint to the next, then still. The first is at 0.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Track {
        waypoints: Vec<Waypoint>,
    }

    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    struct Waypoint {
        time_ns: i64,
        x: f64,
        y: f64,
    }

    /// From `from_ns` until just before `until_ns`.
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    struct Presence {
        from_ns: i64,
        until_ns: i64,
    }

    /// Traffic from `start_ns` until just before `stop_ns`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
    #[serde(default)]
    struct Flow {
        source: u32,
        destination: u32,
        start_ns: i64,
        stop_ns: i64,
        interval_ns: i64,
        payload_bytes: u32,
        /// Unless it is 0, this seeds gaps of 0.5 to 1.5 intervals.
        jitter_seed: u64,
        /// The most segments that TCP leaves unacknowledged, or 0 for UDP.
        tcp_window: u32,
    }

    extern "Rust" {
        type Timetable<'a>;

        /// Negative once the flow has ended.
        #[cxx_name = "NextDeparture"]
        fn next_departure(&mut self, flow: u32) -> i64;
    }

    unsafe extern "C++" {
        include!("scenario/scenario.h");

        #[namespace = "mpaodv_ffi"]
        type Observer = super::Observer;

        #[cxx_name = "Simulate"]
        fn simulate(
            simulation: &Simulation,
            timetable: &mut Timetable,
            observer: Pin<&mut Observer>,
            captured: &mut [u64],
        );
        #[cxx_name = "CpuSeconds"]
        fn cpu_seconds() -> f64;
    }
}

impl Default for Radio {
    fn default() -> Self {
        Self {
            data_rate_mb_s: 2.0,
            rts_cts: false,
            queue_packets: 0,
            queue_wait_ns: 500_000_000,
        }
    }
}

/// When a constant-rate flow sends its next packet, unless it has ended.
pub type NextDeparture<'a> = &'a mut dyn FnMut(u32) -> Option<i64>;

/// Runs a simulation. A process can do this only once, and any error inside ns-3 ends it.
/// `captured` counts the frames that each node's capture should hold.
pub fn simulate(
    simulation: &Simulation,
    next: NextDeparture,
    recorder: Recorder,
    captured: &mut [u64],
) -> Recorder {
    let mut observer = Observer::new(recorder);
    ffi::simulate(
        simulation,
        &mut Timetable(next),
        Pin::new(&mut observer),
        captured,
    );
    observer.recorder
}

// SAFETY: the other bridge declares this type to C++ under this name, and C++ only borrows it.
unsafe impl cxx::ExternType for Observer {
    type Id = cxx::type_id!("mpaodv_ffi::Observer");
    type Kind = cxx::kind::Opaque;
}

struct Timetable<'a>(NextDeparture<'a>);

impl Timetable<'_> {
    fn next_departure(&mut self, flow: u32) -> i64 {
        self.0(flow).unwrap_or(-1)
    }
}
