//! Choosing node-disjoint paths (the paper's 2.2, the destination's steps 1 to 4).

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

/// Of the copies of a request, in order of arrival, those that get a reply, shortest first.
pub(super) fn choose<T>(
    mut copies: Vec<T>,
    relays_of: impl Fn(&T) -> &[Ipv4Addr],
    max_paths: u8,
    max_hops: u8,
) -> Vec<T> {
    copies.sort_by_key(|copy| relays_of(copy).len());
    let mut taken = BTreeSet::new();
    let mut chosen = Vec::new();
    for copy in copies {
        let relays = relays_of(&copy);
        // A second path without relays is the first again, heard on another interface.
        let fits = (1..max_hops.into()).contains(&relays.len())
            && chosen.len() < max_paths.into()
            && !relays.iter().any(|relay| taken.contains(relay));
        if chosen.is_empty() || fits {
            taken.extend(relays.iter().copied());
            chosen.push(copy);
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word is a path, and each letter a relay.
    fn chosen(offered: &str, max_paths: u8, max_hops: u8) -> String {
        let relays = |word: &str| word.chars().map(|c| u32::from(c).into()).collect();
        let copies: Vec<(&str, Vec<Ipv4Addr>)> =
            offered.split(' ').map(|w| (w, relays(w))).collect();
        let chosen = choose(copies, |copy| &copy.1, max_paths, max_hops);
        let words: Vec<_> = chosen.into_iter().map(|copy| copy.0).collect();
        words.join(" ")
    }

    #[test]
    fn a_path_that_shares_a_relay_is_skipped() {
        assert_eq!(chosen("ab ac ef", 6, 8), "ab ef");
    }

    #[test]
    fn fewer_hops_come_first_and_then_the_earlier() {
        assert_eq!(chosen("abc xy de c", 6, 8), "c xy de");
    }

    #[test]
    fn n_and_h_bound_all_but_the_shortest() {
        assert_eq!(chosen("a b c d", 3, 8), "a b c");
        assert_eq!(chosen("a bc def", 6, 3), "a bc");
        assert_eq!(chosen("abcd efgh", 6, 3), "abcd");
    }
}
