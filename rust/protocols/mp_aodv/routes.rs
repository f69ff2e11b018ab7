//! One flow's main and backup route at its source, and the searches for them.

use std::time::Duration;

use mpaodv_core::parts::{KeepAliveTimer, NextHop, NextHops, RouteKey};
use mpaodv_core::router::{Config, Context, Plan, Search};
use mpaodv_core::types::{Flow, Instant, Route, RouteState, SeqNum};
use mpaodv_core::wire::Rreq;

use super::Params;
use super::messages::{RREQ_F, Role};

pub(super) const fn backup_search(flow: Flow) -> Search {
    Search::new(flow, "backup")
}

/// The search for a new main route while the backup carries the data, so no packet waits for it.
pub(super) const fn main_search(flow: Flow) -> Search {
    Search::new(flow, "main")
}

/// A next hop with its route's sequence number. Each reply has a new one.
pub(super) type Path = NextHop<SeqNum>;

#[derive(Debug, Default)]
pub(super) struct Routes {
    pub main: Option<Path>,
    pub backup: Option<Path>,
    /// When both expire, unless data renews them.
    pub lifetime: Instant,
    /// The flow lives until then: a packet was sent within ActiveRouteTimeout.
    pub alive_until: Instant,
    last_id: Option<SeqNum>,
    pub last_seq: Option<SeqNum>,
    pub last_hops: Option<u8>,
    /// The last unanswered RREQ_2 and the wait after it. A flow that pauses keeps its back-off.
    pub back_off: Option<(Instant, Duration)>,
    pub keep_alive: KeepAliveTimer,
    /// When the flow is forgotten.
    pub kept_until: Instant,
}

impl NextHops for Routes {
    fn routes(&self, key: impl RouteKey) -> Vec<Route> {
        let paths = self.main.iter().chain(&self.backup);
        paths
            .zip([RouteState::Active, RouteState::Spare])
            .map(|(path, state)| path.route(key, state, self.lifetime).with_seq(path.extra))
            .collect()
    }

    fn deadline(&self) -> Instant {
        self.keep_alive.deadline().unwrap_or(self.kept_until)
    }
}

impl Routes {
    pub fn new(params: &Params) -> Self {
        Self {
            keep_alive: KeepAliveTimer::new(params.keep_alive_interval),
            ..Self::default()
        }
    }

    pub fn in_use(&self) -> Option<Path> {
        self.main.or(self.backup)
    }

    pub fn slot(&mut self, role: Role) -> &mut Option<Path> {
        match role {
            Role::Main => &mut self.main,
            Role::Backup => &mut self.backup,
        }
    }

    pub fn discard(&mut self, flow: Flow, role: Role, cx: &mut Context) {
        if let Some(path) = self.slot(role).take() {
            // The relays of a dead route now hold a higher number (RFC 3561, 6.11).
            self.last_seq = SeqNum::newest_known(self.last_seq, Some(path.extra + 1));
            let lost = path.route(flow, RouteState::Invalid, self.lifetime);
            cx.trace_routes([lost.with_seq(self.last_seq)]);
        }
    }

    pub fn next_id(&mut self, role: Role, cx: &Context) -> SeqNum {
        // A main route's relays have raised their seen tables one past the last request.
        let id = match self.last_id {
            Some(last) if role == Role::Main => last + 2,
            last => last.unwrap_or(cx.first_number()) + 1,
        };
        *self.last_id.insert(id)
    }

    pub fn next_rreq(&mut self, flow: Flow, role: Role, cx: &mut Context) -> Rreq {
        let wanted = self.main.map(|main| main.extra).or(self.last_seq);
        let mut rreq = Rreq::for_destination(flow, self.next_id(role, cx), cx.next_seq(), wanted);
        rreq.flags = rreq.flags.with(RREQ_F, role == Role::Backup);
        rreq
    }

    /// The wait after the next RREQ_2.
    pub fn backup_wait(&self, params: &Params, config: &Config) -> Duration {
        let first = config.ring_traversal_time(self.last_hops.unwrap_or_default());
        self.back_off
            .map_or(first, |(_, wait)| 2 * wait)
            .min(params.max_backup_wait)
    }

    /// Starts the search for whichever route a living flow lacks first.
    pub fn complete(&self, flow: Flow, params: &Params, cx: &mut Context) {
        match (self.main, self.backup) {
            _ if cx.now() >= self.alive_until => {}
            (None, backup) => {
                let search = backup.map_or(Search::route(flow), |_| main_search(flow));
                cx.discover(search, |config| {
                    Plan::expanding_ring(config, self.last_hops)
                });
            }
            (Some(_), None) if self.back_off.is_some_and(|(at, wait)| cx.now() < at + wait) => {}
            // The short delay lets the packets that waited for the main route get clear.
            (Some(_), None) => cx.discover(backup_search(flow), |config| {
                let ttl = params.backup_ttl.min(config.net_diameter);
                Plan::persistent(
                    ttl,
                    self.backup_wait(params, config),
                    params.max_backup_wait,
                )
                .after(config.node_traversal_time)
            }),
            (Some(_), Some(_)) => {}
        }
    }
}
