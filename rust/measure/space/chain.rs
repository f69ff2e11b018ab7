//! Whether a chain of links joins two nodes.

use std::ops::Range;

use super::Place;

/// A node and where it is.
type Placed = (u32, Place);

/// Whether links lead from `start` over any of the relays to `goal`. No link is longer than
/// `longest_m`. The time is linear in the relays, however dense they are, if most pairs that are so
/// near have a link.
pub fn chain_exists(
    [start, goal]: [Placed; 2],
    relays: Vec<Placed>,
    longest_m: f64,
    linked: impl Fn(Placed, Placed) -> bool,
) -> bool {
    let mut unseen = Unseen::new(relays, longest_m);
    let mut frontier = vec![start];
    while let Some(here) = frontier.pop() {
        if linked(here, goal) {
            return true;
        }
        unseen.take_near(here.1, |there| linked(here, there), &mut frontier);
    }
    false
}

/// Nodes in square cells no smaller than a link, so that a link ends in an adjacent cell. A cell
/// holds all heights. Unlike a [`Grid`](super::Grid), it gives each node only once.
struct Unseen {
    corner: [f64; 2],
    side_m: f64,
    /// The number of rows, and of columns.
    size: usize,
    /// In order of their cells.
    nodes: Vec<Placed>,
    /// For each cell, those of `nodes` that are not yet taken.
    cells: Vec<Range<usize>>,
}

impl Unseen {
    fn new(nodes: Vec<Placed>, longest_m: f64) -> Self {
        let along = |axis: usize| nodes.iter().map(move |(_, place)| place[axis]);
        let corner = [0, 1].map(|axis| along(axis).fold(f64::MAX, f64::min));
        let offsets = (0..2).flat_map(|axis| along(axis).map(move |at| at - corner[axis]));
        // No more cells than nodes, however far apart those are.
        let size = nodes.len().isqrt().max(1);
        // The margin absorbs rounding, for a link of exactly that length.
        let side_m = (offsets.fold(0.0, f64::max) / size as f64).max(longest_m * 1.001);
        let mut unseen = Self {
            corner,
            side_m,
            size,
            nodes: nodes.clone(),
            cells: vec![0..0; size * size],
        };
        let index = |[column, row]: [usize; 2]| row * size + column;
        let homes = Vec::from_iter(nodes.iter().map(|node| index(unseen.cell(node.1))));
        // A counting sort, which spares each cell an allocation.
        homes.iter().for_each(|&home| unseen.cells[home].end += 1);
        let mut start = 0;
        for cell in &mut unseen.cells {
            (*cell, start) = (start..start, start + cell.end);
        }
        for (node, home) in nodes.into_iter().zip(homes) {
            unseen.nodes[unseen.cells[home].end] = node;
            unseen.cells[home].end += 1;
        }
        unseen
    }

    /// A place outside the grid belongs to the nearest cell.
    fn cell(&self, place: Place) -> [usize; 2] {
        [0, 1].map(|i| (((place[i] - self.corner[i]) / self.side_m) as usize).min(self.size - 1))
    }

    fn take_near(&mut self, here: Place, wanted: impl Fn(Placed) -> bool, taken: &mut Vec<Placed>) {
        let around = |index: usize| index.saturating_sub(1)..(index + 2).min(self.size);
        let [columns, rows] = self.cell(here).map(around);
        for row in rows {
            for cell in &mut self.cells[row * self.size..][columns.clone()] {
                for index in cell.clone() {
                    if wanted(self.nodes[index]) {
                        taken.push(self.nodes[index]);
                        self.nodes[index] = self.nodes[cell.start];
                        cell.start += 1;
                    }
                }
            }
        }
    }
}
