//! What the applications saw: delay, throughput, hops, order, and the outage after a break.

use super::delays::DelaySummary;
use super::field::{Field, FlowSpan};
use super::ledger::{Arrival, Packet};
use super::{Delays, Run, mean, milliseconds, percent, ratio};

/// `packets` are all that were sent, in order. `tcp_bytes` were read from connections.
pub fn report(packets: &[Packet], tcp_bytes: u64, field: &Field, run: &mut Run) {
    let Field {
        flows, warmup_ns, ..
    } = field;
    let counted = &packets[packets.partition_point(|packet| packet.sent_ns < *warmup_ns)..];
    let flow_of = |packet: &Packet| &flows[packet.flow as usize];

    let delays = DelaySummary::of(
        counted
            .iter()
            .filter_map(Packet::delay_ns)
            .map(milliseconds)
            .collect(),
    );
    run.note("delay_median_ms", delays.map(|delays| delays.median_ms));
    run.note("delay_p95_ms", delays.map(|delays| delays.p95_ms));

    let hops: Vec<_> = counted
        .iter()
        .filter_map(Packet::arrival)
        .map(|a| a.path.len() - 1)
        .collect();
    run.note("hops_mean", mean(hops.iter().map(|&hops| hops as f64)));
    run.note(
        "one_hop_percent",
        percent(hops.iter().filter(|&&hops| hops == 1).count(), hops.len()),
    );

    // TCP's segments differ from protocol to protocol, and so cannot be paired.
    let datagrams = || counted.iter().filter(|packet| !flow_of(packet).tcp);
    run.delays = Delays::new(datagrams().map(Packet::delay_ns));
    let delivered = datagrams().filter(|packet| packet.arrival().is_some());
    let bytes = tcp_bytes
        + delivered
            .map(|packet| u64::from(packet.payload_bytes))
            .sum::<u64>();
    run.note(
        "throughput_kb_s",
        ratio(8.0 * bytes as f64, traffic_ms(field)),
    );

    let mut tally = Tally::default();
    for (flow, packets) in flows.iter().zip(by_flow(packets, field)) {
        tally.add(&packets, flow, field);
        if !flow.tcp {
            tally.add_jitter(&packets, *warmup_ns);
        }
    }
    run.note(
        "jitter_mean_ms",
        ratio(tally.jitter_sum_ms, tally.jitter_pairs as f64),
    );
    run.note("reordered_percent", percent(tally.reordered, hops.len()));
    if field.connectivity.is_none() {
        return;
    }
    run.note("first_packet_delay_ms", mean(tally.first_delays_ms));
    run.note("link_breaks", tally.breaks as f64);
    run.note("time_to_first_break_s", mean(tally.unbroken_s));
    run.note(
        "recovered_percent",
        percent(tally.recoveries_ms.len(), tally.recoverable),
    );
    let recoveries = DelaySummary::of(tally.recoveries_ms);
    run.note("recovery_mean_ms", recoveries.map(|times| times.mean_ms));
    run.note(
        "recovery_median_ms",
        recoveries.map(|times| times.median_ms),
    );
}

pub fn by_flow<'a>(packets: &'a [Packet], field: &Field) -> Vec<Vec<&'a Packet>> {
    let mut by_flow = vec![Vec::new(); field.flows.len()];
    for packet in packets {
        by_flow[packet.flow as usize].push(packet);
    }
    by_flow
}

/// When a flow sent the packets that met a break.
pub fn break_times_ns(packets: &[&Packet], field: &Field) -> Vec<i64> {
    let breaks = breaks(packets, &next_arrivals(packets), field).into_iter();
    breaks.map(|index| packets[index].sent_ns).collect()
}

/// From the first start to the last stop, without the warm-up.
fn traffic_ms(field: &Field) -> f64 {
    let flows = field.flows.iter();
    let spans = flows.map(|flow| {
        (
            flow.start_ns.max(field.warmup_ns),
            flow.stop_ns.min(field.end_ns),
        )
    });
    let whole = spans
        .filter(|(start, stop)| start < stop)
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    whole.map_or(0.0, |(start, stop)| milliseconds(stop - start))
}

#[derive(Default)]
struct Tally {
    reordered: usize,
    jitter_sum_ms: f64,
    jitter_pairs: usize,
    first_delays_ms: Vec<f64>,
    breaks: usize,
    /// From each flow's first arrival to its first break, or to its end.
    unbroken_s: Vec<f64>,
    /// The breaks in UDP flows after which the destination stayed reachable.
    recoverable: usize,
    recoveries_ms: Vec<f64>,
}

impl Tally {
    /// Adds how much the delay changes from each of a flow's packets to the next that arrives.
    /// That is |D| in RFC 3550, section 6.4.1.
    fn add_jitter(&mut self, packets: &[&Packet], warmup_ns: i64) {
        let counted = packets.iter().filter(|packet| packet.sent_ns >= warmup_ns);
        let mut arrived: Vec<_> = counted
            .filter_map(|packet| Some((packet.arrival()?.time_ns, packet.sent_ns)))
            .collect();
        arrived.sort_unstable();
        let delay_ns = |(arrived_ns, sent_ns): (i64, i64)| arrived_ns - sent_ns;
        for pair in arrived.windows(2) {
            self.jitter_sum_ms += milliseconds((delay_ns(pair[1]) - delay_ns(pair[0])).abs());
            self.jitter_pairs += 1;
        }
    }

    fn add(&mut self, packets: &[&Packet], flow: &FlowSpan, field: &Field) {
        let counted = |index: usize| packets[index].sent_ns >= field.warmup_ns;
        let next = next_arrivals(packets);
        // RFC 4737: a packet is reordered if a later one came before it.
        let overtaken = |index: usize| {
            let (own, first) = (packets[index].arrival(), next[index]);
            own.zip(first)
                .is_some_and(|(own, (_, first))| first.time_ns < own.time_ns)
        };
        self.reordered += (0..packets.len())
            .filter(|&index| counted(index) && overtaken(index))
            .count();

        let mut breaks = breaks(packets, &next, field);
        breaks.retain(|&index| counted(index));
        self.breaks += breaks.len();
        let first = (0..packets.len()).find(|&index| counted(index));
        if let Some((_, arrival)) = first.and_then(|index| next[index]) {
            let mut times = breaks.iter().map(|&index| packets[index].sent_ns);
            let broken_ns = times.find(|&time_ns| time_ns >= arrival.time_ns);
            let until_ns = broken_ns.unwrap_or(flow.stop_ns.min(field.end_ns));
            self.unbroken_s
                .push((until_ns - arrival.time_ns).max(0) as f64 / 1e9);
        }
        // TCP's own timers would be measured, not the routing.
        if flow.tcp || packets.is_empty() {
            return;
        }
        // The wait from a packet on, unless a partition may have caused it. It may have no end.
        let wait_ms = |index: usize| {
            let last = next[index].map_or(packets.len() - 1, |(last, _)| last);
            let connected = packets[index..=last].iter().all(|packet| packet.reachable);
            let wait = |(_, arrival): (_, &Arrival)| {
                milliseconds(arrival.time_ns - packets[index].sent_ns)
            };
            connected.then(|| next[index].map(wait))
        };
        self.first_delays_ms
            .extend(wait_ms(0).flatten().filter(|_| counted(0)));
        for recovery_ms in breaks.into_iter().filter_map(wait_ms) {
            self.recoverable += 1;
            self.recoveries_ms.extend(recovery_ms);
        }
    }
}

/// A packet's place in its flow, and its arrival.
type Landing<'a> = (usize, &'a Arrival);

/// For each packet, the first to arrive of itself and those sent after it.
fn next_arrivals<'a>(packets: &[&'a Packet]) -> Vec<Option<Landing<'a>>> {
    let mut next = vec![None; packets.len()];
    let mut first: Option<Landing> = None;
    for (index, packet) in packets.iter().enumerate().rev() {
        let own = packet.arrival().map(|arrival| (index, arrival));
        first = own
            .into_iter()
            .chain(first)
            .min_by_key(|(_, arrival)| arrival.time_ns);
        next[index] = first;
    }
    next
}

/// The packets that were the first to be sent after the path in use had lost a link. That is the
/// path of the latest packet that has arrived, and after a break, of one that was sent since.
fn breaks(packets: &[&Packet], next: &[Option<Landing>], field: &Field) -> Vec<usize> {
    let (mut breaks, mut in_use, mut unseen) = (Vec::new(), None, 0);
    for (index, packet) in packets.iter().enumerate() {
        while let Some((landed, arrival)) = next[unseen]
            .filter(|(landed, arrival)| *landed < index && arrival.time_ns <= packet.sent_ns)
        {
            (in_use, unseen) = (Some(&arrival.path), landed + 1);
        }
        let broken = |link: &[u32]| !field.linked(link[0], link[1], packet.sent_ns);
        if in_use.take_if(|path| path.windows(2).any(broken)).is_some() {
            breaks.push(index);
            unseen = index;
        }
    }
    breaks
}

#[cfg(test)]
mod tests {
    use super::super::event::{Event, Moment, Step};
    use super::super::{Connectivity, Recorder, RunSetup};
    use super::*;

    const MS: i64 = 1_000_000;

    struct AllInRange;

    impl Connectivity for AllInRange {
        fn in_range(&self, _: u32, _: u32, _: i64) -> bool {
            true
        }

        fn reachable(&self, _: u32, _: u32, _: i64) -> bool {
            true
        }
    }

    /// A packet from node 0 to node 3 every 100 ms, each with its delay and its relay, or lost.
    /// Relay 1 dies at 250 ms.
    fn run(packets: &[Option<(i64, u32)>]) -> Run {
        let mut recorder = Recorder::new(RunSetup::default());
        let at = |node, ms| Moment {
            node,
            time_ns: ms * MS,
        };
        recorder.record(at(1, 250), Event::Died);
        for (number, arrival) in (0..).zip(packets) {
            let sent_ms = 100 * i64::from(number);
            recorder.record(at(0, sent_ms), Event::Sent { flow: 0, bytes: 0 });
            if let Some((delay_ms, relay)) = *arrival {
                let event = Event::Packet(number, Step::Delivered(&[0, relay, 3]));
                recorder.record(at(3, sent_ms + delay_ms), event);
            }
        }
        let flow = FlowSpan {
            source: 0,
            destination: 3,
            start_ns: 0,
            stop_ns: 1000 * MS,
            tcp: false,
        };
        recorder.close(&[flow], 1000 * MS, Some(&AllInRange))
    }

    #[test]
    fn a_packet_is_reordered_if_a_later_one_came_first() {
        // They arrive at 350, 110, 300, 300 and 410 ms.
        let run = run(&[350, 10, 100, 0, 10].map(|delay| Some((delay, 2))));
        assert_eq!(run.measures["reordered_percent"], 20.0);
        assert_eq!(run.measures["first_packet_delay_ms"], 110.0);
    }

    #[test]
    fn jitter_is_the_mean_change_of_delay_in_the_order_of_arrival() {
        let jitter = |delays: &[Option<i64>]| {
            let packets: Vec<_> = delays.iter().map(|delay| delay.map(|ms| (ms, 2))).collect();
            run(&packets).measures.get("jitter_mean_ms").copied()
        };
        // The first packet comes second, so the delays arrive as 10, 150, 30 and 20.
        assert_eq!(
            jitter(&[Some(150), Some(10), None, Some(30), Some(20)]),
            Some(90.0)
        );
        assert_eq!(jitter(&[Some(70), Some(70)]), Some(0.0));
        assert_eq!(jitter(&[Some(70), None]), None);
    }

    #[test]
    fn a_break_counts_once_and_only_on_the_path_in_use() {
        let found = |packets: &[_]| {
            let measures = run(packets).measures;
            ["link_breaks", "recovered_percent", "recovery_mean_ms"]
                .map(|name| measures.get(name).copied())
        };
        let (old, new) = (Some((5, 1)), Some((7, 2)));
        let recovered = [Some(1.0), Some(100.0), Some(207.0)];
        assert_eq!(found(&[old, old, old, None, None, new, new]), recovered);
        // A straggler on the old path is neither a recovery nor a second break.
        assert_eq!(
            found(&[old, old, Some((150, 1)), None, None, new]),
            recovered
        );
        assert_eq!(
            found(&[old, old, old, None, None]),
            [Some(1.0), Some(0.0), None]
        );
        assert_eq!(found(&[old, old, new, None, new]), [Some(0.0), None, None]);
    }

    #[test]
    fn the_first_path_lasts_until_a_break_or_the_end() {
        let lasted = |packets: &[_]| run(packets).measures.get("time_to_first_break_s").copied();
        let (doomed, safe) = (Some((5, 1)), Some((5, 2)));
        assert_eq!(lasted(&[None, doomed, doomed, None, safe]), Some(0.195));
        assert_eq!(lasted(&[safe, safe, safe, safe]), Some(0.995));
        assert_eq!(lasted(&[None, None]), None);
    }
}
