//! A variant that changes what its parent sends.

use mpaodv::prelude::*;
use mpaodv::sim::{Fate, Network};

/// An extension with the number of wrappers that a message has passed at its last sender.
const LAYERS: u8 = 110;

#[derive(Debug)]
struct Wrapper<P> {
    parent: P,
    withholds_errors: bool,
}

impl<P: Protocol> Protocol for Wrapper<P> {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        let (result, messages) = cx.intercept(|cx| self.parent.on(event, cx));
        for mut outgoing in messages {
            let way = (outgoing.neighbour().is_some(), outgoing.ttl().is_some());
            let extensions = match (&mut outgoing.message, way) {
                (Message::Rreq(rreq), (false, true)) => &mut rreq.extensions,
                (Message::Rrep(rrep), (true, false)) => &mut rrep.extensions,
                (Message::Rerr(_), _) if self.withholds_errors => continue,
                (Message::Rerr(rerr), (false, false)) => &mut rerr.extensions,
                other => panic!("{other:?}"),
            };
            let is_outer = extensions.first(LAYERS)? == Some(1_u8);
            extensions.replace(LAYERS, [1 + u8::from(is_outer)]);
            cx.send(outgoing);
        }
        result
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.parent.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        self.parent.deadline()
    }

    fn routes(&self) -> Vec<Route> {
        self.parent.routes()
    }
}

fn wrap<P>(parent: P, withholds_errors: bool) -> Wrapper<P> {
    Wrapper {
        parent,
        withholds_errors,
    }
}

const INFO: Info = Info::new("wrapped", "Wrapped", "");
const TWICE: Blueprint = Blueprint::new(INFO, |config, _| {
    Box::new(wrap(wrap(Aodv::new(config), false), false))
});
const SILENT: Blueprint = Blueprint::new(INFO, |config, _| Box::new(wrap(Aodv::new(config), true)));

/// The control messages of a discovery and a break, but for hellos.
fn messages(protocol: &'static Blueprint) -> Vec<(&'static str, Vec<u8>)> {
    let mut network = Network::new(&protocol.settings(), 4, 1).unwrap();
    network.connect_path(&[0, 1, 2, 3]);
    let packet = network.send(0, 3);
    network.run_for(ms(1000));
    assert_eq!(network.fate(packet), Fate::Delivered);
    network.disconnect(2, 3);
    network.send(0, 3);
    network.run_for(ms(1000));
    let frames = network.transmissions().iter();
    let control = frames.filter(|frame| !["DATA", "HELLO"].contains(&frame.kind));
    control.map(|f| (f.kind, f.bytes.clone())).collect()
}

#[test]
fn every_kind_of_message_passes_each_wrapper_once_and_still_goes_its_way() {
    let kinds = |messages: &[(&'static str, _)]| Vec::from_iter(messages.iter().map(|m| m.0));
    let (plain, wrapped) = (
        messages(mpaodv::registry::find("aodv").unwrap()),
        messages(&TWICE),
    );
    assert_eq!(kinds(&wrapped), kinds(&plain));
    assert!(kinds(&plain).contains(&"RERR"));
    for (kind, bytes) in wrapped {
        assert!(bytes.ends_with(&[LAYERS, 1, 2]), "{kind} {bytes:?}");
    }
}

#[test]
fn a_message_that_is_not_sent_on_never_leaves() {
    assert!(messages(&SILENT).iter().all(|(kind, _)| *kind != "RERR"));
}
