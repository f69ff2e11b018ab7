//! A node as its protocol sees it. Its messages are in `outgoing.rs`, and what the base does by
//! itself is in `base.rs`.

use std::collections::VecDeque;
use std::net::Ipv4Addr;
use std::time::Duration;

use super::node::Node;
use super::outbox::jitter;
use super::outgoing::{Outgoing, Way};
use super::rerr::listing;
use super::state::State;
use super::{
    Action, Config, DropReason, Event, Frame, Handle, Needs, Packet, Plan, Readings, Search, Stage,
    Target, Trace,
};
use crate::parts::{Broken, RouteKey};
use crate::types::{Flow, Instant, Neighbour, Route, SeqNum};
use crate::wire::{Flags, Message, Rrep};

/// A node as its protocol sees it: what it knows, and all that it can do.
///
/// Nothing that a protocol asks for happens before it has returned from the current event.
#[derive(Debug)]
pub struct Context {
    pub(super) config: Config,
    pub(super) now: Instant,
    pub(super) readings: Readings,
    needs: Needs,
    pub(super) node: Node,
    pub(super) state: State,
    /// For the protocol, once it returns from the current event.
    pub(super) events: VecDeque<Event>,
    pub(super) actions: Vec<Action>,
    pub(super) random: fastrand::Rng,
    /// The messages that are held back, while a variant intercepts them.
    pub(super) intercepted: Option<Vec<Outgoing>>,
    next_copy: Handle,
}

/// The node itself.
impl Context {
    pub(super) fn new(config: Config, needs: Needs, seed: u64) -> Self {
        Self {
            now: Instant::ZERO,
            readings: Readings::new(needs),
            needs,
            node: Node::default(),
            state: State::new(&config),
            events: VecDeque::new(),
            actions: Vec::new(),
            random: fastrand::Rng::with_seed(seed),
            intercepted: None,
            next_copy: Handle(u64::MAX),
            config,
        }
    }

    /// The parameters that all protocols have.
    pub const fn config(&self) -> &Config {
        &self.config
    }

    /// The time of the current event.
    pub const fn now(&self) -> Instant {
        self.now
    }

    /// How long a route that is used now stays valid.
    pub fn active_until(&self) -> Instant {
        self.now + self.config.active_route_timeout
    }

    /// How long a request that is seen now is remembered.
    pub fn discovery_until(&self) -> Instant {
        self.now + self.config.path_discovery_time
    }

    /// How long a source remembers a flow that is busy now: longer than its routes, its waiting
    /// packets and its relays' memory of its requests.
    pub fn own_flow_until(&self) -> Instant {
        self.discovery_until() + self.config.max_lifetime().max(self.config.max_queue_time)
    }

    /// How long the route in a reply stays valid.
    pub fn offered_until(&self, rrep: &Rrep) -> Instant {
        self.now + rrep.lifetime().min(self.config.max_lifetime())
    }

    /// What the node measures, of those things that the protocol [`Needs`].
    pub const fn readings(&self) -> Readings {
        self.readings
    }

    /// Whether the address is one of this node's, or one that it answers for as a gateway.
    pub fn is_own(&self, address: Ipv4Addr) -> bool {
        self.node.is_own(address) || self.node.proxy.answers_for(address)
    }

    /// The address by which this node speaks for itself. It has none while all interfaces are down.
    pub fn address(&self) -> Option<Ipv4Addr> {
        Some(self.node.interfaces.first()?.addresses[0])
    }

    /// Raises the node's sequence number, as before each request (RFC 3561, 6.1).
    pub fn next_seq(&mut self) -> SeqNum {
        self.node.seq = self.node.seq + 1;
        self.node.seq
    }

    /// The node's sequence number, first raised to what a request asks for (RFC 3561, 6.1).
    pub fn seq_at_least(&mut self, wanted: Option<SeqNum>) -> SeqNum {
        // Of two numbers 2^31 apart neither is newer, and only the wanted one would be accepted.
        let seq = self.node.seq;
        self.node.seq = wanted.map_or(seq, |wanted| wanted.newest(seq));
        self.node.seq
    }

    /// The node's next RREQ ID (RFC 3561, 6.3).
    pub fn next_rreq_id(&mut self) -> SeqNum {
        self.node.next_rreq_id()
    }

    /// Where a protocol's own IDs start. It is 0, but tests put it just before the wrap.
    pub const fn first_number(&self) -> SeqNum {
        self.node.first_number
    }

    /// A random number from 0 to just below 1. The run's seed fixes the node's stream of them.
    pub fn random(&mut self) -> f64 {
        self.random.f64()
    }

    /// A random time up to `longest`.
    pub fn jitter(&mut self, longest: Duration) -> Duration {
        jitter(&mut self.random, longest)
    }
}

/// Its neighbours.
impl Context {
    /// The neighbour list: those heard within `AllowedHelloLoss` hello intervals.
    pub fn neighbours(&self) -> impl Iterator<Item = Neighbour> {
        let links = &self.state.links;
        let is_current = |&link: &_| links.heard_lately(link, self.now) && !self.is_doubted(link);
        links.known().filter(is_current)
    }

    /// The link to an address, if that has been heard and not lost since.
    pub fn neighbour(&self, address: Ipv4Addr) -> Option<Neighbour> {
        let links = self.node.interfaces.iter().map(|interface| Neighbour {
            address,
            interface: interface.index,
        });
        let heard = |neighbour| self.state.links.last_heard(neighbour);
        links
            .filter(|&neighbour| heard(neighbour).is_some() && !self.is_doubted(neighbour))
            .max_by_key(|&neighbour| heard(neighbour))
    }

    /// Whether the link was lost lately. A link that works one way only still carries broadcasts
    /// from the neighbour, so these are then no reason to route through it.
    pub fn is_doubted(&self, neighbour: Neighbour) -> bool {
        self.state.links.is_doubted(neighbour, self.now)
    }

    /// Checks the link if the neighbour falls silent before then. Forwarding does so by itself.
    pub fn watch(&mut self, neighbour: Neighbour, until: Instant) {
        let needs_ack = !self.node.is_acknowledged(neighbour);
        if self.config.enable_hello && (needs_ack || !self.needs.has(Needs::SPARSE_HELLOS)) {
            self.state
                .links
                .watch(neighbour, needs_ack, self.now, until);
        }
    }
}

/// Searches for routes.
impl Context {
    /// Starts a search, unless it is already running.
    pub fn discover(&mut self, search: Search, plan: impl FnOnce(&Config) -> Plan) {
        let plan = || plan(&self.config);
        self.state.searches.start(search, plan, self.now);
    }

    /// Whether the request that is due follows one that went unanswered.
    pub fn is_retry(&self, search: Search) -> bool {
        self.state.searches.is_retry(search)
    }

    /// Ends a search that has succeeded, and releases the packets that waited for it.
    pub fn found(&mut self, search: Search) {
        self.end_search(search, Stage::Found);
        self.release(search.destination);
    }

    /// Ends every search for a destination to which there is now a route.
    pub fn found_destination(&mut self, destination: Ipv4Addr) {
        while let Some(search) = self.state.searches.any_for(destination) {
            self.end_search(search, Stage::Found);
        }
        self.release(destination);
    }

    /// Ends a search that is no longer wanted.
    pub fn abandon(&mut self, search: Search) {
        self.end_search(search, Stage::Abandoned);
    }
}

/// The fates of a packet.
impl Context {
    /// Sends a packet to a neighbour. If the link is lost, it comes back as [`Event::Data`].
    pub fn forward(&mut self, packet: Packet, next_hop: Neighbour) {
        if !packet.may_leave_by(next_hop.interface) {
            return self.drop(packet, DropReason::WrongDevice);
        }
        self.note_data_to(next_hop);
        self.state.relayed.note_forwarded(&packet, next_hop);
        self.transmit(next_hop, Frame::Data(packet));
    }

    /// Sends copies of a packet in link-layer broadcasts, which nobody acknowledges.
    pub fn broadcast_copies(&mut self, packet: &Packet) {
        for interface in self.node.interface_indices() {
            if packet.may_leave_by(interface) {
                let copy = self.copy(packet);
                self.delay(interface, Frame::Data(copy));
            }
        }
    }

    /// Sends a packet to several next hops in one link-layer broadcast. Nobody acknowledges it, so
    /// only their silence shows a break. The packet itself ends here as a duplicate of that copy.
    pub fn multicast(&mut self, packet: Packet, next_hops: &[Neighbour]) {
        for &next_hop in next_hops {
            self.note_data_to(next_hop);
        }
        for interface in self.node.interface_indices() {
            let has_next_hop = next_hops.iter().any(|hop| hop.interface == interface);
            if has_next_hop && packet.may_leave_by(interface) {
                let copy = self.copy(&packet);
                self.emit(Target::Broadcast { interface }, Frame::Data(copy));
            }
        }
        self.drop_copy(packet);
    }

    /// Passes a packet up, unless a copy of it has been.
    pub fn deliver(&mut self, packet: Packet) {
        if self
            .state
            .delivered
            .first_time(packet.flow, packet.id, self.now)
        {
            self.actions.push(Action::Deliver(packet.handle));
        } else {
            self.drop_copy(packet);
        }
    }

    /// Keeps a packet until a search for its destination ends.
    pub fn hold(&mut self, mut packet: Packet) {
        let since = self.waiting_since(&packet);
        if self.is_own(packet.flow.source) {
            if packet.failed_hop.is_some() && !self.config.keep_failed_packets {
                return self.drop_unroutable(packet);
            }
            // Who sent it back says nothing about the route that it will be released to.
            packet.previous_hop = None;
        }
        if let Some(evicted) = self.state.buffer.push(packet, since) {
            self.drop(evicted, DropReason::BufferFull);
        }
    }

    /// Whether any packet waits for a route to the destination.
    pub fn holds(&self, destination: Ipv4Addr) -> bool {
        self.state.buffer.holds(destination)
    }

    /// How full the buffer of waiting packets is, from 0 to 1.
    pub fn buffer_fill(&self) -> f64 {
        self.state.buffer.fill()
    }

    /// Drops a packet. The reason appears in traces and results.
    pub fn drop(&mut self, packet: Packet, reason: DropReason) {
        self.state.relayed.note_dropped(&packet);
        let action = if packet.has_copies || reason == DropReason::Duplicate {
            Action::DropCopy
        } else {
            Action::Drop
        };
        self.actions.push(action(packet.handle, reason));
    }

    /// Drops a packet that a relay has no route for.
    pub fn drop_unroutable(&mut self, packet: Packet) {
        let reason = match packet.failed_hop {
            Some(_) => DropReason::LinkBroken,
            None => DropReason::NoRoute,
        };
        self.drop(packet, reason);
    }

    /// Drops a packet that cannot be relayed and tells its sender (RFC 3561, 6.11, case ii). One
    /// whose next hop was lost, which has just been reported, may first wait for a new route.
    pub fn refuse(&mut self, packet: Packet, missing: &Broken<impl RouteKey>) {
        if packet.failed_hop.is_some() {
            return self.strand(packet);
        }
        let (rerr, precursors) = listing([missing], Flags::NONE);
        self.send_by(Way::Precursors(precursors), Message::Rerr(rerr));
        self.drop_unroutable(packet);
    }

    /// A second copy, which needs a fate of its own.
    pub fn copy(&mut self, packet: &Packet) -> Packet {
        let copy = self.next_copy;
        self.next_copy.0 -= 1;
        self.actions.push(Action::Copy {
            packet: packet.handle,
            copy,
        });
        Packet {
            handle: copy,
            ..*packet
        }
    }
}

/// Reports for traces and results.
impl Context {
    pub(super) fn trace(&mut self, trace: Trace) {
        self.actions.push(Action::Trace(trace));
    }

    /// Reports routes that were added, changed or lost.
    pub fn trace_routes(&mut self, routes: impl IntoIterator<Item = Route>) {
        for route in routes {
            self.trace(Trace::RouteChanged(route));
        }
    }

    /// Reports that a flow has moved from one next hop to a spare one.
    pub fn trace_switch_over(&mut self, flow: Flow, from: Neighbour, to: Neighbour) {
        self.trace(Trace::SwitchOver { flow, from, to });
    }

    /// Adds one to a figure of the protocol's own. Its name is letters, digits, `_` and `-`.
    pub fn count(&mut self, figure: &'static str) {
        self.add(figure, 1.0);
    }

    /// As [`count`](Self::count), for any amount.
    pub fn add(&mut self, figure: &'static str, amount: f64) {
        self.trace(Trace::Count(figure, amount));
    }
}

/// Takes a [`NextHopTable`](crate::parts::NextHopTable)'s changes, as [`Context::trace_routes`] does.
impl Extend<Route> for Context {
    fn extend<I: IntoIterator<Item = Route>>(&mut self, routes: I) {
        self.trace_routes(routes);
    }
}
