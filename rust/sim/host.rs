//! The routers' host: it does for them what IP and the link layer do in ns-3.

use std::collections::BTreeMap;
use std::time::Duration;

use mpaodv_core::host::{Action, Frame, Handle, Input, Interface, Router, Target};
use mpaodv_core::router::{DropReason, Needs, Packet, Trace};
use mpaodv_core::types::{Instant, Neighbour};
use mpaodv_core::wire;

use super::air::{Datagram, Payload};
use super::sensors::Sensors;
use super::{DATA_TTL, Fate, INTERFACE, Network, Transmission, address, neighbour};

/// About how long 802.11b takes to exhaust its retries.
const GIVE_UP_AFTER: Duration = Duration::from_millis(30);

pub(super) struct Node {
    pub router: Router,
    pub sensors: Sensors,
    pub started_at: Instant,
    held: BTreeMap<Handle, Datagram>,
    handles: u64,
    wake_at: Option<Instant>,
    /// By receiver, a frame that is failing and those queued behind it.
    failing: BTreeMap<usize, Vec<Payload>>,
}

impl Node {
    pub fn new(router: Router) -> Self {
        Self {
            router,
            sensors: Sensors::default(),
            started_at: Instant::ZERO,
            held: BTreeMap::new(),
            handles: 0,
            wake_at: None,
            failing: BTreeMap::new(),
        }
    }

    pub fn is_idle(&self) -> bool {
        self.held.is_empty() && self.router.is_at_rest()
    }

    pub fn into_held(self) -> impl Iterator<Item = Datagram> {
        let failing = self
            .failing
            .into_values()
            .flatten()
            .filter_map(|payload| match payload {
                Payload::Data(datagram) => Some(datagram),
                Payload::Control { .. } => None,
            });
        self.held.into_values().chain(failing)
    }

    fn admit(&mut self, datagram: Datagram, previous_hop: Option<Neighbour>) -> Packet {
        let handle = Handle(self.handles);
        self.handles += 1;
        let ttl = DATA_TTL + 1 - datagram.path.len() as u8;
        let mut packet = Packet::new(handle, datagram.flow, datagram.header(), ttl, previous_hop);
        // In ns-3, only a node that overhears can tell.
        packet.in_broadcast = datagram.in_broadcast && self.router.needs().has(Needs::OVERHEARING);
        self.held.insert(handle, datagram);
        packet
    }

    fn take(&mut self, handle: Handle) -> Datagram {
        self.held.remove(&handle).expect("a handle is used once")
    }
}

pub(super) enum Happening {
    Arrival {
        from: usize,
        to: usize,
        payload: Payload,
    },
    Ack {
        sender: usize,
        receiver: usize,
    },
    GiveUp {
        sender: usize,
        receiver: usize,
    },
    Overheard(usize, Input),
    Wake(usize),
}

impl Happening {
    /// Whether it is a frame or its fate, other than a hello on its way.
    pub fn is_traffic(&self) -> bool {
        match self {
            Self::Wake(_) => false,
            Self::Arrival {
                payload: Payload::Control { bytes, .. },
                ..
            } => wire::kind(bytes) != "HELLO",
            _ => true,
        }
    }
}

impl Network {
    fn schedule(&mut self, at: Instant, happening: Happening) {
        self.scheduled += 1;
        self.agenda.insert((at, self.scheduled), happening);
    }

    fn schedule_arrival(&mut self, at: Instant, from: usize, to: usize, payload: Payload) {
        if let Some(later) = self.air.echo() {
            let payload = self.copy(&payload);
            self.schedule(at + later, Happening::Arrival { from, to, payload });
        }
        self.schedule(at, Happening::Arrival { from, to, payload });
    }

    pub(super) fn happen(&mut self, happening: Happening) {
        match happening {
            Happening::Arrival { from, to, payload } => self.arrive(from, to, payload),
            Happening::Ack { sender, receiver } => {
                self.feed(sender, Input::Acknowledged(neighbour(receiver)));
            }
            Happening::GiveUp { sender, receiver } => self.give_up(sender, receiver),
            Happening::Overheard(node, input) => self.feed(node, input),
            Happening::Wake(node) => {
                if self.nodes[node]
                    .wake_at
                    .take_if(|at| *at == self.now)
                    .is_some()
                {
                    self.feed(node, Input::Timeout);
                }
            }
        }
    }

    pub(super) fn bring_up(&mut self, node: usize) {
        self.nodes[node].sensors.wired = !self.air.acknowledged;
        let interface = Interface {
            index: INTERFACE,
            addresses: vec![address(node)],
            acknowledged: self.air.acknowledged,
        };
        self.feed(node, Input::Interfaces(vec![interface]));
    }

    pub(super) fn originate(&mut self, node: usize, datagram: Datagram) {
        if let Some(next_hop) = self.nodes[node].router.next_hop(self.now, datagram.flow) {
            self.feed(node, Input::Sent(datagram.flow, next_hop));
            return self.transmit(node, Target::Neighbour(next_hop), Payload::Data(datagram));
        }
        let packet = self.nodes[node].admit(datagram, None);
        self.feed(node, Input::Data(packet));
    }

    pub(super) fn arrive(&mut self, from: usize, to: usize, payload: Payload) {
        let from = neighbour(from);
        let input = match payload {
            Payload::Control { ttl, bytes } => Input::Control { from, ttl, bytes },
            Payload::Data(mut datagram) => {
                datagram.path.push(to);
                Input::Data(self.nodes[to].admit(datagram, Some(from)))
            }
        };
        self.feed(to, input);
    }

    fn give_up(&mut self, sender: usize, receiver: usize) {
        if let Some(failed) = self.nodes[sender].failing.remove(&receiver) {
            self.fail(sender, receiver, failed);
        }
    }

    /// Returns frames to the router that sent them.
    pub(super) fn fail(&mut self, sender: usize, receiver: usize, failed: Vec<Payload>) {
        let node = &mut self.nodes[sender];
        let frames = failed.into_iter().map(|payload| match payload {
            Payload::Control { ttl, bytes } => Frame::Control { ttl, bytes },
            Payload::Data(datagram) => Frame::Data(node.admit(datagram, None)),
        });
        let frames = frames.collect();
        self.feed(
            sender,
            Input::TxFailed {
                to: neighbour(receiver),
                frames,
            },
        );
    }

    /// Gives a router an input, after what its radio reports of it.
    fn feed(&mut self, node: usize, input: Input) {
        if let Some(motion) = &self.air.motion {
            let [position, velocity] = motion(self.now, node);
            self.set_motion(node, position, velocity);
        }
        let Node {
            router, sensors, ..
        } = &self.nodes[node];
        for report in sensors.reports(router.needs(), &input) {
            self.step(node, report);
        }
        self.step(node, input);
        let Node { router, held, .. } = &self.nodes[node];
        assert!(
            !self.checked || router.held().count() == held.len(),
            "node {node} has mislaid a packet"
        );
    }

    /// Runs a router and its actions.
    fn step(&mut self, node: usize, input: Input) {
        let Node {
            router, sensors, ..
        } = &mut self.nodes[node];
        router.set_readings(sensors.read(router.needs(), self.now, &input));
        let step = router.handle(self.now, input);
        if let Some(at) = step.deadline
            && self.nodes[node].wake_at.is_none_or(|wake_at| at < wake_at)
        {
            self.nodes[node].wake_at = Some(at);
            self.schedule(at, Happening::Wake(node));
        }
        for action in step.actions {
            match action {
                Action::SendControl { to, ttl, bytes } => {
                    self.transmit(node, to, Payload::Control { ttl, bytes })
                }
                Action::Forward { packet, to } => {
                    let mut datagram = self.nodes[node].take(packet);
                    datagram.in_broadcast = matches!(to, Target::Broadcast { .. });
                    if datagram.path.len() > DATA_TTL.into() {
                        self.end(&datagram, Fate::Dropped(DropReason::TtlExpired));
                    } else {
                        self.transmit(node, to, Payload::Data(datagram));
                    }
                }
                Action::Deliver(packet) => {
                    let datagram = self.nodes[node].take(packet);
                    self.deliver(node, datagram);
                }
                Action::Drop(packet, reason) | Action::DropCopy(packet, reason) => {
                    let datagram = self.nodes[node].take(packet);
                    self.end(&datagram, Fate::Dropped(reason));
                }
                Action::Copy { packet, copy } => {
                    let datagram = self.nodes[node].held[&packet].clone();
                    self.ledger[datagram.id.0].copies_under_way += 1;
                    self.nodes[node].held.insert(copy, datagram);
                }
                Action::Trace(trace) => {
                    if self.checked
                        && let Trace::RouteChanged(route) = &trace
                    {
                        self.assert_no_loop(node, route);
                    }
                    self.traces.push((self.now, node, trace));
                }
            }
        }
    }

    fn deliver(&mut self, node: usize, datagram: Datagram) {
        self.end(&datagram, Fate::Delivered);
        let record = &mut self.ledger[datagram.id.0];
        let first = *record.arrived_at.get_or_insert(self.now);
        let started_at = self.nodes[node].started_at;
        let has_restarted = started_at > Instant::ZERO && started_at >= first;
        assert!(
            !self.checked || record.arrivals.is_empty() || has_restarted,
            "node {node} has delivered a packet twice"
        );
        record.arrivals.push(datagram.path);
    }

    /// One copy of a packet is no more.
    pub(super) fn end(&mut self, datagram: &Datagram, fate: Fate) {
        let record = &mut self.ledger[datagram.id.0];
        record.copies_under_way -= 1;
        if fate == Fate::Dropped(DropReason::Duplicate) {
            record.discarded_copies += 1;
            // That does not explain a loss as well as the end of a copy that got farther.
            if matches!(record.last_loss, Fate::Dropped(_)) {
                return;
            }
        }
        record.last_loss = fate;
        record.lost_at = datagram.path.last().map(|&node| (self.now, node));
    }

    fn transmit(&mut self, from: usize, to: Target, payload: Payload) {
        let to = match to {
            Target::Neighbour(neighbour) => Some(super::node(neighbour.address)),
            Target::Broadcast { .. } => None,
        };
        if let Some(queue) = to.and_then(|to| self.nodes[from].failing.get_mut(&to)) {
            return queue.push(payload);
        }
        let (kind, ttl, bytes, packet) = match &payload {
            Payload::Control { ttl, bytes } => (
                self.settings.protocol().info.kind_of(bytes),
                *ttl,
                bytes.clone(),
                None,
            ),
            Payload::Data(datagram) => ("DATA", 0, Vec::new(), Some(datagram.id)),
        };
        let frame = Transmission {
            at: self.now,
            from,
            to,
            kind,
            ttl,
            bytes,
            packet,
        };
        let needs = self.nodes[from].router.needs();
        if to.is_some() && (needs.has(Needs::OVERHEARING) || needs.has(Needs::SIGNAL)) {
            self.leak(&frame, &payload, needs);
        }
        match to {
            Some(to) if self.air.acknowledged => self.send_acknowledged(&frame, to, payload),
            Some(to) => self.send_blind(&frame, &[to], &payload),
            None => self.send_blind(&frame, &self.air.hearers(self.now, from), &payload),
        }
        self.transmissions.push(frame);
    }

    /// Lets the sender's other neighbours overhear a unicast, or just measure its signal.
    fn leak(&mut self, frame: &Transmission, payload: &Payload, needs: Needs) {
        let from = neighbour(frame.from);
        let hearers = self.air.hearers(self.now, frame.from).into_iter();
        for hearer in hearers.filter(|&hearer| Some(hearer) != frame.to) {
            let input = match payload {
                _ if !needs.has(Needs::OVERHEARING) => {
                    match self.nodes[hearer].sensors.heard(needs, from) {
                        Some(heard) => heard,
                        None => continue,
                    }
                }
                Payload::Control { bytes, .. } => Input::OverheardControl {
                    from,
                    bytes: bytes.clone(),
                },
                Payload::Data(datagram) => Input::OverheardData {
                    from: Some(from),
                    flow: datagram.flow,
                    id: datagram.header(),
                },
            };
            if let Some(delay) = self.air.carry(frame, hearer) {
                self.schedule(self.now + delay, Happening::Overheard(hearer, input));
            }
        }
    }

    /// A link that cannot carry the acknowledgement does not carry the frame either.
    fn send_acknowledged(&mut self, frame: &Transmission, receiver: usize, payload: Payload) {
        let sender = frame.from;
        let two_way = self.air.link(self.now, receiver, sender).is_some();
        if let Some(delay) = self.air.carry(frame, receiver).filter(|_| two_way) {
            if !self.air.loses_ack(frame, receiver) {
                self.schedule(self.now + delay, Happening::Ack { sender, receiver });
                return self.schedule_arrival(self.now + delay, sender, receiver, payload);
            }
            let copy = self.copy(&payload);
            self.schedule_arrival(self.now + delay, sender, receiver, copy);
        }
        self.nodes[sender].failing.insert(receiver, vec![payload]);
        self.schedule(
            self.now + GIVE_UP_AFTER,
            Happening::GiveUp { sender, receiver },
        );
    }

    /// A second copy, which the ledger then expects an end of.
    pub(super) fn copy(&mut self, payload: &Payload) -> Payload {
        if let Payload::Data(datagram) = payload {
            self.ledger[datagram.id.0].copies_under_way += 1;
        }
        payload.clone()
    }

    fn send_blind(&mut self, frame: &Transmission, receivers: &[usize], payload: &Payload) {
        for &to in receivers {
            if let Some(delay) = self.air.carry(frame, to) {
                let copy = self.copy(payload);
                self.schedule_arrival(self.now + delay, frame.from, to, copy);
            }
        }
        if let Payload::Data(datagram) = payload {
            self.end(datagram, Fate::Lost);
        }
    }
}
