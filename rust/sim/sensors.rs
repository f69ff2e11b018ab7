//! Batteries and load, which are whatever a test says they are.

use mpaodv_core::router::{Needs, Readings};
use mpaodv_core::types::Instant;

use super::Network;

#[derive(Clone, Copy, Default)]
pub(super) struct Sensors {
    /// As of `since`.
    readings: Readings,
    since: Instant,
    busy_share: f64,
}

impl Sensors {
    fn at(&self, now: Instant) -> Readings {
        Readings {
            busy: self.readings.busy + (now - self.since).mul_f64(self.busy_share),
            ..self.readings
        }
    }

    /// As in ns-3, what a protocol does not ask for reads as nothing.
    pub fn read(&self, needs: Needs, now: Instant) -> Readings {
        let load = if needs.has(Needs::LOAD) {
            self.at(now)
        } else {
            Readings::default()
        };
        Readings {
            joules: self.readings.joules.filter(|_| needs.has(Needs::ENERGY)),
            ..load
        }
    }
}

impl Network {
    /// Gives a node a battery that reads that many joules from now on. Nothing drains it, and a
    /// node that reads 0 still works.
    ///
    /// # Panics
    /// If `joules` is negative or no number.
    pub fn set_energy(&mut self, node: usize, joules: f64) {
        assert!(joules >= 0.0, "a battery cannot hold {joules} J");
        self.nodes[node].sensors.readings.joules = Some(joules);
    }

    /// Has a node find its channel busy for that share of the time from now on, and its send queue
    /// that full. No frame is delayed or lost by it.
    ///
    /// # Panics
    /// Unless both are from 0 to 1.
    pub fn set_load(&mut self, node: usize, busy_share: f64, queue_fill: f64) {
        for share in [busy_share, queue_fill] {
            assert!((0.0..=1.0).contains(&share), "{share} is not from 0 to 1");
        }
        let sensors = &mut self.nodes[node].sensors;
        *sensors = Sensors {
            readings: Readings {
                queue_fill,
                ..sensors.at(self.now)
            },
            since: self.now,
            busy_share,
        };
    }
}
