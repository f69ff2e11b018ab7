//! Batteries, load, motion, signals and attempts, which are whatever a test says they are.

use std::collections::BTreeMap;
use std::time::Duration;

use mpaodv_core::host::{Input, Sample};
use mpaodv_core::router::{Needs, Signal};
use mpaodv_core::types::{Instant, Neighbour};

use super::{Network, neighbour};

const USUAL_DBM: f64 = -60.0;
/// About that of an 802.11 radio on a quiet channel of 20 MHz.
const USUAL_NOISE_DBM: f64 = -94.0;
/// 802.11's default.
const RETRY_LIMIT: u32 = 7;

#[derive(Clone, Default)]
pub(super) struct Sensors {
    joules: Option<f64>,
    load: Load,
    motion: Option<Motion>,
    /// Whether the node's links are wires, which give neither signals nor attempts.
    pub wired: bool,
    noise_dbm: Option<f64>,
    /// By sender.
    dbm: BTreeMap<Neighbour, f64>,
    /// By receiver.
    attempts: BTreeMap<Neighbour, u32>,
}

#[derive(Clone, Copy, Default)]
struct Load {
    since: Instant,
    busy_before: Duration,
    busy_share: f64,
    queue_fill: f64,
}

impl Load {
    fn busy(self, now: Instant) -> Duration {
        self.busy_before + (now - self.since).mul_f64(self.busy_share)
    }
}

#[derive(Clone, Copy)]
struct Motion {
    since: Instant,
    start: [f64; 3],
    velocity: [f64; 3],
}

impl Motion {
    fn position(self, now: Instant) -> [f64; 3] {
        let seconds = (now - self.since).as_secs_f64();
        std::array::from_fn(|axis| self.start[axis] + self.velocity[axis] * seconds)
    }
}

impl Sensors {
    /// The readings for an input.
    pub fn read(&self, needs: Needs, now: Instant, input: &Input) -> Sample {
        Sample {
            joules: self.joules,
            busy: self.load.busy(now),
            queue_fill: self.load.queue_fill,
            signal: sender(input).and_then(|from| self.signal(needs, from)),
            position: self.motion.map(|motion| motion.position(now)),
            velocity: self.motion.map(|motion| motion.velocity),
        }
    }

    /// What the radio reports just before an input.
    pub fn reports(&self, needs: Needs, input: &Input) -> impl Iterator<Item = Input> + use<> {
        let outcome = match *input {
            _ if self.wired || !needs.has(Needs::ATTEMPTS) => None,
            Input::Acknowledged(to) => Some((to, true)),
            Input::TxFailed { to, .. } => Some((to, false)),
            _ => None,
        };
        let transmitted = outcome.map(|(to, acknowledged)| {
            let attempts = self.attempts.get(&to).copied().unwrap_or(1);
            Input::Transmitted {
                to,
                attempts: attempts.max(if acknowledged { 1 } else { RETRY_LIMIT }),
                acknowledged,
            }
        });
        let heard = sender(input).and_then(|from| self.heard(needs, from));
        heard.into_iter().chain(transmitted)
    }

    /// The report of a frame from that neighbour.
    pub fn heard(&self, needs: Needs, from: Neighbour) -> Option<Input> {
        Some(Input::Heard(from, self.signal(needs, from)?))
    }

    fn signal(&self, needs: Needs, from: Neighbour) -> Option<Signal> {
        (needs.has(Needs::SIGNAL) && !self.wired).then(|| {
            let dbm = self.dbm.get(&from).copied().unwrap_or(USUAL_DBM);
            Signal::new(dbm, self.noise_dbm.unwrap_or(USUAL_NOISE_DBM))
        })
    }
}

/// Whose frame has caused an input.
const fn sender(input: &Input) -> Option<Neighbour> {
    match input {
        Input::Control { from, .. }
        | Input::OverheardControl { from, .. }
        | Input::Acknowledged(from) => Some(*from),
        Input::OverheardData { from, .. } => *from,
        Input::Data(packet) => packet.previous_hop,
        _ => None,
    }
}

/// Readings. None of them delays or loses a frame, or makes or breaks a link.
impl Network {
    /// Gives a node a battery that reads that many joules from now on. Nothing drains it, and a
    /// node that reads 0 still works.
    ///
    /// # Panics
    /// If `joules` is negative or no number.
    pub fn set_energy(&mut self, node: usize, joules: f64) {
        assert!(joules >= 0.0, "a battery cannot hold {joules} J");
        self.sensors(node).joules = Some(joules);
    }

    /// Has a node find its channel busy for that share of the time from now on, and its send queue
    /// that full.
    ///
    /// # Panics
    /// Unless both are from 0 to 1.
    pub fn set_load(&mut self, node: usize, busy_share: f64, queue_fill: f64) {
        for share in [busy_share, queue_fill] {
            assert!((0.0..=1.0).contains(&share), "{share} is not from 0 to 1");
        }
        let since = self.now;
        let load = &mut self.sensors(node).load;
        *load = Load {
            since,
            busy_before: load.busy(since),
            busy_share,
            queue_fill,
        };
    }

    /// Has two nodes hear each other with that power from now on, in place of -60 dBm.
    ///
    /// # Panics
    /// If either node does not exist, or `dbm` is not finite.
    pub fn set_signal(&mut self, a: usize, b: usize, dbm: f64) {
        self.set_signal_one_way(a, b, dbm);
        self.set_signal_one_way(b, a, dbm);
    }

    /// As [`set_signal`](Self::set_signal), for what `to` hears of `from` alone.
    pub fn set_signal_one_way(&mut self, from: usize, to: usize, dbm: f64) {
        assert!(dbm.is_finite(), "a signal cannot have {dbm} dBm");
        self.sensors(from);
        self.sensors(to).dbm.insert(neighbour(from), dbm);
    }

    /// Has a node hear every frame over that much noise from now on, in place of -94 dBm.
    ///
    /// # Panics
    /// If `dbm` is not finite.
    pub fn set_noise(&mut self, node: usize, dbm: f64) {
        assert!(dbm.is_finite(), "noise cannot have {dbm} dBm");
        self.sensors(node).noise_dbm = Some(dbm);
    }

    /// Has each unicast from one node to another take that many attempts from now on, in place of
    /// one. A frame that fails takes at least 7.
    ///
    /// # Panics
    /// If either node does not exist, or `attempts` is 0.
    pub fn set_attempts(&mut self, from: usize, to: usize, attempts: u32) {
        assert!(attempts > 0, "a frame takes at least one attempt");
        self.sensors(to);
        self.sensors(from).attempts.insert(neighbour(to), attempts);
    }

    /// Puts a node at a position, in metres, from which it moves on at a velocity, in metres a
    /// second. Until then it has neither.
    ///
    /// # Panics
    /// If a coordinate is not finite.
    pub fn set_motion(&mut self, node: usize, position: [f64; 3], velocity: [f64; 3]) {
        for vector in [position, velocity] {
            assert!(
                vector.iter().all(|it| it.is_finite()),
                "{vector:?} is not finite"
            );
        }
        self.sensors(node).motion = Some(Motion {
            since: self.now,
            start: position,
            velocity,
        });
    }

    fn sensors(&mut self, node: usize) -> &mut Sensors {
        assert!(node < self.nodes.len(), "there is no node {node}");
        &mut self.nodes[node].sensors
    }
}
