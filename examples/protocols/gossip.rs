//! A variant of AODV: relays pass a request on only with some probability.

use mpaodv::prelude::*;

const INFO: Info = Info::new("gossip", "Gossip", "AODV in which some relays keep quiet");

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |config, values| {
    Box::new(Gossip {
        aodv: Aodv::new(config),
        params: Params::read(values),
    })
})
.with_params(Params::declared)
.with_source(source!());

params! {
    struct Params {
        /// Probability that a relay passes a request on.
        probability as "GossipProbability": f64 = 0.7, (0.0, 1.0);
        /// Hops for which every relay does, so that a request does not die at once.
        sure_hops as "SureHops": u8 = 1, (0, 255);
    }
}

/// A reserved bit of the RREQ: every relay must pass this one on.
const FLOOD: Flags = Flags(0x0040);

#[derive(Debug)]
struct Gossip {
    aodv: Aodv,
    params: Params,
}

impl Protocol for Gossip {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        let (result, messages) = cx.intercept(|cx| self.aodv.on(event, cx));
        for mut outgoing in messages {
            let covers_network = outgoing.ttl() >= Some(cx.config().net_diameter);
            if let Message::Rreq(rreq) = &mut outgoing.message {
                if cx.is_own(rreq.originator) {
                    // Gossip can miss the only path, so a search's last requests are full floods.
                    rreq.flags = rreq.flags.with(FLOOD, covers_network);
                } else if !rreq.flags.has(FLOOD)
                    && rreq.hop_count > self.params.sure_hops
                    && cx.random() >= self.params.probability
                {
                    cx.count("requests_withheld");
                    continue;
                }
            }
            cx.send(outgoing);
        }
        result
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.aodv.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        self.aodv.deadline()
    }

    fn routes(&self) -> Vec<Route> {
        self.aodv.routes()
    }
}
