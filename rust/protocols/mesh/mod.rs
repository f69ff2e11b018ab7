//! What MNH and MRAODV share. One discovery gives a flow a mesh: a graph without cycles in which
//! each node has several next hops, and switches between them by itself.
//!
//! A node takes part in a flow's latest discovery only, and links to a neighbour only within one
//! discovery. So a packet can pass from an older mesh into a newer one, but never back.

mod forwarding;
mod links;
mod refresh;

use std::collections::BTreeMap;
use std::time::Duration;

pub(crate) use self::links::{Links, Loss};
pub(crate) use self::refresh::Refresh;
use mpaodv_core::params::params;
use mpaodv_core::parts::{Seen, Timers};
use mpaodv_core::router::{Context, DAY, Search, ms};
use mpaodv_core::types::{DatagramId, Flow, Instant, Route, SeqNum, earliest};
use mpaodv_core::wire::Rreq;

params! {
    pub(crate) struct Params {
        /// TTL of a search's first request, capped at NetDiameter.
        flood_ttl as "FloodTtl": u8 = 255, (1, 255);
        /// Time between the broadcasts that keep a living flow's spare links. They expire after three.
        refresh_interval as "RefreshInterval": Duration = ms(30_000), (ms(1), DAY);
        /// Whether a relay that has lost its last next hop sends a packet back upstream, and does not drop it.
        return_packets as "ReturnPackets": bool = true;
    }
}

/// A node's part in a flow's latest discovery.
#[derive(Debug)]
pub(crate) struct Member<X> {
    /// The RREQ ID.
    pub id: SeqNum,
    pub links: Links,
    /// What the protocol keeps to build the mesh.
    pub extra: X,
    requested: Instant,
    /// The destination's number in an earlier discovery.
    former_seq: Option<SeqNum>,
    round: SeqNum,
    /// At the source, when the next round is due.
    next_round: Option<Instant>,
}

impl<X> Member<X> {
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

    fn deadline(&self) -> Instant {
        let links = self.links.deadline();
        self.next_round.map_or(links, |at| at.min(links))
    }
}

/// A node's parts in the meshes of all flows.
#[derive(Debug)]
pub(crate) struct Meshes<X> {
    params: Params,
    members: BTreeMap<Flow, Member<X>>,
    /// Never later than a member's deadline. One that has moved later is found when this runs out.
    timers: Timers<Flow>,
    /// A node sends a packet back only once, so that none can bounce.
    returned: Seen<(Flow, DatagramId)>,
}

impl<X> Meshes<X> {
    pub fn new(params: Params) -> Self {
        Self {
            params,
            members: BTreeMap::new(),
            timers: Timers::default(),
            returned: Seen::default(),
        }
    }

    /// Works on a flow's member, if there is one.
    pub fn update<T>(&mut self, flow: Flow, work: impl FnOnce(&mut Member<X>) -> T) -> Option<T> {
        let member = self.members.get_mut(&flow)?;
        let result = work(member);
        if self
            .timers
            .get(flow)
            .is_none_or(|at| member.deadline() < at)
        {
            self.timers.set(flow, member.deadline());
        }
        Some(result)
    }

    pub fn flows(&self) -> Vec<Flow> {
        self.members.keys().copied().collect()
    }

    /// Begins a discovery at the source, and returns its request.
    pub fn request(&mut self, flow: Flow, extra: X, cx: &mut Context) -> Rreq {
        let id = cx.next_seq();
        let wanted = self.members.get(&flow).and_then(Member::raised_seq);
        let rreq = Rreq::for_destination(flow, id, id, wanted);
        self.enter(&rreq, extra, cx);
        rreq
    }

    /// Whether this is the first copy of a new request. When no copy of the last one can still be
    /// about, any ID is new, as that of a source that has rebooted must be.
    pub fn is_new(&self, rreq: &Rreq, cx: &Context) -> bool {
        !cx.is_own(rreq.originator)
            && self.members.get(&rreq.flow()).is_none_or(|member| {
                rreq.id.is_newer_than(member.id)
                    || cx.now() >= member.requested + cx.config.path_discovery_time
            })
    }

    /// Leaves the flow's old mesh for that of a new request.
    pub fn enter(&mut self, rreq: &Rreq, extra: X, cx: &mut Context) {
        let flow = rreq.flow();
        let former = self.leave(flow, cx);
        let member = Member {
            id: rreq.id,
            links: Links::new(flow, self.spare_until(cx)),
            extra,
            requested: cx.now(),
            former_seq: former.and_then(|former| former.last_seq()),
            round: SeqNum(0),
            next_round: None,
        };
        self.timers.set(flow, member.deadline());
        self.members.insert(flow, member);
    }

    fn leave(&mut self, flow: Flow, cx: &mut Context) -> Option<Member<X>> {
        let mut member = self.members.remove(&flow)?;
        member.links.clear(cx);
        Some(member)
    }

    /// Long enough to miss two rounds, since broadcasts get lost.
    fn spare_until(&self, cx: &Context) -> Instant {
        cx.discovery_until() + 3 * self.params.refresh_interval
    }

    /// The source has a next hop. Its links live until `lifetime` and then by data, as in AODV.
    pub fn found(&mut self, flow: Flow, lifetime: Instant, cx: &mut Context) {
        let next_round = cx.now() + self.params.refresh_interval;
        self.update(flow, |member| {
            if member.next_round.is_none() {
                member.next_round = Some(next_round);
                member.links.lifetime = lifetime.max(cx.active_until());
            }
        });
        cx.found(Search::route(flow));
    }

    pub fn expire(&mut self, cx: &mut Context) {
        let now = cx.now();
        self.returned.expire(now);
        while let Some(flow) = self.timers.pop_due(now) {
            if self.members[&flow].links.lifetime <= now {
                self.leave(flow, cx);
            }
            let next_round = now + self.params.refresh_interval;
            self.update(flow, |member| {
                member.links.expire(cx);
                if member.next_round.is_some_and(|at| at <= now) {
                    member.next_round = Some(next_round);
                    member.round = member.round + 1;
                    member.announce_round(cx);
                }
            });
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.timers.deadline(), self.returned.deadline()])
    }

    pub fn routes(&self) -> Vec<Route> {
        let members = self.members.values();
        members.flat_map(|member| member.links.routes()).collect()
    }
}
