//! From a host's inputs to a protocol's events.

use super::mistakes;
use super::room::Room;
use super::state::Part;
use super::{
    Config, Context, DatagramId, DropReason, Event, Frame, Handle, Input, Interface, Needs,
    Outcome, Overheard, Packet, Protocol, Received, Sample, Signal, Step, Trace,
};
use crate::params::ParamError;
use crate::registry::{Info, Settings};
use crate::types::{Flow, Instant, Neighbour, Route, earliest};
use crate::wire::{Message, Rrep, WireError};

/// A timer may set another for the same instant, but not for ever.
const MAX_TIMER_ROUNDS: u32 = 10_000;

/// One node's routing. It does no I/O and reads no clock.
#[derive(Debug)]
pub struct Router {
    /// Its protocol's.
    pub info: Info,
    pub(super) needs: Needs,
    pub(super) protocol: Box<dyn Protocol>,
    pub(super) cx: Context,
    /// The deadline of the last step. Most inputs come before it, and need not look at any timer.
    wake_at: Option<Instant>,
    room: Room,
}

impl Router {
    /// A router with no interface yet.
    pub fn new(settings: &Settings, seed: u64) -> Result<Self, ParamError> {
        let (blueprint, values) = (settings.protocol(), &settings.values);
        let (config, needs) = (Config::new(values)?, blueprint.needs_with(values));
        Ok(Self {
            info: blueprint.info,
            protocol: (blueprint.build)(&config, values),
            needs,
            cx: Context::new(config, needs, seed),
            wake_at: Some(Instant::ZERO),
            room: Room::default(),
        })
    }

    /// Makes a new router wait, as one that has lost its state must (RFC 3561, 6.13).
    pub fn after_reboot(mut self, now: Instant) -> Self {
        self.cx.node.quiet_until = now + self.cx.config.delete_period;
        self
    }

    /// The routing table.
    pub fn routes(&self) -> Vec<Route> {
        self.protocol.routes()
    }

    /// Where a packet of this node's own may go without passing through the router. Asking changes
    /// nothing. A packet that goes there is reported as [`Input::Sent`], and any other is handed
    /// over as [`Input::Data`].
    pub fn next_hop(&self, now: Instant, flow: Flow) -> Option<Neighbour> {
        let cx = &self.cx;
        let is_up_to_date = self.wake_at.is_none_or(|at| now < at);
        let is_outgoing = cx.is_own(flow.source) && !cx.is_own(flow.destination);
        // The packet must not overtake any that wait here.
        self.protocol.next_hop(flow).filter(|&next_hop| {
            is_up_to_date
                && is_outgoing
                && !cx.holds(flow.destination)
                && cx.node.interface(next_hop.interface).is_some()
                && !cx.state.links.is_paused(next_hop)
        })
    }

    /// Whether a packet for this node is a copy of one that it has passed up.
    pub fn has_delivered(&self, flow: Flow, id: DatagramId) -> bool {
        self.cx.state.delivered.contains(flow, id)
    }

    /// The packets that really wait here. Any other that the host handed over has been mislaid.
    pub fn held(&self) -> impl Iterator<Item = Handle> {
        let parts = self.cx.state.parts().into_iter();
        let packets = parts.flat_map(Part::packets).chain(self.protocol.packets());
        packets.map(|packet| packet.handle)
    }

    /// What its protocol needs of the host.
    pub const fn needs(&self) -> Needs {
        self.needs
    }

    /// The parameters that all protocols have.
    pub const fn config(&self) -> &Config {
        &self.cx.config
    }

    /// Takes the readings that hold for the next input. The signal is that of the input's frame.
    pub const fn set_readings(&mut self, sample: Sample) {
        self.cx.readings.sample = sample;
    }

    /// Takes one input, and says what the host is to do.
    pub fn handle(&mut self, now: Instant, input: Input) -> Step {
        self.cx.now = now;
        // The timers, and the events that follow from this frame's, must not read its signal.
        let signal = self.cx.readings.sample.signal.take();
        if self.wake_at.is_some_and(|at| at <= now) {
            self.run_timers();
        }
        match input {
            Input::Interfaces(interfaces) => self.set_interfaces(interfaces),
            Input::Control { from, ttl, bytes } => {
                if let Err(error) = self.receive(&bytes, Received { from, ttl }, signal) {
                    self.cx.trace(Trace::Malformed {
                        from: from.address,
                        error,
                    });
                }
            }
            Input::Sent(flow, next_hop) => {
                self.cx.events.push_back(Event::Sent(flow));
                self.run_events();
                self.cx.note_data_to(next_hop);
            }
            Input::Data(packet) => self.route(packet, signal),
            Input::Unforwardable(packet) => self.cx.drop(packet, DropReason::ForwardingOff),
            Input::BroadcastData { packet, interface } => self.flood(packet, interface),
            Input::OverheardControl { from, bytes } => self.overhear_control(from, &bytes, signal),
            Input::OverheardData { from, flow, id } => self.overhear_data(from, flow, id, signal),
            Input::Heard(from, signal) => {
                if self.needs.has(Needs::SIGNAL) && self.listens_to(from) {
                    self.run_frame_event(Event::Heard(from, signal), Some(signal));
                }
            }
            Input::Transmitted {
                to,
                attempts,
                acknowledged,
            } => {
                if self.needs.has(Needs::ATTEMPTS) && self.listens_to(to) {
                    let outcome = Outcome {
                        to,
                        attempts,
                        acknowledged,
                    };
                    self.cx.events.push_back(Event::Transmitted(outcome));
                }
            }
            Input::Acknowledged(_) if !self.cx.config.link_layer_feedback => {}
            Input::TxFailed { frames, .. } if !self.cx.config.link_layer_feedback => {
                self.cx.drop_failed(frames);
            }
            Input::Acknowledged(neighbour) => self.cx.state.links.note_acknowledged(neighbour, now),
            Input::TxFailed { to, frames } => self.take_back(to, frames),
            Input::NeighbourGone(former) => self.cx.lose_link(former, Vec::new()),
            Input::Timeout => {}
        }
        self.run_events();
        self.wake_at = self.run_timers();
        for action in &self.cx.actions {
            mistakes::check(action, &self.info);
        }
        Step {
            actions: std::mem::take(&mut self.cx.actions),
            deadline: self.wake_at,
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        earliest([self.protocol.deadline(), self.cx.state.deadline()])
    }

    /// Returns the next deadline.
    fn run_timers(&mut self) -> Option<Instant> {
        let now = self.cx.now;
        let due = |deadline: Option<Instant>| deadline.is_some_and(|at| at <= now);
        let mut rounds = 0;
        loop {
            let deadline = self.deadline();
            if !due(deadline) {
                return deadline;
            }
            rounds += 1;
            assert!(
                rounds < MAX_TIMER_ROUNDS,
                "the deadline of {} does not move: Event::Timeout must expire all that it covers",
                self.info.name
            );
            if due(self.protocol.deadline()) {
                self.cx.events.push_back(Event::Timeout);
                self.run_events();
            }
            self.cx.expire_packets();
            self.cx.advance_links();
            self.run_events();
            while self.cx.advance_search() {
                self.run_events();
            }
            if self.cx.is_hello_due() {
                self.cx.events.push_back(Event::HelloDue);
                self.run_events();
                self.cx.broadcast_hello();
            }
            self.cx.flush_outbox();
        }
    }

    fn run_events(&mut self) {
        while let Some(event) = self.cx.events.pop_front() {
            self.run_event(event, None);
        }
    }

    /// Runs the event of the frame in hand, after those that are waiting.
    fn run_frame_event(&mut self, event: Event, signal: Option<Signal>) {
        for earlier in self.cx.events.drain(..).collect::<Vec<_>>() {
            self.run_event(earlier, None);
        }
        self.run_event(event, signal);
    }

    fn run_event(&mut self, event: Event, signal: Option<Signal>) {
        let result = self.tell(event, signal);
        result.expect("only a received message can be malformed");
    }

    fn tell(&mut self, event: Event, signal: Option<Signal>) -> Result<(), WireError> {
        self.cx.readings.sample.signal = signal;
        let result = self.protocol.on(event, &mut self.cx);
        self.cx.readings.sample.signal = None;
        result
    }

    /// The link layer has given up on these frames. A protocol that reroutes gets back the packets
    /// for which it has another next hop, and the base sees to the rest.
    fn take_back(&mut self, to: Neighbour, mut frames: Vec<Frame>) {
        if !self.needs.has(Needs::REROUTING) {
            return self.cx.note_failed(to, frames);
        }
        let has_moved = |packet: &Packet| self.protocol.next_hop(packet.flow) != Some(to);
        let moved = Vec::from_iter(frames.extract_if(.., |it| it.packet().is_some_and(has_moved)));
        if !frames.is_empty() {
            self.cx.note_failed(to, frames);
        } else if !self.cx.state.links.note_failed(to, self.cx.now) {
            self.cx.lose_link(to, Vec::new());
        } else if !moved.is_empty() && self.cx.state.links.note_abandoned(to) {
            self.cx.trace(Trace::LinkLost(to));
        }
        self.cx.return_packets(to, moved);
    }

    fn set_interfaces(&mut self, interfaces: Vec<Interface>) {
        let addressed = interfaces.iter().all(|i| !i.addresses.is_empty());
        assert!(addressed, "the host lists an interface without an address");
        self.cx.node.interfaces = interfaces;
        if self.needs.has(Needs::CONSTANT_HELLOS) || self.cx.config.idle_hellos {
            self.cx.stay_active(Instant::from_nanos(u64::MAX));
        }
        let gone = |neighbour: &Neighbour| self.cx.node.interface(neighbour.interface).is_none();
        for neighbour in self.cx.state.links.known().filter(gone).collect::<Vec<_>>() {
            self.cx.lose_link(neighbour, Vec::new());
        }
    }

    fn receive(
        &mut self,
        bytes: &[u8],
        received: Received,
        signal: Option<Signal>,
    ) -> Result<(), WireError> {
        let from = received.from;
        if !self.cx.node.can_hear(from) {
            return Ok(());
        }
        let mut message = Message::decode(bytes)?;
        if !self.has_room_for(&message, from) {
            return Ok(());
        }
        let cx = &mut self.cx;
        cx.note_heard(from);
        if let Message::Rrep(rrep) | Message::Hello(rrep) = &mut message
            && rrep.flags.has(Rrep::ACK_REQUIRED)
        {
            rrep.flags = rrep.flags.with(Rrep::ACK_REQUIRED, false);
            cx.transmit(from, Frame::control(&Message::RrepAck, 1));
        }
        match &mut message {
            // With no routes, the protocol answers each packet with a RERR (RFC 3561, 6.13).
            _ if cx.node.is_rebooting(cx.now) => return Ok(()),
            Message::Rreq(_) if cx.state.links.is_blacklisted(from, cx.now) => return Ok(()),
            Message::Rreq(rreq) => {
                rreq.hop_count = rreq.hop_count.saturating_add(1);
                cx.node.lure_request(rreq);
            }
            Message::Rrep(rrep) => rrep.hop_count = rrep.hop_count.saturating_add(1),
            Message::Hello(hello) => cx.state.links.note_hello(from, hello.lifetime()),
            Message::RrepAck => cx.state.links.note_acknowledged(from, cx.now),
            Message::Custom(custom) if self.info.kind_of(bytes) == "OTHER" => {
                return Err(WireError::UnknownType(custom.kind));
            }
            Message::Rerr(_) | Message::Custom(_) => {}
        }
        let advertised = message.advertised();
        self.tell(Event::Control(message, received), signal)?;
        for destination in advertised.into_iter().chain([from.address]) {
            self.cx.offer_stranded(destination);
        }
        Ok(())
    }

    /// A full node still takes errors and acknowledgements from the neighbours that it knows.
    fn has_room_for(&mut self, message: &Message, from: Neighbour) -> bool {
        let links = &self.cx.state.links;
        let entries = || self.protocol.routes().len().max(links.count());
        let has_room = self.room.admits(self.cx.now, entries)
            || matches!(message, Message::Rerr(_) | Message::RrepAck)
                && links.last_heard(from).is_some();
        if !has_room {
            self.cx.count("messages_ignored_when_full");
        }
        has_room
    }

    /// A malformed message is for its receiver to report.
    fn overhear_control(&mut self, from: Neighbour, bytes: &[u8], signal: Option<Signal>) {
        if let Ok(mut message) = Message::decode(bytes)
            && self.has_room_for(&message, from)
            && self.note_overheard(from)
        {
            if let Message::Rrep(rrep) = &mut message {
                rrep.hop_count = rrep.hop_count.saturating_add(1);
            }
            self.run_frame_event(Event::Overheard(Overheard::Control(message, from)), signal);
        }
    }

    fn overhear_data(
        &mut self,
        from: Option<Neighbour>,
        flow: Flow,
        id: DatagramId,
        signal: Option<Signal>,
    ) {
        let from = from.filter(|&from| self.note_overheard(from));
        self.run_frame_event(Event::Overheard(Overheard::Data(flow, id, from)), signal);
    }

    /// Whether the node may learn anything from that neighbour.
    fn listens_to(&self, neighbour: Neighbour) -> bool {
        self.cx.node.can_hear(neighbour) && !self.cx.node.is_rebooting(self.cx.now)
    }

    /// Returns whether the node listens to that sender.
    fn note_overheard(&mut self, from: Neighbour) -> bool {
        let listens = self.listens_to(from);
        if listens {
            self.cx.note_heard(from);
        }
        listens
    }

    fn route(&mut self, packet: Packet, signal: Option<Signal>) {
        let cx = &mut self.cx;
        if let Some(previous_hop) = packet.previous_hop {
            cx.note_heard(previous_hop);
        }
        // Whoever merely hears a broadcast is on no route.
        let relayed = !packet.in_broadcast;
        if relayed && packet.previous_hop.is_some() {
            cx.stay_active(cx.active_until());
        }
        cx.node.lure_packet(packet.flow);
        if cx.is_own(packet.flow.destination) {
            return self.run_frame_event(Event::Arrived(packet), signal);
        }
        let is_new_here = cx.is_own(packet.flow.source) && packet.previous_hop.is_none();
        if !is_new_here && !cx.state.relayed.admits(&packet, cx.now) {
            return cx.drop_copy(packet);
        }
        if relayed && cx.node.is_rebooting(cx.now) && !cx.is_own(packet.flow.source) {
            // A neighbour still routes through this node, so the wait begins again (6.13).
            cx.node.quiet_until = cx.now + cx.config.delete_period;
        }
        self.run_frame_event(Event::Data(packet), signal);
    }

    /// Each node takes a subnet broadcast once, and passes it on where it came from.
    fn flood(&mut self, packet: Packet, interface: Option<u32>) {
        let cx = &mut self.cx;
        if cx.is_own(packet.flow.source) || cx.state.delivered.contains(packet.flow, packet.id) {
            return cx.drop_copy(packet);
        }
        if let Some(interface) = interface.filter(|_| cx.config.enable_broadcast) {
            let copy = cx.copy(&packet);
            cx.delay(interface, Frame::Data(copy));
        }
        cx.deliver(packet);
    }
}
