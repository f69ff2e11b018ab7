//! A node's own searches: small rings, a damped flood, and then full ones.

use std::iter::successors;

use mpaodv_core::router::{Config, Context, DAY, Plan, Search};
use mpaodv_core::types::Instant;
use mpaodv_core::wire::Rreq;

use super::Braid;
use super::discovery::with_quest;
use super::messages::{Cost, Quest};

/// The purpose of a relay's search.
pub(super) const REPAIR: &str = "repair";

impl Braid {
    pub(super) fn search(&mut self, search: Search, cx: &mut Context) {
        // Packets that came late for a search that has failed go on where it ended.
        let goes_on = self.failed == Some((search, cx.now()));
        let entry = self.table.get(search.destination);
        let (former_hops, is_local) = (entry.map_or(0, |it| it.hops), self.params.local_search);
        cx.discover(search, |config| {
            let diameter = config.net_diameter;
            let rings = rings(config, former_hops).filter(|_| is_local);
            let per_hop = config.node_traversal_time.max(5 * config.max_jitter);
            let cheap = (rings.map(|ttl| (ttl, per_hop * u32::from(ttl))))
                .chain([(diameter, config.net_traversal_time / 4)]);
            let retries = if search.purpose == REPAIR {
                0
            } else {
                config.rreq_retries
            };
            let waits = successors(Some(config.net_traversal_time), |wait| {
                Some(DAY.min(2 * *wait))
            });
            let full = waits
                .take(usize::from(retries) + 1)
                .map(|wait| (diameter, wait));
            Plan::new(cheap.filter(|_| !goes_on).chain(full))
        });
    }

    /// Only the first flood of a search is damped, so that no later one can miss the destination.
    pub(super) fn send_request(&mut self, search: Search, ttl: u8, cx: &mut Context) {
        if !cx.is_retry(search) && self.failed != Some((search, cx.now())) {
            self.flooded.remove(search);
        }
        let is_full = self.flooded.get(search).is_some();
        if ttl >= cx.config().net_diameter {
            self.flooded.insert(search, (), cx.own_flow_until());
        }
        let entry = self.table.get_mut(search.destination);
        let quest = Quest {
            rank: 0,
            cost: Cost(0),
            former_hops: entry.as_ref().map_or(0, |entry| entry.hops),
            enough_copies: if is_full {
                0
            } else {
                self.params.enough_copies
            },
        };
        // Its neighbours now take it for stalled, until it advertises a route again.
        let limit = entry.and_then(|entry| {
            entry.advertised = Some((Instant::ZERO, f64::MAX));
            entry.label()
        });
        let rreq = Rreq::new(search.flow(), cx.next_rreq_id(), cx.seq_at_least(None));
        cx.broadcast(with_quest(rreq, quest, limit), ttl);
    }
}

/// The neighbours may know a way for any node. Those farther off do only if a path is near.
fn rings(config: &Config, former_hops: u8) -> impl Iterator<Item = u8> {
    let reach = if former_hops == 0 {
        0
    } else {
        former_hops.saturating_add(2)
    };
    let widest = reach.min(config.ttl_threshold).max(config.ttl_start);
    successors(Some(config.ttl_start), |ttl| ttl.checked_mul(2))
        .take_while(move |&ttl| ttl <= widest && ttl < config.net_diameter)
}
