//! Which nodes are near each other, without a look at every pair.

mod chain;
mod grid;
mod moving;

pub use chain::chain_exists;
pub use grid::Grid;
pub use moving::{Motion, MovingGrid};

/// x, y and the height, in metres.
pub type Place = [f64; 3];

/// Whether two places are within range of each other.
pub fn linked([x, y, z]: Place, [u, v, w]: Place, range_m: f64) -> bool {
    (u - x).powi(2) + (v - y).powi(2) + (w - z).powi(2) <= range_m * range_m
}

/// The length of the straight line between two places.
pub fn distance(from: Place, to: Place) -> f64 {
    let [x, y, z] = [0, 1, 2].map(|axis| to[axis] - from[axis]);
    x.hypot(y).hypot(z)
}
