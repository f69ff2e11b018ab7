//! AODV: Perkins, Belding-Royer and Das, RFC 3561. Section numbers are the RFC's.

mod discovery;
mod maintenance;
pub mod repair;

use std::fmt::Debug;
use std::net::Ipv4Addr;

use mpaodv_core::parts::{RouteEntry, RouteTable, Seen};
use mpaodv_core::registry::{Blueprint, Info, source};
use mpaodv_core::router::{Config, Context, Event, Packet, Plan, Protocol, Search};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, RouteState, earliest};
use mpaodv_core::wire::{Message, RequestId, WireError};

const INFO: Info = Info::new(
    "aodv",
    "RfcAodv",
    "One route per destination, found on demand",
)
.with_citation(
    "Perkins, Belding-Royer and Das, RFC 3561: Ad hoc On-Demand Distance Vector \
                   (AODV) Routing, 2003",
);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint =
    Blueprint::new(INFO, |config, _| Box::new(Aodv::new(config))).with_source(source!());

/// AODV, to run as it is or as the parent of a variant.
///
/// A variant owns one, handles the events that it changes, and passes the rest to [`Protocol::on`].
/// `X` is what it keeps with each route, which starts as the default.
#[derive(Debug)]
pub struct Aodv<X = ()> {
    /// The routes, by destination.
    pub table: RouteTable<Ipv4Addr, X>,
    seen: Seen<RequestId>,
    /// Requests for which a reply was passed on, by flow and originator sequence number.
    answered: Seen<(Flow, u32)>,
}

impl Aodv {
    /// AODV with an empty table.
    pub fn new(config: &Config) -> Self {
        Self::with_extras(config)
    }
}

impl<X: Debug + Default> Aodv<X> {
    /// AODV with an empty table, whose routes each carry an `X`.
    pub fn with_extras(config: &Config) -> Self {
        Self {
            table: RouteTable::new(config.delete_period),
            seen: Seen::default(),
            answered: Seen::default(),
        }
    }

    /// Reports the changes to the table. A variant that makes any itself calls this before it
    /// returns.
    pub fn trace_changes(&mut self, cx: &mut Context) {
        cx.trace_routes(self.table.take_changes().map(table_line));
    }

    fn route(&mut self, packet: Packet, cx: &mut Context) {
        let flow = packet.flow;
        self.refresh_reverse(&packet, cx);
        if let Some(next_hop) = self.use_route(flow, cx) {
            // Routes learnt from requests and hellos have users that no reply has named.
            if let Some(previous_hop) = packet.previous_hop
                && cx.config().precursors_from_data
            {
                self.table.add_precursor(flow.destination, previous_hop);
            }
            cx.forward(packet, next_hop);
        } else if cx.is_own(flow.source) {
            cx.hold(packet);
            self.discover(flow, cx);
        } else {
            self.refuse(packet, cx);
        }
    }

    /// The next hop for a packet that leaves now, which keeps the route alive (6.2).
    fn use_route(&mut self, flow: Flow, cx: &Context) -> Option<Neighbour> {
        let next_hop = self.next_hop(flow)?;
        self.table.refresh(flow.destination, cx.active_until());
        self.refresh_through(next_hop.address, next_hop, cx);
        Some(next_hop)
    }

    /// Starts a source's expanding ring search, unless it is running (6.3, 6.4).
    pub fn discover(&self, flow: Flow, cx: &mut Context) {
        let last_hops = self.table.get(flow.destination).map(|entry| entry.hops);
        cx.discover(Search::route(flow), |config| {
            Plan::expanding_ring(config, last_hops)
        });
    }

    /// Keeps the route to the source alive, if it leads through the previous hop. The RFC takes
    /// every route to be symmetric (6.2). Where it is not, that would keep an unused route valid
    /// long after its next hop has forgotten it, and allow a loop.
    fn refresh_reverse(&mut self, packet: &Packet, cx: &Context) {
        let Some(previous_hop) = packet.previous_hop else {
            return;
        };
        for destination in [packet.flow.source, previous_hop.address] {
            self.refresh_through(destination, previous_hop, cx);
        }
        self.table.remember(packet.flow.source, cx.now());
    }

    fn refresh_through(&mut self, destination: Ipv4Addr, next_hop: Neighbour, cx: &Context) {
        if self
            .table
            .valid(destination)
            .is_some_and(|entry| entry.next_hop == next_hop)
        {
            self.table.refresh(destination, cx.active_until());
        }
    }
}

fn table_line<X>((destination, entry): (Ipv4Addr, &RouteEntry<X>)) -> Route {
    entry.route(destination, RouteState::Active)
}

impl<X: Debug + Default> Protocol for Aodv<X> {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Control(Message::Rreq(rreq), received) => self.receive_rreq(rreq, received, cx),
            Event::Control(Message::Rrep(rrep), received) => {
                self.receive_rrep(rrep, received.from, cx)
            }
            Event::Control(Message::Hello(hello), received) => {
                self.receive_hello(&hello, received.from, cx)
            }
            Event::Control(Message::Rerr(rerr), received) => {
                self.receive_rerr(&rerr, received.from, cx)
            }
            Event::Data(packet) => self.route(packet, cx),
            Event::Sent(flow) => _ = self.use_route(flow, cx),
            Event::Arrived(packet) => {
                self.refresh_reverse(&packet, cx);
                cx.deliver(packet);
            }
            Event::LinkLost(neighbour) => {
                let broken = self.table.invalidate_through(neighbour, cx.now());
                cx.report_broken(&broken);
            }
            Event::RequestDue(search, ttl) => {
                let rreq = self.new_rreq(search.flow(), cx);
                cx.broadcast(rreq, ttl);
            }
            Event::Timeout => {
                self.table.expire(cx.now());
                self.seen.expire(cx.now());
                self.answered.expire(cx.now());
            }
            _ => {}
        }
        self.trace_changes(cx);
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        Some(self.table.valid(flow.destination)?.next_hop)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.table.deadline(),
            self.seen.deadline(),
            self.answered.deadline(),
        ])
    }

    fn routes(&self) -> Vec<Route> {
        self.table.iter().map(table_line).collect()
    }
}
