//! What one relay spends on a packet and on a control message, with few routes and with many.

use std::net::Ipv4Addr;

use divan::Bencher;
use mpaodv_core::host::{Action, Handle, Input, Interface, Router, Step};
use mpaodv_core::router::{Packet, ms};
use mpaodv_core::types::{DatagramId, Flow, Instant, Neighbour, SeqNum};
use mpaodv_core::wire::{Message, Rreq};

use crate::registry;

const ROUTES: [u32; 2] = [10, 1000];

const fn address(node: u32) -> Ipv4Addr {
    Ipv4Addr::from_bits(0x0a00_0001 + node)
}

const fn neighbour(node: u32) -> Neighbour {
    Neighbour {
        address: address(node),
        interface: 1,
    }
}

/// Node 0, between node 1 and node 2, beyond which the destinations lie. Each round takes the next
/// destination and a millisecond, so that timers run and no route expires.
struct Relay {
    router: Router,
    routes: u32,
    round: u32,
}

impl Relay {
    fn new(routes: u32) -> Self {
        let aodv = registry::find("aodv").expect("it is registered");
        let router = Router::new(&aodv.settings(), 1).expect("the defaults are valid");
        let mut relay = Self {
            router,
            routes,
            round: 0,
        };
        relay.handle(Input::Interfaces(vec![Interface {
            index: 1,
            addresses: vec![address(0)],
            acknowledged: true,
        }]));
        (0..routes).for_each(|_| relay.receive_request());
        assert!(relay.router.routes().len() >= routes as usize);
        relay
    }

    fn handle(&mut self, input: Input) -> Step {
        let now = Instant::ZERO + ms(self.round.into());
        self.router.handle(now, input)
    }

    fn next_flow(&mut self) -> Flow {
        self.round += 1;
        Flow {
            source: address(3),
            destination: address(10 + self.round % self.routes),
        }
    }

    /// A new request, which changes a route and is passed on.
    fn receive_request(&mut self) {
        let (flow, number) = (self.next_flow().reversed(), SeqNum(self.round));
        self.handle(Input::Control {
            from: neighbour(2),
            ttl: 5,
            bytes: Message::from(Rreq::new(flow, number, number)).encode(),
        });
    }

    /// A packet, and the link layer's acknowledgement of it.
    fn forward(&mut self) {
        let (flow, handle) = (self.next_flow(), Handle(self.round.into()));
        let packet = Packet::new(
            handle,
            flow,
            DatagramId::whole(handle.0),
            64,
            Some(neighbour(1)),
        );
        let actions = self.handle(Input::Data(packet)).actions;
        assert!(actions.iter().any(|a| matches!(a, Action::Forward { .. })));
        self.handle(Input::Acknowledged(neighbour(2)));
    }
}

#[divan::bench(args = ROUTES, sample_size = 10_000, sample_count = 30)]
fn forwarded_packet(bencher: Bencher, routes: u32) {
    let mut relay = Relay::new(routes);
    bencher.bench_local(|| relay.forward());
}

#[divan::bench(args = ROUTES, sample_size = 10_000, sample_count = 30)]
fn control_message(bencher: Bencher, routes: u32) {
    let mut relay = Relay::new(routes);
    bencher.bench_local(|| relay.receive_request());
}
