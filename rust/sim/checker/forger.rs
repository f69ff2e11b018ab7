//! braid with a deliberate flaw in what a node believes of its neighbours' labels.

use std::net::Ipv4Addr;
use std::sync::LazyLock;

use mpaodv_core::params::Values;
use mpaodv_core::registry::Blueprint;
use mpaodv_core::router::{Config, Context, Event, Protocol};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route};
use mpaodv_core::wire::{Message, WireError};
use mpaodv_protocols::BUILT_IN;

const ADVERT: u8 = 105;

/// Hops, cost, destination, sequence number, rank and next hop.
type Advert = (u8, u16, Ipv4Addr, u32, u32, Ipv4Addr);

/// Relies on split horizon in place of labels: the hello of any neighbour that does not route
/// through this node passes for feasible. That makes a loop only where three nodes hear each other.
pub(super) static SPLIT_HORIZON: LazyLock<Blueprint> = LazyLock::new(|| braid().with_build(build));

fn braid() -> &'static Blueprint {
    BUILT_IN.find("braid").expect("it is built in")
}

fn build(config: &Config, values: &Values) -> Box<dyn Protocol> {
    Box::new(Forger(braid().build(config, values)))
}

#[derive(Debug)]
struct Forger(Box<dyn Protocol>);

impl Protocol for Forger {
    fn on(&mut self, mut event: Event, cx: &mut Context) -> Result<(), WireError> {
        if let Event::Control(Message::Hello(hello), _) = &mut event {
            let mut adverts: Vec<Advert> = hello.extensions.all(ADVERT)?;
            for (.., rank, next_hop) in &mut adverts {
                if Some(*next_hop) != cx.address() {
                    *rank = 0;
                }
            }
            hello.extensions.replace(ADVERT, adverts);
        }
        self.0.on(event, cx)
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.0.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        self.0.deadline()
    }

    fn routes(&self) -> Vec<Route> {
        self.0.routes()
    }
}
