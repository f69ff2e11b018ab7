//! Requests of other nodes, and the replies that go back along the cheapest way that a request has come.

use std::net::Ipv4Addr;
use std::time::Duration;

use mpaodv_core::parts::{SoftState, Timers};
use mpaodv_core::router::{Context, Received};
use mpaodv_core::types::{Instant, Neighbour, earliest};
use mpaodv_core::wire::{RequestId, Rrep, Rreq, WireError};

use super::Braid;
use super::label::Label;
use super::messages::{ADVERT, ANSWERS, Advert, Cost, QUEST, Quest};
use super::upkeep::{Need, turn};

/// The most copies of one request that are kept.
const MOST_COPIES: usize = 12;

/// The requests that a node has met.
#[derive(Debug, Default)]
pub(super) struct Requests {
    known: SoftState<RequestId, Request>,
    /// When each is to be answered or passed on.
    due: Timers<RequestId>,
}

#[derive(Debug)]
struct Request {
    /// The first copy.
    rreq: Rreq,
    quest: Quest,
    ttl: u8,
    /// The neighbours that a reply could go back to.
    parents: Vec<Parent>,
    /// The cost with which this node has passed it on. Only a cheaper copy can be a parent then.
    passed_on: Option<Cost>,
    is_answered: bool,
}

#[derive(Clone, Copy, Debug)]
struct Parent {
    neighbour: Neighbour,
    /// From the originator to the neighbour.
    cost: Cost,
    /// From the originator to this node.
    hops: u8,
    /// What a label must precede to serve every node on that way.
    limit: Option<Label>,
}

impl Requests {
    pub fn expire(&mut self, now: Instant) {
        self.known.expire(now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.known.deadline(), self.due.deadline()])
    }
}

impl Braid {
    pub(super) fn receive_rreq(
        &mut self,
        rreq: Rreq,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let (from, id, destination) = (received.from, rreq.request_id(), rreq.destination);
        let Some(quest) = rreq.extensions.first::<Quest>(QUEST)? else {
            return Ok(());
        };
        let limit = rreq.wanted_seq().map(|seq| Label {
            seq,
            rank: quest.rank,
        });
        if cx.is_own(rreq.originator) {
            return Ok(());
        }
        if rreq.hop_count == 1 {
            self.table.update(destination, cx, |entry, links, cx| {
                entry
                    .offer_mut(from)
                    .into_iter()
                    .for_each(|offer| offer.is_stalled = true);
                entry.choose(links, cx);
            });
            if received.ttl == 1 {
                let need = Need {
                    neighbour: from,
                    limit,
                    to_beat: f64::MAX,
                    hops: quest.former_hops,
                };
                if cx.is_own(destination) || !cx.config().destination_only {
                    self.consider(destination, need, cx);
                }
                return Ok(());
            }
        }
        let parent = Parent {
            neighbour: from,
            cost: quest.cost,
            hops: rreq.hop_count,
            limit,
        };
        if self.requests.known.get(id).is_none() {
            let due = cx.now() + self.wait(destination, parent, quest, cx);
            self.requests.due.set(id, due);
            let request = Request {
                rreq,
                quest,
                ttl: 0,
                parents: Vec::new(),
                passed_on: None,
                is_answered: false,
            };
            self.requests
                .known
                .insert(id, request, due + cx.config().path_discovery_time);
        }
        let request = self.requests.known.get_mut(id).expect("just seen to");
        request.ttl = request.ttl.max(received.ttl);
        let is_nearer = request.passed_on.is_none_or(|own| parent.cost < own);
        if is_nearer && request.parents.len() < MOST_COPIES {
            request.parents.push(parent);
        }
        Ok(())
    }

    /// The nodes go first that are far from the sender but safely in its range. Their copies reach
    /// the most new nodes, and make the shortest paths that work.
    fn wait(
        &self,
        destination: Ipv4Addr,
        parent: Parent,
        quest: Quest,
        cx: &mut Context,
    ) -> Duration {
        let (link, unit) = (
            self.table.links.cost(parent.neighbour, cx),
            cx.config().max_jitter,
        );
        if let Some(way) = self
            .table
            .way_before(destination, parent.limit, parent.hops, false, cx)
        {
            return turn(
                f64::from(parent.cost) + link + way.cost,
                quest.former_hops,
                cx,
            );
        }
        let weakness = (link - 1.0) / (link + 1.0);
        let nearness = self.table.links.nearness(parent.neighbour, cx.now());
        unit.mul_f64(2.0 * (weakness + nearness)) + cx.jitter(unit)
    }

    /// Answers each request whose wait is over, or else passes it on.
    pub(super) fn handle_requests(&mut self, cx: &mut Context) {
        while let Some(id) = self.requests.due.pop_due(cx.now()) {
            if !self.answer(id, false, cx) {
                self.pass_on(id, cx);
            }
        }
    }

    fn pass_on(&mut self, id: RequestId, cx: &mut Context) {
        let Some((parent, cost)) = self.best_parent(id, |_| true, cx) else {
            return;
        };
        let request = self.requests.known.get_mut(id).expect("it has a parent");
        let links = &self.table.links;
        // A sender close by has left little for this node to reach.
        let weight = |it: &Parent| 1.0 + 2.0 * links.nearness(it.neighbour, cx.now());
        let copies: f64 = request.parents.iter().map(weight).sum();
        let enough = request.quest.enough_copies;
        if request.ttl <= 1 || (enough > 0 && copies >= f64::from(enough)) {
            return;
        }
        let own = self
            .table
            .get(request.rreq.destination)
            .and_then(|entry| entry.label());
        let quest = Quest {
            cost: cost.into(),
            ..request.quest
        };
        request.passed_on = Some(quest.cost);
        request.parents.retain(|parent| parent.cost < quest.cost);
        let mut rreq = Rreq::new(
            request.rreq.flow(),
            request.rreq.id,
            request.rreq.originator_seq,
        );
        rreq.hop_count = parent.hops;
        cx.broadcast_at_once(
            with_quest(rreq, quest, Label::best(own, parent.limit)),
            request.ttl - 1,
        );
    }

    /// Of the parents that pass a test, the one with the cheapest way to this node, and that cost.
    fn best_parent(
        &self,
        id: RequestId,
        test: impl Fn(&Parent) -> bool,
        cx: &Context,
    ) -> Option<(Parent, f64)> {
        let parents = self
            .requests
            .known
            .get(id)?
            .parents
            .iter()
            .filter(|it| test(it));
        let costs = parents.map(|it| {
            (
                *it,
                f64::from(it.cost) + self.table.links.cost(it.neighbour, cx),
            )
        });
        costs.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Sends a reply to the best parent, once. Returns whether the request has one from this node.
    fn answer(&mut self, id: RequestId, last_resort: bool, cx: &mut Context) -> bool {
        let Some(request) = self.requests.known.get(id) else {
            return false;
        };
        let flow = request.rreq.flow();
        if request.is_answered {
            return true;
        }
        if !last_resort && cx.config().destination_only && !cx.is_own(flow.destination) {
            return false;
        }
        // A reply that is on its way takes any parent whose label it can beat.
        let can_serve = |it: &Parent| {
            !last_resort
                || cx.is_own(flow.destination)
                || (self.table)
                    .way_before(flow.destination, it.limit, it.hops, true, cx)
                    .is_some()
        };
        let Some((parent, _)) = self.best_parent(id, can_serve, cx) else {
            return false;
        };
        let Some(advert) = self.serve(flow.destination, parent.limit, parent.hops, last_resort, cx)
        else {
            return false;
        };
        self.requests
            .known
            .get_mut(id)
            .expect("it has a parent")
            .is_answered = true;
        let lifetime = cx.config().active_route_timeout;
        let mut rrep = Rrep::new(flow, advert.label.seq, advert.hops, lifetime);
        let next_hop = Ipv4Addr::UNSPECIFIED;
        rrep.extensions.push(ADVERT, &Advert { next_hop, ..advert });
        rrep.extensions.push(ANSWERS, &id.1);
        cx.unicast(parent.neighbour, rrep);
        true
    }

    pub(super) fn receive_rrep(
        &mut self,
        rrep: &Rrep,
        from: Neighbour,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let advert = rrep.extensions.first::<Advert>(ADVERT)?;
        if let Some((advert, id)) = advert.zip(rrep.extensions.first::<u32>(ANSWERS)?) {
            self.receive_advert(&advert, from, cx)?;
            self.answer((rrep.originator, id), true, cx);
        }
        Ok(())
    }
}

pub(super) fn with_quest(mut rreq: Rreq, quest: Quest, limit: Option<Label>) -> Rreq {
    rreq.want_seq(limit.map(|limit| limit.seq));
    let rank = limit.map_or(0, |limit| limit.rank);
    rreq.extensions.push(QUEST, &Quest { rank, ..quest });
    rreq
}
