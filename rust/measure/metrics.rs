//! A run as one flat row of numbers. `docs/metrics.md` defines each.

use std::collections::BTreeMap;

use mpaodv_core::registry::Info;
use mpaodv_core::router::DropReason;

use super::ns3_protocols::{AODV_KINDS, NS3_PROTOCOLS};
use super::{Run, ratio};

/// Why ns-3's layers drop a packet under any protocol.
const LAYER_DROPS: [&str; 12] = [
    "socket_refused",
    "ip_other",
    "mac_other",
    "ip_no_route",
    "ip_route_error",
    "ip_ttl_expired",
    "arp_refused",
    "arp_no_reply",
    "queue_disc",
    "mac_queue_full",
    "mac_expired",
    "mac_retry_limit",
];

impl Run {
    /// Every metric that applies to this run. One that does not is absent, and belongs in no mean.
    /// The exception is a protocol's own counts, which are there only when they happen.
    /// `ours` describes the protocol, if it is built on our core.
    pub fn metrics(&self, ours: Option<&Info>) -> BTreeMap<String, f64> {
        let common = self.common().into_iter();
        let common = common.filter_map(|(name, value)| Some((name.to_owned(), value?)));
        let own = self.own_figures(ours).into_iter();
        let own = own.map(|(name, value)| (format!("own_{name}"), value));
        common
            .chain(self.measures.clone())
            .chain(self.drops(ours))
            .chain(self.control_by_kind(ours))
            .chain(own)
            .collect()
    }

    /// Makes metrics of the drops for these reasons, even if there were none.
    pub fn note_drops<'a>(&mut self, reasons: impl IntoIterator<Item = &'a str>) {
        for reason in reasons {
            let count = self.data.dropped.get(reason).copied().unwrap_or(0);
            self.note(&format!("dropped_{reason}"), count as f64);
        }
    }

    fn common(&self) -> Vec<(&'static str, Option<f64>)> {
        let data = &self.data;
        let count = |count: u64| Some(count as f64);
        let per = |part: u64, whole: u64| ratio(part as f64, whole as f64);
        let hellos = |counts: &BTreeMap<String, u64>| counts.get("HELLO").copied().unwrap_or(0);
        let (control, transmissions) = (self.control_packets, data.data_transmissions);
        vec![
            ("sent_packets", count(data.sent)),
            ("delivered_packets", count(data.delivered)),
            ("dropped_packets", count(data.dropped.values().sum())),
            ("in_flight_packets", count(data.in_flight)),
            ("unaccounted_packets", count(data.unaccounted)),
            ("duplicate_packets", count(data.duplicates)),
            ("delivered_percent", per(100 * data.delivered, data.sent)),
            ("reachable_percent", per(100 * data.reachable, data.sent)),
            (
                "delivered_reachable_percent",
                per(100 * data.delivered_reachable, data.reachable),
            ),
            ("delay_mean_ms", data.delay_mean_ms),
            ("data_transmissions", count(transmissions)),
            ("control_packets", count(control)),
            ("control_bytes", count(self.control_bytes)),
            (
                "control_without_hellos_packets",
                count(control - hellos(&self.control)),
            ),
            (
                "control_without_hellos_bytes",
                count(self.control_bytes - hellos(&self.control_bytes_by_kind)),
            ),
            (
                "control_overhead_percent",
                per(100 * control, control + transmissions),
            ),
            ("normalised_routing_load", per(control, data.delivered)),
            ("discoveries", self.discoveries.and_then(count)),
        ]
    }

    /// A reason that could have applied has a 0, or its mean would be over the runs with drops.
    fn drops(&self, ours: Option<&Info>) -> BTreeMap<String, f64> {
        let model = NS3_PROTOCOLS
            .iter()
            .find(|model| model.name == self.protocol);
        let mut possible: Vec<String> = match model {
            Some(model) => model
                .drops
                .iter()
                .map(|&reason| reason.to_owned())
                .collect(),
            None if ours.is_none() => Vec::new(),
            None => DropReason::ALL
                .map(|reason| format!("routing_{}", reason.name()))
                .into(),
        };
        let layers: &[&str] = if self.ideal_links { &[] } else { &LAYER_DROPS };
        possible.extend(layers.iter().map(|&reason| reason.to_owned()));
        possible.extend((self.ideal_links || ours.is_some()).then(|| "unheard".to_owned()));
        possible.extend(
            self.measures
                .contains_key("energy_used_j")
                .then(|| "battery_empty".to_owned()),
        );
        let counts = possible
            .into_iter()
            .map(|reason| (reason, 0))
            .chain(self.data.dropped.clone());
        counts
            .map(|(reason, count)| (format!("dropped_{}", tidy(&reason)), count as f64))
            .collect()
    }

    fn control_by_kind(&self, ours: Option<&Info>) -> BTreeMap<String, f64> {
        let model = NS3_PROTOCOLS
            .iter()
            .find(|model| model.name == self.protocol);
        let added = ours.into_iter().flat_map(|ours| ours.messages);
        let ours = ours.map_or(&[][..], |_| AODV_KINDS);
        let kinds = model.map_or(ours, |model| model.kinds).iter().copied();
        let kinds = kinds
            .chain(added.map(|&(_, kind)| kind))
            .chain(self.control.keys().map(String::as_str));
        let units = [
            ("packets", &self.control),
            ("bytes", &self.control_bytes_by_kind),
        ];
        let both = |kind: &str| {
            units.map(|(unit, counts)| {
                (
                    format!("control_{}_{unit}", tidy(kind)),
                    counts.get(kind).copied().unwrap_or(0) as f64,
                )
            })
        };
        kinds.flat_map(both).collect()
    }

    fn own_figures(&self, ours: Option<&Info>) -> BTreeMap<String, f64> {
        let mut figures = self.figures.clone();
        for (purpose, &searches) in &self.other_searches {
            figures.insert(format!("{purpose}_searches"), searches as f64);
        }
        let count = |name| self.figures.get(name).copied().unwrap_or(0.0);
        for share in ours.iter().flat_map(|ours| ours.shares) {
            let value = ratio(count(share.part), count(share.whole));
            figures.extend(value.map(|value| (share.name.to_owned(), value)));
        }
        figures
    }
}

/// As R and pandas like a column's name.
fn tidy(name: &str) -> String {
    name.to_lowercase().replace('-', "_")
}

#[cfg(test)]
mod tests {
    use mpaodv_protocols::BUILT_IN;

    use super::*;

    fn metrics(protocol: &str, ideal_links: bool) -> BTreeMap<String, f64> {
        Run {
            protocol: protocol.into(),
            ideal_links,
            ..Run::default()
        }
        .metrics(BUILT_IN.find(protocol).ok().map(|ours| &ours.info))
    }

    #[test]
    fn what_could_have_happened_is_zero_and_what_could_not_is_absent() {
        let rows = [
            metrics("mp-aodv", false),
            metrics("mp-aodv", true),
            metrics("ns3-dsdv", false),
        ];
        for (name, applies) in [
            ("dropped_routing_no_route", [true, true, false]),
            ("dropped_mac_expired", [true, false, true]),
            ("dropped_dsdv_buffer", [false, false, true]),
            ("dropped_battery_empty", [false; 3]),
            ("control_rrep_ack_bytes", [true, true, false]),
            ("control_update_packets", [false, false, true]),
            ("delivered_percent", [false; 3]),
            ("own_backup_ready_share", [false; 3]),
        ] {
            let found = rows.each_ref().map(|row| row.get(name).copied());
            assert_eq!(
                found,
                applies.map(|applies| applies.then_some(0.0)),
                "{name}"
            );
        }
    }

    #[test]
    fn rates_follow_from_the_counts() {
        let mut run = Run {
            protocol: "mp-aodv".into(),
            control_packets: 30,
            control_bytes: 1500,
            control: [("HELLO".into(), 20), ("RREQ".into(), 10)].into(),
            control_bytes_by_kind: [("HELLO".into(), 980), ("RREQ".into(), 520)].into(),
            figures: [
                ("main_route_breaks".into(), 4.0),
                ("backups_ready".into(), 3.0),
            ]
            .into(),
            ..Run::default()
        };
        let data = &mut run.data;
        (
            data.sent,
            data.reachable,
            data.delivered,
            data.delivered_reachable,
        ) = (40, 10, 20, 9);
        data.data_transmissions = 90;
        data.dropped.insert("routing_no_route".into(), 20);
        let metrics = run.metrics(Some(&BUILT_IN.find("mp-aodv").unwrap().info));
        for (name, expected) in [
            ("delivered_percent", 50.0),
            ("reachable_percent", 25.0),
            ("delivered_reachable_percent", 90.0),
            ("control_without_hellos_packets", 10.0),
            ("control_without_hellos_bytes", 520.0),
            ("control_hello_bytes", 980.0),
            ("control_overhead_percent", 25.0),
            ("normalised_routing_load", 1.5),
            ("dropped_routing_no_route", 20.0),
            ("own_backup_ready_share", 0.75),
        ] {
            assert_eq!(metrics[name], expected, "{name}");
        }
    }
}
