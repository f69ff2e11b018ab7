//! Finding the key nodes of the chosen paths, and their pairs (the paper's 2.2 and 2.3).

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

use mpaodv_core::types::Flow;
use mpaodv_core::wire::Message;

use super::messages::{Joined, Pairs};

/// Each node from source to destination, with its neighbour list.
pub(super) type Path<'a> = Vec<(Ipv4Addr, &'a [Ipv4Addr])>;

/// A common neighbour of two paths.
#[derive(Debug)]
pub(super) struct KeyNode {
    #[cfg_attr(not(test), expect(dead_code))]
    pub address: Ipv4Addr,
    /// Its pairs on each of its paths, by the path's index. None, if it is not used.
    pub pairs: BTreeMap<usize, Pairs>,
}

/// The places on a path of the node before a key node and the node after it.
#[derive(Clone, Copy)]
struct Bypass {
    path: usize,
    before: usize,
    after: usize,
}

/// Every key node. At most `most` are used, those that bypass the most hops first, and none that
/// would close a cycle.
pub(super) fn find(paths: &[Path], most: usize) -> Vec<KeyNode> {
    let mut candidates: Vec<_> = common_neighbours(paths)
        .map(|node| (node, bypasses(node, paths)))
        .collect();
    candidates.sort_by_key(|(_, bypasses)| {
        Reverse(bypasses.iter().map(|b| b.after - b.before).sum::<usize>())
    });

    let links = paths.iter().flat_map(|path| path.windows(2));
    let mut graph = Graph(links.map(|link| (link[0].0, link[1].0)).collect());
    let mut used = 0;
    let mut key_nodes = Vec::new();
    for (address, bypasses) in candidates {
        let mut pairs = pairs(address, &bypasses, paths);
        if pairs.len() >= 2 && used < most && graph.add_unless_cyclic(&pairs) {
            used += 1;
        } else {
            pairs.clear();
        }
        key_nodes.push(KeyNode { address, pairs });
    }
    key_nodes
}

/// The nodes on no path that neighbour relays of two. The ends belong to all paths, and so do not
/// count.
fn common_neighbours(paths: &[Path]) -> impl Iterator<Item = Ipv4Addr> {
    let mut beside = BTreeMap::<Ipv4Addr, BTreeSet<usize>>::new();
    for (index, path) in paths.iter().enumerate() {
        for node in path[1..path.len() - 1].iter().flat_map(|relay| relay.1) {
            beside.entry(*node).or_default().insert(index);
        }
    }
    for (node, _) in paths.iter().flatten() {
        beside.remove(node);
    }
    let common = beside.into_iter().filter(|(_, paths)| paths.len() >= 2);
    common.map(|(node, _)| node)
}

/// On each path where it has two neighbours, a relay among them: the earliest and the latest.
fn bypasses(key_node: Ipv4Addr, paths: &[Path]) -> Vec<Bypass> {
    let bypass = |(index, path): (usize, &Path)| {
        let places: Vec<_> = (0..path.len())
            .filter(|&place| path[place].1.contains(&key_node))
            .collect();
        match places[..] {
            [0, after] if after == path.len() - 1 => None,
            [before, .., after] => Some(Bypass {
                path: index,
                before,
                after,
            }),
            _ => None,
        }
    };
    paths.iter().enumerate().filter_map(bypass).collect()
}

fn pairs(key_node: Ipv4Addr, bypasses: &[Bypass], paths: &[Path]) -> BTreeMap<usize, Pairs> {
    let fewest = bypasses.iter().map(|b| paths[b.path].len() - b.after).min();
    let hops = u8::try_from(fewest.unwrap_or_default()).unwrap_or(u8::MAX);
    let on_path = |bypass: &Bypass| Pairs {
        before: paths[bypass.path][bypass.before].0,
        key_node,
        after: paths[bypass.path][bypass.after].0,
        hops,
    };
    bypasses.iter().map(|b| (b.path, on_path(b))).collect()
}

/// Who forwards to whom.
struct Graph(BTreeSet<(Ipv4Addr, Ipv4Addr)>);

impl Graph {
    /// Adds one key node, unless a node after it leads to a node before it.
    fn add_unless_cyclic(&mut self, pairs: &BTreeMap<usize, Pairs>) -> bool {
        let mut reached = BTreeSet::new();
        let mut ahead: Vec<_> = pairs.values().map(|pairs| pairs.after).collect();
        while let Some(node) = ahead.pop() {
            if reached.insert(node) {
                let links = (node, Ipv4Addr::UNSPECIFIED)..=(node, Ipv4Addr::BROADCAST);
                ahead.extend(self.0.range(links).map(|(_, next)| next));
            }
        }
        let acyclic = !pairs.values().any(|pairs| reached.contains(&pairs.before));
        if acyclic {
            let links = |p: &Pairs| [(p.before, p.key_node), (p.key_node, p.after)];
            self.0.extend(pairs.values().flat_map(links));
        }
        acyclic
    }
}

/// A node that has joined a path is a key node, and one that passes a reply on lies on a path itself.
pub(super) fn key_node_shown_by(message: &Message) -> Option<(Flow, bool)> {
    match message {
        Message::Rrep(rrep) => Some((rrep.flow(), false)),
        Message::Custom(custom) => Some((custom.parse::<Joined>().ok()??.flow, true)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter is a node. `beside` gives nodes their neighbours, as in `M:IJ`. The result has
    /// each key node with, for each path, its index, the node before and the node after.
    fn key_nodes(paths: &str, beside: &str, most: usize) -> Vec<String> {
        let address = |letter: char| Ipv4Addr::from(u32::from(letter));
        let letter = |address: Ipv4Addr| char::from(address.octets()[3]);
        let mut lists = BTreeMap::<char, Vec<Ipv4Addr>>::new();
        for word in beside.split(' ') {
            let node = address(word.chars().next().unwrap());
            for neighbour in word[2..].chars() {
                lists.entry(neighbour).or_default().push(node);
            }
        }
        let with_list = |node| (address(node), lists.get(&node).map_or(&[][..], |l| &l[..]));
        let paths: Vec<Path> = paths
            .split(' ')
            .map(|path| path.chars().map(with_list).collect())
            .collect();
        let describe = |key_node: KeyNode| {
            let pairs = key_node.pairs.iter();
            pairs.fold(letter(key_node.address).to_string(), |text, (path, p)| {
                format!("{text} {path}{}{}", letter(p.before), letter(p.after))
            })
        };
        find(&paths, most).into_iter().map(describe).collect()
    }

    #[test]
    fn the_papers_example_has_key_nodes_m_n_and_g() {
        let found = key_nodes(
            "SWXYZD SAEILOD SBFJPQD SCHKTRD",
            "U:S V:S I:F F:I J:H H:J M:IJOP N:JKPR G:JK",
            32,
        );
        assert_eq!(found, ["M 1IO 2JP", "N 2JP 3KR", "G"]);
    }

    #[test]
    fn a_neighbour_of_one_path_or_of_the_ends_is_no_key_node() {
        assert!(key_nodes("SabD ScdD", "X:ab Y:SD Z:Sab", 32).is_empty());
    }

    #[test]
    fn a_relay_is_no_key_node() {
        assert!(key_nodes("SabD ScdD SefD", "c:abef", 32).is_empty());
    }

    #[test]
    fn an_end_may_be_the_node_before_or_after() {
        let found = key_nodes("SabD ScdD", "X:Sac Y:bdD", 32);
        assert_eq!(found, ["X 0Sa 1Sc", "Y 0bD 1dD"]);
    }

    #[test]
    fn a_path_with_one_neighbour_is_not_among_its_paths() {
        assert_eq!(key_nodes("SabD ScdD SefD", "X:abcef", 32), ["X 0ab 2ef"]);
        assert_eq!(key_nodes("SabD ScdD", "X:abc", 32), ["X"]);
    }

    #[test]
    fn a_key_node_that_would_close_a_cycle_is_skipped() {
        // X leads from c to f, and Y would lead from g back to b.
        let found = key_nodes("SabcdD SefghD", "X:cdef Y:abgh", 32);
        assert_eq!(found, ["X 0cd 1ef", "Y"]);
    }

    #[test]
    fn the_limit_keeps_those_that_bypass_the_most() {
        let found = key_nodes("SabcD SefgD", "X:abef Y:aceg", 1);
        assert_eq!(found, ["Y 0ac 1eg", "X"]);
    }
}
