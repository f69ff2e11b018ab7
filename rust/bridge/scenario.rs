//! Runs a plainly described network in ns-3, and reports what happens in it.

use std::net::Ipv4Addr;

pub use ffi::{Attribute, Flow, Routing, Simulation, Track, Waypoint};

#[cxx::bridge(namespace = "ns3::mpaodv::scenario")]
mod ffi {
    /// Everything that decides the result of one simulation. Nodes are numbered from 0.
    #[derive(Serialize, Deserialize)]
    struct Simulation {
        routing: Routing,
        /// ns-3's `RngRun`.
        run: u32,
        end_ns: i64,
        range_m: f64,
        tracks: Vec<Track>,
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

    /// A node's movement: straight from each waypoint to the next, then still. The first is at 0.
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Track {
        waypoints: Vec<Waypoint>,
    }

    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    struct Waypoint {
        time_ns: i64,
        x: f64,
        y: f64,
    }

    /// UDP at a constant rate, from `start_ns` until just before `stop_ns`.
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Flow {
        source: u32,
        destination: u32,
        start_ns: i64,
        stop_ns: i64,
        interval_ns: i64,
        payload_bytes: u32,
    }

    extern "Rust" {
        type Observer<'a>;

        #[cxx_name = "Sent"]
        fn sent(&mut self, uid: u64, time_ns: i64, source: u32, destination: u32);
        #[cxx_name = "Deferred"]
        fn deferred(&mut self, destination: u32, table: &str);
        #[cxx_name = "Transmitted"]
        fn transmitted(&mut self, uid: u64, datagram: &[u8]);
        #[cxx_name = "Delivered"]
        fn delivered(&mut self, uid: u64, time_ns: i64);
        #[cxx_name = "Dropped"]
        fn dropped(&mut self, uid: u64, reason: &str);
        #[cxx_name = "Found"]
        fn found(&mut self, uid: u64);
        #[cxx_name = "Searched"]
        fn searched(&mut self, purpose: &str, stage: &str);
        #[cxx_name = "Counted"]
        fn counted(&mut self, name: &str, amount: f64);
    }

    unsafe extern "C++" {
        include!("scenario/scenario.h");

        #[cxx_name = "Simulate"]
        fn simulate(simulation: &Simulation, observer: &mut Observer) -> f64;
    }
}

/// What ns-3 reports. Every copy of a packet has the same `uid`.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// An application sent a data packet.
    Sent {
        uid: u64,
        time_ns: i64,
        source: u32,
        destination: u32,
    },
    /// ns-3's AODV is about to buffer a packet, and its routing table prints like this.
    Deferred {
        destination: Ipv4Addr,
        table: &'a str,
    },
    /// IP gave a datagram of any kind to a radio interface.
    Transmitted { uid: u64, datagram: &'a [u8] },
    /// An application received a data packet.
    Delivered { uid: u64, time_ns: i64 },
    /// Some layer discarded a packet of any kind. The reason begins with the layer's name.
    Dropped { uid: u64, reason: &'a str },
    /// A packet of any kind was still in a buffer, in a queue or on the air at the end.
    Found { uid: u64 },
    /// The `Discovery` trace of one of our protocols.
    Searched { purpose: &'a str, stage: &'a str },
    /// The `Count` trace of one of our protocols.
    Counted { name: &'a str, amount: f64 },
}

/// Runs a simulation and returns the CPU seconds used. A process can do this only once, and
/// any error inside ns-3 ends it.
pub fn simulate(simulation: &Simulation, mut observe: impl FnMut(Event)) -> f64 {
    ffi::simulate(simulation, &mut Observer(&mut observe))
}

struct Observer<'a>(&'a mut dyn FnMut(Event));

impl Observer<'_> {
    fn sent(&mut self, uid: u64, time_ns: i64, source: u32, destination: u32) {
        self.0(Event::Sent {
            uid,
            time_ns,
            source,
            destination,
        });
    }

    fn deferred(&mut self, destination: u32, table: &str) {
        self.0(Event::Deferred {
            destination: destination.into(),
            table,
        });
    }

    fn transmitted(&mut self, uid: u64, datagram: &[u8]) {
        self.0(Event::Transmitted { uid, datagram });
    }

    fn delivered(&mut self, uid: u64, time_ns: i64) {
        self.0(Event::Delivered { uid, time_ns });
    }

    fn dropped(&mut self, uid: u64, reason: &str) {
        self.0(Event::Dropped { uid, reason });
    }

    fn found(&mut self, uid: u64) {
        self.0(Event::Found { uid });
    }

    fn searched(&mut self, purpose: &str, stage: &str) {
        self.0(Event::Searched { purpose, stage });
    }

    fn counted(&mut self, name: &str, amount: f64) {
        self.0(Event::Counted { name, amount });
    }
}
