//! AODV-BR: Lee and Gerla, "AODV-BR: Backup Routing in Ad hoc Networks". Nodes beside a route
//! overhear its reply, and carry round a break the packets that met it.

mod alternates;

use mpaodv_core::parts::SoftState;
use mpaodv_core::registry::{Blueprint, Info, source};
use mpaodv_core::router::{Context, DropReason, Event, Needs, Overheard, Packet, Protocol};
use mpaodv_core::types::{DatagramId, Flow, Instant, Neighbour, Route, earliest};
use mpaodv_core::wire::{Message, Rrep, WireError};

use self::alternates::Alternates;
use super::aodv::Aodv;

const INFO: Info = Info::new(
    "aodv-br",
    "AodvBr",
    "AODV in which neighbours that overheard the reply carry packets round a break",
)
.with_citation("Lee and Gerla, AODV-BR: Backup Routing in Ad hoc Networks, 2000");

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |config, _| {
    Box::new(AodvBr {
        aodv: Aodv::new(config),
        alternates: Alternates::default(),
        packets: SoftState::default(),
        awaiting_rescue: SoftState::default(),
    })
})
.with_needs(Needs::OVERHEARING)
.with_source(source!());

/// What this node has done with a packet.
#[derive(Debug, Default)]
struct PacketHistory {
    /// Where it last sent the packet.
    next_hop: Option<Neighbour>,
    /// Whether it broadcast the packet, or took it from a broadcast.
    is_rescued: bool,
}

#[derive(Debug)]
struct AodvBr {
    aodv: Aodv,
    alternates: Alternates,
    packets: SoftState<(Flow, DatagramId), PacketHistory>,
    /// The packets that this node has broadcast, until a neighbour is heard to pass them on.
    awaiting_rescue: SoftState<(Flow, DatagramId), Packet>,
}

impl AodvBr {
    /// Only a node off the route keeps what it overhears.
    fn overhear_rrep(&mut self, rrep: &Rrep, from: Neighbour, cx: &mut Context) {
        let relays_it = self.aodv.table.valid(rrep.destination).is_some_and(|own| {
            own.precursors.contains(&from)
                || (!own.precursors.is_empty() && own.hops < rrep.hop_count)
        });
        if !relays_it && !cx.is_own(rrep.originator) && !cx.is_own(rrep.destination) {
            self.alternates.offer(rrep, from, cx);
        }
    }

    fn history(&self, packet: &Packet) -> Option<&PacketHistory> {
        self.packets.get((packet.flow, packet.id))
    }

    fn note(&mut self, packet: &Packet, cx: &Context) -> &mut PacketHistory {
        let until = cx.now() + cx.config().net_traversal_time;
        self.packets.entry((packet.flow, packet.id), until)
    }

    /// Several neighbours may rescue one packet, so a relay sends it to each next hop only once.
    fn relay(&mut self, packet: Packet, cx: &mut Context) -> Result<(), WireError> {
        let next_hop = self.aodv.next_hop(packet.flow);
        let earlier = std::mem::replace(&mut self.note(&packet, cx).next_hop, next_hop);
        if next_hop.is_some() && next_hop == earlier {
            cx.drop(packet, DropReason::Duplicate);
            return Ok(());
        }
        self.aodv.on(Event::Data(packet), cx)
    }

    /// Whether a packet has lost its next hop here, and has no other.
    fn met_break(&self, packet: &Packet) -> bool {
        packet.failed_hop.is_some() && self.aodv.table.valid(packet.flow.destination).is_none()
    }

    /// A packet gets one rescue. A relay does not keep it for a new route, which could pass a node
    /// that has relayed it before and so takes it for a copy.
    fn salvage(&mut self, packet: Packet, cx: &mut Context) -> Result<(), WireError> {
        if !self.history(&packet).is_some_and(|done| done.is_rescued) {
            self.call_for_rescue(packet, cx);
        } else if cx.is_own(packet.flow.source) {
            self.aodv.on(Event::Data(packet), cx)?;
        } else {
            cx.drop_unroutable(packet);
        }
        Ok(())
    }

    /// The node before the break broadcasts the packet. AODV has already sent its RERR.
    fn call_for_rescue(&mut self, packet: Packet, cx: &mut Context) {
        if cx.is_own(packet.flow.source) {
            self.aodv.discover(packet.flow, cx);
        }
        self.note(&packet, cx).is_rescued = true;
        cx.count("rescue_calls");
        let key = (packet.flow, packet.id);
        if self.awaiting_rescue.get(key).is_some() {
            return cx.drop(packet, DropReason::Duplicate);
        }
        cx.broadcast_copies(&packet);
        let wait = cx.config().max_jitter + 2 * cx.config().node_traversal_time;
        self.awaiting_rescue.insert(key, packet, cx.now() + wait);
    }

    /// A neighbour unicasts it along its alternate route, unless that leads back to the sender.
    fn rescue(&mut self, packet: Packet, cx: &mut Context) {
        let best = self
            .alternates
            .next_hop(packet.flow.destination, packet.previous_hop);
        match best.filter(|_| self.history(&packet).is_none() && !cx.is_own(packet.flow.source)) {
            Some(next_hop) => {
                *self.note(&packet, cx) = PacketHistory {
                    next_hop: Some(next_hop),
                    is_rescued: true,
                };
                cx.count("rescues");
                cx.forward(packet, next_hop);
            }
            // The sender still holds the original, and reports its loss.
            None => cx.drop(packet, DropReason::Duplicate),
        }
    }

    /// What AODV's own events mean for the alternate route table.
    fn maintain(&mut self, event: &Event, cx: &mut Context) {
        match event {
            // This node is on the route now.
            Event::Control(Message::Rrep(rrep), _) => self.alternates.forget(rrep.flow(), cx),
            // A destination passes no data on, so its hellos stand in.
            Event::Control(Message::Hello(hello), received) => {
                self.alternates
                    .refresh(hello.destination, received.from, cx);
            }
            Event::LinkLost(neighbour) => self.alternates.lose_link(*neighbour, cx),
            _ => {}
        }
    }
}

impl Protocol for AodvBr {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Overheard(Overheard::Control(Message::Rrep(rrep), from)) => {
                self.overhear_rrep(&rrep, from, cx);
            }
            Event::Overheard(Overheard::Data(flow, id, from)) => {
                if let Some(rescued) = self.awaiting_rescue.remove((flow, id)) {
                    cx.drop(rescued, DropReason::Duplicate);
                }
                if let Some(from) = from {
                    self.alternates.refresh(flow.destination, from, cx);
                }
            }
            Event::Data(packet) if self.met_break(&packet) => self.salvage(packet, cx)?,
            Event::Data(packet) if packet.in_broadcast => self.rescue(packet, cx),
            Event::Data(packet)
                if packet.failed_hop.is_none() && !cx.is_own(packet.flow.source) =>
            {
                self.relay(packet, cx)?;
            }
            Event::Timeout => {
                self.packets.expire(cx.now());
                self.alternates.expire(cx);
                self.aodv.on(Event::Timeout, cx)?;
                while let Some((_, unrescued)) = self.awaiting_rescue.pop_expired(cx.now()) {
                    self.on(Event::Data(unrescued), cx)?;
                }
            }
            event => {
                self.maintain(&event, cx);
                self.aodv.on(event, cx)?;
            }
        }
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.aodv.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.aodv.deadline(),
            self.alternates.deadline(),
            self.packets.deadline(),
            self.awaiting_rescue.deadline(),
        ])
    }

    fn routes(&self) -> Vec<Route> {
        let mut routes = self.aodv.routes();
        routes.extend(self.alternates.routes());
        routes
    }

    fn packets(&self) -> Vec<&Packet> {
        let waiting = self.awaiting_rescue.iter();
        waiting.map(|(_, packet)| packet).collect()
    }
}
