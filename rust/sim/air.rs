//! Links, their faults, and the frames on them.

use std::collections::BTreeMap;
use std::time::Duration;

use mpaodv_core::types::{DatagramId, Flow, Instant};

use super::{PacketId, Transmission};

pub(super) const LINK_DELAY: Duration = Duration::from_millis(1);

/// One copy of a data packet.
#[derive(Clone, Debug)]
pub(super) struct Datagram {
    pub id: PacketId,
    pub flow: Flow,
    /// The nodes that it has been at, the source first.
    pub path: Vec<usize>,
    /// Whether its last hop was a broadcast.
    pub in_broadcast: bool,
}

impl Datagram {
    pub fn header(&self) -> DatagramId {
        DatagramId::whole(self.id.0 as u64)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Payload {
    Control { ttl: u8, bytes: Vec<u8> },
    Data(Datagram),
}

pub(super) type Filter = Box<dyn FnMut(&Transmission, usize) -> bool>;
type InRange = Box<dyn Fn(Instant, usize, usize) -> bool>;
type Motion = Box<dyn Fn(Instant, usize) -> [[f64; 3]; 2]>;

pub(super) struct Air {
    /// The delay of each link, by sender and receiver.
    pub links: BTreeMap<(usize, usize), Duration>,
    /// In place of `links`: how many nodes there are, and which are in range at a time.
    pub field: Option<(usize, InRange)>,
    /// In a study: each node's position and velocity at a time.
    pub motion: Option<Motion>,
    pub loss: f64,
    pub duplication: f64,
    pub ack_loss: f64,
    pub jitter: Duration,
    pub lose_if: Option<Filter>,
    pub lose_ack_if: Option<Filter>,
    pub acknowledged: bool,
    pub random: fastrand::Rng,
}

impl Air {
    pub fn new(seed: u64) -> Self {
        Self {
            links: BTreeMap::new(),
            field: None,
            motion: None,
            loss: 0.0,
            duplication: 0.0,
            ack_loss: 0.0,
            jitter: Duration::ZERO,
            lose_if: None,
            lose_ack_if: None,
            acknowledged: true,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    /// The delay from one node to another, if they are linked.
    pub fn link(&self, at: Instant, from: usize, to: usize) -> Option<Duration> {
        match &self.field {
            Some((_, in_range)) => (from != to && in_range(at, from, to)).then_some(LINK_DELAY),
            None => self.links.get(&(from, to)).copied(),
        }
    }

    pub fn hearers(&self, at: Instant, sender: usize) -> Vec<usize> {
        if let Some((nodes, _)) = self.field {
            return (0..nodes)
                .filter(|&to| self.link(at, sender, to).is_some())
                .collect();
        }
        let links = self.links.range((sender, 0)..=(sender, usize::MAX));
        links.map(|(&(_, hearer), _)| hearer).collect()
    }

    /// How much later a frame that arrives does so again, if it does.
    pub fn echo(&mut self) -> Option<Duration> {
        let again = self.duplication > 0.0 && self.random.f64() < self.duplication;
        again.then(|| LINK_DELAY + self.jitter.mul_f64(self.random.f64()))
    }

    /// Whether the sender of a unicast that has arrived is told that it failed.
    pub fn loses_ack(&mut self, frame: &Transmission, to: usize) -> bool {
        let filtered = self
            .lose_ack_if
            .as_mut()
            .is_some_and(|lose| lose(frame, to));
        filtered || self.ack_loss > 0.0 && self.random.f64() < self.ack_loss
    }

    /// How long a frame takes to reach a node, if it does.
    pub fn carry(&mut self, frame: &Transmission, to: usize) -> Option<Duration> {
        let delay = self.link(frame.at, frame.from, to)?;
        let filtered = self.lose_if.as_mut().is_some_and(|lose| lose(frame, to));
        let lost = filtered || self.random.f64() < self.loss;
        (!lost).then(|| delay + self.jitter.mul_f64(self.random.f64()))
    }
}
