//! A node as its protocol sees it. The other files of this folder each add one job's methods.

use std::collections::VecDeque;
use std::net::Ipv4Addr;
use std::time::Duration;

use super::buffer::Buffer;
use super::delivered::Delivered;
use super::hello::Hellos;
use super::links::Links;
use super::outbox::Outbox;
use super::overhearing::Appeals;
use super::relayed::Relayed;
use super::search::Searches;
use super::stranded::Stranded;
use super::{Action, Config, DropReason, Event, Frame, Handle, Interface, Needs, Packet, Trace};
use crate::parts::RateLimit;
use crate::types::{Instant, Neighbour, Route, RouteState, SeqNum, earliest};
use crate::wire::Rrep;

#[derive(Debug)]
pub(crate) struct Context {
    pub config: Config,
    pub(super) needs: Needs,
    pub(super) now: Instant,
    pub(super) readings: super::Readings,
    pub(super) interfaces: Vec<Interface>,
    pub(super) seq: SeqNum,
    pub(super) first_number: SeqNum,
    requests: u32,
    /// The end of the wait after a reboot (RFC 3561, 6.13).
    pub(super) quiet_until: Instant,
    pub(super) buffer: Buffer,
    pub(super) stranded: Stranded,
    pub(super) delivered: Delivered,
    pub(super) relayed: Relayed,
    pub(super) searches: Searches,
    pub(super) links: Links,
    pub(super) hellos: Hellos,
    pub(super) outbox: Outbox,
    pub(super) appeals: Appeals,
    /// For the protocol, once it returns from the current event.
    pub(super) events: VecDeque<Event>,
    pub(super) actions: Vec<Action>,
    random: fastrand::Rng,
    next_copy: Handle,
}

impl Context {
    pub(super) fn new(config: Config, needs: Needs, seed: u64) -> Self {
        // Jitter can move two messages closer together, so the window is that much longer.
        let per_second = |limit| RateLimit::new(limit, Duration::from_secs(1) + config.max_jitter);
        Self {
            now: Instant::ZERO,
            readings: super::Readings::default(),
            interfaces: Vec::new(),
            seq: SeqNum(0),
            first_number: SeqNum(0),
            requests: 0,
            quiet_until: Instant::ZERO,
            buffer: Buffer::default(),
            stranded: Stranded::default(),
            delivered: Delivered::new(&config),
            relayed: Relayed::new(&config),
            searches: Searches::new(per_second(config.rreq_rate_limit)),
            links: Links::default(),
            hellos: Hellos::default(),
            outbox: Outbox::new(per_second(config.rerr_rate_limit)),
            appeals: Appeals::default(),
            events: VecDeque::new(),
            actions: Vec::new(),
            random: fastrand::Rng::with_seed(seed),
            next_copy: Handle(u64::MAX),
            config,
            needs,
        }
    }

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

    /// How long the route in a reply stays valid.
    pub fn offered_until(&self, rrep: &Rrep) -> Instant {
        self.now + rrep.lifetime().min(self.config.max_lifetime())
    }

    pub fn is_own(&self, address: Ipv4Addr) -> bool {
        self.interfaces
            .iter()
            .any(|i| i.addresses.contains(&address))
    }

    /// The address by which this node speaks for itself. It has none while all interfaces are down.
    pub fn address(&self) -> Option<Ipv4Addr> {
        self.interfaces
            .first()
            .map(|interface| interface.addresses[0])
    }

    pub(super) fn interface(&self, index: u32) -> Option<&Interface> {
        self.interfaces
            .iter()
            .find(|interface| interface.index == index)
    }

    /// Raises the node's sequence number, as before each request (6.1).
    pub fn next_seq(&mut self) -> SeqNum {
        self.seq = self.seq + 1;
        self.seq
    }

    /// The node's next RREQ ID (6.3).
    pub fn next_rreq_id(&mut self) -> SeqNum {
        self.requests = self.requests.wrapping_add(1);
        self.first_number + self.requests
    }

    /// Where a protocol's own IDs start. It is 0, but tests put it just before the wrap.
    pub const fn first_number(&self) -> SeqNum {
        self.first_number
    }

    /// The node's sequence number, first raised to what a request asks for (6.1).
    pub fn seq_at_least(&mut self, wanted: Option<SeqNum>) -> SeqNum {
        // Of two numbers 2^31 apart neither is newer, and only the wanted one would be accepted.
        self.seq = wanted.map_or(self.seq, |wanted| wanted.newest(self.seq));
        self.seq
    }

    /// The node's random stream, which the run's seed fixes.
    pub const fn random(&mut self) -> &mut fastrand::Rng {
        &mut self.random
    }

    /// A random time up to `longest`.
    pub fn jitter(&mut self, longest: Duration) -> Duration {
        let nanos = u64::try_from(longest.as_nanos()).unwrap_or(u64::MAX);
        Duration::from_nanos(self.random().u64(0..=nanos))
    }

    pub fn forward(&mut self, packet: Packet, next_hop: Neighbour) {
        if packet
            .bound_to
            .is_some_and(|index| index != next_hop.interface)
        {
            return self.drop(packet, DropReason::WrongDevice);
        }
        self.note_data_to(next_hop);
        self.relayed.note_forwarded(&packet, next_hop);
        self.transmit(next_hop, Frame::Data(packet));
    }

    /// Passes a packet up, unless a copy of it has been.
    pub fn deliver(&mut self, packet: Packet) {
        if self.delivered.first_time(packet.flow, packet.id, self.now) {
            self.actions.push(Action::Deliver(packet.handle));
        } else {
            self.drop_copy(packet);
        }
    }

    /// Drops a packet that this node has already had.
    pub(super) fn drop_copy(&mut self, packet: Packet) {
        self.actions
            .push(Action::DropCopy(packet.handle, DropReason::Duplicate));
    }

    pub fn drop(&mut self, packet: Packet, reason: DropReason) {
        self.relayed.note_dropped(&packet);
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

    pub fn trace(&mut self, trace: Trace) {
        self.actions.push(Action::Trace(trace));
    }

    /// Reports routes that were added, changed or lost.
    pub fn trace_routes(&mut self, routes: impl IntoIterator<Item = Route>) {
        for route in routes {
            self.trace(Trace::RouteChanged(route));
        }
    }

    /// Reports the difference between two lists of the routes of one flow or destination.
    pub fn trace_route_changes(&mut self, old: &[Route], new: &[Route]) {
        let shape = |route: &Route| (route.next_hop, route.hops, route.seq, route.state);
        let lost = old
            .iter()
            .filter(|old| !new.iter().any(|new| new.next_hop == old.next_hop))
            .map(|old| old.in_state(RouteState::Invalid));
        let changed = new
            .iter()
            .filter(|new| !old.iter().any(|old| shape(old) == shape(new)));
        self.trace_routes(lost.chain(changed.copied()));
    }

    /// Adds one to a figure of the protocol's own.
    pub fn count(&mut self, figure: &'static str) {
        self.trace(Trace::Count(figure, 1.0));
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        earliest([
            self.buffer.deadline(),
            self.stranded.deadline(),
            self.delivered.deadline(),
            self.relayed.deadline(),
            self.searches.deadline(),
            self.links.deadline(),
            self.hellos.deadline(),
            self.outbox.deadline(),
            self.appeals.deadline(),
        ])
    }
}
