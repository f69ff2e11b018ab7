//! braid: several feasible next hops at every node, chosen by what their links cost, and repaired
//! by the nodes beside a path before it breaks. `docs/protocols/braid.md` specifies it.

mod discovery;
mod entry;
mod forwarding;
mod label;
mod links;
mod messages;
mod search;
mod signal;
mod table;
mod upkeep;

use std::net::Ipv4Addr;
use std::time::Duration;

use mpaodv_core::params::params;
use mpaodv_core::parts::{Seen, SoftState};
use mpaodv_core::registry::{Blueprint, Info, source};
use mpaodv_core::router::{Context, DAY, Event, Needs, Protocol, Received, Search, ms};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, earliest};
use mpaodv_core::wire::{CustomMessage, Message, WireError};

use self::discovery::Requests;
use self::messages::{ADVERT, Advert};
use self::table::Table;
use self::upkeep::Need;

const INFO: Info = Info::new(
    "braid",
    "Braid",
    "Spare next hops at every node, chosen by link quality and repaired before they break",
)
.with_messages(&[(Advert::TYPE, "ADVERT")]);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint =
    Blueprint::new(INFO, |_, values| Box::new(Braid::new(Params::read(values))))
        .with_params(Params::declared)
        .with_needs(
            Needs::SIGNAL
                .and(Needs::ATTEMPTS)
                .and(Needs::REROUTING)
                .and(Needs::SPARSE_HELLOS),
        )
        .with_layouts(messages::LAYOUTS)
        .with_source(source!());

params! {
    struct Params {
        /// Whether a link costs more the nearer its signal is to the weakest that is decoded.
        use_signal as "UseSignal": bool = true;
        /// Whether a link costs more the more attempts its frames have taken.
        use_attempts as "UseAttempts": bool = true;
        /// How far ahead a link's signal is predicted. With 0, a link costs what it does now.
        lookahead as "Lookahead": Duration = ms(700), (Duration::ZERO, ms(10_000));
        /// Whether a packet takes another next hop after one failure in the MAC.
        switch_at_once as "SwitchAtOnce": bool = true;
        /// Whether a node advertises a route at once when its cost has changed much.
        repair_early as "RepairEarly": bool = true;
        /// Whether a node offers a cheaper way to a neighbour that still has a route.
        bystanders_help as "BystandersHelp": bool = true;
        /// Whether a search asks the nodes nearby before it floods.
        local_search as "LocalSearch": bool = true;
        /// Copies of a request after which a node does not pass it on. With 0, every node does.
        enough_copies as "EnoughCopies": u8 = 3, (0, 12);
        /// Time between the hellos that advertise routes in use. It doubles while no next hop changes.
        advert_interval as "AdvertInterval": Duration = ms(2000), (ms(1), DAY);
    }
}

#[derive(Debug)]
struct Braid {
    params: Params,
    table: Table,
    requests: Requests,
    /// This node's searches that have flooded the network, and the last that failed.
    flooded: SoftState<Search, ()>,
    failed: Option<(Search, Instant)>,
    /// By destination, the offer that this node makes when the entry expires.
    planned_offers: SoftState<Ipv4Addr, Need>,
    /// The addresses for which data has lately arrived here.
    receiving: Seen<Ipv4Addr>,
    last_hello: Option<Instant>,
}

impl Braid {
    fn new(params: Params) -> Self {
        Self {
            table: Table::new(&params),
            requests: Requests::default(),
            flooded: SoftState::default(),
            failed: None,
            planned_offers: SoftState::default(),
            receiving: Seen::default(),
            last_hello: None,
            params,
        }
    }

    fn receive(
        &mut self,
        message: Message,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let adverts = match message {
            Message::Rreq(rreq) => return self.receive_rreq(rreq, received, cx),
            Message::Rrep(rrep) => return self.receive_rrep(&rrep, received.from, cx),
            Message::Rerr(rerr) => {
                self.receive_rerr(&rerr, received.from, cx);
                return Ok(());
            }
            Message::Hello(hello) => hello.extensions.all(ADVERT)?,
            Message::Custom(custom) => Vec::from_iter(custom.parse::<Advert>()?),
            Message::RrepAck => Vec::new(),
        };
        adverts
            .iter()
            .try_for_each(|advert| self.receive_advert(advert, received.from, cx))
    }
}

impl Protocol for Braid {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match event {
            Event::Control(message, received) => self.receive(message, received, cx)?,
            Event::Data(packet) => self.route(packet, cx),
            Event::Sent(flow) => _ = self.table.use_route(flow.destination, cx),
            Event::Arrived(packet) => {
                self.receiving
                    .entry(packet.flow.destination, cx.active_until());
                self.table.keep_label(packet.flow.destination, cx);
                cx.deliver(packet);
            }
            Event::Heard(from, signal) => self.table.links.note_signal(from, signal, cx.now()),
            Event::Transmitted(outcome) => self.note_outcome(outcome, cx),
            Event::LinkLost(neighbour) => {
                self.table.links.note_loss(neighbour);
                self.lose(neighbour, cx);
            }
            Event::RequestDue(search, ttl) => self.send_request(search, ttl, cx),
            Event::SearchFailed(search) => {
                self.failed = Some((search, cx.now()));
                self.give_up(search.destination, cx);
            }
            Event::HelloDue => self.fill_hello(cx),
            Event::Timeout => {
                self.table.expire(cx);
                self.receiving.expire(cx.now());
                self.flooded.expire(cx.now());
                self.failed.take_if(|(_, at)| *at < cx.now());
                self.make_offers(cx);
                self.handle_requests(cx);
                self.requests.expire(cx.now());
            }
            _ => {}
        }
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.next_hop_to(flow.destination)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.table.deadline(),
            self.requests.deadline(),
            self.flooded.deadline(),
            self.planned_offers.deadline(),
            self.receiving.deadline(),
        ])
    }

    fn routes(&self) -> Vec<Route> {
        self.table.routes()
    }
}
