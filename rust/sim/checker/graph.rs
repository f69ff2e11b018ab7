//! Small undirected graphs.

use std::fmt;

pub(super) const MOST_NODES: usize = 5;

/// One bit for each pair of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Graph {
    pub nodes: usize,
    links: u16,
}

fn bit(a: usize, b: usize) -> u16 {
    let (low, high) = (a.min(b), a.max(b));
    u16::from(a != b) << (high * high.saturating_sub(1) / 2 + low)
}

impl Graph {
    /// Every connected graph on that many numbered nodes.
    pub fn all(nodes: usize) -> impl Iterator<Item = Self> {
        let graphs = (0..1 << (nodes * (nodes - 1) / 2)).map(move |links| Self { nodes, links });
        graphs.filter(Self::is_connected)
    }

    pub fn has(self, a: usize, b: usize) -> bool {
        self.links & bit(a, b) != 0
    }

    pub fn cut(&mut self, a: usize, b: usize) {
        self.links &= !bit(a, b);
    }

    pub fn join(&mut self, a: usize, b: usize) {
        self.links |= bit(a, b);
    }

    pub fn pairs(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.nodes).flat_map(move |a| (a + 1..self.nodes).map(move |b| (a, b)))
    }

    pub fn links(self) -> impl Iterator<Item = (usize, usize)> {
        self.pairs().filter(move |&(a, b)| self.has(a, b))
    }

    pub fn neighbours(self, node: usize) -> impl Iterator<Item = usize> {
        (0..self.nodes).filter(move |&other| self.has(node, other))
    }

    /// Whether it stands for all that differ from it only in the numbering of the inner nodes.
    pub fn is_first_of_its_shape(self) -> bool {
        let mut alike = vec![self];
        let mut next = 0;
        while let Some(&graph) = alike.get(next) {
            next += 1;
            let swapped = (2..self.nodes - 1).map(|node| graph.swapped(node - 1, node));
            let new: Vec<_> = swapped.filter(|graph| !alike.contains(graph)).collect();
            alike.extend(new);
        }
        alike.iter().all(|other| self <= *other)
    }

    fn swapped(self, a: usize, b: usize) -> Self {
        let swap = |node| {
            if node == a || node == b {
                a + b - node
            } else {
                node
            }
        };
        let links = self.links().map(|(x, y)| bit(swap(x), swap(y))).sum();
        Self { links, ..self }
    }

    fn is_connected(&self) -> bool {
        let mut reached = vec![0];
        while let Some(next) = (0..self.nodes)
            .find(|node| !reached.contains(node) && reached.iter().any(|&r| self.has(r, *node)))
        {
            reached.push(next);
        }
        reached.len() == self.nodes
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let links: Vec<_> = self.links().map(|(a, b)| format!("{a}-{b}")).collect();
        f.write_str(&links.join(" "))
    }
}

#[test]
fn there_are_as_many_as_are_known() {
    let counts = [2, 3, 4, 5].map(|nodes| Graph::all(nodes).count());
    assert_eq!(counts, [1, 4, 38, 728]);
    // By Burnside's lemma: 8 of the 38 are their own mirror image.
    let shapes = Graph::all(4).filter(|graph| graph.is_first_of_its_shape());
    assert_eq!(shapes.count(), (38 + 8) / 2);
}
