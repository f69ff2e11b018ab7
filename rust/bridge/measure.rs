//! What the probes in ns-3 report, in a study's simulations and in users' scripts.

use std::collections::BTreeMap;

use mpaodv_core::types::RouteState;
use mpaodv_measure::Recorder;
use mpaodv_measure::event::{Event, Moment, Step};
use mpaodv_measure::monitor::{self, Courses, Datagram, Traffic};

use super::registry::offered;
use super::study::{Details, study_request};

#[cxx::bridge(namespace = "mpaodv_ffi")]
pub(super) mod ffi {
    struct Metric {
        name: String,
        value: f64,
    }

    /// A monitored run, in each form that it is asked for.
    struct Figures {
        metrics: Vec<Metric>,
        text: String,
        json: String,
        csv: String,
        details: Box<Details>,
    }

    /// What a study asks of a user's program. With no protocol, it has had its answer.
    #[derive(Default)]
    struct Request {
        in_study: bool,
        protocol: String,
        /// Of the attributes.
        names: Vec<String>,
        values: Vec<String>,
    }

    extern "Rust" {
        type Details;

        /// `protocols` are those that the program can run.
        fn study_request(protocols: Vec<String>) -> Result<Request>;
        fn answer_study(self: &mut Details, position_sum_m: f64, cpu_s: f64) -> Result<()>;
    }

    /// An IP datagram. `head` is the start of its payload, which has `size` bytes in all.
    struct Excerpt<'a> {
        destination: u32,
        protocol: u8,
        head: &'a [u8],
        size: u32,
    }

    extern "Rust" {
        type Observer;

        /// What follows happens at this node and time.
        #[cxx_name = "MoveTo"]
        fn move_to(self: &mut Observer, node: u32, time_ns: i64);
        #[cxx_name = "Addressed"]
        fn addressed(self: &mut Observer, address: u32);
        /// Returns the packet's number.
        #[cxx_name = "Sent"]
        fn sent(self: &mut Observer, flow: u32, bytes: u32) -> u32;
        #[cxx_name = "Transmitted"]
        fn transmitted(self: &mut Observer, packet: u32);
        #[cxx_name = "Delivered"]
        fn delivered(self: &mut Observer, packet: u32, path: &[u32]);
        #[cxx_name = "Dropped"]
        fn dropped(self: &mut Observer, packet: u32, reason: &str);
        #[cxx_name = "Found"]
        fn found(self: &mut Observer, packet: u32);
        #[cxx_name = "Read"]
        fn read(self: &mut Observer, bytes: u32);
        #[cxx_name = "Emitted"]
        fn emitted(self: &mut Observer, datagram: &[u8]);
        #[cxx_name = "RadioFound"]
        fn radio_found(self: &mut Observer);
        #[cxx_name = "Aired"]
        fn aired(self: &mut Observer);
        #[cxx_name = "Deferred"]
        fn deferred(self: &mut Observer, destination: u32, table: &str);
        #[cxx_name = "Searched"]
        fn searched(self: &mut Observer, purpose: &str, stage: &str);
        #[cxx_name = "RouteChanged"]
        fn route_changed(
            self: &mut Observer,
            source: u32,
            destination: u32,
            next_hop: u32,
            state: &str,
        );
        #[cxx_name = "LinkLost"]
        fn link_lost(self: &mut Observer);
        #[cxx_name = "Counted"]
        fn counted(self: &mut Observer, name: &str, amount: f64);
        #[cxx_name = "Charged"]
        fn charged(self: &mut Observer, joules: f64);
        #[cxx_name = "Died"]
        fn died(self: &mut Observer);
        #[cxx_name = "Switched"]
        fn radios_switched(self: &mut Observer);
        #[cxx_name = "Faulty"]
        fn faulty(self: &mut Observer, has_outages: bool, is_selfish: bool, is_black_hole: bool);
    }

    extern "Rust" {
        type Monitor;

        /// `protocols` has each node's. A range of 0 is unknown.
        fn new_monitor(protocols: Vec<String>, warmup_ns: i64, range_m: f64) -> Box<Monitor>;
        fn observer(self: &mut Monitor) -> &mut Observer;
        /// Returns the packet's number, or -1 if it is not data.
        fn offered(self: &mut Monitor, datagram: Excerpt) -> i64;
        fn arrived(self: &mut Monitor, source: u32, datagram: Excerpt);
        fn steered(self: &mut Monitor, position: [f64; 3], velocity: [f64; 3]);
        /// Whether the node's interfaces let it use the air from now on.
        fn switched(self: &mut Monitor, up: bool);
        fn close(monitor: Box<Monitor>, run: u64, end_ns: i64) -> Figures;
    }
}

pub struct Observer {
    pub(super) recorder: Recorder,
    moment: Moment,
    /// By address.
    nodes: BTreeMap<u32, u32>,
}

impl Observer {
    pub fn new(recorder: Recorder) -> Self {
        Self {
            recorder,
            moment: Moment::default(),
            nodes: BTreeMap::new(),
        }
    }

    fn tell(&mut self, event: Event) {
        self.recorder.record(self.moment, event);
    }

    const fn move_to(&mut self, node: u32, time_ns: i64) {
        self.moment = Moment { node, time_ns };
    }

    fn addressed(&mut self, address: u32) {
        self.nodes.insert(address, self.moment.node);
    }

    fn sent(&mut self, flow: u32, bytes: u32) -> u32 {
        let packet = self.recorder.next_packet();
        self.tell(Event::Sent { flow, bytes });
        packet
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

    fn radio_found(&mut self) {
        self.tell(Event::RadioFound);
    }

    fn aired(&mut self) {
        self.tell(Event::Aired);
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
        let node = |address: u32| self.nodes.get(&address).copied();
        // A route to an address that no node has is no route of a flow.
        let (Some(destination), Some(next_hop)) = (node(destination), node(next_hop)) else {
            return;
        };
        self.tell(Event::RouteChanged {
            source: (source != 0).then(|| node(source).unwrap_or(u32::MAX)),
            destination,
            next_hop,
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

    fn radios_switched(&mut self) {
        self.tell(Event::Switched);
    }

    fn faulty(&mut self, has_outages: bool, is_selfish: bool, is_black_hole: bool) {
        for (applies, reason) in [
            (has_outages, "node_off"),
            (is_selfish, "selfish_node"),
            (is_black_hole, "black_hole"),
        ] {
            if applies {
                self.tell(Event::MayDrop { reason });
            }
        }
    }
}

/// An observer that learns the flows and the movement as they happen.
struct Monitor {
    observer: Observer,
    traffic: Traffic,
    courses: Option<Courses>,
}

fn new_monitor(protocols: Vec<String>, warmup_ns: i64, range_m: f64) -> Box<Monitor> {
    let courses = (range_m > 0.0).then(|| Courses::new(range_m));
    let recorder = monitor::recorder(offered(), protocols, warmup_ns, courses.is_some());
    Box::new(Monitor {
        observer: Observer::new(recorder),
        traffic: Traffic::default(),
        courses,
    })
}

impl Monitor {
    const fn observer(&mut self) -> &mut Observer {
        &mut self.observer
    }

    fn offered(&mut self, excerpt: ffi::Excerpt) -> i64 {
        let Observer { nodes, moment, .. } = &self.observer;
        let data = nodes
            .get(&excerpt.destination)
            .and_then(|&to| self.traffic.offered(*moment, to, excerpt.datagram()));
        data.map_or(-1, |(flow, bytes)| self.observer.sent(flow, bytes).into())
    }

    fn arrived(&mut self, source: u32, excerpt: ffi::Excerpt) {
        if let Some(&from) = self.observer.nodes.get(&source) {
            self.traffic
                .landed(self.observer.moment, from, excerpt.datagram());
        }
        let ends = [source, excerpt.destination];
        let bytes = self.traffic.arrived(ends, excerpt.datagram());
        self.observer.read(bytes);
    }

    fn steered(&mut self, position: [f64; 3], velocity: [f64; 3]) {
        if let Some(courses) = &mut self.courses {
            courses.steer(self.observer.moment, position, velocity);
        }
    }

    fn switched(&mut self, up: bool) {
        if let Some(courses) = &mut self.courses {
            courses.switch(self.observer.moment, up);
        }
    }
}

fn close(monitor: Box<Monitor>, run: u64, end_ns: i64) -> ffi::Figures {
    let (recorder, courses) = (monitor.observer.recorder, monitor.courses.as_ref());
    let figures =
        monitor::Figures::new(offered(), recorder, &monitor.traffic, courses, run, end_ns);
    ffi::Figures {
        text: figures.text(),
        json: figures.json(),
        csv: figures.csv(),
        metrics: (figures.metrics.clone().into_iter())
            .map(|(name, value)| ffi::Metric { name, value })
            .collect(),
        details: Box::new(Details(Some(figures))),
    }
}

impl ffi::Excerpt<'_> {
    const fn datagram(&self) -> Datagram<'_> {
        Datagram {
            protocol: self.protocol,
            head: self.head,
            size: self.size,
        }
    }
}
