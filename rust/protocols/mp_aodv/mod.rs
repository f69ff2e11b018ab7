//! MP-AODV: Kim, Chung, Kang and Yoo, "A Node-Disjoint Multi-Path Routing Protocol in AODV-based
//! Mobile Ad-hoc Networks". A main route and then a backup route that shares no relay with it.
//!
//! Each flow has its own routes, and a node plays one of three parts in it. The destination gives
//! every reply a new sequence number, which therefore names the route.

mod destination;
pub(super) mod messages;
mod relay;
mod routes;
mod source;

use std::time::Duration;

use mpaodv_core::params::params;
use mpaodv_core::registry::{Blueprint, Claims, Disjoint, Info, Share, source};
use mpaodv_core::router::{Context, DAY, Event, Protocol, Received, ms, unreachable_flows};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, earliest};
use mpaodv_core::wire::{CustomMessage, KeepAlive, Message, WireError};

use self::destination::Destination;
use self::messages::{Promote, Role};
use self::relay::Relay;
use self::source::Source;

const INFO: Info = Info::new(
    "mp-aodv",
    "MpAodv",
    "A main route, and a node-disjoint backup found in the background",
)
.with_citation(
    "Kim, Chung, Kang and Yoo, A Node-Disjoint Multi-Path Routing Protocol in \
                   AODV-based Mobile Ad-hoc Networks, 2009",
)
.with_messages(&[(KeepAlive::TYPE, "KEEPALIVE"), (Promote::TYPE, "PROMOTE")])
.with_shares(&[Share::new(
    "backup_ready_share",
    "backups_ready",
    "main_route_breaks",
)]);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |config, values| {
    let params = Params::read(values);
    Box::new(MpAodv {
        relay: Relay::new(config, params.keep_alive_interval),
        source: Source::new(params),
        destination: Destination::default(),
    })
})
.with_params(Params::declared)
.with_claims(Claims::disjoint(Disjoint::Nodes))
.with_layouts(messages::LAYOUTS)
.with_source(source!());

params! {
    struct Params {
        /// Whether the backup becomes the main route when that breaks, which saves a flood.
        promote_backup as "PromoteBackup": bool = false;
        /// TTL of the requests for a backup route, capped at NetDiameter.
        backup_ttl as "BackupTtl": u8 = 255, (1, 255);
        /// Longest wait between requests for a backup route that cannot be found.
        max_backup_wait as "MaxBackupWait": Duration = ms(30_000), (ms(1), DAY);
        /// Time between the messages that keep an idle backup route alive and test its links.
        keep_alive_interval as "KeepAliveInterval": Duration = ms(2000), (ms(1), DAY);
    }
}

#[derive(Debug)]
struct MpAodv {
    source: Source,
    relay: Relay,
    destination: Destination,
}

impl MpAodv {
    fn receive(
        &mut self,
        message: Message,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let from = received.from;
        match message {
            Message::Rreq(rreq) if cx.is_own(rreq.originator) => {}
            Message::Rreq(rreq) if cx.is_own(rreq.destination) => {
                self.destination.receive_rreq(&rreq, from, cx)
            }
            Message::Rreq(rreq) => self.relay.receive_rreq(rreq, received, cx),
            Message::Rrep(rrep) if cx.is_own(rrep.originator) => {
                self.source.receive_rrep(&rrep, from, cx)
            }
            Message::Rrep(rrep) => self.relay.receive_rrep(rrep, from, cx),
            Message::Rerr(rerr) => {
                let flows = unreachable_flows(&rerr)?;
                self.relay.receive_rerr(&flows, from, cx);
                for (flow, seq) in flows {
                    self.source.lose_route(flow, from, Some(seq), cx);
                }
            }
            Message::Custom(custom) => {
                match (custom.parse::<KeepAlive>()?, custom.parse::<Promote>()?) {
                    (Some(keep_alive), _) if !cx.is_own(keep_alive.flow.destination) => {
                        self.relay.receive_keep_alive(keep_alive, from, cx);
                    }
                    (_, Some(Promote { flow, id, .. })) if cx.is_own(flow.destination) => {
                        self.destination.answer(flow, Role::Main, id, from, cx);
                    }
                    (_, Some(promote)) => self.relay.receive_promote(promote, from, cx),
                    _ => {}
                }
            }
            Message::Hello(_) | Message::RrepAck => {}
        }
        Ok(())
    }
}

impl Protocol for MpAodv {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Control(message, received) => self.receive(message, received, cx)?,
            Event::Data(packet) if cx.is_own(packet.flow.source) => self.source.send(packet, cx),
            Event::Data(packet) => self.relay.forward(packet, cx),
            Event::Sent(flow) => _ = self.source.use_route(flow, cx),
            Event::Arrived(packet) => self.destination.deliver(packet, cx),
            Event::LinkLost(neighbour) => {
                self.relay.lose_link(neighbour, cx);
                self.source.lose_link(neighbour, cx);
            }
            Event::RequestDue(search, ttl) => self.source.send_rreq(search, ttl, cx),
            Event::Timeout => {
                self.source.expire(cx);
                self.relay.expire(cx.now());
                self.destination.expire(cx.now());
            }
            _ => {}
        }
        self.relay.trace_changes(cx);
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.source.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.source.deadline(),
            self.relay.deadline(),
            self.destination.deadline(),
        ])
    }

    fn routes(&self) -> Vec<Route> {
        self.source.routes().chain(self.relay.routes()).collect()
    }
}
