//! What a node has passed up, so that an application gets each datagram at most once.

use std::time::Duration;

use super::Config;
use super::state::Part;
use crate::parts::SoftState;
use crate::types::{DatagramId, Flow, Instant, earliest};

/// Queues below the router delay copies too, however short its own timeouts are set.
const LEAST_MEMORY: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub(super) struct Delivered {
    memory: Duration,
    /// A bit for each of 64 serial numbers in a row, which keeps a fast flow small.
    whole: SoftState<(Flow, u64), u64>,
    /// The bytes of the datagrams that are not complete, as sorted ranges that do not touch.
    /// Copies that crossed links of different MTUs are cut differently.
    parts: SoftState<(Flow, u64), Vec<(u16, u16)>>,
}

impl Delivered {
    pub fn new(config: &Config) -> Self {
        // A copy may wait for a route at its source, and again at a relay.
        let longest_wait = 2 * config.max_queue_time + config.path_discovery_time;
        Self {
            memory: longest_wait.max(LEAST_MEMORY),
            whole: SoftState::default(),
            parts: SoftState::default(),
        }
    }

    /// Whether every byte of the packet has been passed up.
    pub fn contains(&self, flow: Flow, id: DatagramId) -> bool {
        let (word, bit) = place(id);
        let covers = |&(start, end): &(u16, u16)| start <= id.start && id.end <= end;
        let (bits, parts) = (
            self.whole.get((flow, word)),
            self.parts.get((flow, id.serial)),
        );
        bits.is_some_and(|bits| bits & bit != 0) || parts.is_some_and(|p| p.iter().any(covers))
    }

    /// Whether the packet has bytes that are new. If so, they are remembered.
    pub fn first_time(&mut self, flow: Flow, id: DatagramId, now: Instant) -> bool {
        if self.contains(flow, id) {
            return false;
        }
        let mut parts = self.parts.remove((flow, id.serial)).unwrap_or_default();
        let (mut start, mut end) = (id.start, id.end);
        parts.retain(|&(from, to)| {
            let is_apart = to < start || end < from;
            if !is_apart {
                (start, end) = (start.min(from), end.max(to));
            }
            is_apart
        });
        if (start, end) == (0, DatagramId::END) {
            let (word, bit) = place(id);
            *self.whole.entry((flow, word), now + self.memory) |= bit;
        } else {
            parts.insert(parts.partition_point(|part| part.0 < start), (start, end));
            self.parts
                .insert((flow, id.serial), parts, now + self.memory);
        }
        true
    }

    pub fn expire(&mut self, now: Instant) {
        self.whole.expire(now);
        self.parts.expire(now);
    }
}

impl Part for Delivered {
    fn deadline(&self) -> Option<Instant> {
        earliest([self.whole.deadline(), self.parts.deadline()])
    }
}

const fn place(id: DatagramId) -> (u64, u64) {
    (id.serial / 64, 1 << (id.serial % 64))
}

#[cfg(test)]
mod tests {
    use std::net::Ipv4Addr;

    use super::*;
    use crate::params::Values;

    const END: u16 = DatagramId::END;
    const FLOW: Flow = Flow {
        source: Ipv4Addr::new(10, 0, 0, 1),
        destination: Ipv4Addr::new(10, 0, 0, 2),
    };

    fn delivered() -> Delivered {
        Delivered::new(&Config::new(&Values::defaults(Config::declared())).unwrap())
    }

    #[test]
    fn a_fast_flow_is_remembered_whole_in_little_room() {
        let mut delivered = delivered();
        let mut first_time = |n| delivered.first_time(FLOW, DatagramId::whole(n), Instant::ZERO);
        assert!((0..128_000).all(&mut first_time));
        assert!(!(0..128_000).any(first_time));
        assert_eq!(delivered.whole.len(), 2000);
    }

    #[test]
    fn a_fragment_is_a_copy_only_if_none_of_its_bytes_is_new() {
        let mut delivered = delivered();
        for (start, end, is_new) in [
            (0, 552, true),
            (0, 552, false),
            (1104, 1656, true),
            (0, 1480, true),
            (552, 1656, false),
            (2960, END, true),
            (0, END, true),
            (1656, 2960, false),
            (0, END, false),
        ] {
            let id = DatagramId {
                serial: 7,
                start,
                end,
            };
            let found = delivered.first_time(FLOW, id, Instant::ZERO);
            assert_eq!(found, is_new, "{start} to {end}");
        }
        assert_eq!(delivered.parts.len(), 0);
    }
}
