//! Route discovery: copies of a request make reverse paths, and replies go back along different ones.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use mpaodv_core::router::{Context, Received};
use mpaodv_core::types::{Flow, Instant, Neighbour, SeqNum};
use mpaodv_core::wire::{Layout, Rrep, Rreq, WireError};

use super::Aomdv;
use super::update::Update;
use crate::disjoint::{Path, PathInfo, Recall};

/// The extension of a RREQ with its first hop, which is the last hop of the reverse path.
const FIRST_HOP: u8 = 100;
/// The extension of a RREP with the ID of its request and the last hop of its path.
const ID_AND_LAST_HOP: u8 = 101;

/// A node's part in one discovery.
#[derive(Debug, Default)]
pub(super) struct Discovery {
    has_seen_request: bool,
    /// The reverse paths that have carried a reply, by next hop.
    used_reverse: BTreeSet<Neighbour>,
    /// The forward paths that a reply has announced, by next hop.
    used_forward: BTreeSet<Neighbour>,
}

/// The path that a message advertises. A neighbour of its far end is itself the last hop. Paths
/// through nodes that run plain AODV have none that is known, and so count as sharing one.
fn path(from: Neighbour, hops: u8, named: Option<Ipv4Addr>, expiry: Instant, cx: &Context) -> Path {
    let last_hop = if hops == 1 { cx.address() } else { named };
    let last_hop = last_hop.unwrap_or(Ipv4Addr::UNSPECIFIED);
    Path::new(from, hops, PathInfo { last_hop, expiry })
}

impl Aomdv {
    pub(super) fn request(&self, flow: Flow, ttl: u8, cx: &mut Context) {
        let mut rreq = Rreq::new(flow, cx.next_rreq_id(), cx.next_seq());
        rreq.want_seq(self.table.seq(flow.destination));
        let destination_only = cx.config().destination_only;
        rreq.flags = rreq.flags.with(Rreq::DESTINATION_ONLY, destination_only);
        cx.broadcast(rreq, ttl);
    }

    fn discovery(&mut self, originator: Ipv4Addr, id: SeqNum, cx: &Context) -> &mut Discovery {
        self.discoveries
            .entry((originator, id.0), cx.discovery_until())
    }

    /// Every copy is examined for a reverse path, but only the first is rebroadcast.
    pub(super) fn receive_rreq(
        &mut self,
        rreq: Rreq,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let first_hop = rreq.extensions.first(FIRST_HOP)?;
        if cx.is_own(rreq.originator) {
            return Ok(());
        }
        // A reverse path lasts until a reply could return along it (RFC 3561, 6.5).
        let way_here = 2 * cx.config().node_traversal_time * rreq.hop_count.into();
        let expiry = cx.now() + (2 * cx.config().net_traversal_time).saturating_sub(way_here);
        let reverse = path(received.from, rreq.hop_count, first_hop, expiry, cx);
        let update = self.update(rreq.originator, rreq.originator_seq, reverse, cx);

        let discovery = self.discovery(rreq.originator, rreq.id, cx);
        let is_first = !std::mem::replace(&mut discovery.has_seen_request, true);
        if cx.is_own(rreq.destination) {
            if is_first || update != Update::Discarded {
                self.reply_as_destination(&rreq, received, cx);
            }
        } else if is_first || update == Update::Listed {
            let has_replied = self.may_reply(&rreq) && self.reply(rreq.flow(), rreq.id, cx);
            if is_first && !has_replied {
                self.rebroadcast(rreq, received, cx);
            }
        }
        Ok(())
    }

    /// The request goes on with the advertised hop count, and the first hop of the first reverse path.
    fn rebroadcast(&mut self, mut rreq: Rreq, received: Received, cx: &mut Context) {
        if received.ttl > 1
            && let Some(advertised) = self.advertise(rreq.originator)
        {
            (rreq.originator_seq, rreq.hop_count) = advertised;
            let first_hop = self.table.paths(rreq.originator)[0].extra.last_hop;
            rreq.extensions.replace(FIRST_HOP, [first_hop]);
            rreq.want_seq(self.table.seq(rreq.destination));
            self.recalls.pass_on(rreq, received, cx);
        }
    }

    /// The destination answers more copies than it lists: those with one first hop may yet part on
    /// their way back. All replies have the same number.
    fn reply_as_destination(&mut self, rreq: &Rreq, received: Received, cx: &mut Context) {
        let answered = &mut self.discovery(rreq.originator, rreq.id, cx).used_reverse;
        if answered.insert(received.from) {
            let answers = answered.len();
            let seq = cx.seq_at_least(rreq.wanted_seq());
            let mut rrep = Rrep::new(rreq.flow(), seq, 0, cx.config().my_route_timeout);
            let last_hop = received.from.address;
            rrep.extensions.push(ID_AND_LAST_HOP, &(rreq.id, last_hop));
            cx.unicast(received.from, rrep);
            self.recalls.note_answers(answers, rreq, received.ttl, cx);
        }
    }

    /// Whether a relay's forward paths are fresh enough. With the D flag, only those of this
    /// discovery are: a copy of the request may come after the replies.
    fn may_reply(&self, rreq: &Rreq) -> bool {
        let discovery = self.discoveries.get(rreq.request_id());
        let has_relayed = discovery.is_some_and(|d| !d.used_forward.is_empty());
        let is_fresh = |seq| !rreq.wanted_seq().is_some_and(|w| w.is_newer_than(seq));
        (has_relayed || !rreq.flags.has(Rreq::DESTINATION_ONLY))
            && self.table.seq(rreq.destination).is_some_and(is_fresh)
    }

    pub(super) fn receive_rrep(
        &mut self,
        rrep: &Rrep,
        from: Neighbour,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let (id, last_hop) = rrep.extensions.first(ID_AND_LAST_HOP)?.unzip();
        if cx.is_own(rrep.destination) {
            return Ok(());
        }
        let id: SeqNum = id.unwrap_or_default();
        self.recalls.note_reply((rrep.originator, id.0));
        let forward = path(from, rrep.hop_count, last_hop, cx.offered_until(rrep), cx);
        let listed =
            self.update(rrep.destination, rrep.destination_seq, forward, cx) == Update::Listed;
        if cx.is_own(rrep.originator) {
            if listed {
                cx.count("paths_found");
                cx.watch(from, forward.extra.expiry);
            }
        } else if listed
            || self
                .discovery(rrep.originator, id, cx)
                .used_forward
                .is_empty()
        {
            // A discarded reply may be the only one, so the paths that beat it go on in its place.
            self.reply(rrep.flow(), id, cx);
        }
        Ok(())
    }

    /// Sends a relay's reply, its own or one passed on. Returns whether it could.
    ///
    /// For link-disjoint paths, each reply pairs a forward and a reverse path that no other reply
    /// of the discovery has used. For node-disjoint paths there is one reply, for the path in use.
    fn reply(&mut self, flow: Flow, id: SeqNum, cx: &mut Context) -> bool {
        let used = self
            .discoveries
            .entry((flow.source, id.0), cx.discovery_until());
        let offered = match self.params.disjointness {
            "node" if used.used_forward.is_empty() => 1,
            "node" => 0,
            _ => usize::MAX,
        };
        let forward = self.table.paths(flow.destination).iter().take(offered);
        let pair = forward
            .filter(|forward| !used.used_forward.contains(&forward.neighbour))
            .find_map(|forward| {
                let mut reverse = self.table.paths(flow.source).iter().map(|p| p.neighbour);
                let is_free =
                    |back: &_| *back != forward.neighbour && !used.used_reverse.contains(back);
                Some((*forward, reverse.find(is_free)?))
            });
        let Some((forward, back)) = pair else {
            return false;
        };
        used.used_forward.insert(forward.neighbour);
        used.used_reverse.insert(back);

        let (seq, hops) = self.advertise(flow.destination).expect("it has a path");
        let mut rrep = Rrep::new(flow, seq, hops, forward.extra.expiry - cx.now());
        rrep.extensions
            .push(ID_AND_LAST_HOP, &(id, forward.extra.last_hop));
        cx.unicast(back, rrep);
        let entry = self.table.valid(flow.destination).expect("it has a path");
        entry.precursors.insert(back);
        self.table.refresh(flow.source, back, cx.active_until());
        // Hellos remove stale paths, which no data would show.
        cx.watch(forward.neighbour, forward.extra.expiry);
        true
    }

    /// A hello advertises its sender, with a hop count of 0.
    pub(super) fn receive_hello(&mut self, hello: &Rrep, from: Neighbour, cx: &mut Context) {
        if hello.destination == from.address && !cx.is_doubted(from) {
            let direct = path(from, 1, None, cx.offered_until(hello), cx);
            self.update(from.address, hello.destination_seq, direct, cx);
        }
    }
}

/// How traces print these.
pub(super) const LAYOUTS: &[Layout] = &[
    Layout::message::<Recall>(),
    Layout::extension::<Ipv4Addr>(FIRST_HOP, "first_hop"),
    Layout::extension::<(u32, Ipv4Addr)>(ID_AND_LAST_HOP, "id_and_last_hop"),
];
