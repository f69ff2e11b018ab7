//! What every protocol must do. Throughout, the network itself checks that next hops form no cycle
//! and that no packet is mislaid or delivered twice.

#![allow(
    missing_docs,
    reason = "each function is a test, and its name says what must hold"
)]

pub mod breaks;
pub mod copies;
pub mod delivery;
pub mod networks;
pub mod recovery;
pub mod turmoil;

use mpaodv_core::registry::Blueprint;

/// Writes the conformance suite as `#[test]` functions, for a slice of blueprints.
///
/// Each protocol runs on about 200 small networks, with breaks, one-way links, loss, reboots,
/// garbage and readings that jump between extremes. When a test fails, the last line that it printed
/// names the protocol and the seed. `MPAODV_TEST_PROTOCOLS=a,b` narrows a run to those protocols.
///
/// Later releases may add tests, which a protocol with a flaw then fails.
#[macro_export]
macro_rules! conformance_tests {
    ($protocols:expr) => {
        $crate::conformance_tests! { @each $protocols;
            delivery::delivers_each_packet_once: 20,
            delivery::delivers_whatever_the_readings: 10,
            delivery::a_route_in_use_is_found_once: 5,
            delivery::reports_the_routes_that_it_uses: 1,
            delivery::reads_its_own_messages: 3,
            delivery::a_lost_first_request_is_soon_repeated: 3,
            delivery::gives_a_reason_for_packets_that_cannot_be_delivered: 1,
            delivery::a_packet_that_no_route_carries_does_not_wait_for_ever: 2,
            delivery::many_searches_share_the_rate_limit: 1,
            copies::delivers_no_packet_twice_when_acknowledgements_are_lost: 10,
            copies::a_copy_dies_at_the_node_that_has_had_the_packet: 3,
            copies::a_copy_that_took_another_way_dies_where_the_ways_meet: 4,
            copies::a_packet_that_comes_back_is_not_taken_for_a_copy: 4,
            breaks::recovers_from_a_break_anywhere_on_the_route: 12,
            breaks::recovers_without_link_layer_feedback: 8,
            breaks::avoids_a_one_way_link: 8,
            breaks::leaves_a_link_that_has_become_one_way: 4,
            breaks::takes_a_one_way_link_once_it_has_healed: 4,
            recovery::accounts_for_every_packet_and_heals_after_turmoil: 40,
            recovery::survives_garbage: 20,
            recovery::forgets_everything_when_idle: 3,
            recovery::the_same_seed_gives_the_same_run: 1,
        }
    };
    (@each $protocols:expr; $($group:ident::$name:ident: $seeds:literal,)*) => {$(
        #[test]
        fn $name() {
            $crate::conformance::run($protocols, $seeds, $crate::conformance::$group::$name);
        }
    )*};
}

/// Runs a test for each protocol, with that many seeds.
pub fn run(protocols: &[Blueprint], seeds: u64, test: fn(&'static Blueprint, u64)) {
    for protocol in crate::tested(protocols) {
        for seed in 0..seeds {
            println!("{} with seed {seed}", protocol.info.name);
            test(protocol, seed);
        }
    }
}
