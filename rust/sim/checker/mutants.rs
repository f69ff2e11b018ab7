//! AODV with a deliberate flaw, which the checker must find.

use std::sync::LazyLock;

use mpaodv_core::params::Values;
use mpaodv_core::registry::Blueprint;
use mpaodv_core::router::{Config, Context, DropReason, Event, Protocol};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, SeqNum};
use mpaodv_core::wire::{Message, WireError};
use mpaodv_protocols::aodv::{self, Aodv};

use super::properties::Violation;

/// Each flaw, by what it leads to.
const FLAWS: [Violation; 7] = [
    Violation::Loop,
    Violation::NumberFalls,
    Violation::Unaccounted,
    Violation::DeliveredTwice,
    Violation::NotDelivered,
    Violation::NeverAtRest,
    Violation::Panic,
];

pub(super) static MUTANTS: LazyLock<Vec<(Violation, Blueprint)>> = LazyLock::new(|| {
    let builds = [
        build::<0>, build::<1>, build::<2>, build::<3>, build::<4>, build::<5>, build::<6>,
    ];
    let mutants = builds.map(|build| Blueprint::new(aodv::BLUEPRINT.info, build));
    FLAWS.into_iter().zip(mutants).collect()
});

fn build<const FLAW: usize>(config: &Config, _: &Values) -> Box<dyn Protocol> {
    Box::new(Mutant {
        flaw: FLAWS[FLAW],
        aodv: Aodv::new(config),
        nap_until: None,
    })
}

#[derive(Debug)]
struct Mutant {
    flaw: Violation,
    aodv: Aodv,
    nap_until: Option<Instant>,
}

impl Protocol for Mutant {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        match (self.flaw, event) {
            // Takes a copy of a request that came a longer way for news.
            (Violation::Loop, Event::Control(Message::Rreq(mut rreq), received)) => {
                rreq.id = rreq.id + 1;
                rreq.originator_seq = rreq.originator_seq + 1;
                return self.aodv.on(Event::Control(rreq.into(), received), cx);
            }
            (Violation::Unaccounted, Event::Data(packet)) if packet.failed_hop.is_some() => {}
            // Takes whatever arrives for new, which only a lost acknowledgement shows.
            (Violation::DeliveredTwice, Event::Arrived(mut packet)) => {
                packet.id.serial = cx.random().to_bits();
                cx.deliver(packet);
            }
            (Violation::NotDelivered, Event::Data(packet)) if packet.previous_hop.is_some() => {
                cx.drop(packet, DropReason::NoRoute);
            }
            (Violation::NeverAtRest, event @ Event::Timeout) => {
                self.nap_until = Some(cx.active_until());
                return self.aodv.on(event, cx);
            }
            (Violation::Panic, Event::LinkLost(_)) => panic!("a deliberate panic"),
            (_, event) => return self.aodv.on(event, cx),
        }
        Ok(())
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.aodv.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        self.aodv.deadline().or(self.nap_until)
    }

    fn routes(&self) -> Vec<Route> {
        let mut routes = self.aodv.routes();
        if self.flaw == Violation::NumberFalls {
            for route in &mut routes {
                route.seq = route.seq.map(|seq| SeqNum(seq.0.wrapping_neg()));
            }
        }
        routes
    }
}
