//! AODV with local repair (RFC 3561, 6.12): the node before a break searches nearby for the
//! destination and holds the packets meanwhile.

use std::net::Ipv4Addr;

use super::aodv::{self, Aodv};
use crate::params::params;
use crate::parts::{Broken, SoftState};
use crate::router::{
    Blueprint, Context, Event, Info, Needs, Packet, Plan, Protocol, Search, Share,
};
use crate::types::{Flow, Instant, Neighbour, Route, earliest};
use crate::wire::{Rerr, WireError};

pub(crate) const BLUEPRINT: Blueprint = Blueprint {
    info: Info {
        name: "aodv-lr",
        type_name: "AodvLr",
        summary: "AODV in which the node before a break repairs the route",
        shares: &[Share {
            name: "repair_success_share",
            part: "repairs_succeeded",
            whole: "repairs",
        }],
        ..aodv::BLUEPRINT.info
    },
    needs: Needs::NOTHING,
    params: Params::declared,
    build: |config, values| {
        Box::new(AodvLr {
            aodv: Aodv::new(config),
            params: Params::read(values),
            repairable: SoftState::default(),
        })
    },
};

params! {
    struct Params {
        /// Farthest destination, in hops, whose route is repaired. 0 means 0.3 * NetDiameter.
        max_repair_ttl as "MaxRepairTtl": u8 = 0, (0, 255);
        /// Hops added to the TTL of a repair request.
        local_add_ttl as "LocalAddTtl": u8 = 2, (0, 255);
    }
}

const REPAIR: &str = "repair";

/// A broken route whose precursors have not been told.
#[derive(Debug)]
struct Repairable {
    broken: Broken<Ipv4Addr>,
    hops: u8,
    started: bool,
}

#[derive(Debug)]
struct AodvLr {
    aodv: Aodv,
    params: Params,
    repairable: SoftState<Ipv4Addr, Repairable>,
}

impl AodvLr {
    /// Invalidates the near routes through a lost neighbour in silence. Each is repaired when a
    /// packet needs it, until it would have expired anyway.
    fn flag_repairable(&mut self, neighbour: Neighbour, cx: &Context) {
        let farthest = match self.params.max_repair_ttl {
            0 => u32::from(cx.config.net_diameter) * 3 / 10,
            hops => hops.into(),
        };
        let table = &mut self.aodv.table;
        for destination in table.through(neighbour) {
            let route = table.valid(destination).expect("it was just listed");
            let (hops, lifetime) = (route.hops, route.lifetime);
            if u32::from(hops) <= farthest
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
        cx.hold(packet);
        if !std::mem::replace(&mut route.started, true) {
            let hops_back = self
                .aodv
                .table
                .get(source)
                .map_or(0, |reverse| reverse.hops);
            let ttl = route
                .hops
                .max(hops_back / 2)
                .saturating_add(self.params.local_add_ttl);
            let search = Search::new(
                Flow {
                    source: own,
                    destination,
                },
                REPAIR,
            );
            cx.discover(search, |config| Plan::single(config, ttl));
            cx.count("repairs");
            self.repairable.keep(destination);
        }
    }

    /// Closes the repair of a route that is valid again, by whatever message.
    fn finish(&mut self, destination: Ipv4Addr, cx: &mut Context) {
        let Some(hops) = self.aodv.table.valid(destination).map(|route| route.hops) else {
            return;
        };
        let Some(old) = self.repairable.remove(destination) else {
            return;
        };
        for &precursor in &old.broken.precursors {
            self.aodv.table.add_precursor(destination, precursor);
        }
        if old.started {
            cx.count("repairs_succeeded");
            if hops > old.hops {
                cx.report(&[old.broken], Rerr::NO_DELETE);
            }
        }
    }
}

impl Protocol for AodvLr {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Data(packet) if self.needs_repair(packet.flow, cx) => {
                self.repair(packet, cx);
                return Ok(());
            }
            Event::LinkLost(neighbour) => self.flag_repairable(neighbour, cx),
            Event::SearchFailed(search) if search.purpose == REPAIR => {
                let failed = self.repairable.remove(search.destination);
                cx.report_broken(failed.map(|route| route.broken).as_slice());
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
        self.aodv.on(event, cx)?;
        offered
            .into_iter()
            .flatten()
            .for_each(|destination| self.finish(destination, cx));
        Ok(())
    }

    fn next_hop(&mut self, flow: Flow, cx: &mut Context) -> Option<Neighbour> {
        self.aodv.next_hop(flow, cx)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([self.aodv.deadline(), self.repairable.deadline()])
    }

    fn routes(&self) -> Vec<Route> {
        self.aodv.routes()
    }
}
