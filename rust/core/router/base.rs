//! What the base does by itself: it carries out what the parts of its state decide.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use super::hello::hello;
use super::links::Duty;
use super::search::Due;
use super::{Action, Context, DropReason, Event, Frame, Packet, Search, Stage, Target, Trace};
use crate::types::{Instant, Neighbour};
use crate::wire::{Extensions, Flags, Message, Rrep};

/// Sending.
impl Context {
    /// Sends a frame to a neighbour, behind any that wait to be sent again.
    pub(super) fn transmit(&mut self, to: Neighbour, frame: Frame) {
        if self.node.interface(to.interface).is_none() {
            self.lose_link(to, vec![frame]);
        } else if let Some(frame) = self.state.links.admit(to, frame) {
            self.emit(Target::Neighbour(to), frame);
        }
    }

    /// Broadcasts a frame after a random wait.
    pub(super) fn delay(&mut self, interface: u32, frame: Frame) {
        let until = self.now + self.jitter(self.config.max_jitter);
        self.state.outbox.delay(until, interface, frame);
    }

    pub(super) fn flush_outbox(&mut self) {
        while let Some((interface, frame)) = self.state.outbox.pop_due(self.now) {
            match (self.node.interface(interface), frame) {
                (Some(_), frame) => self.emit(Target::Broadcast { interface }, frame),
                (None, Frame::Data(packet)) => self.drop_unroutable(packet),
                (None, Frame::Control { .. }) => {}
            }
        }
    }

    /// Hands a frame to the host.
    pub(super) fn emit(&mut self, to: Target, frame: Frame) {
        self.actions.push(match frame {
            Frame::Control { ttl, bytes } => Action::SendControl { to, ttl, bytes },
            Frame::Data(packet) => Action::Forward {
                packet: packet.handle,
                to,
            },
        });
    }

    /// Sends a route error to its precursors, or to everyone if they are unknown (RFC 3561, 6.11).
    pub(super) fn send_rerr(&mut self, rerr: &Message, precursors: &BTreeSet<Neighbour>) {
        if !self.state.outbox.admits_rerr(self.now) {
            return;
        }
        for interface in self.node.interface_indices() {
            let frame = Frame::control(rerr, 1);
            let mut here = precursors.iter().filter(|p| p.interface == interface);
            match (here.next(), here.next()) {
                (Some(&only), None) => self.transmit(only, frame),
                (None, _) if !precursors.is_empty() => {}
                _ => self.delay(interface, frame),
            }
        }
    }
}

/// Hellos and links.
impl Context {
    /// Keeps the node sending hellos at least until then. Data does so by itself.
    pub(super) fn stay_active(&mut self, until: Instant) {
        let hellos = &mut self.state.hellos;
        hellos.stay_active(until, self.now, &self.config, &mut self.random);
    }

    pub(super) fn is_hello_due(&mut self) -> bool {
        let hellos = &mut self.state.hellos;
        hellos.advance(self.now, &self.config, &mut self.random)
    }

    pub(super) fn broadcast_hello(&mut self) {
        let extensions = std::mem::take(&mut self.state.hellos.extensions);
        if std::mem::take(&mut self.state.hellos.is_skipped) {
            return;
        }
        for interface in self.node.interface_indices() {
            if let Some(hello) = self.hello(interface, extensions.clone()) {
                let frame = Frame::control(&Message::Hello(hello), 1);
                self.emit(Target::Broadcast { interface }, frame);
            }
        }
    }

    /// This node's hello on an interface, if it may send one.
    fn hello(&self, interface: u32, extensions: Extensions) -> Option<Rrep> {
        let node = &self.node;
        let address = node.interface(interface)?.addresses[0];
        (!node.is_rebooting(self.now)).then(|| hello(address, node.seq, extensions, &self.config))
    }

    /// A hello to one neighbour, which the link layer or a RREP-ACK must acknowledge.
    fn probe(&mut self, neighbour: Neighbour) {
        self.state.links.note_probed(neighbour, self.now);
        let ack_required = self.expect_ack(neighbour);
        if let Some(mut hello) = self.hello(neighbour.interface, Extensions::default()) {
            if ack_required {
                // ns-3's own AODV acknowledges only what looks like a reply for itself.
                hello.originator = neighbour.address;
                hello.flags = Flags(Rrep::ACK_REQUIRED.0 | Rrep::PROBE.0);
            }
            self.transmit(neighbour, Frame::control(&Message::Hello(hello), 1));
        }
    }

    /// Starts the wait for a RREP-ACK, if the link needs one. Returns whether it does.
    pub(super) fn expect_ack(&mut self, to: Neighbour) -> bool {
        let interface = self.node.interface(to.interface);
        let needed = interface.is_some_and(|interface| !interface.acknowledged);
        if needed {
            self.state.links.expect_ack(to, self.now);
        }
        needed
    }

    pub(super) fn note_data_to(&mut self, next_hop: Neighbour) {
        self.watch(next_hop, self.active_until());
        self.stay_active(self.active_until());
    }

    pub(super) fn note_heard(&mut self, neighbour: Neighbour) {
        if self.state.links.note_heard(neighbour, self.now) {
            self.probe(neighbour);
        }
    }

    /// The link layer gave up on these frames.
    pub(super) fn note_failed(&mut self, to: Neighbour, frames: Vec<Frame>) {
        if self.state.links.note_failed(to, self.now) {
            // Long enough, on average, for a hidden sender to finish a burst.
            let until = self.now + self.jitter(self.config.node_traversal_time);
            self.state.links.pause(to, frames, until);
        } else {
            self.lose_link(to, frames);
        }
    }

    /// Drops the packets among frames that failed, and concludes nothing about the link.
    pub(super) fn drop_failed(&mut self, frames: Vec<Frame>) {
        for frame in frames {
            if let Frame::Data(packet) = frame {
                self.drop(packet, DropReason::LinkBroken);
            }
        }
    }

    /// Tells the protocol, and then returns to it the packets that were bound for the neighbour.
    pub(super) fn lose_link(&mut self, neighbour: Neighbour, frames: Vec<Frame>) {
        let loss = self.state.links.lose(neighbour, self.now);
        if loss.is_new_break {
            self.trace(Trace::LinkLost(neighbour));
        }
        self.events.push_back(Event::LinkLost(neighbour));
        self.return_packets(neighbour, frames.into_iter().chain(loss.frames));
    }

    /// Gives the protocol the packets among frames that have not reached a neighbour.
    pub(super) fn return_packets(
        &mut self,
        neighbour: Neighbour,
        frames: impl IntoIterator<Item = Frame>,
    ) {
        for frame in frames {
            if let Frame::Data(mut packet) = frame {
                packet.failed_hop = Some(neighbour);
                packet.came_back = true;
                packet.in_broadcast = false;
                self.events.push_back(Event::Data(packet));
            }
        }
    }

    pub(super) fn advance_links(&mut self) {
        while let Some((neighbour, duty)) =
            (self.state.links).pop_due(self.now, |link| self.node.is_acknowledged(link))
        {
            match duty {
                Duty::Probe => self.probe(neighbour),
                Duty::GiveUp => self.lose_link(neighbour, Vec::new()),
                Duty::Resend(frames) => {
                    for frame in frames {
                        if frame.kind() != "RERR" || self.state.outbox.admits_rerr(self.now) {
                            self.transmit(neighbour, frame);
                        }
                    }
                }
            }
        }
    }
}

/// Searches, and the packets that wait.
impl Context {
    /// Takes the next step of one search that is due. Returns whether there was one.
    pub(super) fn advance_search(&mut self) -> bool {
        // One that packets wait for goes before those in the background.
        let is_urgent = |search: &Search| self.state.buffer.holds(search.destination);
        match self
            .state
            .searches
            .pop_due(self.now, self.node.quiet_until, is_urgent)
        {
            None => return false,
            Some(Due::Failure(search)) => self.fail_search(search),
            Some(Due::Request {
                search,
                ttl,
                is_first,
            }) => {
                if is_first {
                    self.trace(Trace::Discovery(search, Stage::Started));
                }
                self.events.push_back(Event::RequestDue(search, ttl));
            }
        }
        true
    }

    /// Returns when the search sent its last request. One that sent none leaves no trace.
    pub(super) fn end_search(&mut self, search: Search, stage: Stage) -> Option<Instant> {
        let last_request = self.state.searches.end(search)?;
        self.trace(Trace::Discovery(search, stage));
        Some(last_request)
    }

    /// Drops the packets that the search was for, and offers the others to the protocol again.
    fn fail_search(&mut self, search: Search) {
        let last_request = self.end_search(search, Stage::Failed);
        self.events.push_back(Event::SearchFailed(search));
        for packet in self.state.buffer.take(search.destination) {
            let in_vain = if self.is_own(packet.flow.source) {
                // Section 6.3 would drop later packets too, but they have not had their chance.
                let had_chance = packet.held_since <= last_request;
                search == Search::route(packet.flow)
                    && (had_chance || !self.config.keep_late_packets)
            } else {
                search != Search::route(search.flow())
            };
            if in_vain {
                self.drop(packet, DropReason::DiscoveryFailed);
            } else {
                self.events.push_back(Event::Data(packet));
            }
        }
    }

    /// Offers the packets held for a destination to the protocol again.
    pub(super) fn release(&mut self, destination: Ipv4Addr) {
        let packets = self.state.buffer.take(destination);
        self.events.extend(packets.into_iter().map(Event::Data));
    }

    pub(super) fn waiting_since(&mut self, packet: &Packet) -> Instant {
        let is_own = self.is_own(packet.flow.source);
        self.state.buffer.waiting_since(packet, is_own, self.now)
    }

    /// Keeps a packet that met a break for a while, and asks nobody for a route.
    pub(super) fn strand(&mut self, packet: Packet) {
        let since = self.waiting_since(&packet);
        if let Some(refused) = self.state.stranded.keep(packet, since, self.now) {
            self.drop(refused, DropReason::LinkBroken);
        }
    }

    /// Offers the stranded packets for a destination to the protocol again, after news of it.
    pub(super) fn offer_stranded(&mut self, destination: Ipv4Addr) {
        while let Some(packet) = self.state.stranded.pop(destination) {
            self.events.push_back(Event::Data(packet));
        }
    }

    /// Drops a packet that this node has already had.
    pub(super) fn drop_copy(&mut self, packet: Packet) {
        self.actions
            .push(Action::DropCopy(packet.handle, DropReason::Duplicate));
    }

    /// Drops the packets that have waited too long, and forgets those that passed long ago.
    pub(super) fn expire_packets(&mut self) {
        self.state.delivered.expire(self.now);
        self.state.relayed.expire(self.now);
        while let Some(packet) = self.state.buffer.pop_expired(self.now) {
            self.drop(packet, DropReason::BufferTimeout);
        }
        while let Some(packet) = self.state.stranded.pop_expired(self.now) {
            self.drop(packet, DropReason::LinkBroken);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Values;
    use crate::router::{Config, Interface, Needs};
    use crate::wire::Rerr;

    #[test]
    fn s6_14_an_error_leaves_only_by_interfaces_with_precursors() {
        let config = Config::new(&Values::defaults(Config::declared())).unwrap();
        let mut cx = Context::new(config, Needs::NOTHING, 1);
        let address = |interface: u32, host| [10, 0, interface as u8, host].into();
        cx.node.interfaces = Vec::from([1, 2, 3].map(|index| Interface {
            index,
            addresses: vec![address(index, 1)],
            acknowledged: true,
        }));
        let precursors = [(1, 2), (3, 2), (3, 3)].map(|(interface, host)| Neighbour {
            address: address(interface, host),
            interface,
        });
        cx.send_rerr(&Message::Rerr(Rerr::default()), &precursors.into());
        cx.now = cx.now + cx.config.max_jitter;
        cx.flush_outbox();

        let targets = cx.actions.iter().map(|action| match action {
            Action::SendControl { to, .. } => *to,
            other => panic!("{other:?}"),
        });
        let due = [
            Target::Neighbour(precursors[0]),
            Target::Broadcast { interface: 3 },
        ];
        assert_eq!(targets.collect::<Vec<_>>(), due);
    }
}
