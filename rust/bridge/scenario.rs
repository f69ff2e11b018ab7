//! Runs a plainly described network in ns-3, and reports what happens in it.

use std::net::Ipv4Addr;

pub use ffi::{
    Attribute, Flow, Presence, Radio, Routing, Simulation, Track, Waypoint, cpu_seconds,
};

use super::event::{Event, Moment, Step, Watcher};
use crate::types::RouteState;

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
        type Observer<'a>;

        #[cxx_name = "MoveTo"]
        fn move_to(&mut self, node: u32, time_ns: i64);
        /// Negative once the flow has ended.
        #[cxx_name = "NextDeparture"]
        fn next_departure(&mut self, flow: u32) -> i64;
        /// Returns the packet's number.
        #[cxx_name = "Sent"]
        fn sent(&mut self, flow: u32) -> u32;
        #[cxx_name = "Transmitted"]
        fn transmitted(&mut self, packet: u32);
        #[cxx_name = "Delivered"]
        fn delivered(&mut self, packet: u32, path: &[u32]);
        #[cxx_name = "Dropped"]
        fn dropped(&mut self, packet: u32, reason: &str);
        #[cxx_name = "Found"]
        fn found(&mut self, packet: u32);
        #[cxx_name = "Read"]
        fn read(&mut self, bytes: u32);
        #[cxx_name = "Emitted"]
        fn emitted(&mut self, datagram: &[u8]);
        #[cxx_name = "Deferred"]
        fn deferred(&mut self, destination: u32, table: &str);
        #[cxx_name = "Searched"]
        fn searched(&mut self, purpose: &str, stage: &str);
        #[cxx_name = "RouteChanged"]
        fn route_changed(&mut self, source: u32, destination: u32, next_hop: u32, state: &str);
        #[cxx_name = "LinkLost"]
        fn link_lost(&mut self);
        #[cxx_name = "Counted"]
        fn counted(&mut self, name: &str, amount: f64);
        #[cxx_name = "Charged"]
        fn charged(&mut self, joules: f64);
        #[cxx_name = "Died"]
        fn died(&mut self);
    }

    unsafe extern "C++" {
        include!("scenario/scenario.h");

        #[cxx_name = "Simulate"]
        fn simulate(simulation: &Simulation, observer: &mut Observer);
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

/// The address of node 0.
const FIRST_ADDRESS: u32 = Ipv4Addr::new(10, 1, 0, 1).to_bits();

/// Runs a simulation. A process can do this only once, and any error inside ns-3 ends it.
pub fn simulate(simulation: &Simulation, watcher: &mut dyn Watcher) {
    let (moment, packets) = Default::default();
    ffi::simulate(
        simulation,
        &mut Observer {
            watcher,
            moment,
            packets,
        },
    );
}

struct Observer<'a> {
    watcher: &'a mut dyn Watcher,
    moment: Moment,
    packets: u32,
}

impl Observer<'_> {
    fn tell(&mut self, event: Event) {
        self.watcher.record(self.moment, event);
    }

    const fn move_to(&mut self, node: u32, time_ns: i64) {
        self.moment = Moment { node, time_ns };
    }

    fn next_departure(&mut self, flow: u32) -> i64 {
        self.watcher.next_departure(flow).unwrap_or(-1)
    }

    fn sent(&mut self, flow: u32) -> u32 {
        self.tell(Event::Sent { flow });
        self.packets += 1;
        self.packets - 1
    }

    fn transmitted(&mut self, packet: u32) {
        self.tell(Event::Packet(packet, Step::Transmitted));
    }

    fn delivered(&mut self, packet: u32, path: &[u32]) {
        self.tell(Event::Packet(packet, Step::Delivered(path)));
    }

    fn dropped(&mut self, packet: u32, reason: &str) {
        self.tell(Event::Packet(packet, Step::Dropped(reason)));
    }

    fn found(&mut self, packet: u32) {
        self.tell(Event::Packet(packet, Step::Found));
    }

    fn read(&mut self, bytes: u32) {
        self.tell(Event::Read { bytes });
    }

    fn emitted(&mut self, datagram: &[u8]) {
        self.tell(Event::Emitted { datagram });
    }

    fn deferred(&mut self, destination: u32, table: &str) {
        let destination = destination.into();
        self.tell(Event::Deferred { destination, table });
    }

    fn searched(&mut self, purpose: &str, stage: &str) {
        self.tell(Event::Searched { purpose, stage });
    }

    fn route_changed(&mut self, source: u32, destination: u32, next_hop: u32, state: &str) {
        use RouteState::{Active, Alternate, Invalid, Spare};
        let mut states = [Active, Spare, Alternate, Invalid].into_iter();
        let node = |address: u32| address.wrapping_sub(FIRST_ADDRESS);
        self.tell(Event::RouteChanged {
            source: (source != 0).then(|| node(source)),
            destination: node(destination),
            next_hop: node(next_hop),
            state: states
                .find(|known| known.name() == state)
                .expect("every state is listed"),
        });
    }

    fn link_lost(&mut self) {
        self.tell(Event::LinkLost);
    }

    fn counted(&mut self, name: &str, amount: f64) {
        self.tell(Event::Counted { name, amount });
    }

    fn charged(&mut self, joules: f64) {
        self.tell(Event::Charged { joules });
    }

    fn died(&mut self) {
        self.tell(Event::Died);
    }
}
