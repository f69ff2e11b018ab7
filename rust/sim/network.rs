//! What a test can do to the network, and ask of it.

use std::collections::BTreeMap;
use std::time::Duration;

use mpaodv_core::host::Router;
use mpaodv_core::params::ParamError;
use mpaodv_core::registry::Settings;
use mpaodv_core::router::Trace;
use mpaodv_core::types::{Flow, Instant, Route};

use super::air::{Air, Datagram, LINK_DELAY, Payload};
use super::host::{Happening, Node};
use super::ledger::Record;
use super::{Fate, PacketId, address};

/// A frame that a node sent, whether or not it arrived.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transmission {
    /// When.
    pub at: Instant,
    /// The sender.
    pub from: usize,
    /// The receiver, or `None` for a broadcast.
    pub to: Option<usize>,
    /// The name of the control message, or `DATA`.
    pub kind: &'static str,
    /// The IP TTL of a control message.
    pub ttl: u8,
    /// The bytes of a control message.
    pub bytes: Vec<u8>,
    /// The packet that a data frame carries.
    pub packet: Option<PacketId>,
}

/// Nodes that all run one protocol, the links between them, and a clock.
///
/// It panics as soon as next hops form a cycle, a router mislays a packet, or a node that has not
/// restarted since delivers a packet again.
pub struct Network {
    pub(super) settings: Settings,
    /// Whether to look for loops and mislaid packets at every step.
    pub(super) checked: bool,
    pub(super) now: Instant,
    pub(super) nodes: Vec<Node>,
    pub(super) air: Air,
    /// The links as they were until each time at which they changed.
    pub(super) past_links: Vec<(Instant, Vec<(usize, usize)>)>,
    pub(super) agenda: BTreeMap<(Instant, u64), Happening>,
    pub(super) scheduled: u64,
    pub(super) ledger: Vec<Record>,
    pub(super) transmissions: Vec<Transmission>,
    pub(super) traces: Vec<(Instant, usize, Trace)>,
}

impl Network {
    /// That many nodes, with no links. The same seed gives the same run.
    ///
    /// # Errors
    /// If the settings contradict each other.
    pub fn new(settings: &Settings, nodes: usize, seed: u64) -> Result<Self, ParamError> {
        let mut air = Air::new(seed);
        let routers = (0..nodes).map(|_| Router::new(settings, air.random.u64(..)).map(Node::new));
        let mut network = Self {
            settings: settings.clone(),
            checked: true,
            now: Instant::ZERO,
            nodes: routers.collect::<Result<_, _>>()?,
            air,
            past_links: Vec::new(),
            agenda: BTreeMap::new(),
            scheduled: 0,
            ledger: Vec::new(),
            transmissions: Vec::new(),
            traces: Vec::new(),
        };
        network.set_link_layer_acks(true);
        Ok(network)
    }

    /// Links two nodes both ways.
    pub fn connect(&mut self, a: usize, b: usize) {
        for (from, to) in [(a, b), (b, a)] {
            self.connect_one_way(from, to, LINK_DELAY);
        }
    }

    /// Links each node of a path to the next.
    pub fn connect_path(&mut self, path: &[usize]) {
        path.windows(2)
            .for_each(|link| self.connect(link[0], link[1]));
    }

    /// Lets `to` hear `from`, with that delay.
    ///
    /// # Panics
    /// If either node does not exist.
    pub fn connect_one_way(&mut self, from: usize, to: usize, delay: Duration) {
        assert!(
            from.max(to) < self.nodes.len(),
            "there is no node {}",
            from.max(to)
        );
        self.remember_links();
        self.air.links.insert((from, to), delay);
    }

    /// Cuts a link both ways.
    pub fn disconnect(&mut self, a: usize, b: usize) {
        self.remember_links();
        self.air.links.remove(&(a, b));
        self.air.links.remove(&(b, a));
    }

    /// Cuts all of a node's links.
    pub fn isolate(&mut self, node: usize) {
        self.remember_links();
        self.air
            .links
            .retain(|&(from, to), _| from != node && to != node);
    }

    /// Loses that share of frames, for each receiver independently.
    pub const fn set_loss(&mut self, share: f64) {
        self.air.loss = share;
    }

    /// Has that share of unicasts arrive while their sender is told that they failed, as when all
    /// of a frame's acknowledgements are lost.
    pub const fn set_ack_loss(&mut self, share: f64) {
        self.air.ack_loss = share;
    }

    /// Tells the sender of a unicast that has arrived that it failed, whenever `filter` says so.
    pub fn lose_ack_if(&mut self, mut filter: impl FnMut(&Transmission) -> bool + 'static) {
        self.air.lose_ack_if = Some(Box::new(move |frame, _| filter(frame)));
    }

    /// Has that share of frames arrive twice, without their sender's knowledge.
    pub const fn set_duplication(&mut self, share: f64) {
        self.air.duplication = share;
    }

    /// Adds a random delay of up to `longest` to each frame, which reorders them.
    pub const fn set_jitter(&mut self, longest: Duration) {
        self.air.jitter = longest;
    }

    /// Loses a frame on its way to a receiver whenever `filter` says so.
    pub fn lose_if(&mut self, filter: impl FnMut(&Transmission, usize) -> bool + 'static) {
        self.air.lose_if = Some(Box::new(filter));
    }

    /// Whether senders learn the fate of their unicasts. On a wired link they do not.
    pub fn set_link_layer_acks(&mut self, acknowledged: bool) {
        self.air.acknowledged = acknowledged;
        (0..self.nodes.len()).for_each(|node| self.bring_up(node));
    }

    /// Reboots a node, which loses all that it knew and held.
    pub fn restart(&mut self, node: usize) {
        let router = Router::new(&self.settings, self.air.random.u64(..));
        let router = router.expect("the settings were checked");
        self.replace_router(node, router.after_reboot(self.now));
    }

    pub(crate) fn replace_router(&mut self, node: usize, router: Router) {
        self.trace_lost_routes(node);
        let mut old = std::mem::replace(&mut self.nodes[node], Node::new(router));
        self.nodes[node].sensors = std::mem::take(&mut old.sensors);
        self.nodes[node].started_at = self.now;
        old.into_held()
            .for_each(|datagram| self.end(&datagram, Fate::Lost));
        self.bring_up(node);
    }

    /// Has the application on `source` send a packet. The destination need not exist.
    pub fn send(&mut self, source: usize, destination: usize) -> PacketId {
        let id = PacketId(self.ledger.len());
        self.ledger.push(Record::new());
        self.ledger[id.0].copies_under_way = 1;
        let flow = Flow {
            source: address(source),
            destination: address(destination),
        };
        self.originate(
            source,
            Datagram {
                id,
                flow,
                path: vec![source],
                in_broadcast: false,
            },
        );
        id
    }

    /// Hands a node bytes on UDP port 654, as if `from` had sent them with that TTL.
    pub fn inject(&mut self, from: usize, to: usize, ttl: u8, bytes: &[u8]) {
        self.arrive(
            from,
            to,
            Payload::Control {
                ttl,
                bytes: bytes.to_vec(),
            },
        );
    }

    /// Lets time pass.
    pub fn run_for(&mut self, duration: Duration) {
        let end = self.now + duration;
        while let Some(next) = self.agenda.first_entry().filter(|next| next.key().0 <= end) {
            let ((at, _), happening) = next.remove_entry();
            self.now = at;
            self.happen(happening);
        }
        self.now = end;
    }

    /// The time.
    pub const fn now(&self) -> Instant {
        self.now
    }

    /// What has become of a packet so far.
    pub fn fate(&self, packet: PacketId) -> Fate {
        self.ledger[packet.0].fate()
    }

    /// For each copy of a packet that was delivered, the nodes that it passed, both ends included.
    pub fn arrivals(&self, packet: PacketId) -> &[Vec<usize>] {
        &self.ledger[packet.0].arrivals
    }

    /// How many copies of a packet were dropped because another had come first.
    pub fn discarded_copies(&self, packet: PacketId) -> usize {
        self.ledger[packet.0].discarded_copies
    }

    /// A node's routing table.
    pub fn routes(&self, node: usize) -> Vec<Route> {
        self.nodes[node].router.routes()
    }

    /// Every frame sent so far.
    pub fn transmissions(&self) -> &[Transmission] {
        &self.transmissions
    }

    /// How many discoveries of that purpose, such as `route`, have started.
    pub fn discoveries(&self, purpose: &str) -> usize {
        let started = |trace: &Trace| matches!(trace, Trace::Discovery(search, mpaodv_core::router::Stage::Started) if search.purpose == purpose);
        self.traces
            .iter()
            .filter(|(.., trace)| started(trace))
            .count()
    }

    /// One of the protocol's own figures, summed over all nodes.
    pub fn figure(&self, name: &str) -> f64 {
        let amounts = self.traces.iter().filter_map(|(.., trace)| match trace {
            Trace::Count(figure, amount) if *figure == name => Some(amount),
            _ => None,
        });
        amounts.sum()
    }

    /// Whether no node holds a route, a packet or a timer, and nothing is on the air.
    ///
    /// A protocol whose nodes always send hellos may go on doing so, and may know its current
    /// neighbours and hold one-hop routes to them.
    pub fn is_idle(&self) -> bool {
        !self.agenda.values().any(Happening::is_traffic) && self.nodes.iter().all(Node::is_idle)
    }
}
