//! Local repair, round AODV or a variant of it (RFC 3561, 6.12).

use std::fmt::Debug;
use std::net::Ipv4Addr;
use std::time::Duration;

use mpaodv_core::parts::{Broken, RouteTable, SoftState};
use mpaodv_core::registry::Share;
use mpaodv_core::router::{Config, Context, Event, Packet, Plan, Protocol, Search};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, earliest};
use mpaodv_core::wire::{Rerr, WireError};

use super::Aodv;

/// The [`purpose`](Search::purpose) of a repair's search.
pub const REPAIR: &str = "repair";

/// The share of repairs that found a route, for a protocol's [`Info`](mpaodv_core::registry::Info).
pub const SUCCESS_SHARE: Share = Share::new("repair_success_share", "repairs_succeeded", "repairs");

/// A protocol that keeps its routes as AODV does, so that [`LocalRepair`] can wrap it.
pub trait AodvBased: Protocol {
    /// What it keeps with each route.
    type Extra;

    /// Its routes.
    fn table(&mut self) -> &mut RouteTable<Ipv4Addr, Self::Extra>;
}

impl<X: Debug + Default> AodvBased for Aodv<X> {
    type Extra = X;

    fn table(&mut self) -> &mut RouteTable<Ipv4Addr, X> {
        &mut self.table
    }
}

/// How far a repair request goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum RepairTtl {
    /// That many hops beyond the destination's last distance, or beyond half the source's if that
    /// is more. The RFC calls them LOCAL_ADD_TTL.
    Beyond(u8),
    /// That many hops, wherever the destination is.
    Fixed(u8),
    /// As far as a source's search goes, ring after ring. This is ns-2's rule, by which only a node
    /// that is nearer the destination than the source repairs, and nobody hears of a longer route.
    Ns2,
}

/// A broken route whose precursors have not been told.
#[derive(Debug)]
struct Repairable {
    broken: Broken<Ipv4Addr>,
    hops: u8,
    started: bool,
}

/// Adds local repair to the protocol `P`. The node before a break holds the packets and searches
/// nearby, and sends a route error only if that fails. It counts the figures `repairs` and
/// `repairs_succeeded`.
///
/// ```
/// # use mpaodv_core::prelude::*;
/// # use mpaodv_protocols::aodv::{Aodv, repair::{self, LocalRepair, RepairTtl}};
/// const INFO: Info = Info::new("near-repair", "NearRepair", "AODV that repairs within two hops")
///     .with_shares(&[repair::SUCCESS_SHARE]);
///
/// const BLUEPRINT: Blueprint = Blueprint::new(INFO, |config, _| {
///     Box::new(LocalRepair::new(Aodv::new(config), 2, RepairTtl::Fixed(2)))
/// });
/// ```
#[derive(Debug)]
pub struct LocalRepair<P> {
    /// The protocol whose routes are repaired.
    pub inner: P,
    /// The longest route that is repaired, which is MAX_REPAIR_TTL.
    max_hops: u8,
    ttl: RepairTtl,
    /// The least time that a single request waits for its reply.
    least_wait: Duration,
    repairable: SoftState<Ipv4Addr, Repairable>,
}

impl<P: AodvBased> LocalRepair<P> {
    /// Repairs the routes of `inner` that have at most `max_hops` hops, with requests of that
    /// `ttl`.
    pub fn new(inner: P, max_hops: u8, ttl: RepairTtl) -> Self {
        Self {
            inner,
            max_hops,
            ttl,
            least_wait: Duration::ZERO,
            repairable: SoftState::default(),
        }
    }

    pub(crate) fn waiting_at_least(self, least_wait: Duration) -> Self {
        Self { least_wait, ..self }
    }

    /// How long a single request with that `ttl` waits for its reply.
    pub(crate) fn wait(&self, config: &Config, ttl: u8) -> Duration {
        self.least_wait.max(config.ring_traversal_time(ttl))
    }

    /// The plan of a search that is one request.
    pub(crate) fn single(&self, config: &Config, ttl: u8) -> Plan {
        Plan::single(config, ttl).waiting_at_least(self.least_wait)
    }

    /// Invalidates the near routes through a lost neighbour in silence. Each is repaired when a
    /// packet needs it, until it would have expired anyway.
    fn flag_repairable(&mut self, neighbour: Neighbour, cx: &Context) {
        let table = self.inner.table();
        for destination in table.through(neighbour) {
            let route = table.valid(destination).expect("it was just listed");
            let (hops, lifetime) = (route.hops, route.lifetime);
            if hops <= self.max_hops
                && let Some(broken) = table.invalidate(destination, None, cx.now())
            {
                let route = Repairable {
                    broken,
                    hops,
                    started: false,
                };
                self.repairable.insert(destination, route, lifetime);
            }
        }
    }

    fn needs_repair(&self, flow: Flow, cx: &Context) -> bool {
        !cx.is_own(flow.source) && self.repairable.get(flow.destination).is_some()
    }

    fn repair(&mut self, packet: Packet, cx: &mut Context) {
        let Flow {
            source,
            destination,
        } = packet.flow;
        let (Some(own), Some(route)) = (cx.address(), self.repairable.get_mut(destination)) else {
            return cx.drop_unroutable(packet);
        };
        route.broken.precursors.extend(packet.previous_hop);
        let (hops, hops_back) = (
            route.hops,
            self.inner.table().get(source).map(|back| back.hops),
        );
        let ttl = match self.ttl {
            RepairTtl::Beyond(added) => {
                Some(hops.max(hops_back.unwrap_or(0) / 2).saturating_add(added))
            }
            RepairTtl::Fixed(ttl) => Some(ttl),
            // A node that the source's request never reached is far from it.
            RepairTtl::Ns2 if route.started || hops_back.is_none_or(|back| back > hops) => None,
            RepairTtl::Ns2 => {
                self.give_up(destination, cx);
                return cx.drop_unroutable(packet);
            }
        };
        cx.hold(packet);
        if !std::mem::replace(&mut route.started, true) {
            let search = Search::new(
                Flow {
                    source: own,
                    destination,
                },
                REPAIR,
            );
            cx.discover(search, |config| match ttl {
                Some(ttl) => self.single(config, ttl),
                None => Plan::expanding_ring(config, Some(hops)),
            });
            cx.count("repairs");
            self.repairable.keep(destination);
        }
    }

    fn give_up(&mut self, destination: Ipv4Addr, cx: &mut Context) {
        let failed = self.repairable.remove(destination);
        cx.report_broken(failed.map(|route| route.broken).as_slice());
    }

    /// Closes the repair of a route that is valid again, by whatever message.
    fn finish(&mut self, destination: Ipv4Addr, cx: &mut Context) {
        let Some(hops) = self
            .inner
            .table()
            .valid(destination)
            .map(|route| route.hops)
        else {
            return;
        };
        let Some(old) = self.repairable.remove(destination) else {
            return;
        };
        for &precursor in &old.broken.precursors {
            self.inner.table().add_precursor(destination, precursor);
        }
        if old.started {
            cx.count("repairs_succeeded");
            if hops > old.hops && !matches!(self.ttl, RepairTtl::Ns2) {
                cx.report(&[old.broken], Rerr::NO_DELETE);
            }
        }
    }
}

impl<P: AodvBased> Protocol for LocalRepair<P> {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Data(packet) if self.needs_repair(packet.flow, cx) => {
                self.repair(packet, cx);
                return Ok(());
            }
            Event::LinkLost(neighbour) => self.flag_repairable(neighbour, cx),
            Event::SearchFailed(search) if search.purpose == REPAIR => {
                self.give_up(search.destination, cx)
            }
            Event::Timeout => self.repairable.expire(cx.now()),
            _ => {}
        }
        let offered = match &event {
            Event::Control(message, received) => {
                [message.advertised(), Some(received.from.address)]
            }
            _ => [None; 2],
        };
        self.inner.on(event, cx)?;
        offered
            .into_iter()
            .flatten()
            .for_each(|destination| self.finish(destination, cx));
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.inner.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([self.inner.deadline(), self.repairable.deadline()])
    }

    fn routes(&self) -> Vec<Route> {
        self.inner.routes()
    }
}
