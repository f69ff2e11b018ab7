//! What the checker looks for.

use std::net::Ipv4Addr;

use mpaodv_core::registry::Disjoint;
use mpaodv_core::types::{Route, RouteState};

use crate::{address, node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Violation {
    /// Next hops form a cycle, or a packet goes round one.
    Loop,
    NumberFalls,
    NotDisjoint,
    /// A router has mislaid a packet, or keeps one for ever.
    Unaccounted,
    DeliveredTwice,
    /// A packet does not arrive although nothing went wrong.
    NotDelivered,
    NeverAtRest,
    Panic,
}

/// Whether those of a source's routes that still lead to the destination can do so apart.
/// A route goes on by next hops that were learnt with the same sequence number.
pub(super) fn are_disjoint(
    claim: Disjoint,
    tables: &[&[Route]],
    source: usize,
    destination: Ipv4Addr,
) -> bool {
    let own = tables[source].iter().filter(|route| {
        is_usable(route)
            && route.destination == destination
            && route.source.is_none_or(|only| only == address(source))
    });
    let ways: Vec<_> = own
        .map(|route| paths(tables, route, vec![source]))
        .filter(|paths| !paths.is_empty())
        .collect();
    can_choose(claim, &ways, &mut Vec::new())
}

fn can_choose<'a>(
    claim: Disjoint,
    ways: &'a [Vec<Vec<usize>>],
    taken: &mut Vec<&'a [usize]>,
) -> bool {
    let Some((paths, others)) = ways.split_first() else {
        return true;
    };
    paths.iter().any(|path| {
        let apart = taken.iter().all(|other| are_apart(claim, path, other));
        taken.push(path);
        let possible = apart && can_choose(claim, others, taken);
        taken.pop();
        possible
    })
}

fn are_apart(claim: Disjoint, a: &[usize], b: &[usize]) -> bool {
    let share_link = a.windows(2).any(|link| b.windows(2).any(|l| l == link));
    let share_relay = a[1..a.len() - 1].iter().any(|relay| b.contains(relay));
    !(share_link || share_relay && claim == Disjoint::Nodes)
}

fn is_usable(route: &Route) -> bool {
    matches!(route.state, RouteState::Active | RouteState::Spare)
}

fn paths(tables: &[&[Route]], route: &Route, mut path: Vec<usize>) -> Vec<Vec<usize>> {
    let next = node(route.next_hop.address);
    if path.contains(&next) {
        return Vec::new();
    }
    path.push(next);
    if next == node(route.destination) {
        return vec![path];
    }
    let name = |route: &Route| (route.source, route.destination, route.seq);
    let onward = tables[next]
        .iter()
        .filter(|on| is_usable(on) && name(on) == name(route));
    onward
        .flat_map(|on| paths(tables, on, path.clone()))
        .collect()
}

/// Whether a new line of a table is older than one that the table held for the same traffic.
pub(super) fn falls(table: &[Route], new: &Route) -> bool {
    // Alternate routes are overheard, and kept apart from the others.
    let kind = |r: &Route| (r.source, r.destination, r.state == RouteState::Alternate);
    let mut numbers = table
        .iter()
        .filter(|old| kind(old) == kind(new))
        .filter_map(|old| old.seq);
    numbers.any(|old| new.seq.is_none_or(|new| old.is_newer_than(new)))
}
