//! A variant of AODV: relays pass a request on only with some probability.
//! docs/tutorial.md says how to add it.

use super::prelude::*;

pub(crate) const BLUEPRINT: Blueprint = Blueprint {
    info: Info::new("gossip", "Gossip", "AODV in which some relays keep quiet"),
    needs: Needs::NOTHING,
    claims: Claims::NONE,
    params: Params::declared,
    build: |config, values| {
        Box::new(Gossip {
            aodv: Aodv::new(config),
            params: Params::read(values),
            seen: SoftState::default(),
        })
    },
};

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
    seen: SoftState<RequestId, ()>,
}

impl Protocol for Gossip {
    fn on(&mut self, mut event: Event, cx: &mut Context) -> Result<(), WireError> {
        match &mut event {
            // Gossip can miss the only path, so the last requests of a search are full floods.
            &mut Event::RequestDue(search, ttl) if ttl >= cx.config.net_diameter => {
                let mut rreq = self.aodv.new_rreq(search.flow(), cx);
                rreq.flags = rreq.flags.with(FLOOD, true);
                cx.broadcast(rreq, ttl);
                return Ok(());
            }
            Event::Control(Message::Rreq(rreq), received) => {
                let is_relay = !cx.is_own(rreq.originator) && !cx.is_own(rreq.destination);
                if self
                    .seen
                    .first_time(rreq.request_id(), cx.discovery_until())
                    && is_relay
                    && received.ttl > 1
                    && !rreq.flags.has(FLOOD)
                    && rreq.hop_count > self.params.sure_hops
                    && cx.random().f64() >= self.params.probability
                {
                    // AODV still learns from the request and may answer it, but it goes no farther.
                    received.ttl = 1;
                    cx.count("requests_withheld");
                }
            }
            Event::Timeout => self.seen.expire(cx.now()),
            _ => {}
        }
        self.aodv.on(event, cx)
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.aodv.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([self.aodv.deadline(), self.seen.deadline()])
    }

    fn routes(&self) -> Vec<Route> {
        self.aodv.routes()
    }
}
