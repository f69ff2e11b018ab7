//! `aodv` and `aodv-lr` against RFC 3561, section by section.

mod common;

use common::*;
use insta::assert_snapshot;
use mpaodv::sim::{self, Fate, Network};
use mpaodv::{DropReason, Instant, RouteState, SeqNum};

/// Without jitter, a story's times are a millisecond a hop.
const EXACT: &[(&str, &str)] = &[("MaxJitter", "0")];

/// The 32-bit field at that offset in each message of a kind that a node sent.
fn fields(network: &Network, node: usize, kind: &str, offset: usize) -> Vec<u32> {
    let own = sent(network, kind).into_iter().filter(|f| f.from == node);
    own.map(|frame| u32::from_be_bytes(*frame.bytes[offset..].first_chunk().unwrap()))
        .collect()
}

fn rerr(destination: usize, seq: u32) -> Vec<u8> {
    [
        [3, 0, 0, 1],
        sim::address(destination).octets(),
        seq.to_be_bytes(),
    ]
    .concat()
}

/// Node 0's next hop and sequence number for node 9.
fn route(network: &Network, state: RouteState) -> Option<(usize, u32)> {
    let route = routes(network, 0, 9, state).pop()?;
    Some((sim::node(route.next_hop.address), route.seq?.0))
}

#[test]
fn s5_4_the_a_flag_is_answered() {
    let mut network = network("aodv", &[], &[&[0, 1]], 1);
    let mut reply = rrep(9, 5, 1, 0);
    network.inject(1, 0, 1, &reply);
    assert!(sent(&network, "RREP-ACK").is_empty());
    reply[1] = 0x40;
    network.inject(1, 0, 1, &reply);
    let acks: Vec<_> = sent(&network, "RREP-ACK").iter().map(|f| f.to).collect();
    assert_eq!(acks, [Some(1)]);
}

#[test]
fn s6_1_each_request_raises_the_originators_number() {
    let mut network = network("aodv", EXACT, &[&[0]], 1);
    network.send(0, 9);
    network.run_for(secs(1));
    assert_eq!(fields(&network, 0, "RREQ", 20), [1, 2, 3]);
}

#[test]
fn s6_1_a_destination_raises_its_number_to_what_is_asked_and_wraps() {
    let mut network = network("aodv", EXACT, &[&[0, 1]], 1);
    let (half, last) = (i32::MAX as u32, u32::MAX);
    for (id, wanted) in (1..).zip([0, 1, 7, 3, half, half + 1, last]) {
        network.inject(1, 0, 1, &rreq(0, wanted, id));
    }
    assert_eq!(
        fields(&network, 0, "RREP", 8),
        [0, 1, 7, 7, half, half + 1, last]
    );
    network.send(0, 9);
    assert_eq!(fields(&network, 0, "RREQ", 20), [0]);
}

#[test]
fn s6_1_a_destination_takes_a_number_that_is_neither_newer_nor_older() {
    let mut network = network("aodv", EXACT, &[&[0, 1]], 1);
    network.inject(1, 0, 1, &rreq(0, 1 << 31, 1));
    assert_eq!(fields(&network, 0, "RREP", 8), [1 << 31]);
}

#[test]
fn s6_1_an_invalid_route_yields_to_an_equal_number() {
    let mut network = network("aodv", &[], &[&[1, 0, 2]], 1);
    network.inject(1, 0, 1, &rrep(9, 5, 1, 0));
    network.inject(1, 0, 1, &rerr(9, 6));
    network.inject(2, 0, 1, &rrep(9, 6, 9, 0));
    assert_eq!(route(&network, RouteState::Active), Some((2, 6)));
}

#[test]
fn s6_1_sequence_numbers_wrap_and_never_fall() {
    let mut network = network("aodv", &[], &[&[1, 0, 2]], 1);
    network.inject(1, 0, 1, &rrep(9, u32::MAX - 1, 1, 0));
    network.inject(2, 0, 1, &rrep(9, 3, 7, 0));
    network.inject(1, 0, 1, &rrep(9, u32::MAX, 1, 0));
    assert_eq!(route(&network, RouteState::Active), Some((2, 3)));
    network.inject(2, 0, 1, &rerr(9, 1));
    assert_eq!(route(&network, RouteState::Invalid), Some((2, 4)));
}

#[test]
fn s6_1_expiry_raises_the_number_and_6_11_deletes_later() {
    let mut network = network("aodv", &[], &[&[0, 1]], 1);
    network.inject(1, 0, 1, &rrep(9, 5, 1, 0));
    network.run_for(secs(19));
    assert_eq!(route(&network, RouteState::Invalid), Some((1, 6)));
    network.inject(1, 0, 1, &rrep(9, 5, 1, 0));
    assert_eq!(route(&network, RouteState::Active), None);
    network.run_for(secs(2));
    assert_eq!(route(&network, RouteState::Invalid), None);
}

#[test]
fn s6_2_an_equal_number_needs_fewer_hops() {
    let mut network = network("aodv", &[], &[&[1, 0, 2]], 1);
    network.inject(1, 0, 1, &rrep(9, 5, 3, 0));
    network.inject(2, 0, 1, &rrep(9, 5, 3, 0));
    assert_eq!(route(&network, RouteState::Active), Some((1, 5)));
    network.inject(2, 0, 1, &rrep(9, 5, 2, 0));
    assert_eq!(route(&network, RouteState::Active), Some((2, 5)));
    network.inject(1, 0, 1, &rrep(0, 99, 1, 2));
    assert_eq!(routes(&network, 0, 0, RouteState::Active), []);
}

#[test]
fn s6_3_and_6_4_rings_grow_and_retries_back_off() {
    let mut network = network("aodv", EXACT, &[&[0]], 1);
    let packet = network.send(0, 1);
    network.run_for(secs(30));
    assert_eq!(
        network.fate(packet),
        Fate::Dropped(DropReason::DiscoveryFailed)
    );
    assert_snapshot!(network.story(Instant::ZERO, "S D"));
}

#[test]
fn s6_3_packets_wait_and_leave_in_order() {
    let mut network = network("aodv", &[], &[&[0, 1, 2]], 1);
    let packets: Vec<_> = (0..5).map(|_| network.send(0, 2)).collect();
    network.run_for(secs(1));
    let own = sent(&network, "DATA").into_iter().filter(|f| f.from == 0);
    assert_eq!(own.filter_map(|f| f.packet).collect::<Vec<_>>(), packets);
}

#[test]
fn s6_3_requests_are_rate_limited() {
    let mut network = network("aodv", &[], &[&[0]], 1);
    (1..30).for_each(|destination| _ = network.send(0, destination));
    network.run_for(secs(20));
    let requests = sent(&network, "RREQ");
    assert!(requests.len() > 100);
    assert!(
        requests
            .windows(11)
            .all(|window| window[10].at - window[0].at >= secs(1))
    );
}

#[test]
fn s6_5_to_6_7_a_discovery() {
    let mut network = network("aodv", EXACT, &[&[0, 1, 2, 3]], 1);
    network.send(0, 3);
    network.run_for(ms(500));
    assert_snapshot!(network.story(Instant::ZERO, "S A B D"));
}

#[test]
fn s6_5_a_relay_raises_the_request_but_not_its_own_entry() {
    let mut network = network("aodv", EXACT, &[&[1, 0, 2]], 1);
    network.inject(1, 0, 1, &rrep(9, 5, 1, 0));
    network.inject(1, 0, 1, &rerr(9, 6));
    network.inject(2, 0, 2, &rreq(9, 2, 1));
    network.inject(2, 0, 2, &rreq(9, 20, 2));
    assert_eq!(fields(&network, 0, "RREQ", 12), [6, 20]);
    assert_eq!(route(&network, RouteState::Invalid), Some((1, 6)));
}

#[test]
fn s6_6_a_relay_replies_and_tells_the_destination() {
    let story = |attributes: &[_]| {
        let mut network = network("aodv", &[EXACT, attributes].concat(), &[&[0, 1, 2, 3]], 1);
        stream(&mut network, 1, 3, 7);
        let start = network.now();
        network.send(0, 3);
        network.run_for(ms(500));
        network.story(start, "S A B D")
    };
    assert_snapshot!(story(&[]));
    assert!(!story(&[("GratuitousReply", "false")]).contains("RREP D>S"));
    assert!(story(&[("DestinationOnly", "true")]).contains("D -> B RREP S>D"));
}

#[test]
fn s6_7_a_reply_is_passed_on_even_if_the_relay_knew_the_route() {
    let mut network = network(
        "aodv",
        &[("DestinationOnly", "true"), ("TtlStart", "3")],
        &[&[0, 1, 2, 3]],
        1,
    );
    stream(&mut network, 1, 3, 1);
    let packet = network.send(0, 3);
    network.run_for(ms(100));
    assert_eq!(network.fate(packet), Fate::Delivered);
}

#[test]
fn s6_8_an_unacknowledged_reply_blacklists() {
    let mut network = network("aodv", EXACT, &[&[0, 1, 2]], 1);
    network.set_link_layer_acks(false);
    network.connect_one_way(0, 2, ms(1));
    network.send(0, 2);
    network.run_for(ms(300));
    assert_snapshot!(network.story(Instant::ZERO, "S A D"));
}

#[test]
fn s6_9_only_nodes_on_an_active_route_send_hellos() {
    let mut network = network("aodv", &[], &[&[0, 1, 2], &[1, 3]], 1);
    stream(&mut network, 0, 2, 20);
    let end = network.now();
    network.run_for(secs(20));
    let hellos = sent(&network, "HELLO");
    for node in 0..3 {
        let count = hellos.iter().filter(|hello| hello.from == node).count();
        assert!((20..=23).contains(&count), "{count} from {node}");
    }
    assert!(
        hellos
            .iter()
            .all(|hello| hello.from != 3 && hello.ttl == 1 && hello.at < end + secs(3))
    );
}

#[test]
fn s6_9_a_hello_makes_a_route_with_its_number() {
    let mut network = network("aodv", &[], &[&[0]], 1);
    for seq in [4, 7] {
        network.inject(9, 0, 1, &rrep(9, seq, 0, 9));
        assert_eq!(route(&network, RouteState::Active), Some((9, seq)));
    }
}

#[test]
fn s6_9_and_6_10_a_silent_next_hop_is_checked_and_then_lost() {
    let mut network = network("aodv", &[], &[&[0, 1, 2]], 1);
    network.set_link_layer_acks(false);
    stream(&mut network, 0, 2, 3);
    network.disconnect(1, 2);
    let cut = network.now();
    stream(&mut network, 0, 2, 4);
    let mut hellos = sent(&network, "HELLO").into_iter();
    let probe = hellos.find(|f| f.at >= cut && f.to == Some(2));
    let (probe, error) = (probe.unwrap(), sent(&network, "RERR")[0]);
    assert_eq!((probe.from, probe.to, error.from), (1, Some(2), 1));
    let last_ack = sent(&network, "RREP-ACK")
        .into_iter()
        .rfind(|f| f.from == 2);
    assert_eq!(probe.at - last_ack.unwrap().at, ms(1) + secs(2));
    // Three probes, each with four times the wait of the last.
    assert_eq!(error.at - probe.at, ms(50 + 200 + 800));
}

#[test]
fn s6_10_one_failure_is_not_a_lost_link() {
    let mut network = network("aodv", &[], &[&[0, 1, 2]], 1);
    stream(&mut network, 0, 2, 1);
    let mut failures = 0;
    network.lose_if(move |frame, to| {
        let fails = frame.kind == "DATA" && to == 2 && failures < 2;
        failures += u8::from(fails);
        fails
    });
    let packets = stream(&mut network, 0, 2, 2);
    assert_eq!(
        (missing(&network, &packets), sent(&network, "RERR").len()),
        (0, 0)
    );
}

#[test]
fn s6_10_a_jammed_neighbour_that_is_still_heard_gets_more_tries_but_not_endless_ones() {
    for (jammed_for, broken) in [(5, false), (u32::MAX, true)] {
        let mut network = network("aodv", &[], &[&[0, 1, 2]], 1);
        stream(&mut network, 0, 2, 1);
        let mut failures = 0;
        network.lose_if(move |frame, to| {
            failures += u32::from(frame.kind == "DATA" && to == 2);
            frame.kind == "DATA" && to == 2 && failures <= jammed_for
        });
        network.send(0, 2);
        for _ in 0..50 {
            network.inject(2, 1, 1, &rerr(9, 1));
            network.run_for(ms(20));
        }
        assert_eq!(sent(&network, "RERR").is_empty(), !broken);
    }
}

#[test]
fn s6_11_an_error_reaches_the_source() {
    let mut network = network("aodv", EXACT, &[&[0, 1, 2, 3]], 1);
    stream(&mut network, 0, 3, 2);
    network.disconnect(2, 3);
    let start = network.now();
    let packet = network.send(0, 3);
    network.run_for(ms(250));
    network.send(0, 3);
    network.run_for(ms(10));
    assert_snapshot!(network.story(start, "S A B D"));
    network.run_for(secs(1));
    assert_eq!(network.fate(packet), Fate::Dropped(DropReason::LinkBroken));
}

#[test]
fn s6_11_the_packet_that_met_the_break_takes_the_next_route_through_its_relay() {
    let lost = Fate::Dropped(DropReason::LinkBroken);
    for (wait, fate) in [("1s", Fate::Delivered), ("100ms", lost), ("0", lost)] {
        let mut network = network("aodv", &[("SalvageWait", wait)], &[&[0, 1, 2], &[3]], 1);
        stream(&mut network, 0, 2, 2);
        network.disconnect(1, 2);
        network.connect_path(&[1, 3, 2]);
        let packets = stream(&mut network, 0, 2, 2);
        assert_eq!(network.fate(packets[0]), fate, "{wait}");
        assert_eq!(missing(&network, &packets[1..]), 0);
        assert_eq!(network.discoveries("route"), 2);
    }
}

#[test]
fn s6_11_a_relay_keeps_no_more_broken_packets_than_its_buffer_holds() {
    let mut network = network("aodv", &[("MaxQueueLen", "3")], &[&[0, 1, 2]], 1);
    stream(&mut network, 0, 2, 2);
    network.disconnect(1, 2);
    let packets: Vec<_> = (0..10).map(|_| network.send(0, 2)).collect();
    network.run_for(ms(500));
    let waiting = packets
        .iter()
        .filter(|p| network.fate(**p) == Fate::InFlight);
    assert_eq!(waiting.count(), 3);
}

#[test]
fn s6_11_an_error_counts_only_from_the_next_hop() {
    let mut network = network("aodv", &[], &[&[1, 0, 2]], 1);
    network.inject(1, 0, 1, &rrep(9, 5, 1, 0));
    network.inject(2, 0, 1, &rerr(9, 8));
    assert_eq!(route(&network, RouteState::Active), Some((1, 5)));
    network.inject(1, 0, 1, &rerr(9, 8));
    assert_eq!(route(&network, RouteState::Invalid), Some((1, 8)));
}

#[test]
fn s6_11_errors_are_rate_limited() {
    let mut network = network("aodv", &[], &[&[0, 1, 2]], 1);
    stream(&mut network, 0, 2, 1);
    network.disconnect(1, 2);
    network.set_link_layer_acks(false);
    network.lose_if(|frame, _| frame.kind == "RERR");
    for _ in 0..1000 {
        network.send(0, 2);
        network.run_for(ms(5));
    }
    let errors = sent(&network, "RERR");
    assert!(errors.len() > 20);
    assert!(
        errors
            .windows(11)
            .all(|window| window[10].at - window[0].at >= secs(1))
    );
}

/// S-A-B-D with traffic, and then a longer way from A to D in place of B.
fn broken_with_detour(attributes: &[(&str, &str)], detour: &[usize]) -> Network {
    let mut network = network(
        "aodv-lr",
        &[EXACT, attributes].concat(),
        &[&[0, 1, 2, 3], &[4], &[5]],
        1,
    );
    stream(&mut network, 0, 3, 2);
    network.isolate(2);
    network.connect_path(detour);
    network
}

#[test]
fn s6_12_a_repair_saves_the_packet_and_reports_a_longer_route() {
    let mut network = broken_with_detour(&[], &[1, 4, 5, 3]);
    let start = network.now();
    let packet = network.send(0, 3);
    network.run_for(ms(500));
    assert_eq!(network.arrivals(packet), [[0, 1, 4, 5, 3]]);
    assert_eq!(routes(&network, 0, 3, RouteState::Active).len(), 1);
    assert_snapshot!(network.story(start, "S A B D E F"));
}

#[test]
fn s6_12_a_failed_repair_ends_in_an_error() {
    let mut network = broken_with_detour(&[], &[]);
    let packet = network.send(0, 3);
    network.run_for(secs(1));
    assert_eq!(
        network.fate(packet),
        Fate::Dropped(DropReason::DiscoveryFailed)
    );
    assert_eq!(
        routes(&network, 0, 3, RouteState::Invalid)[0].seq,
        Some(SeqNum(1))
    );
    assert_eq!(
        (
            network.figure("repairs"),
            network.figure("repairs_succeeded")
        ),
        (1.0, 0.0)
    );
}

#[test]
fn s6_12_a_failed_repair_spares_the_repairers_own_packets() {
    let mut network = network("aodv-lr", &[], &[&[0, 1, 2], &[1, 3, 4, 5, 6, 7, 2]], 1);
    stream(&mut network, 0, 2, 2);
    network.disconnect(1, 2);
    let pairs: Vec<_> = (0..8)
        .map(|_| {
            let pair = (network.send(1, 2), network.send(0, 2));
            network.run_for(ms(50));
            pair
        })
        .collect();
    network.run_for(secs(5));
    for (own, relayed) in pairs {
        assert_eq!(network.fate(own), Fate::Delivered);
        assert_eq!(
            network.fate(relayed),
            Fate::Dropped(DropReason::DiscoveryFailed)
        );
    }
    assert_eq!(sent(&network, "RERR").len(), 1);
}

#[test]
fn s6_12_the_n_flag_deletes_nothing() {
    let mut network = network("aodv", &[], &[&[0, 1]], 1);
    network.inject(1, 0, 1, &rrep(9, 5, 1, 0));
    let mut error = rerr(9, 6);
    error[1] = 0x80;
    network.inject(1, 0, 1, &error);
    assert_eq!(route(&network, RouteState::Active), Some((1, 5)));
}

#[test]
fn s6_12_other_routes_are_invalid_and_repairable_until_they_time_out() {
    for (wait, repairs) in [(1, 2.0), (7, 1.0)] {
        let mut network = network("aodv-lr", &[], &[&[0, 1, 2]], 1);
        stream(&mut network, 0, 2, 1);
        // Node 1's route to node 9 lasts five seconds, and node 0's outlives it.
        network.inject(2, 1, 1, &rrep(9, 5, 1, 1));
        network.disconnect(1, 2);
        network.send(0, 2);
        network.run_for(secs(wait));
        assert_eq!(routes(&network, 1, 9, RouteState::Invalid).len(), 1);
        network.inject(1, 0, 1, &rrep(9, 5, 2, 0));
        network.send(0, 9);
        network.run_for(ms(10));
        assert_eq!(network.figure("repairs"), repairs);
    }
}

#[test]
fn s6_12_a_far_destination_is_not_repaired() {
    let mut network = broken_with_detour(&[("MaxRepairTtl", "1")], &[1, 4, 3]);
    let packet = network.send(0, 3);
    network.run_for(secs(2));
    assert_eq!(network.fate(packet), Fate::Dropped(DropReason::LinkBroken));
    assert_eq!(network.discoveries("repair"), 0);
}

#[test]
fn s6_13_a_rebooted_node_only_sends_errors_for_a_while() {
    let mut network = network("aodv", &[], &[&[0, 1, 2]], 1);
    stream(&mut network, 0, 2, 2);
    network.restart(1);
    let reboot = network.now();
    let packets = stream(&mut network, 0, 2, 40);
    let early = network
        .transmissions()
        .iter()
        .filter(|f| f.from == 1 && f.at >= reboot && f.at < reboot + secs(15));
    assert_eq!(early.map(|frame| frame.kind).collect::<Vec<_>>(), ["RERR"]);
    assert_eq!(missing(&network, &packets[120..]), 0);
}

#[test]
fn s6_13_data_restarts_the_wait_and_the_number_starts_at_zero() {
    let mut network = network("aodv", EXACT, &[&[0, 1]], 1);
    network.inject(1, 0, 1, &rreq(0, 40, 1));
    network.restart(0);
    network.run_for(secs(10));
    network.inject(0, 1, 1, &rrep(9, 5, 1, 1));
    network.send(1, 9);
    for (id, wait, replies) in [(2, 14, &[40][..]), (3, 2, &[40, 0])] {
        network.run_for(secs(wait));
        network.inject(1, 0, 1, &rreq(0, 0, id));
        assert_eq!(fields(&network, 0, "RREP", 8), replies);
    }
}

#[test]
fn s9_1_an_unusual_hello_interval_is_announced() {
    let mut network = network("aodv", &[("HelloInterval", "500ms")], &[&[0, 1]], 1);
    stream(&mut network, 0, 1, 2);
    assert_eq!(sent(&network, "HELLO")[0].bytes[20..], [1, 4, 0, 0, 1, 244]);
}

#[test]
fn s10_the_default_timeouts_fit_each_other() {
    let mut network = network("aodv", &[], &[&[0, 1]], 1);
    stream(&mut network, 0, 1, 2);
    // Twice PATH_DISCOVERY_TIME, and less than ACTIVE_ROUTE_TIMEOUT.
    assert_eq!(fields(&network, 1, "RREP", 16), [11_200]);
    assert_eq!(fields(&network, 1, "HELLO", 16)[0], 2000);
}

#[test]
fn s10_the_first_ring_and_the_blacklist_have_the_values_of_the_table() {
    let advised = [("TtlStart", "2"), ("BlackListTimeout", "16.8s")];
    for (attributes, first_ttl, blacklist) in [(&[][..], 1, 5600), (&advised, 2, 16_800)] {
        let mut network = network("aodv", attributes, &[&[0], &[8]], 1);
        let answers = |network: &mut Network, id| {
            let before = sent(network, "RREP").len();
            network.inject(8, 0, 1, &rreq(0, 0, id));
            sent(network, "RREP").len() > before
        };
        // Node 8 is out of reach, so the reply fails.
        assert!(answers(&mut network, 1));
        network.run_for(ms(blacklist));
        assert!(!answers(&mut network, 2));
        network.run_for(ms(200));
        assert!(answers(&mut network, 3));

        network.send(0, 9);
        network.run_for(ms(20));
        assert_eq!(sent(&network, "RREQ")[0].ttl, first_ttl);
    }
}

#[test]
fn s10_a_timeout_shorter_than_one_hop_is_refused() {
    for name in ["NetTraversalTime", "PathDiscoveryTime", "MyRouteTimeout"] {
        let mut settings = mpaodv::registry::find("aodv").unwrap().settings();
        settings.set(name, "1ms").unwrap();
        assert!(settings.check().unwrap_err().to_string().starts_with(name));
    }
}

#[test]
fn s10_a_delete_period_that_allows_loops_is_refused() {
    let mut settings = mpaodv::registry::find("aodv").unwrap().settings();
    settings.set("DeletePeriod", "2s").unwrap();
    let error = settings.check().unwrap_err().to_string();
    assert_eq!(
        error,
        "DeletePeriod cannot be \"2s\"; valid: at least ActiveRouteTimeout, 3s"
    );
}

#[test]
fn the_manuals_table_names_only_tests_that_exist() {
    let sources = [
        include_str!("rfc3561.rs"),
        include_str!("../rust/sim/conformance/mod.rs"),
        include_str!("../rust/core/router/base.rs"),
        include_str!("../rust/core/wire/tests.rs"),
    ]
    .concat();
    let sources = sources.split_whitespace().collect::<Vec<_>>().join(" ");
    let lines = include_str!("../docs/rfc3561.md").lines();
    let rows: Vec<_> = lines
        .filter(|line| line.contains("| MUST") || line.contains("| SHOULD"))
        .collect();
    assert!(rows.len() > 40);
    for row in rows {
        let [_, _, _, _, departure, tests, _] = row.split('|').collect::<Vec<_>>()[..] else {
            panic!("not five cells: {row}");
        };
        assert!(format!("{departure}{tests}").trim() != "", "{row}");
        for name in tests.split('`').skip(1).step_by(2) {
            // The conformance suite lists its tests, each with its number of seeds.
            let forms = [format!("#[test] fn {name}()"), format!("::{name}: ")];
            let exists = forms.iter().any(|form| sources.contains(form));
            assert!(exists, "there is no test {name}");
        }
    }
}
