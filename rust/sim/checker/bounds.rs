//! How much may happen in one run.

use std::time::Duration;

use mpaodv_core::router::ms;

use super::graph::Graph;

/// The longest that a delay holds frames.
pub(super) const LONGEST_DELAY: Duration = ms(1000);

#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub name: &'static str,
    /// Every connected graph of up to this many nodes.
    pub nodes: usize,
    pub most_links: usize,
    /// The first goes from node 0 to the last node. Others leave whenever the air is empty.
    pub packets: u8,
    /// Whether later packets go between any two nodes, or as the first did.
    pub any_flow: bool,
    /// No packet is sent later, and no fault happens.
    pub time: Duration,
    /// Whether a run goes on after that, until all routers have forgotten everything.
    pub until_rest: bool,
    /// Those of all kinds together.
    pub faults: u8,
    pub breaks: bool,
    pub losses: bool,
    pub lost_acks: bool,
    pub delays: bool,
    pub new_links: bool,
    pub restarts: bool,
    /// Whether a node waits after one (RFC 3561, 6.13). Only a test of the checker has it not.
    pub waits: bool,
    pub hellos: bool,
}

impl Bounds {
    pub fn graphs(self) -> impl Iterator<Item = Graph> {
        let all = (2..=self.nodes).flat_map(Graph::all);
        all.filter(move |graph| graph.links().count() <= self.most_links)
            .filter(|graph| graph.is_first_of_its_shape())
    }
}

pub(super) fn named(name: &str) -> Bounds {
    let all = [
        ORDERS, DELAY, BREAK, FAULT, DENSE, FLOWS, EXPIRY, FIVE, HELLOS, RESTART, CHURN,
    ];
    let found = all.into_iter().find(|bounds| bounds.name == name);
    found.expect("the tests name only these")
}

pub(super) const ORDERS: Bounds = Bounds {
    name: "orders",
    nodes: 4,
    most_links: usize::MAX,
    packets: 1,
    any_flow: false,
    time: ms(1000),
    until_rest: true,
    faults: 0,
    breaks: true,
    losses: true,
    lost_acks: true,
    delays: false,
    new_links: false,
    restarts: false,
    waits: true,
    hellos: false,
};

const DELAY: Bounds = Bounds {
    name: "delay",
    nodes: 3,
    faults: 1,
    delays: true,
    ..ORDERS
};

const BREAK: Bounds = Bounds {
    name: "break",
    nodes: 3,
    packets: 2,
    losses: false,
    lost_acks: false,
    ..FAULT
};

const FAULT: Bounds = Bounds {
    name: "fault",
    most_links: 4,
    faults: 1,
    until_rest: false,
    ..ORDERS
};

const DENSE: Bounds = Bounds {
    name: "dense",
    most_links: usize::MAX,
    ..FAULT
};

const FLOWS: Bounds = Bounds {
    name: "flows",
    nodes: 3,
    packets: 2,
    any_flow: true,
    ..FAULT
};

const EXPIRY: Bounds = Bounds {
    name: "expiry",
    nodes: 3,
    packets: 2,
    any_flow: true,
    time: ms(60_000),
    ..ORDERS
};

const FIVE: Bounds = Bounds {
    name: "five",
    nodes: 5,
    most_links: 6,
    until_rest: false,
    ..ORDERS
};

/// Long enough for the rare hellos of braid to carry routes.
pub(super) const HELLOS: Bounds = Bounds {
    name: "hellos",
    nodes: 4,
    most_links: 3,
    time: ms(5500),
    new_links: true,
    hellos: true,
    ..BREAK
};

/// Long enough for the wait after a restart to end.
const RESTART: Bounds = Bounds {
    name: "restart",
    any_flow: true,
    time: ms(20_000),
    breaks: false,
    restarts: true,
    ..BREAK
};

const CHURN: Bounds = Bounds {
    name: "churn",
    nodes: 3,
    faults: 2,
    losses: true,
    restarts: true,
    ..HELLOS
};
