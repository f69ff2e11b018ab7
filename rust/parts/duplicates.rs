//! Telling the first copy of a packet from later ones, in bounded memory.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use crate::types::{DatagramId, Instant};

/// The most packets that are remembered, however fast they come.
const CAPACITY: usize = 4096;

/// The protocol, the identification counted on past its wrap, and the fragment offset.
type Name = (u8, i64, u16);

/// The latest packets of one flow.
#[derive(Debug)]
pub(crate) struct DuplicateFilter {
    memory: Duration,
    at_least: usize,
    /// The last identification of each protocol, since IP numbers each by itself.
    last: BTreeMap<u8, i64>,
    names: BTreeSet<Name>,
    by_age: VecDeque<(Instant, Name)>,
}

impl DuplicateFilter {
    /// Remembers each packet for `memory`, and the last `at_least` packets whatever their age.
    pub const fn new(memory: Duration, at_least: usize) -> Self {
        Self {
            memory,
            at_least,
            last: BTreeMap::new(),
            names: BTreeSet::new(),
            by_age: VecDeque::new(),
        }
    }

    /// Whether the packet is new. If so, it is remembered.
    pub fn first_time(&mut self, id: DatagramId, now: Instant) -> bool {
        while let Some(&(at, name)) = self.by_age.front()
            && (self.by_age.len() >= CAPACITY
                || self.by_age.len() > self.at_least && at + self.memory <= now)
        {
            self.by_age.pop_front();
            self.names.remove(&name);
        }
        // Of all the numbers that end in these 16 bits, it is the nearest to the last one.
        let last = self.last.entry(id.protocol).or_default();
        *last += i64::from(id.identification.wrapping_sub(*last as u16).cast_signed());

        let name = (id.protocol, *last, id.fragment_offset);
        let new = self.names.insert(name);
        if new {
            self.by_age.push_back((now, name));
        }
        new
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: Duration = Duration::from_secs(1);

    const fn id(protocol: u8, number: u32, fragment_offset: u16) -> DatagramId {
        DatagramId {
            protocol,
            identification: number as u16,
            fragment_offset,
        }
    }

    #[test]
    fn protocols_and_fragments_are_told_apart() {
        let mut filter = DuplicateFilter::new(SECOND, 0);
        let ids = [id(17, 7, 0), id(6, 7, 0), id(17, 7, 8), id(6, 30_000, 0)];
        assert!(ids.iter().all(|id| filter.first_time(*id, Instant::ZERO)));
        assert!(!ids.iter().any(|id| filter.first_time(*id, Instant::ZERO)));
    }

    #[test]
    fn it_stays_bounded_and_exact_across_the_wrap() {
        // With a step of 64 it still holds the very number that comes round again.
        for step in [1, 64] {
            let mut filter = DuplicateFilter::new(SECOND, 0);
            let mut first_time = |number| filter.first_time(id(17, number, 0), Instant::ZERO);
            for number in (0..400_000u32).step_by(step) {
                assert!(first_time(number), "{number}");
                assert!(!first_time(number.saturating_sub(640)), "{number}");
            }
            assert!(filter.names.len().max(filter.by_age.len()) <= CAPACITY);
        }
    }

    #[test]
    fn only_the_last_packets_outlive_its_memory() {
        let mut filter = DuplicateFilter::new(SECOND, 1);
        assert!(filter.first_time(id(17, 1, 0), Instant::ZERO));
        assert!(filter.first_time(id(17, 2, 0), Instant::ZERO));
        assert!(!filter.first_time(id(17, 2, 0), Instant::ZERO + SECOND));
        assert!(filter.first_time(id(17, 1, 0), Instant::ZERO + SECOND));
    }
}
