//! Finds the nodes near a place without a look at all the others.

use super::Place;

/// Nodes in square cells, of which only those with nodes take room. A cell holds all heights.
#[derive(Default)]
pub struct Grid {
    side_m: f64,
    /// Each node after its cell, sorted.
    nodes: Vec<([i64; 2], u32)>,
}

impl Grid {
    /// `places` is indexed by node.
    pub fn new(nodes: impl Iterator<Item = u32>, places: &[Place], reach_m: f64) -> Self {
        // The margin absorbs rounding, for a link of exactly that length.
        let side_m = reach_m * 1.001;
        let mut nodes = Vec::from_iter(nodes.map(|at| (cell(places[at as usize], side_m), at)));
        nodes.sort_unstable();
        Self { side_m, nodes }
    }

    /// All nodes within reach of a place, and some others.
    pub fn around(&self, place: Place) -> impl Iterator<Item = u32> {
        let [x, y] = cell(place, self.side_m);
        (x - 1..=x + 1).flat_map(move |x| {
            let start = |y| self.nodes.partition_point(|&(cell, _)| cell < [x, y]);
            let strip = &self.nodes[start(y - 1)..start(y + 2)];
            strip.iter().map(|&(_, node)| node)
        })
    }
}

fn cell([x, y, _]: Place, side_m: f64) -> [i64; 2] {
    [x, y].map(|metres| i64::from((metres / side_m).floor() as i32))
}
