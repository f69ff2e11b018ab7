//! AODV-BR: Lee and Gerla, "AODV-BR: Backup Routing in Ad hoc Networks". Nodes beside a route
//! overhear its reply, and carry round a break the packets that met it.

use std::net::Ipv4Addr;

use super::aodv::Aodv;
use crate::parts::SoftState;
use crate::router::{
    Arrivals, Blueprint, Context, DatagramId, DropReason, Event, Info, Needs, Overheard, Packet,
    Protocol,
};
use crate::types::{Flow, Instant, Neighbour, Route, RouteState, SeqNum, earliest};
use crate::wire::{Message, Rrep, WireError};

pub(crate) const BLUEPRINT: Blueprint = Blueprint {
    info: Info {
        name: "aodv-br",
        type_name: "AodvBr",
        summary: "AODV in which neighbours that overheard the reply carry packets round a break",
        citation: "Lee and Gerla, AODV-BR: Backup Routing in Ad hoc Networks, 2000",
        messages: &[],
        shares: &[],
    },
    needs: Needs {
        overhearing: true,
        ..Needs::NOTHING
    },
    params: Vec::new,
    build: |config, _| {
        Box::new(AodvBr {
            aodv: Aodv::new(config),
            alternates: SoftState::default(),
            packets: SoftState::default(),
            arrivals: Arrivals::default(),
        })
    },
};

/// An entry of the alternate route table.
#[derive(Clone, Copy, Debug)]
struct Alternate {
    next_hop: Neighbour,
    hops: u8,
    seq: SeqNum,
    lifetime: Instant,
}

impl Alternate {
    fn is_better_than(&self, other: &Self) -> bool {
        self.seq.is_newer_than(other.seq) || (self.seq == other.seq && self.hops < other.hops)
    }

    const fn view(&self, flow: Flow, state: RouteState) -> Route {
        Route {
            source: Some(flow.source),
            destination: flow.destination,
            next_hop: self.next_hop,
            hops: self.hops,
            seq: Some(self.seq),
            state,
            lifetime: self.lifetime,
        }
    }
}

/// What this node has done with a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Handling {
    Routed,
    /// It broadcast the packet, or took it from a broadcast.
    Rescued,
}

#[derive(Debug)]
struct AodvBr {
    aodv: Aodv,
    /// By the flow that the reply was for. Each serves all packets for its destination.
    alternates: SoftState<Flow, Alternate>,
    packets: SoftState<(Flow, DatagramId), Handling>,
    arrivals: Arrivals,
}

impl AodvBr {
    /// A node off the route keeps the best reply that it overhears.
    fn overhear_rrep(&mut self, rrep: &Rrep, from: Neighbour, cx: &mut Context) {
        let flow = rrep.flow();
        let offer = Alternate {
            next_hop: from,
            hops: rrep.hop_count,
            seq: rrep.destination_seq,
            lifetime: cx.offered_until(rrep),
        };
        let relays_it = self.aodv.table.valid(flow.destination).is_some_and(|own| {
            own.precursors.contains(&from) || (!own.precursors.is_empty() && own.hops < offer.hops)
        });
        let on_route = relays_it || cx.is_own(flow.source) || cx.is_own(flow.destination);
        let held = self.alternates.get(flow);
        if !on_route && held.is_none_or(|held| offer.is_better_than(held)) {
            self.forget(flow, cx);
            self.alternates.insert(flow, offer, offer.lifetime);
            cx.trace_routes([offer.view(flow, RouteState::Alternate)]);
        }
    }

    fn through(&self, next_hop: Neighbour) -> Vec<Flow> {
        let alternates = self.alternates.iter();
        let through = alternates.filter(|(_, alternate)| alternate.next_hop == next_hop);
        through.map(|(flow, _)| flow).collect()
    }

    /// The next hop has shown that it still leads to the destination.
    fn refresh(&mut self, destination: Ipv4Addr, next_hop: Neighbour, cx: &Context) {
        for flow in self.through(next_hop) {
            if flow.destination == destination
                && let Some(alternate) = self.alternates.get_mut(flow)
            {
                alternate.lifetime = alternate.lifetime.max(cx.active_until());
                self.alternates.refresh(flow, cx.active_until());
            }
        }
    }

    fn forget(&mut self, flow: Flow, cx: &mut Context) {
        let lost = self.alternates.remove(flow);
        cx.trace_routes(lost.map(|alternate| alternate.view(flow, RouteState::Invalid)));
    }

    fn handling(&self, packet: &Packet) -> Option<Handling> {
        self.packets.get((packet.flow, packet.id)).copied()
    }

    fn note(&mut self, packet: &Packet, handling: Handling, cx: &Context) {
        let until = cx.now() + cx.config.net_traversal_time;
        self.packets
            .insert((packet.flow, packet.id), handling, until);
    }

    /// Whether a packet has lost its next hop here, for the first time, and has no other.
    fn met_break(&self, packet: &Packet) -> bool {
        packet.failed_hop.is_some()
            && self.aodv.table.valid(packet.flow.destination).is_none()
            && self.handling(packet) != Some(Handling::Rescued)
    }

    /// The node before the break broadcasts the packet. AODV has already sent its RERR.
    fn call_for_rescue(&mut self, packet: Packet, cx: &mut Context) {
        if cx.is_own(packet.flow.source) {
            self.aodv.discover(packet.flow, cx);
        }
        self.note(&packet, Handling::Rescued, cx);
        cx.count("rescue_calls");
        cx.appeal(packet);
    }

    /// A neighbour unicasts it along its alternate route, unless that leads back to the sender.
    fn rescue(&mut self, packet: Packet, cx: &mut Context) {
        let usable = self.alternates.iter().filter(|(flow, alternate)| {
            flow.destination == packet.flow.destination
                && Some(alternate.next_hop) != packet.previous_hop
        });
        let best = usable
            .map(|(_, alternate)| *alternate)
            .reduce(|a, b| if b.is_better_than(&a) { b } else { a });
        match best.filter(|_| self.handling(&packet).is_none() && !cx.is_own(packet.flow.source)) {
            Some(alternate) => {
                self.note(&packet, Handling::Rescued, cx);
                cx.count("rescues");
                cx.forward(packet, alternate.next_hop);
            }
            // The sender still holds the original, and reports its loss.
            None => cx.drop(packet, DropReason::Duplicate),
        }
    }

    /// What AODV's own events mean for the alternate route table.
    fn maintain(&mut self, event: &Event, cx: &mut Context) {
        match event {
            // This node is on the route now.
            Event::Control(Message::Rrep(rrep), _) => self.forget(rrep.flow(), cx),
            // A destination passes no data on, so its hellos stand in.
            Event::Control(Message::Hello(hello), received) => {
                self.refresh(hello.destination, received.from, cx);
            }
            Event::LinkLost(neighbour) => {
                for flow in self.through(*neighbour) {
                    self.forget(flow, cx);
                }
            }
            Event::Timeout => {
                self.packets.expire(cx.now());
                self.arrivals.expire(cx.now());
                while let Some((flow, lost)) = self.alternates.pop_expired(cx.now()) {
                    cx.trace_routes([lost.view(flow, RouteState::Invalid)]);
                }
            }
            _ => {}
        }
    }
}

impl Protocol for AodvBr {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Overheard(Overheard::Control(Message::Rrep(rrep)), from) => {
                self.overhear_rrep(&rrep, from, cx);
            }
            Event::Overheard(Overheard::Data(flow), from) => {
                self.refresh(flow.destination, from, cx);
            }
            Event::Data(packet) if self.met_break(&packet) => self.call_for_rescue(packet, cx),
            Event::Data(packet) if packet.in_broadcast => self.rescue(packet, cx),
            // Several neighbours may have rescued the same packet, and a source may have kept it.
            Event::Arrived(packet) if !cx.is_own(packet.flow.source) => {
                if self.arrivals.first_time(&packet, cx) {
                    self.aodv.on(Event::Arrived(packet), cx)?;
                } else {
                    cx.drop(packet, DropReason::Duplicate);
                }
            }
            Event::Data(packet)
                if packet.failed_hop.is_none() && !cx.is_own(packet.flow.source) =>
            {
                if self.handling(&packet).is_none() {
                    self.note(&packet, Handling::Routed, cx);
                    self.aodv.on(Event::Data(packet), cx)?;
                } else {
                    cx.drop(packet, DropReason::Duplicate);
                }
            }
            event => {
                self.maintain(&event, cx);
                self.aodv.on(event, cx)?;
            }
        }
        Ok(())
    }

    fn next_hop(&mut self, flow: Flow, cx: &mut Context) -> Option<Neighbour> {
        self.aodv.next_hop(flow, cx)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.aodv.deadline(),
            self.alternates.deadline(),
            self.packets.deadline(),
            self.arrivals.deadline(),
        ])
    }

    fn routes(&self) -> Vec<Route> {
        let alternates = self.alternates.iter();
        let mut routes = self.aodv.routes();
        routes.extend(alternates.map(|(flow, entry)| entry.view(flow, RouteState::Alternate)));
        routes
    }
}
