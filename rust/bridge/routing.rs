//! The router as the C++ shim sees it.
//!
//! Each input returns a `Step`, which the shim hands back to `run` once the router is no longer
//! borrowed. So an action may cause a further input.

use std::net::Ipv4Addr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use mpaodv_core::host::{self, Frame, Handle, Input, Target};
use mpaodv_core::router::{self, Needs, Packet};
use mpaodv_core::types::{DatagramId, Flow, Instant, Neighbour};

use super::actions::{hop, run};
use super::faults::{Forger, new_forger};
use super::params::{describe, new_router, protocols};

#[cxx::bridge(namespace = "mpaodv_ffi")]
pub(super) mod ffi {
    /// A neighbour. Address 0 stands for nobody as a sender, and for everybody as a receiver.
    #[derive(Clone, Copy)]
    struct Hop {
        address: u32,
        interface: u32,
    }

    #[derive(Clone, Copy)]
    struct Datagram {
        handle: u64,
        source: u32,
        destination: u32,
        /// What all copies of a datagram share, and no other datagram has.
        serial: u64,
        fragment_offset: u16,
        payload_size: u16,
        is_last_fragment: bool,
        ttl: u8,
        previous_hop: Hop,
        /// The interface that the sending socket is bound to, or -1.
        bound_to: i32,
        in_broadcast: bool,
    }

    /// A frame taken back from the MAC: a control message if it has bytes, else data.
    struct FailedFrame {
        ttl: u8,
        bytes: Vec<u8>,
        datagram: Datagram,
    }

    struct Interface {
        index: u32,
        addresses: Vec<u32>,
        acknowledged: bool,
    }

    struct Network {
        address: u32,
        prefix_length: u8,
        is_behind: bool,
    }

    struct Readings {
        /// Infinite for a node without a battery.
        joules: f64,
        /// Nanoseconds.
        busy: u64,
        queue_fill: f64,
        /// Whether the next input is of a frame whose signal is known.
        has_signal: bool,
        signal: Signal,
        has_motion: bool,
        position: [f64; 3],
        velocity: [f64; 3],
    }

    #[derive(Clone, Copy)]
    struct Signal {
        dbm: f64,
        noise_dbm: f64,
    }

    /// What the host must supply.
    struct Needs {
        overhearing: bool,
        energy: bool,
        load: bool,
        signal: bool,
        attempts: bool,
        motion: bool,
        feedback: bool,
        classic_arp: bool,
    }

    struct RouteChange {
        /// 0 where the route serves every source.
        source: u32,
        destination: u32,
        next_hop: u32,
        hops: u8,
        seq: u32,
    }

    enum Kind {
        Bool,
        Integer,
        Real,
        Time,
        Choice,
    }

    /// Times are in nanoseconds.
    struct Attribute {
        name: String,
        help: String,
        kind: Kind,
        initial: String,
        min: f64,
        max: f64,
    }

    struct Protocol {
        name: String,
        type_name: String,
        attributes: Vec<Attribute>,
    }

    struct Setting {
        name: String,
        text: String,
    }

    struct Forgery {
        /// Whether the message is to be kept from the node's protocol.
        is_taken: bool,
        /// Empty for none.
        reply: Vec<u8>,
    }

    extern "Rust" {
        type Forger;

        fn new_forger() -> Box<Forger>;
        /// `own` are the node's addresses.
        fn receive(self: &mut Forger, bytes: &[u8], own: &[u32]) -> Forgery;
    }

    // Times are nanoseconds since the start.
    extern "Rust" {
        type Router;
        type Step;

        fn protocols() -> Vec<Protocol>;
        fn describe(message: &[u8]) -> String;
        fn new_router(
            type_name: &str,
            settings: Vec<Setting>,
            seed: u64,
            node: u32,
        ) -> Result<Box<Router>>;

        fn interfaces(self: &mut Router, now: u64, interfaces: Vec<Interface>) -> Box<Step>;
        fn control(self: &mut Router, now: u64, from: Hop, ttl: u8, bytes: &[u8]) -> Box<Step>;
        fn sent(self: &mut Router, now: u64, source: u32, destination: u32, to: Hop) -> Box<Step>;
        fn data(self: &mut Router, now: u64, datagram: Datagram) -> Box<Step>;
        fn unforwardable(self: &mut Router, now: u64, datagram: Datagram) -> Box<Step>;
        fn broadcast_data(
            self: &mut Router,
            now: u64,
            datagram: Datagram,
            may_flood: bool,
        ) -> Box<Step>;
        fn overheard_control(self: &mut Router, now: u64, from: Hop, bytes: &[u8]) -> Box<Step>;
        fn overheard_data(self: &mut Router, now: u64, datagram: Datagram) -> Box<Step>;
        fn heard(self: &mut Router, now: u64, from: Hop, signal: Signal) -> Box<Step>;
        fn transmitted(
            self: &mut Router,
            now: u64,
            to: Hop,
            attempts: u32,
            acknowledged: bool,
        ) -> Box<Step>;
        fn acknowledged(self: &mut Router, now: u64, by: Hop) -> Box<Step>;
        fn neighbour_gone(self: &mut Router, now: u64, former: Hop) -> Box<Step>;
        fn tx_failed(self: &mut Router, now: u64, to: Hop, frames: Vec<FailedFrame>) -> Box<Step>;
        fn timeout(self: &mut Router, now: u64) -> Box<Step>;

        fn needs(self: &Router) -> Needs;
        fn set_readings(self: &mut Router, readings: Readings);
        fn make_black_hole(self: &mut Router);
        fn set_networks(self: &mut Router, networks: Vec<Network>);
        /// A place in that list, or -1.
        fn network_behind(self: &Router, address: u32) -> i64;

        fn next_hop(self: &Router, now: u64, source: u32, destination: u32) -> Hop;
        fn has_delivered(self: &Router, datagram: Datagram) -> bool;
        fn held(self: &Router) -> Vec<u64>;
        fn kind_of(self: &Router, bytes: &[u8]) -> &'static str;
        fn table(self: &Router, now: u64, unit: u64, unit_name: &str) -> String;

        /// Has the host carry out a step.
        fn run(step: Box<Step>, host: Pin<&mut Actions>);
    }

    unsafe extern "C++" {
        include!("mpaodv/cpp/actions.h");

        type Actions;

        #[cxx_name = "WakeAt"]
        fn wake_at(self: Pin<&mut Actions>, time: u64);
        #[cxx_name = "SendControl"]
        fn send_control(self: Pin<&mut Actions>, to: &Hop, ttl: u8, bytes: &[u8]);
        #[cxx_name = "Forward"]
        fn forward(self: Pin<&mut Actions>, handle: u64, to: &Hop);
        #[cxx_name = "Deliver"]
        fn deliver(self: Pin<&mut Actions>, handle: u64);
        #[cxx_name = "Drop"]
        fn drop_packet(self: Pin<&mut Actions>, handle: u64, reason: &str, lost: bool);
        #[cxx_name = "Copy"]
        fn copy(self: Pin<&mut Actions>, handle: u64, copy: u64);

        #[cxx_name = "TraceMalformed"]
        fn trace_malformed(self: Pin<&mut Actions>, from: u32, error: &str);
        #[cxx_name = "TraceDiscovery"]
        fn trace_discovery(self: Pin<&mut Actions>, destination: u32, purpose: &str, stage: &str);
        #[cxx_name = "TraceRouteChange"]
        fn trace_route_change(self: Pin<&mut Actions>, route: &RouteChange, state: &str);
        #[cxx_name = "TraceSwitchOver"]
        fn trace_switch_over(
            self: Pin<&mut Actions>,
            source: u32,
            destination: u32,
            from: u32,
            to: u32,
        );
        #[cxx_name = "TraceLinkBreak"]
        fn trace_link_break(self: Pin<&mut Actions>, neighbour: u32);
        #[cxx_name = "TraceCount"]
        fn trace_count(self: Pin<&mut Actions>, name: &str, amount: f64);
    }
}

/// cxx shows C++ only the types of this crate.
pub(super) struct Step(pub host::Step);

pub(super) struct Router {
    pub inner: host::Router,
    /// Its number in ns-3.
    pub node: u32,
}

impl From<ffi::Hop> for Neighbour {
    fn from(hop: ffi::Hop) -> Self {
        Self {
            address: hop.address.into(),
            interface: hop.interface,
        }
    }
}

impl From<ffi::Signal> for router::Signal {
    fn from(signal: ffi::Signal) -> Self {
        Self::new(signal.dbm, signal.noise_dbm)
    }
}

impl From<ffi::Readings> for host::Sample {
    fn from(read: ffi::Readings) -> Self {
        Self {
            joules: Some(read.joules).filter(|joules| joules.is_finite()),
            busy: Duration::from_nanos(read.busy),
            queue_fill: read.queue_fill,
            signal: read.has_signal.then(|| read.signal.into()),
            position: read.has_motion.then_some(read.position),
            velocity: read.has_motion.then_some(read.velocity),
        }
    }
}

impl From<ffi::Datagram> for Packet {
    fn from(datagram: ffi::Datagram) -> Self {
        let id = DatagramId::fragment(
            datagram.serial,
            datagram.fragment_offset,
            match datagram.is_last_fragment {
                true => DatagramId::END,
                false => datagram
                    .fragment_offset
                    .saturating_add(datagram.payload_size),
            },
        );
        let previous_hop = Some(datagram.previous_hop).filter(|hop| hop.address != 0);
        let flow = flow(datagram.source, datagram.destination);
        let mut packet = Self::new(
            Handle(datagram.handle),
            flow,
            id,
            datagram.ttl,
            previous_hop.map(Into::into),
        );
        packet.in_broadcast = datagram.in_broadcast;
        packet.bound_to = datagram.bound_to.try_into().ok();
        packet
    }
}

fn flow(source: u32, destination: u32) -> Flow {
    Flow {
        source: source.into(),
        destination: destination.into(),
    }
}

impl Router {
    /// A panic has printed its cause when it gets here, but not where in the simulation it was.
    fn handle(&mut self, now: u64, input: Input) -> Box<Step> {
        let step = AssertUnwindSafe(|| Step(self.inner.handle(Instant::from_nanos(now), input)));
        Box::new(catch_unwind(step).unwrap_or_else(|_| {
            let (name, node, time) = (self.inner.info.name, self.node, Duration::from_nanos(now));
            let blame = match crate::registry::find(name) {
                Ok(_) => "This is a bug in mpaodv.",
                Err(_) => "The panic above says where.",
            };
            eprintln!(
                "mpaodv: {name} failed on node {node} at {}.{:09} s. {blame}",
                time.as_secs(),
                time.subsec_nanos()
            );
            std::process::abort()
        }))
    }

    fn interfaces(&mut self, now: u64, interfaces: Vec<ffi::Interface>) -> Box<Step> {
        let interfaces = interfaces.into_iter().map(|interface| host::Interface {
            index: interface.index,
            addresses: interface
                .addresses
                .into_iter()
                .map(Ipv4Addr::from)
                .collect(),
            acknowledged: interface.acknowledged,
        });
        self.handle(now, Input::Interfaces(interfaces.collect()))
    }

    fn control(&mut self, now: u64, from: ffi::Hop, ttl: u8, bytes: &[u8]) -> Box<Step> {
        let (from, bytes) = (from.into(), bytes.to_vec());
        self.handle(now, Input::Control { from, ttl, bytes })
    }

    fn sent(&mut self, now: u64, source: u32, destination: u32, to: ffi::Hop) -> Box<Step> {
        self.handle(now, Input::Sent(flow(source, destination), to.into()))
    }

    fn unforwardable(&mut self, now: u64, datagram: ffi::Datagram) -> Box<Step> {
        self.handle(now, Input::Unforwardable(datagram.into()))
    }

    fn data(&mut self, now: u64, datagram: ffi::Datagram) -> Box<Step> {
        self.handle(now, Input::Data(datagram.into()))
    }

    fn broadcast_data(&mut self, now: u64, datagram: ffi::Datagram, may_flood: bool) -> Box<Step> {
        let (packet, interface) = (
            datagram.into(),
            may_flood.then_some(datagram.previous_hop.interface),
        );
        self.handle(now, Input::BroadcastData { packet, interface })
    }

    fn overheard_control(&mut self, now: u64, from: ffi::Hop, bytes: &[u8]) -> Box<Step> {
        let (from, bytes) = (from.into(), bytes.to_vec());
        self.handle(now, Input::OverheardControl { from, bytes })
    }

    fn overheard_data(&mut self, now: u64, datagram: ffi::Datagram) -> Box<Step> {
        let Packet {
            previous_hop: from,
            flow,
            id,
            ..
        } = datagram.into();
        self.handle(now, Input::OverheardData { from, flow, id })
    }

    fn heard(&mut self, now: u64, from: ffi::Hop, signal: ffi::Signal) -> Box<Step> {
        self.handle(now, Input::Heard(from.into(), signal.into()))
    }

    fn transmitted(
        &mut self,
        now: u64,
        to: ffi::Hop,
        attempts: u32,
        acknowledged: bool,
    ) -> Box<Step> {
        let input = Input::Transmitted {
            to: to.into(),
            attempts,
            acknowledged,
        };
        self.handle(now, input)
    }

    fn acknowledged(&mut self, now: u64, by: ffi::Hop) -> Box<Step> {
        self.handle(now, Input::Acknowledged(by.into()))
    }

    fn neighbour_gone(&mut self, now: u64, former: ffi::Hop) -> Box<Step> {
        self.handle(now, Input::NeighbourGone(former.into()))
    }

    fn tx_failed(&mut self, now: u64, to: ffi::Hop, frames: Vec<ffi::FailedFrame>) -> Box<Step> {
        let frames = frames.into_iter().map(
            |ffi::FailedFrame {
                 ttl,
                 bytes,
                 datagram,
             }| {
                if bytes.is_empty() {
                    Frame::Data(datagram.into())
                } else {
                    Frame::Control { ttl, bytes }
                }
            },
        );
        let (to, frames) = (to.into(), frames.collect());
        self.handle(now, Input::TxFailed { to, frames })
    }

    fn timeout(&mut self, now: u64) -> Box<Step> {
        self.handle(now, Input::Timeout)
    }

    const fn needs(&self) -> ffi::Needs {
        let needs = self.inner.needs();
        ffi::Needs {
            overhearing: needs.has(Needs::OVERHEARING),
            energy: needs.has(Needs::ENERGY),
            load: needs.has(Needs::LOAD),
            signal: needs.has(Needs::SIGNAL),
            attempts: needs.has(Needs::ATTEMPTS),
            motion: needs.has(Needs::MOTION),
            feedback: self.inner.config().link_layer_feedback,
            classic_arp: !self.inner.config().fill_arp_cache,
        }
    }

    fn set_readings(&mut self, readings: ffi::Readings) {
        self.inner.set_readings(readings.into());
    }

    fn make_black_hole(&mut self) {
        self.inner.make_black_hole();
    }

    fn set_networks(&mut self, networks: Vec<ffi::Network>) {
        let networks = networks.into_iter().map(|network| host::Network {
            address: network.address.into(),
            prefix_length: network.prefix_length,
            is_behind: network.is_behind,
        });
        self.inner.set_networks(networks.collect());
    }

    fn network_behind(&self, address: u32) -> i64 {
        let place = self.inner.network_behind(address.into());
        place.map_or(-1, |place| place as i64)
    }

    fn next_hop(&self, now: u64, source: u32, destination: u32) -> ffi::Hop {
        let (now, flow) = (Instant::from_nanos(now), flow(source, destination));
        let nobody = Target::Broadcast { interface: 0 };
        hop(self
            .inner
            .next_hop(now, flow)
            .map_or(nobody, Target::Neighbour))
    }

    fn has_delivered(&self, datagram: ffi::Datagram) -> bool {
        let packet = Packet::from(datagram);
        self.inner.has_delivered(packet.flow, packet.id)
    }

    fn held(&self) -> Vec<u64> {
        self.inner.held().map(|handle| handle.0).collect()
    }

    fn kind_of(&self, bytes: &[u8]) -> &'static str {
        self.inner.info.kind_of(bytes)
    }

    fn table(&self, now: u64, unit: u64, unit_name: &str) -> String {
        self.inner.table(
            Instant::from_nanos(now),
            Duration::from_nanos(unit),
            unit_name,
        )
    }
}
