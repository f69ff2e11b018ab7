//! What metrics and settings are called on an axis.

/// Those that the report shows first.
pub const MAIN: [(&str, &str); 4] = [
    ("delivered_percent", "Delivered (%)"),
    ("delay_mean_ms", "Mean delay (ms)"),
    ("control_packets", "Control traffic (packets)"),
    ("discoveries", "Route discoveries (per run)"),
];

/// The others that have figures, beside each protocol's own.
pub const MORE: [(&str, &str); 36] = [
    ("delivered_reachable_percent", "Delivered, of reachable (%)"),
    ("reachable_percent", "Reachable (%)"),
    ("throughput_kb_s", "Throughput (kb/s)"),
    ("delay_median_ms", "Median delay (ms)"),
    ("delay_p95_ms", "95th-percentile delay (ms)"),
    ("shared_delay_mean_ms", "Delay, shared packets (ms)"),
    ("first_packet_delay_ms", "First packet's delay (ms)"),
    ("jitter_mean_ms", "Mean jitter (ms)"),
    ("hops_mean", "Path length (hops)"),
    ("one_hop_percent", "One-hop deliveries (%)"),
    ("reordered_percent", "Reordered (%)"),
    ("duplicate_packets", "Duplicates (packets)"),
    ("discarded_copies", "Copies discarded (packets)"),
    ("control_bytes", "Control traffic (bytes)"),
    (
        "control_without_hellos_packets",
        "Control less hellos (packets)",
    ),
    ("control_overhead_percent", "Control overhead (%)"),
    (
        "normalised_routing_load",
        "Routing load (control/delivered)",
    ),
    ("data_transmissions", "Data transmissions (packets)"),
    ("air_frames", "On the air (frames)"),
    ("settling_time_ms", "Settling time (ms)"),
    ("link_breaks", "Link breaks (per run)"),
    ("time_to_first_break_s", "Time to first break (s)"),
    ("recovery_mean_ms", "Mean recovery (ms)"),
    ("recovery_median_ms", "Median recovery (ms)"),
    ("recovered_percent", "Breaks recovered (%)"),
    ("links_declared_lost", "Links declared lost (per run)"),
    ("routes_mean", "Routes of a flow"),
    ("routes_before_cut", "Routes before the cut"),
    ("time_to_cut_s", "Time to the cut (s)"),
    ("flows_cut_percent", "Flows cut (%)"),
    ("energy_used_j", "Energy used (J)"),
    ("energy_per_delivered_packet_j", "Energy per delivery (J)"),
    ("first_death_s", "First flat battery (s)"),
    ("any_death_percent", "Runs with a flat battery (%)"),
    ("nodes_alive_at_end", "Nodes alive at the end"),
    ("nodes_alive_mean", "Nodes alive on average"),
];

/// Each ending of a key, and its unit. The first that fits counts.
const UNITS: [(&str, &str); 14] = [
    ("_m_s", "m/s"),
    ("_mb_s", "Mb/s"),
    ("_per_s", "per s"),
    ("_s", "s"),
    ("_m", "m"),
    ("_mhz", "MHz"),
    ("_dbm", "dBm"),
    ("_db", "dB"),
    ("_j", "J"),
    ("_w", "W"),
    ("_deg", "degrees"),
    ("_bytes", "bytes"),
    ("_packets", "packets"),
    ("_share", "share"),
];

/// A setting or a protocol's own figure in words: `speed_m_s` is "Speed (m/s)".
pub fn title(key: &str) -> String {
    // Nakagami's m is no length.
    if key == "fading_m" {
        return "Nakagami's m".to_owned();
    }
    let split = |(ending, unit)| Some((key.strip_suffix(ending)?, format!(" ({unit})")));
    let (name, unit) = (UNITS.into_iter().find_map(split)).unwrap_or((key, String::new()));
    let words = name.replace('_', " ").replace("mac ", "MAC ");
    let mut letters = words.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect::<String>() + &unit
}

/// A protocol's own figure is a count in a run, unless its name gives another unit.
pub fn own_title(key: &str) -> String {
    match title(key) {
        title if title.ends_with(')') || key.contains("_per_") => title,
        title => title + " (per run)",
    }
}

/// The title of a metric's difference from the baseline.
pub fn difference_title(title: &str) -> String {
    format!("Δ {}", title.replace("(%)", "(points)"))
}

/// The values that a metric can have.
pub fn bounds(metric: &str) -> [f64; 2] {
    match metric.rsplit('_').next() {
        Some("percent") => [0.0, 100.0],
        Some("share") => [0.0, 1.0],
        _ => [0.0, f64::MAX],
    }
}
