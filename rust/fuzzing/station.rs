//! A router, and what must hold after each of its inputs, however absurd.

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;
use std::time::Duration;

use mpaodv_core::host::{Action, Handle, Input, Interface, Router, Target};
use mpaodv_core::registry::Settings;
use mpaodv_core::router::{Packet, Trace};
use mpaodv_core::types::{DatagramId, Flow, Instant, Neighbour, RouteState};
use mpaodv_core::wire::Message;

/// With default attributes, nothing is remembered for longer.
const MEMORY: Duration = Duration::from_secs(300);
/// What a 1500-byte packet carries over UDP.
const LONGEST_MESSAGE: usize = 1472;

pub(super) fn address(node: usize, interface: u32) -> Ipv4Addr {
    Ipv4Addr::new(10, 0, interface as u8 - 1, node as u8 + 1)
}

pub(super) fn neighbour(node: usize, interface: u32) -> Neighbour {
    let address = address(node, interface);
    Neighbour { address, interface }
}

pub(super) fn interface(node: usize, index: u32, acknowledged: bool) -> Interface {
    Interface {
        index,
        addresses: vec![address(node, index)],
        acknowledged,
    }
}

#[derive(Clone)]
pub(super) enum Payload {
    Control { ttl: u8, bytes: Vec<u8> },
    Data(Flow, DatagramId),
}

#[derive(Default)]
pub(super) struct Output {
    pub sent: Vec<(Target, Payload)>,
    /// The actions that concern no packet and send nothing.
    pub rest: Vec<Action>,
}

pub(super) struct Station {
    pub router: Router,
    pub deadline: Option<Instant>,
    held: BTreeMap<Handle, Payload>,
    handles: u64,
    /// The valid routes, by what the router has traced.
    traced: BTreeSet<(Option<Ipv4Addr>, Ipv4Addr, Neighbour)>,
}

impl Station {
    pub fn new(settings: &Settings, node: usize) -> Self {
        let mut station = Self {
            router: Router::new(settings, node as u64).expect("valid settings"),
            deadline: None,
            held: BTreeMap::new(),
            handles: 0,
            traced: BTreeSet::new(),
        };
        let up = Input::Interfaces(vec![interface(node, 1, true)]);
        station.feed(Instant::ZERO, up);
        station
    }

    pub fn admit(&mut self, flow: Flow, id: DatagramId, from: Option<Neighbour>) -> Packet {
        self.handles += 1;
        let handle = Handle(self.handles);
        self.held.insert(handle, Payload::Data(flow, id));
        // Copies differ in their TTL.
        Packet::new(handle, flow, id, self.handles as u8, from)
    }

    pub fn feed(&mut self, now: Instant, input: Input) -> Output {
        let step = self.router.handle(now, input);
        self.deadline = step.deadline;
        assert!(step.deadline.is_none_or(|at| at > now), "time stands still");
        let mut output = Output::default();
        for action in step.actions {
            self.carry_out(action, &mut output);
        }
        let held: BTreeSet<_> = self.router.held().collect();
        assert!(held.iter().eq(self.held.keys()), "a packet is mislaid");
        assert!(self.router.buffer_fill() <= 1.0, "the buffer overflows");
        self.check_table();
        output
    }

    fn carry_out(&mut self, action: Action, output: &mut Output) {
        let mut take = |handle| self.held.remove(&handle).expect("a handle is used once");
        match action {
            Action::SendControl { to, ttl, bytes } => {
                assert!(bytes.len() <= LONGEST_MESSAGE, "{} bytes", bytes.len());
                // A message for a special address is refused by its receiver, and no fault here.
                let decoded = Message::decode(&bytes);
                let bad = decoded
                    .is_err_and(|e| !matches!(e, mpaodv_core::wire::WireError::NotUnicast(_)));
                assert!(!bad, "sent a malformed message: {bytes:?}");
                output.sent.push((to, Payload::Control { ttl, bytes }));
            }
            Action::Forward { packet, to } => output.sent.push((to, take(packet))),
            Action::Deliver(packet) | Action::Drop(packet, _) | Action::DropCopy(packet, _) => {
                take(packet);
            }
            Action::Copy { packet, copy } => {
                self.held.insert(copy, self.held[&packet].clone());
            }
            Action::Trace(Trace::RouteChanged(route)) => {
                let line = (route.source, route.destination, route.next_hop);
                match route.state {
                    RouteState::Invalid => self.traced.remove(&line),
                    _ => self.traced.insert(line),
                };
            }
            other => output.rest.push(other),
        }
    }

    /// Metrics follow the traces, so these must add up to the table.
    fn check_table(&self) {
        let routes = self.router.routes();
        let valid = routes.iter().filter(|r| r.state != RouteState::Invalid);
        let lines: Vec<_> = valid
            .map(|route| (route.source, route.destination, route.next_hop))
            .collect();
        let distinct: BTreeSet<_> = lines.iter().copied().collect();
        assert_eq!(distinct, self.traced, "the traces miss a change of route");
        // A next hop may serve as an alternate or a spare too.
        assert!(
            lines.len() <= 2 * distinct.len(),
            "lines repeat: {routes:?}"
        );
    }

    /// Leaves the router alone, until it is no larger than a new one with full rate limits.
    pub fn assert_forgets(&mut self, since: Instant, settings: &Settings) {
        while let Some(at) = self.deadline.filter(|&at| at <= since + MEMORY) {
            self.feed(at, Input::Timeout);
            // Constant hellos keep a timer running, and excuse the neighbours heard lately.
            if at > since + MEMORY / 10 && self.router.is_at_rest() {
                break;
            }
        }
        let state = format!("{:?}", self.router);
        assert!(self.router.is_at_rest(), "never at rest: {state}");
        let size = |state: &str| state.matches(',').count();
        let new = format!("{:?}", Self::new(settings, 0).router);
        assert!(size(&state) <= size(&new) + 30, "never forgets: {state}");
    }
}
