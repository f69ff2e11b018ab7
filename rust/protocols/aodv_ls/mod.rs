//! AODV-LS: Liu, Huang and Xia. Routes are chosen by the load on their relays, and repaired round a
//! relay that is lost or overloaded. Section numbers are the paper's.

mod discovery;
mod idle;
mod maintenance;
pub(super) mod messages;
mod weight;

use std::net::Ipv4Addr;
use std::time::Duration;

use mpaodv_core::params::params;
use mpaodv_core::parts::{Seen, SoftState};
use mpaodv_core::registry::{Blueprint, Info, Share, source};
use mpaodv_core::router::{Config, Context, DAY, Event, Needs, Protocol, ms};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, earliest};
use mpaodv_core::wire::{CustomMessage, Message, RequestId, WireError};

use self::discovery::LIMITS;
use self::messages::{Lrrerr, WEIGHT};
use self::weight::Load;
use super::aodv::repair::{self, LocalRepair, RepairTtl};
use super::ranked::Ranked;

const INFO: Info = Info::new(
    "aodv-ls",
    "AodvLs",
    "Routes are chosen by load, and repaired round lost or overloaded relays",
)
.with_citation(
    "Liu, Huang and Xia, An improved wireless mesh routing protocol based on AODV \
                   routing protocol, 2013",
)
.with_messages(&[(Lrrerr::TYPE, "LRRERR")])
.with_shares(&[
    repair::SUCCESS_SHARE,
    Share::new("detour_success_share", "detours_succeeded", "detours"),
]);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |config, values| {
    Box::new(AodvLs::new(Params::read(values), config))
})
.with_params(Params::declared)
.with_needs(Needs::CONSTANT_HELLOS.and(Needs::LOAD))
.with_layouts(messages::LAYOUTS)
.with_source(source!());

params! {
    struct Params {
        /// Share of a path's score that its lowest weight makes up. Its mean weight makes up the
        /// rest.
        alpha as "Alpha": f64 = 0.7, (0.0, 1.0);
        /// Time over which the channel's idle share is observed.
        window as "ObservationWindow": Duration = ms(1000), (ms(1), DAY);
        /// Weight below which a node is overloaded.
        overload_weight as "OverloadWeight": f64 = 15.0, (0.0, 30.0);
        /// How far above OverloadWeight the weight must rise to end an overload.
        hysteresis as "OverloadHysteresis": f64 = 3.0, (0.0, 30.0);
        /// Least time between a node's LRRERRs.
        lrrerr_interval as "LrrerrInterval": Duration = ms(1000), (ms(1), DAY);
        /// TTL of a request for a way round a lost or overloaded next hop.
        repair_ttl as "RepairTtl": u8 = 3, (1, 255);
        /// Least time that such a request waits for its reply. It always waits RING_TRAVERSAL_TIME.
        repair_wait as "RepairWait": Duration = ms(0), (ms(0), DAY);
        /// How long a route that has moved round an overload must be free of overload before it
        /// may move again.
        hold_down as "HoldDown": Duration = ms(10_000), (ms(1), DAY);
    }
}

#[derive(Debug)]
struct AodvLs {
    parent: LocalRepair<Ranked<Load>>,
    params: Params,
    /// Whether each request was admitted.
    admitted: SoftState<RequestId, bool>,
    next_lrrerr: Instant,
    overloaded_neighbours: Seen<Neighbour>,
    /// The searches for a detour that were heard or sent, whose replies would move a route.
    detours: Seen<Flow>,
    /// The destinations whose routes have just moved.
    held_down: Seen<Ipv4Addr>,
    /// By destination, when the next detour may be sought and how long the wait for that is.
    back_off: SoftState<Ipv4Addr, (Instant, Duration)>,
}

impl AodvLs {
    fn new(params: Params, config: &Config) -> Self {
        let ranked = Ranked::new(Load::new(params.clone()), LIMITS, config);
        Self {
            // The repair only has to rejoin the route, so no destination is too far (2.3).
            parent: LocalRepair::new(ranked, u8::MAX, RepairTtl::Fixed(params.repair_ttl))
                .waiting_at_least(params.repair_wait),
            params,
            admitted: SoftState::default(),
            next_lrrerr: Instant::ZERO,
            overloaded_neighbours: Seen::default(),
            detours: Seen::default(),
            held_down: Seen::default(),
            back_off: SoftState::default(),
        }
    }

    const fn load(&mut self) -> &mut Load {
        &mut self.parent.inner.metric
    }
}

impl Protocol for AodvLs {
    fn on(&mut self, mut event: Event, cx: &mut Context) -> Result<(), WireError> {
        self.load().observe(cx);
        match &mut event {
            Event::Control(Message::Rreq(rreq), received) => {
                if !self.admits(rreq, cx) {
                    return Ok(());
                }
                self.note_rreq(rreq, received.from, cx)?
            }
            Event::Control(Message::Rrep(rrep), _) => self.note_rrep(rrep.flow(), cx),
            Event::Control(Message::Hello(hello), received) => {
                if let Some(weight) = hello.extensions.first(WEIGHT)? {
                    self.note_weight(received.from, weight, cx);
                }
            }
            Event::Control(Message::Custom(custom), received)
                if custom.parse::<Lrrerr>()?.is_some() =>
            {
                self.note_overload(received.from, cx);
            }
            Event::Data(packet) => {
                if !cx.is_own(packet.flow.source) {
                    self.announce_overload(cx);
                }
                self.avoid_overload(packet.flow.destination, cx);
            }
            Event::Sent(flow) => self.avoid_overload(flow.destination, cx),
            &mut Event::RequestDue(search, ttl) => {
                let mut rreq = self.new_rreq(search, ttl, cx);
                if maintenance::is_repair(search) {
                    self.mark_repair(&mut rreq, search, ttl, cx);
                }
                cx.broadcast(rreq, ttl);
                return Ok(());
            }
            Event::HelloDue => {
                self.parent.on(event, cx)?;
                cx.add_to_hello(WEIGHT, &self.load().weight);
                return Ok(());
            }
            Event::Timeout => {
                self.admitted.expire(cx.now());
                self.overloaded_neighbours.expire(cx.now());
                self.detours.expire(cx.now());
                self.held_down.expire(cx.now());
                self.back_off.expire(cx.now());
            }
            _ => {}
        }
        self.parent.on(event, cx)
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.parent.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.parent.deadline(),
            self.admitted.deadline(),
            self.overloaded_neighbours.deadline(),
            self.detours.deadline(),
            self.held_down.deadline(),
            self.back_off.deadline(),
        ])
    }

    fn routes(&self) -> Vec<Route> {
        self.parent.routes()
    }
}
