//! One router of braid, with inputs that the network in memory does not give.

use mpaodv::sim::address;
use mpaodv_core::host::{Action, Frame, Handle, Input, Interface, Router};
use mpaodv_core::router::{Packet, Signal, Trace};
use mpaodv_core::types::{DatagramId, Flow, Instant, Neighbour};

use crate::common::ms;

const DESTINATION: usize = 9;

struct Node {
    router: Router,
    now: Instant,
    packets: u64,
}

impl Node {
    fn new(interfaces: &[(u32, usize)]) -> Self {
        let settings = mpaodv::registry::find("braid").unwrap().settings();
        let mut node = Self {
            router: Router::new(&settings, 1).unwrap(),
            now: Instant::ZERO,
            packets: 0,
        };
        node.set_interfaces(interfaces);
        node
    }

    /// Each is an index, and the node whose address it has.
    fn set_interfaces(&mut self, interfaces: &[(u32, usize)]) {
        let interface = |&(index, node): &(u32, usize)| Interface {
            index,
            addresses: vec![address(node)],
            acknowledged: true,
        };
        self.feed(Input::Interfaces(
            interfaces.iter().map(interface).collect(),
        ));
    }

    fn feed(&mut self, input: Input) -> Vec<Action> {
        self.now = self.now + ms(60);
        let mut actions = self.router.handle(self.now, Input::Timeout).actions;
        actions.extend(self.router.handle(self.now, input).actions);
        actions
    }

    /// A neighbour advertises the destination under the number 0, and names its own next hop.
    fn hear_advert(&mut self, from: Neighbour, rank: u32, next_hop: [u8; 4]) -> Vec<Action> {
        let to = address(DESTINATION).octets();
        let bytes = [[105, 1, 0, 200], to, [0; 4], rank.to_be_bytes(), next_hop].concat();
        self.feed(Input::Control {
            from,
            ttl: 1,
            bytes,
        })
    }

    fn packet(&mut self, source: usize, previous_hop: Option<Neighbour>) -> Packet {
        self.packets += 1;
        let flow = Flow {
            source: address(source),
            destination: address(DESTINATION),
        };
        let id = DatagramId::whole(self.packets);
        Packet::new(Handle(self.packets), flow, id, 60, previous_hop)
    }

    /// Sends a packet of node 0, and returns whether it left.
    fn send(&mut self) -> bool {
        let packet = self.packet(0, None);
        forwards(&self.feed(Input::Data(packet)))
    }

    /// The MAC gives up on a packet. Returns how often that is traced as a lost link.
    fn fail(&mut self, to: Neighbour) -> usize {
        self.feed(Input::Transmitted {
            to,
            attempts: 7,
            acknowledged: false,
        });
        let frames = vec![Frame::Data(self.packet(0, None))];
        let actions = self.feed(Input::TxFailed { to, frames });
        let is_loss = |action: &&Action| matches!(action, Action::Trace(Trace::LinkLost(_)));
        actions.iter().filter(is_loss).count()
    }
}

fn neighbour(node: usize) -> Neighbour {
    Neighbour {
        address: address(node),
        interface: 1,
    }
}

fn forwards(actions: &[Action]) -> bool {
    actions
        .iter()
        .any(|it| matches!(it, Action::Forward { .. }))
}

#[test]
fn the_only_way_outlasts_a_failure_under_fading_but_not_its_interface() {
    for depth_db in [0.0, 8.0] {
        let mut node = Node::new(&[(1, 0), (2, 5)]);
        node.feed(Input::Heard(neighbour(2), Signal::new(-100.0, -104.0)));
        for reading in 0..20 {
            let dbm = -80.0 + f64::from(reading % 2) * depth_db;
            node.feed(Input::Heard(neighbour(1), Signal::new(dbm, -94.0)));
        }
        node.hear_advert(neighbour(1), 100, [0; 4]);
        assert!(node.send());
        (0..2).for_each(|_| _ = node.fail(neighbour(1)));
        assert_eq!(node.router.routes().len(), usize::from(depth_db > 0.0));
        node.set_interfaces(&[(2, 0)]);
        assert!(!node.send());
        assert_eq!(node.router.routes(), []);
    }
}

#[test]
fn a_node_that_was_the_destination_does_not_send_data_back() {
    let mut node = Node::new(&[(1, 0), (2, DESTINATION)]);
    let packet = node.packet(1, Some(neighbour(1)));
    node.feed(Input::Data(packet));
    // Its first hello advertises it, with the rank 0.
    (0..20).for_each(|_| _ = node.feed(Input::Timeout));
    node.set_interfaces(&[(1, 0)]);
    node.hear_advert(neighbour(1), 100, address(0).octets());
    let packet = node.packet(1, Some(neighbour(1)));
    assert!(!forwards(&node.feed(Input::Data(packet))));
}

#[test]
fn a_link_that_fails_again_and_again_is_lost_once() {
    let mut node = Node::new(&[(1, 0)]);
    node.hear_advert(neighbour(1), 100, [0; 4]);
    assert!(node.send());
    assert_eq!([(); 4].map(|()| node.fail(neighbour(1))), [1, 0, 0, 0]);
}
