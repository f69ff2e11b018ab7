//! AODV in which a request gets several replies, and the source ranks them by a [`Metric`].
//!
//! Feasibility comes before preference. A table changes only by RFC 3561's rule of sequence numbers
//! and hop counts, and the metric only decides which path the source asks for:
//!
//! 1. Each reply records the way that it comes, and gathers that path's value.
//! 2. A node learns its route from the first reply, and data starts. Later ones pass it by.
//! 3. When the best path so far is not the one in use, the source steers a request along it. The
//!    destination answers with a new sequence number, which every node on that path must prefer.

mod messages;
mod metric;
mod replies;
mod requests;

use std::net::Ipv4Addr;

pub use messages::{LAYOUTS, STEERED};
pub use metric::{Metric, Scored};

use mpaodv_core::parts::{RouteTable, SoftState};
use mpaodv_core::router::{Config, Context, Event, Protocol};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, SeqNum, earliest};
use mpaodv_core::wire::{Extensions, Message, RequestId, Rrep, WireError};

use self::messages::VALUE;
use super::aodv::Aodv;
use super::aodv::repair::AodvBased;

/// How many replies one request may have.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most that the destination sends, a relay passes on and the source compares.
    pub replies: usize,
    /// The most copies that a relay with a fresh route answers.
    pub relay_answers: usize,
}

impl Limits {
    /// As many as there are.
    pub const NONE: Self = Self {
        replies: usize::MAX,
        relay_answers: usize::MAX,
    };
}

/// A request that this node has met.
#[derive(Debug, Default)]
struct Request {
    /// Where the first copy came from and replies go, unless the request is this node's own.
    parent: Option<Neighbour>,
    /// The neighbours whose copies this node has answered.
    answered: Vec<Neighbour>,
    /// The replies that it has passed on.
    passed_on: usize,
    chosen: bool,
}

/// The replies to a source's latest flood.
#[derive(Debug)]
struct Contest<V> {
    replies: usize,
    best: Option<Scored<V>>,
}

/// AODV whose sources choose among paths by the metric `M`.
#[derive(Debug)]
pub struct Ranked<M: Metric> {
    /// The metric, which may keep state of its own.
    pub metric: M,
    limits: Limits,
    /// Each route has its value, where that is known.
    aodv: Aodv<Option<M::Value>>,
    requests: SoftState<RequestId, Request>,
    contests: SoftState<Flow, Contest<M::Value>>,
    /// At a destination, the RREQ ID of each source's latest choice.
    choices: SoftState<Flow, SeqNum>,
}

impl<M: Metric> Ranked<M> {
    /// One node's protocol.
    pub fn new(metric: M, limits: Limits, config: &Config) -> Self {
        Self {
            metric,
            limits,
            aodv: Aodv::with_extras(config),
            requests: SoftState::default(),
            contests: SoftState::default(),
            choices: SoftState::default(),
        }
    }

    /// The value in a message that has just come from a neighbour, with the link that it came by.
    fn value_here(
        &self,
        extensions: &Extensions,
        from: Neighbour,
        cx: &Context,
    ) -> Result<Option<M::Value>, WireError> {
        let value = extensions.first(VALUE)?;
        Ok(value.map(|value| self.metric.add_link(value, from, cx)))
    }

    /// Keeps a value with a route, if that is the route which `from` has just offered with this
    /// number and length. Returns whether it is.
    fn note_value(
        &mut self,
        destination: Ipv4Addr,
        (from, seq, hops): (Neighbour, SeqNum, u8),
        value: Option<M::Value>,
    ) -> bool {
        let table = &mut self.aodv.table;
        let offered = table.valid(destination).is_some_and(|route| {
            (route.next_hop, route.advertised_seq(), route.hops) == (from, Some(seq), hops)
        });
        if let Some(kept) = table.extra_mut(destination).filter(|_| offered) {
            *kept = value.or(*kept);
        }
        offered
    }

    fn receive_hello(
        &mut self,
        hello: &Rrep,
        from: Neighbour,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let value = self.value_here(&hello.extensions, from, cx)?;
        self.aodv.receive_hello(hello, from, cx);
        self.note_value(hello.destination, (from, hello.destination_seq, 1), value);
        Ok(())
    }
}

impl<M: Metric> AodvBased for Ranked<M> {
    type Extra = Option<M::Value>;

    fn table(&mut self) -> &mut RouteTable<Ipv4Addr, Self::Extra> {
        &mut self.aodv.table
    }
}

impl<M: Metric> Protocol for Ranked<M> {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Control(Message::Rreq(rreq), received) => {
                self.receive_rreq(rreq, received, cx)?
            }
            Event::Control(Message::Rrep(rrep), received) => {
                self.receive_rrep(&rrep, received.from, cx)?
            }
            Event::Control(Message::Hello(hello), received) => {
                self.receive_hello(&hello, received.from, cx)?
            }
            Event::RequestDue(search, ttl) => {
                let rreq = self.open_contest(search, cx);
                cx.broadcast(rreq, ttl);
            }
            Event::HelloDue => cx.add_to_hello(VALUE, &self.metric.start(cx)),
            Event::Timeout => {
                self.requests.expire(cx.now());
                self.contests.expire(cx.now());
                self.choices.expire(cx.now());
                self.aodv.on(event, cx)?;
            }
            _ => self.aodv.on(event, cx)?,
        }
        self.aodv.trace_changes(cx);
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.aodv.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.aodv.deadline(),
            self.requests.deadline(),
            self.contests.deadline(),
            self.choices.deadline(),
        ])
    }

    fn routes(&self) -> Vec<Route> {
        self.aodv.routes()
    }
}
