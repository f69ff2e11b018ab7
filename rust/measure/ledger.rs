//! The fate of every data packet: sent = delivered + dropped + in flight + unaccounted.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::event::Step;
use super::{mean, milliseconds};

const DUPLICATE: &str = "routing_duplicate";
/// Nobody acknowledges a broadcast, so each is reported as this loss until a node takes it on.
const UNHEARD: &str = "unheard";

#[derive(Default)]
pub struct Ledger {
    /// In the order of sending.
    pub packets: Vec<Packet>,
}

pub struct Packet {
    pub flow: u32,
    pub sent_ns: i64,
    pub payload_bytes: u32,
    /// Known only once the run is over.
    pub reachable: bool,
    fate: Fate,
    /// Why a copy was last dropped, other than for being a duplicate.
    last_loss: Option<String>,
    transmissions: u64,
    /// Copies that a router dropped because another had come first.
    pub discarded_copies: u64,
}

/// Of a packet's first copy.
pub struct Arrival {
    pub time_ns: i64,
    pub path: Box<[u32]>,
}

enum Fate {
    Unknown,
    Dropped(String),
    InFlight,
    Delivered { first: Arrival, duplicates: u64 },
}

/// A closed ledger. `docs/metrics.md` defines each field.
#[derive(Default, Serialize, Deserialize)]
pub struct Totals {
    pub sent: u64,
    pub reachable: u64,
    pub delivered: u64,
    pub delivered_reachable: u64,
    pub duplicates: u64,
    pub dropped: BTreeMap<String, u64>,
    pub in_flight: u64,
    pub unaccounted: u64,
    pub delay_mean_ms: Option<f64>,
    pub data_transmissions: u64,
}

impl Ledger {
    pub fn open(&mut self, flow: u32, sent_ns: i64, payload_bytes: u32) {
        self.packets.push(Packet {
            flow,
            sent_ns,
            payload_bytes,
            reachable: false,
            fate: Fate::Unknown,
            last_loss: None,
            transmissions: 0,
            discarded_copies: 0,
        });
    }

    /// Of the packets that were sent from a time on.
    pub fn totals(&self, from_ns: i64) -> Totals {
        let counted = || {
            self.packets
                .iter()
                .filter(|packet| packet.sent_ns >= from_ns)
        };
        let mut totals = Totals::default();
        for packet in counted() {
            let reachable = u64::from(packet.reachable);
            totals.sent += 1;
            totals.reachable += reachable;
            totals.data_transmissions += packet.transmissions;
            match &packet.fate {
                Fate::Unknown => totals.unaccounted += 1,
                Fate::Dropped(reason) => *totals.dropped.entry(reason.clone()).or_default() += 1,
                Fate::InFlight => totals.in_flight += 1,
                Fate::Delivered { duplicates, .. } => {
                    totals.delivered += 1;
                    totals.delivered_reachable += reachable;
                    totals.duplicates += duplicates;
                }
            }
        }
        totals.delay_mean_ms = mean(counted().filter_map(Packet::delay_ns).map(milliseconds));
        totals
    }
}

impl Packet {
    pub const fn arrival(&self) -> Option<&Arrival> {
        match &self.fate {
            Fate::Delivered { first, .. } => Some(first),
            _ => None,
        }
    }

    /// Why it was dropped, if that is its fate.
    pub fn loss(&self) -> Option<&str> {
        match &self.fate {
            Fate::Dropped(reason) => Some(reason),
            _ => None,
        }
    }

    pub fn delay_ns(&self) -> Option<i64> {
        self.arrival().map(|arrival| arrival.time_ns - self.sent_ns)
    }

    pub fn record(&mut self, time_ns: i64, step: Step) {
        self.transmissions += u64::from(matches!(step, Step::Transmitted));
        self.discarded_copies += u64::from(matches!(step, Step::Dropped(DUPLICATE)));
        match (&mut self.fate, step) {
            (Fate::Delivered { duplicates, .. }, Step::Delivered(_)) => *duplicates += 1,
            (fate, Step::Delivered(path)) => {
                let first = Arrival {
                    time_ns,
                    path: path.into(),
                };
                *fate = Fate::Delivered {
                    first,
                    duplicates: 0,
                };
            }
            (Fate::Delivered { .. } | Fate::InFlight, _) => {}
            (fate, Step::Found) => *fate = Fate::InFlight,
            // IP repeats the routing protocol's drop, without the reason.
            (Fate::Dropped(known), Step::Dropped("ip_route_error" | "ip_no_route"))
                if known.starts_with("routing_") => {}
            (fate, Step::Dropped(reason)) => {
                // A duplicate does not explain a loss: another copy got farther. Nor does a
                // broadcast that only failed to make up for an earlier loss.
                if reason != DUPLICATE && !(reason == UNHEARD && self.last_loss.is_some()) {
                    self.last_loss = Some(reason.replace('-', "_"));
                }
                *fate = self.last_loss.clone().map_or(Fate::Unknown, Fate::Dropped);
            }
            // It was salvaged or copied, and a silent loss must not hide behind the earlier drop.
            (fate, Step::Transmitted) => *fate = Fate::Unknown,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Step::{Dropped, Found, Transmitted};
    use super::*;

    const DELIVERED: Step = Step::Delivered(&[0, 1]);
    const LOST: Step = Dropped("mac_retry_limit");

    /// One packet, sent at 2 ms. The steps come at 5 ms, 6 ms and so on.
    fn totals(reachable: bool, steps: &[Step]) -> Totals {
        let mut ledger = Ledger::default();
        ledger.open(0, 2_000_000, 512);
        ledger.packets[0].reachable = reachable;
        for (ms, step) in (5..).zip(steps) {
            ledger.packets[0].record(ms * 1_000_000, *step);
        }
        ledger.totals(0)
    }

    #[test]
    fn a_packet_has_exactly_one_fate() {
        let cases: [(&[Step], &str); 14] = [
            (
                &[Transmitted, Dropped(UNHEARD), Dropped(DUPLICATE)],
                UNHEARD,
            ),
            (&[Dropped(UNHEARD), Transmitted], "unaccounted"),
            (&[LOST, Transmitted, Dropped(UNHEARD)], "mac_retry_limit"),
            (
                &[LOST, Dropped("routing_link-broken"), Dropped("ip_no_route")],
                "routing_link_broken",
            ),
            (&[Dropped("routing_duplicate")], "unaccounted"),
            (
                &[LOST, Transmitted, Dropped("routing_duplicate")],
                "mac_retry_limit",
            ),
            (&[], "unaccounted"),
            (&[Transmitted, LOST, Transmitted], "unaccounted"),
            (
                &[Transmitted, DELIVERED, LOST, Transmitted, Found],
                "delivered",
            ),
            (&[LOST, DELIVERED], "delivered"),
            (&[LOST, Found, Found], "in_flight"),
            (&[Dropped("queue_disc"), LOST], "mac_retry_limit"),
            (&[LOST, Dropped("ip_route_error")], "ip_route_error"),
            (
                &[Dropped("routing_no-route"), Dropped("ip_route_error")],
                "routing_no_route",
            ),
        ];
        for (steps, expected) in cases {
            let totals = totals(true, steps);
            let mut fates = totals.dropped;
            fates.insert("delivered".into(), totals.delivered);
            fates.insert("in_flight".into(), totals.in_flight);
            fates.insert("unaccounted".into(), totals.unaccounted);
            fates.retain(|_, count| *count > 0);
            assert_eq!(fates, [(expected.to_owned(), 1)].into());
        }
    }

    #[test]
    fn copies_are_counted_whatever_the_fate() {
        let mut ledger = Ledger::default();
        ledger.open(0, 0, 512);
        for step in [Dropped(DUPLICATE), LOST, DELIVERED, Dropped(DUPLICATE)] {
            ledger.packets[0].record(0, step);
        }
        assert_eq!(ledger.packets[0].discarded_copies, 2);
    }

    #[test]
    fn only_the_first_copy_is_a_delivery() {
        let totals = totals(false, &[DELIVERED, DELIVERED]);
        assert_eq!(
            (totals.delivered, totals.duplicates, totals.delay_mean_ms),
            (1, 1, Some(3.0))
        );
        assert_eq!((totals.reachable, totals.delivered_reachable), (0, 0));
    }
}
