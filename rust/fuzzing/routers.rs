//! Four routers, and a host that does whatever the script says.
//!
//! The script may hand any frame that was sent to any node, at any time, as often as it likes, and
//! changed. So each protocol's own messages arise without the script knowing their formats.

use std::time::Duration;

use mpaodv_core::host::{Frame, Input, Sample, Target};
use mpaodv_core::router::{Needs, Signal, ms};
use mpaodv_core::types::{DatagramId, Flow, Instant, Neighbour};

use super::script::Script;
use super::station::{Payload, Station, address, interface, neighbour};
use crate::registry::{self, Blueprint, Settings};

const NODES: usize = 4;
/// The most frames that the script can choose from, and the most that one choice sets off.
const FRAMES: usize = 32;

/// A protocol, its attributes, and inputs for its routers.
pub fn routers(bytes: &[u8]) {
    routers_of(registry::protocols(), bytes);
}

pub(super) fn routers_of(protocols: &'static [Blueprint], bytes: &[u8]) {
    let mut script = Script(bytes);
    let defaults = protocols[script.below(protocols.len())].settings();
    let settings = change_attributes(&defaults, &mut script);
    let mut host = Host {
        stations: std::array::from_fn(|node| Station::new(&settings, node)),
        readings: Default::default(),
        air: Vec::new(),
        now: Instant::ZERO,
        script,
    };
    while !host.script.is_over() {
        host.act();
    }
    // Attributes can make a router remember for days.
    if settings.iter().eq(defaults.iter()) {
        for station in &mut host.stations {
            station.assert_forgets(host.now, &settings);
        }
    }
}

fn change_attributes(defaults: &Settings, script: &mut Script) -> Settings {
    const VALUES: [&str; 9] = ["0", "1", "2", "3", "0.5", "255", "1ms", "90ms", "24h"];
    let names: Vec<_> = defaults.iter().map(|(name, _)| name).collect();
    let mut settings = defaults.clone();
    for _ in 0..script.pick(&[0, 0, 0, 1, 2, 4]) {
        let mut changed = settings.clone();
        let set = changed.set(script.pick(&names), script.pick(&VALUES));
        if set.and(changed.check()).is_ok() {
            settings = changed;
        }
    }
    settings
}

#[derive(Clone)]
struct Sent {
    sender: usize,
    to: Target,
    payload: Payload,
}

impl Sent {
    fn origin(&self) -> Neighbour {
        let (Target::Neighbour(Neighbour { interface, .. }) | Target::Broadcast { interface }) =
            self.to;
        neighbour(self.sender, interface)
    }
}

struct Host<'a> {
    stations: [Station; NODES],
    readings: [Sample; NODES],
    air: Vec<Sent>,
    now: Instant,
    script: Script<'a>,
}

impl Host<'_> {
    fn act(&mut self) {
        let node = self.script.below(NODES);
        match self.script.below(16) {
            0 | 1 => self.originate(node),
            2..=4 => self.run_faithfully(),
            5 | 6 => self.wait(),
            7..=9 => self.misdeliver(node),
            10 => self.fail(),
            11 => self.invent(node),
            12 => {
                let neighbour = self.any_neighbour();
                self.report_link(node, neighbour);
                self.feed(node, Input::Acknowledged(neighbour));
            }
            13 => {
                let up = self.script.pick(&[&[1][..], &[1, 2], &[2], &[]]).iter();
                let up = up.map(|&index| interface(node, index, self.script.flag()));
                let input = Input::Interfaces(up.collect());
                self.feed(node, input);
            }
            14 => self.change_readings(node),
            _ => {
                let (flow, id, from) = (self.any_flow(), self.any_id(), self.any_neighbour());
                let packet = self.stations[node].admit(flow, id, Some(from));
                let interface = from.interface;
                self.feed(
                    node,
                    Input::BroadcastData {
                        packet,
                        interface: Some(interface),
                    },
                );
            }
        }
    }

    fn needs(&self, need: Needs) -> bool {
        self.stations[0].router.needs().has(need)
    }

    fn change_readings(&mut self, node: usize) {
        let (moves, readings) = (self.needs(Needs::MOTION), &mut self.readings[node]);
        readings.joules = self.script.pick(&[None, Some(0.0), Some(0.7), Some(1e300)]);
        readings.busy = (self.now - Instant::ZERO) * self.script.pick(&[0, 1, 2]) / 2;
        readings.queue_fill = self.script.pick(&[0.0, 0.5, 1.0]);
        if moves {
            let is_placed = self.script.flag();
            let mut vector = || [(); 3].map(|()| self.script.pick(&[0.0, -1.5, 200.0, 1e300]));
            readings.position = is_placed.then(&mut vector);
            readings.velocity = is_placed.then(vector);
        }
    }

    fn any_signal(&mut self) -> Option<Signal> {
        (self.needs(Needs::SIGNAL) && self.script.below(4) > 0).then(|| {
            let mut power = || self.script.pick(&[-60.0, -82.0, -94.0, -1e3, 0.0, 1e3]);
            Signal::new(power(), power())
        })
    }

    fn report_link(&mut self, node: usize, to: Neighbour) {
        if let Some(signal) = self.any_signal() {
            self.feed(node, Input::Heard(to, signal));
        }
        if self.needs(Needs::ATTEMPTS) {
            let transmitted = Input::Transmitted {
                to,
                attempts: self.script.pick(&[1, 2, 7, u32::MAX]),
                acknowledged: self.script.flag(),
            };
            self.feed(node, transmitted);
        }
    }

    fn feed(&mut self, sender: usize, input: Input) {
        self.readings[sender].signal = self.any_signal();
        self.stations[sender]
            .router
            .set_readings(self.readings[sender]);
        for (to, payload) in self.stations[sender].feed(self.now, input).sent {
            if self.air.len() == FRAMES {
                self.air.remove(0);
            }
            self.air.push(Sent {
                sender,
                to,
                payload,
            });
        }
    }

    fn any_neighbour(&mut self) -> Neighbour {
        neighbour(
            self.script.below(NODES + 2),
            self.script.pick(&[1, 1, 1, 2]),
        )
    }

    fn any_flow(&mut self) -> Flow {
        Flow {
            source: self.any_neighbour().address,
            destination: self.any_neighbour().address,
        }
    }

    fn any_id(&mut self) -> DatagramId {
        let serial = self.script.byte().into();
        let (start, end) = self
            .script
            .pick(&[(0, DatagramId::END), (0, 8), (8, DatagramId::END)]);
        DatagramId::fragment(serial, start, end)
    }

    fn any_frame(&mut self) -> Option<Sent> {
        let index = self.script.below(self.air.len().max(1));
        self.air.get(index).cloned()
    }

    fn originate(&mut self, node: usize) {
        let flow = Flow {
            source: address(node, 1),
            destination: self.any_neighbour().address,
        };
        if let Some(next_hop) = self.stations[node].router.next_hop(self.now, flow) {
            self.feed(node, Input::Sent(flow, next_hop));
        }
        for _ in 0..self.script.pick(&[1, 1, 1, 1, 1, 2, 3, 70]) {
            let id = self.any_id();
            let mut packet = self.stations[node].admit(flow, id, None);
            packet.bound_to = (id.serial == 255).then_some(2);
            self.feed(node, Input::Data(packet));
        }
    }

    fn wait(&mut self) {
        let millis = self
            .script
            .pick(&[1, 10, 50, 300, 1000, 3000, 6000, 20_000]);
        self.wait_for(ms(millis));
    }

    /// Stops early after many timeouts.
    fn wait_for(&mut self, time: Duration) {
        let end = self.now + time;
        for _ in 0..FRAMES {
            let deadlines = (0..NODES).filter_map(|n| Some((self.stations[n].deadline?, n)));
            let Some((at, node)) = deadlines.min().filter(|(at, _)| *at <= end) else {
                self.now = end;
                return;
            };
            self.now = at;
            self.feed(node, Input::Timeout);
        }
    }

    /// Carries frames as a sound network would, over the links that the script chooses.
    fn run_faithfully(&mut self) {
        let cut = self.script.byte();
        let is_linked = |a: usize, b: usize| {
            let (low, high) = (a.min(b), a.max(b));
            a != b && cut >> (high * (high - 1) / 2 + low) & 1 == 0
        };
        for _ in 0..=self.script.below(FRAMES) {
            if self.air.is_empty() {
                self.wait_for(ms(60));
                continue;
            }
            let sent = self.air.remove(0);
            for node in (0..NODES).filter(|&node| is_linked(sent.sender, node)) {
                match sent.to {
                    Target::Neighbour(to) if to != neighbour(node, to.interface) => {
                        self.overhear(node, sent.origin(), sent.payload.clone());
                    }
                    Target::Neighbour(to) => {
                        self.feed(sent.sender, Input::Acknowledged(to));
                        self.receive(node, sent.origin(), sent.payload.clone(), false);
                    }
                    _ => self.receive(node, sent.origin(), sent.payload.clone(), true),
                }
            }
        }
    }

    fn misdeliver(&mut self, node: usize) {
        let Some(mut sent) = self.any_frame() else {
            return;
        };
        if let Payload::Control { ttl, bytes } = &mut sent.payload {
            for _ in 0..self.script.below(4) {
                let at = self.script.below(bytes.len() + 1);
                let new = self.script.bytes(8);
                match self.script.below(8) {
                    0 => bytes.truncate(at),
                    1 => bytes.extend(new),
                    2 => *ttl = self.script.byte(),
                    _ => bytes
                        .iter_mut()
                        .skip(at)
                        .zip(new)
                        .for_each(|(a, b)| *a = *b),
                }
            }
        }
        let from = [sent.origin(), self.any_neighbour()][self.script.below(2)];
        match self.script.below(4) {
            0 => self.overhear(node, from, sent.payload),
            how => self.receive(node, from, sent.payload, how == 1),
        }
    }

    fn invent(&mut self, node: usize) {
        let payload = if self.script.flag() {
            Payload::Data(self.any_flow(), self.any_id())
        } else {
            let (ttl, bytes) = (self.script.byte(), self.script.bytes(256).to_vec());
            Payload::Control { ttl, bytes }
        };
        let from = self.any_neighbour();
        self.receive(node, from, payload, false);
    }

    fn fail(&mut self) {
        let Some(sent) = self.any_frame() else {
            return;
        };
        let Target::Neighbour(to) = sent.to else {
            return;
        };
        for _ in 0..=self.script.below(4) {
            let frames = vec![match sent.payload.clone() {
                Payload::Control { ttl, bytes } => Frame::Control { ttl, bytes },
                Payload::Data(flow, id) => {
                    Frame::Data(self.stations[sent.sender].admit(flow, id, None))
                }
            }];
            self.feed(sent.sender, Input::TxFailed { to, frames });
        }
    }

    fn receive(&mut self, node: usize, from: Neighbour, payload: Payload, in_broadcast: bool) {
        let station = &mut self.stations[node];
        let input = match payload {
            Payload::Control { ttl, bytes } => Input::Control { from, ttl, bytes },
            Payload::Data(flow, id) => {
                let mut packet = station.admit(flow, id, Some(from));
                packet.in_broadcast =
                    in_broadcast && station.router.needs().has(Needs::OVERHEARING);
                Input::Data(packet)
            }
        };
        self.feed(node, input);
    }

    fn overhear(&mut self, node: usize, from: Neighbour, payload: Payload) {
        let input = match payload {
            _ if !self.stations[node].router.needs().has(Needs::OVERHEARING) => return,
            Payload::Control { bytes, .. } => Input::OverheardControl { from, bytes },
            Payload::Data(flow, id) => {
                let from = Some(from);
                Input::OverheardData { from, flow, id }
            }
        };
        self.feed(node, input);
    }
}
