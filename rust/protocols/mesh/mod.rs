//! What MNH and MRAODV share. One discovery gives a flow a mesh: a graph without cycles in which
//! each node has several next hops, and switches between them by itself.
//!
//! A node takes part in a flow's latest discovery only, and links to a neighbour only within one
//! discovery. So a packet can pass from an older mesh into a newer one, but never back.

mod forwarding;
mod links;
mod refresh;

use std::time::Duration;

pub(crate) use self::links::{Links, Loss};
pub(crate) use self::refresh::Refresh;
use mpaodv_core::params::params;
use mpaodv_core::parts::{KeepAliveTimer, NextHopTable, NextHops, RouteKey, Seen};
use mpaodv_core::router::{Context, DAY, Search, ms};
use mpaodv_core::types::{DatagramId, Flow, Instant, Neighbour, Route, SeqNum, earliest};
use mpaodv_core::wire::Rreq;

params! {
    pub(crate) struct Params {
        /// TTL of a search's first request, capped at NetDiameter. It replaces TtlStart.
        first_ttl as "FloodTtl": u8 = 255, (1, 255);
        /// Time between the broadcasts that keep a living flow's spare links. They expire after three.
        refresh_interval as "RefreshInterval": Duration = ms(30_000), (ms(1), DAY);
        /// Whether a relay that has lost its last next hop sends a packet back upstream, and does not drop it.
        return_packets as "ReturnPackets": bool = true;
    }
}

/// A node's part in a flow's latest discovery.
#[derive(Debug)]
pub(crate) struct MeshEntry<X> {
    /// The RREQ ID.
    pub id: SeqNum,
    pub links: Links,
    /// What the protocol keeps to build the mesh.
    pub extra: X,
    requested: Instant,
    /// The destination's number in an earlier discovery.
    former_seq: Option<SeqNum>,
    round: SeqNum,
    /// It runs at the source only.
    next_round: KeepAliveTimer,
}

impl<X> MeshEntry<X> {
    /// The number that a new route must have at least (RFC 3561, 6.11).
    pub fn raised_seq(&self) -> Option<SeqNum> {
        self.last_seq().map(|seq| seq + 1)
    }

    fn last_seq(&self) -> Option<SeqNum> {
        self.links.seq.or(self.former_seq)
    }

    /// Whether a message with the destination's number `seq` belongs to this discovery. The ID
    /// alone could be one that the source used before a reboot.
    pub fn admits(&mut self, id: SeqNum, seq: SeqNum) -> bool {
        id == self.id && *self.links.seq.get_or_insert(seq) == seq
    }
}

impl<X> NextHops for MeshEntry<X> {
    fn routes(&self, _: impl RouteKey) -> Vec<Route> {
        self.links.routes()
    }

    fn deadline(&self) -> Instant {
        let links = self.links.deadline();
        self.next_round.deadline().map_or(links, |at| at.min(links))
    }
}

/// A node's parts in the meshes of all flows.
#[derive(Debug)]
pub(crate) struct Meshes<X> {
    params: Params,
    entries: NextHopTable<Flow, MeshEntry<X>>,
    /// A node sends a packet back only once, so that none can bounce.
    returned: Seen<(Flow, DatagramId)>,
}

impl<X> Meshes<X> {
    pub fn new(params: Params) -> Self {
        Self {
            params,
            entries: NextHopTable::default(),
            returned: Seen::default(),
        }
    }

    /// A flow's entry, for what leaves its next hops as they are.
    pub fn get_mut(&mut self, flow: Flow) -> Option<&mut MeshEntry<X>> {
        self.entries.get_mut(flow)
    }

    /// Changes a flow's entry, if there is one, and reports what that does to its next hops.
    pub fn update<T>(
        &mut self,
        flow: Flow,
        cx: &mut Context,
        change: impl FnOnce(&mut MeshEntry<X>, &mut Context) -> T,
    ) -> Option<T> {
        self.entries.update(flow, cx, change)
    }

    pub fn flows(&self) -> Vec<Flow> {
        self.entries.keys().collect()
    }

    /// The flows that have a neighbour as a next hop.
    pub fn through(&self, neighbour: Neighbour) -> Vec<Flow> {
        self.entries.through(neighbour)
    }

    /// Takes a neighbour from a flow's next hops, and switches to another if need be.
    pub fn lose(&mut self, flow: Flow, lost: Neighbour, cx: &mut Context) -> Loss {
        let entry = self.entries.get(flow);
        if !entry.is_some_and(|entry| entry.links.leads_to(lost)) {
            return Loss::Harmless;
        }
        let loss = self.update(flow, cx, |entry, cx| entry.links.remove(lost, cx));
        if let Some(Loss::Switched(to)) = loss {
            let from = lost;
            cx.count("local_switches");
            cx.trace_switch_over(flow, from, to);
        }
        loss.unwrap_or(Loss::Harmless)
    }

    /// Begins a discovery at the source, and returns its request.
    pub fn request(&mut self, flow: Flow, extra: X, cx: &mut Context) -> Rreq {
        let id = cx.next_seq();
        let wanted = self.entries.get(flow).and_then(MeshEntry::raised_seq);
        let rreq = Rreq::for_destination(flow, id, id, wanted);
        self.enter(&rreq, extra, cx);
        rreq
    }

    /// Whether this is the first copy of a new request. When no copy of the last one can still be
    /// about, any ID is new, as that of a source that has rebooted must be.
    pub fn is_new(&self, rreq: &Rreq, cx: &Context) -> bool {
        !cx.is_own(rreq.originator)
            && self.entries.get(rreq.flow()).is_none_or(|entry| {
                rreq.id.is_newer_than(entry.id)
                    || cx.now() >= entry.requested + cx.config().path_discovery_time
            })
    }

    /// Leaves the flow's old mesh for that of a new request.
    pub fn enter(&mut self, rreq: &Rreq, extra: X, cx: &mut Context) {
        let flow = rreq.flow();
        let former = self.entries.remove(flow, cx);
        let entry = MeshEntry {
            id: rreq.id,
            links: Links::new(flow, self.spare_until(cx)),
            extra,
            requested: cx.now(),
            former_seq: former.and_then(|former| former.last_seq()),
            round: SeqNum(0),
            next_round: KeepAliveTimer::new(self.params.refresh_interval),
        };
        self.entries.get_or_insert(flow, || entry);
    }

    /// Long enough to miss two rounds, since broadcasts get lost.
    fn spare_until(&self, cx: &Context) -> Instant {
        cx.discovery_until() + 3 * self.params.refresh_interval
    }

    /// The source has a next hop. Its links live until `lifetime` and then by data, as in AODV.
    pub fn found(&mut self, flow: Flow, lifetime: Instant, cx: &mut Context) {
        self.update(flow, cx, |entry, cx| {
            if entry.next_round.deadline().is_none() {
                entry.next_round.start(cx.now());
                entry.links.lifetime = lifetime.max(cx.active_until());
            }
        });
        cx.found(Search::route(flow));
    }

    pub fn expire(&mut self, cx: &mut Context) {
        let now = cx.now();
        self.returned.expire(now);
        self.entries.expire(now, cx, |_, entry, cx| {
            if entry.links.lifetime <= now {
                return false;
            }
            entry.links.expire(now);
            if entry.next_round.take_due(now) {
                entry.next_round.start(now);
                entry.round = entry.round + 1;
                entry.announce_round(cx);
            }
            true
        });
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.entries.deadline(), self.returned.deadline()])
    }

    pub fn routes(&self) -> Vec<Route> {
        self.entries.routes().collect()
    }
}
