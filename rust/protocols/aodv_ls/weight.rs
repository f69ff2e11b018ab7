//! The node weight X and the path score P (the paper's 2.1).

use std::cmp::Ordering;

use mpaodv_core::router::Context;
use serde::{Deserialize, Serialize};

use super::Params;
use super::idle::IdleShare;
use crate::ranked::{Metric, Scored};

/// A weight in hundredths, as it travels.
pub(super) type Weight = u16;

const IDLE: Weight = 3000;

pub(super) fn hundredths(weight: f64) -> Weight {
    (100.0 * weight).round() as Weight
}

/// X = 10 × (idle share + (1 - send queue fill) + (1 - receive queue fill)).
fn weight(idle_share: f64, send_fill: f64, receive_fill: f64) -> Weight {
    let terms = [idle_share, 1.0 - send_fill, 1.0 - receive_fill];
    hundredths(10.0 * terms.iter().map(|term| term.clamp(0.0, 1.0)).sum::<f64>())
}

/// The minimum and the sum of X over a path's relays.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Weights {
    x_min: Weight,
    w: u32,
}

impl Weights {
    const NO_RELAY: Self = Self { x_min: IDLE, w: 0 };

    fn with(self, x: Weight) -> Self {
        Self {
            x_min: self.x_min.min(x),
            w: self.w.saturating_add(x.into()),
        }
    }
}

/// P = α × Xmin + β × W / (h - 1), in millionths, so that rounding cannot break a tie.
fn score(Scored { value, hops }: Scored<Weights>, alpha: f64) -> u64 {
    let mean = match hops {
        0 | 1 => IDLE.into(),
        _ => f64::from(value.w) / f64::from(hops - 1),
    };
    (1e4 * (alpha * f64::from(value.x_min) + (1.0 - alpha) * mean)).round() as u64
}

/// This node's load.
#[derive(Debug)]
pub(super) struct Load {
    pub weight: Weight,
    pub overloaded: bool,
    idle: IdleShare,
    params: Params,
}

impl Load {
    pub fn new(params: Params) -> Self {
        Self {
            weight: IDLE,
            overloaded: false,
            idle: IdleShare::new(params.window),
            params,
        }
    }

    /// Takes in the latest readings.
    pub fn observe(&mut self, cx: &Context) {
        let readings = cx.readings();
        let idle_share = self.idle.update(cx.now(), readings.busy());
        // ns-3 has no receive queue. The packets that wait for a route stand in for it.
        self.weight = weight(idle_share, readings.queue_fill(), cx.buffer_fill());
        self.overloaded = self.is_overload(self.weight, self.overloaded);
    }

    /// Whether a node with that weight is overloaded, given whether it `was`.
    pub fn is_overload(&self, weight: Weight, was: bool) -> bool {
        let margin = if was { self.params.hysteresis } else { 0.0 };
        weight < hundredths(self.params.overload_weight + margin).min(IDLE)
    }
}

impl Metric for Load {
    type Value = Weights;

    fn start(&self, _: &Context) -> Weights {
        Weights::NO_RELAY
    }

    fn extend(&self, weights: Weights, _: &Context) -> Weights {
        weights.with(self.weight)
    }

    /// The highest P, and on a tie the shorter path (2.2.2).
    fn compare(&self, a: Scored<Weights>, b: Scored<Weights>) -> Ordering {
        let score = |path| score(path, self.params.alpha);
        score(a).cmp(&score(b)).then(b.hops.cmp(&a.hops))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_follow_the_formula() {
        for (idle_share, send_fill, receive_fill, x) in [
            (1.0, 0.0, 0.0, 3000),      // 10 × (1 + 1 + 1)
            (0.0, 1.0, 1.0, 0),         // 10 × (0 + 0 + 0)
            (0.5, 0.0, 0.0, 2500),      // 10 × (0.5 + 1 + 1)
            (0.2, 0.7, 0.0, 1500),      // 10 × (0.2 + 0.3 + 1)
            (0.6, 0.1, 0.25, 2250),     // 10 × (0.6 + 0.9 + 0.75)
            (0.375, 0.98, 0.125, 1270), // 10 × (0.375 + 0.02 + 0.875)
        ] {
            assert_eq!(weight(idle_share, send_fill, receive_fill), x);
        }
    }

    #[test]
    fn scores_follow_the_formula() {
        for (relays, alpha, p) in [
            (&[][..], 0.7, 30_000_000),
            (&[20.0], 0.7, 20_000_000),       // 0.7 × 20 + 0.3 × 20 / 1
            (&[30.0, 10.0], 0.7, 13_000_000), // 0.7 × 10 + 0.3 × 40 / 2
            (&[30.0, 10.0, 29.0], 0.7, 13_900_000), // 0.7 × 10 + 0.3 × 69 / 3
            (&[30.0, 10.0, 29.0], 1.0, 10_000_000), // 1 × 10
            (&[22.5, 12.7], 0.6, 14_660_000), // 0.6 × 12.7 + 0.4 × 35.2 / 2
            (&[30.0; 7], 0.7, 30_000_000),    // 0.7 × 30 + 0.3 × 210 / 7
        ] {
            let path = Scored {
                value: relays
                    .iter()
                    .map(|x| hundredths(*x))
                    .fold(Weights::NO_RELAY, Weights::with),
                hops: relays.len() as u8 + 1,
            };
            assert_eq!(score(path, alpha), p, "{relays:?}");
        }
    }
}
