//! The fate of every data packet: sent = delivered + dropped + in flight + unaccounted.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Delays;
use crate::bridge::scenario::Event;

/// Follows data packets by ns-3's UID, and ignores all others.
#[derive(Default)]
pub struct Ledger {
    packets: BTreeMap<u64, Packet>,
}

/// Where and when a packet began.
#[derive(Clone, Copy)]
pub struct Origin {
    pub time_ns: i64,
    pub source: u32,
    pub destination: u32,
}

struct Packet {
    origin: Origin,
    fate: Fate,
    /// Why a copy was last dropped, other than for being a duplicate.
    last_loss: Option<String>,
    transmissions: u64,
}

enum Fate {
    Unknown,
    Dropped(String),
    InFlight,
    Delivered { delay_ns: i64, duplicates: u64 },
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
    pub fn record(&mut self, event: Event) {
        match event {
            Event::Sent {
                uid,
                time_ns,
                source,
                destination,
            } => {
                let origin = Origin {
                    time_ns,
                    source,
                    destination,
                };
                self.packets.insert(
                    uid,
                    Packet {
                        origin,
                        fate: Fate::Unknown,
                        last_loss: None,
                        transmissions: 0,
                    },
                );
            }
            Event::Transmitted { uid, .. }
            | Event::Delivered { uid, .. }
            | Event::Dropped { uid, .. }
            | Event::Found { uid } => {
                if let Some(packet) = self.packets.get_mut(&uid) {
                    packet.record(event);
                }
            }
            Event::Deferred { .. } | Event::Searched { .. } | Event::Counted { .. } => {}
        }
    }

    pub fn delays(&self) -> Delays {
        Delays::new(self.packets.values().map(|packet| match packet.fate {
            Fate::Delivered { delay_ns, .. } => Some(delay_ns),
            _ => None,
        }))
    }

    pub fn close(self, path_existed: impl Fn(Origin) -> bool) -> Totals {
        let mut totals = Totals::default();
        let mut delay_sum_ms = 0.0;
        for packet in self.packets.into_values() {
            let reachable = u64::from(path_existed(packet.origin));
            totals.sent += 1;
            totals.reachable += reachable;
            totals.data_transmissions += packet.transmissions;
            match packet.fate {
                Fate::Unknown => totals.unaccounted += 1,
                Fate::Dropped(reason) => *totals.dropped.entry(reason).or_default() += 1,
                Fate::InFlight => totals.in_flight += 1,
                Fate::Delivered {
                    delay_ns,
                    duplicates,
                } => {
                    totals.delivered += 1;
                    totals.delivered_reachable += reachable;
                    totals.duplicates += duplicates;
                    delay_sum_ms += delay_ns as f64 / 1e6;
                }
            }
        }
        totals.delay_mean_ms =
            (totals.delivered > 0).then(|| delay_sum_ms / totals.delivered as f64);
        totals
    }
}

impl Packet {
    fn record(&mut self, event: Event) {
        self.transmissions += u64::from(matches!(event, Event::Transmitted { .. }));
        match (&mut self.fate, event) {
            (Fate::Delivered { duplicates, .. }, Event::Delivered { .. }) => *duplicates += 1,
            (fate, Event::Delivered { time_ns, .. }) => {
                *fate = Fate::Delivered {
                    delay_ns: time_ns - self.origin.time_ns,
                    duplicates: 0,
                };
            }
            (Fate::Delivered { .. } | Fate::InFlight, _) => {}
            (fate, Event::Found { .. }) => *fate = Fate::InFlight,
            // IP repeats the routing protocol's drop, without the reason.
            (
                Fate::Dropped(known),
                Event::Dropped {
                    reason: "ip_route_error",
                    ..
                },
            ) if known.starts_with("routing_") => {}
            (fate, Event::Dropped { reason, .. }) => {
                // A duplicate does not explain a loss: another copy got farther.
                if reason != "routing_duplicate" {
                    self.last_loss = Some(reason.replace('-', "_"));
                }
                *fate = self.last_loss.clone().map_or(Fate::Unknown, Fate::Dropped);
            }
            // It was salvaged or copied, and a silent loss must not hide behind the earlier drop.
            (fate, _) => *fate = Fate::Unknown,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRANSMITTED: Event = Event::Transmitted {
        uid: 1,
        datagram: &[],
    };
    const DELIVERED: Event = Event::Delivered {
        uid: 1,
        time_ns: 5_000_000,
    };
    const FOUND: Event = Event::Found { uid: 1 };
    const LOST: Event = dropped("mac_retry_limit");

    const fn dropped(reason: &str) -> Event<'_> {
        Event::Dropped { uid: 1, reason }
    }

    fn ledger(events: &[Event]) -> Ledger {
        let mut ledger = Ledger::default();
        ledger.record(Event::Sent {
            uid: 1,
            time_ns: 2_000_000,
            source: 0,
            destination: 1,
        });
        events.iter().for_each(|event| ledger.record(*event));
        ledger
    }

    #[test]
    fn a_packet_has_exactly_one_fate() {
        let cases: [(&[Event], &str); 11] = [
            (&[], "unaccounted"),
            (&[dropped("routing_duplicate")], "unaccounted"),
            (
                &[LOST, TRANSMITTED, dropped("routing_duplicate")],
                "mac_retry_limit",
            ),
            (
                &[Event::Dropped {
                    uid: 2,
                    reason: "not_data",
                }],
                "unaccounted",
            ),
            (&[TRANSMITTED, LOST, TRANSMITTED], "unaccounted"),
            (
                &[TRANSMITTED, DELIVERED, LOST, TRANSMITTED, FOUND],
                "delivered",
            ),
            (&[LOST, DELIVERED], "delivered"),
            (&[LOST, FOUND, FOUND], "in_flight"),
            (&[dropped("queue_disc"), LOST], "mac_retry_limit"),
            (&[LOST, dropped("ip_route_error")], "ip_route_error"),
            (
                &[dropped("routing_no-route"), dropped("ip_route_error")],
                "routing_no_route",
            ),
        ];
        for (events, expected) in cases {
            let totals = ledger(events).close(|_| true);
            let mut fates = totals.dropped;
            fates.insert("delivered".into(), totals.delivered);
            fates.insert("in_flight".into(), totals.in_flight);
            fates.insert("unaccounted".into(), totals.unaccounted);
            fates.retain(|_, count| *count > 0);
            assert_eq!(fates, [(expected.to_owned(), 1)].into());
        }
    }

    #[test]
    fn only_the_first_copy_is_a_delivery() {
        let late = Event::Delivered {
            uid: 1,
            time_ns: 9_000_000,
        };
        let totals = ledger(&[DELIVERED, late]).close(|_| false);
        assert_eq!(
            (totals.delivered, totals.duplicates, totals.delay_mean_ms),
            (1, 1, Some(3.0))
        );
        assert_eq!((totals.reachable, totals.delivered_reachable), (0, 0));
    }
}
