//! A mistake in a user's protocol must stop a test, and never pass as a result.

use mpaodv::prelude::*;
use mpaodv::sim::Network;
use mpaodv_sim::conformance::delivery;

#[derive(Serialize, Deserialize)]
struct Beacon(u8);

impl CustomMessage for Beacon {
    const TYPE: u8 = 110;
}

type Mistake = fn(&Event, &mut Context) -> Result<(), WireError>;

/// AODV, which first makes a mistake at each event.
#[derive(Debug)]
struct Careless(Aodv, Mistake);

impl Protocol for Careless {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        self.1(&event, cx)?;
        self.0.on(event, cx)
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.0.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        self.0.deadline()
    }

    fn routes(&self) -> Vec<Route> {
        // It lists none of the routes that it reports.
        Vec::new()
    }
}

const INFO: Info =
    Info::new("careless", "Careless", "").with_shares(&[Share::new("luck", "wins", "tries")]);

macro_rules! careless {
    ($mistake:expr) => {
        &const {
            Blueprint::new(INFO, |config, _| {
                Box::new(Careless(Aodv::new(config), $mistake))
            })
        }
    };
}

fn send_a_packet(protocol: &'static Blueprint) {
    let mut network = Network::new(&protocol.settings(), 2, 1).unwrap();
    network.connect(0, 1);
    network.send(0, 1);
    network.run_for(ms(100));
}

#[test]
#[should_panic(expected = "type 110, which its Info::with_messages does not list")]
fn a_message_that_is_not_listed() {
    send_a_packet(careless!(|event, cx| {
        if let Event::Data(_) = event {
            cx.broadcast(Beacon(1), 1);
        }
        Ok(())
    }));
}

#[test]
#[should_panic(expected = "cannot have the type 200")]
fn an_extension_that_receivers_may_not_skip() {
    send_a_packet(careless!(|_, cx| {
        cx.add_to_hello(200, &1_u8);
        Ok(())
    }));
}

#[test]
#[should_panic(expected = "with_needs(Needs::SIGNAL)")]
fn a_reading_that_is_not_declared() {
    send_a_packet(careless!(|_, cx| {
        cx.readings().signal();
        Ok(())
    }));
}

#[test]
#[should_panic(expected = "careless reports \"wins/s\"")]
fn a_figure_that_cannot_name_a_file() {
    send_a_packet(careless!(|_, cx| {
        cx.count("wins/s");
        Ok(())
    }));
}

#[test]
#[should_panic(expected = "the name of one of its shares")]
fn a_figure_that_a_share_would_replace() {
    send_a_packet(careless!(|_, cx| {
        cx.count("luck");
        Ok(())
    }));
}

#[test]
#[should_panic(expected = "has discarded a message")]
fn a_message_that_its_own_protocol_cannot_read() {
    let protocol = careless!(|event, _| match event {
        Event::Control(Message::Hello(_), _) => Err(WireError::Truncated),
        _ => Ok(()),
    });
    delivery::reads_its_own_messages(protocol, 0);
}

#[test]
#[should_panic(expected = "Context::trace_routes must be told")]
fn routes_that_are_not_those_reported() {
    delivery::reports_the_routes_that_it_uses(careless!(|_, _| Ok(())), 0);
}
