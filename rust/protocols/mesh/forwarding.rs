//! Data's way through a mesh, and back out of a dead end.

use mpaodv_core::parts::Broken;
use mpaodv_core::router::{Context, Packet, Plan, Search};
use mpaodv_core::types::{Flow, Neighbour};

use super::{MeshEntry, Meshes};

impl<X> Meshes<X> {
    pub fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.entries.get(flow)?.links.next_hop()
    }

    pub fn use_route(&mut self, flow: Flow, cx: &mut Context) -> Option<Neighbour> {
        let links = &mut self.get_mut(flow)?.links;
        if links.has_active() {
            // Only lifetimes change.
            return links.activate(cx);
        }
        self.update(flow, cx, |entry, cx| entry.links.activate(cx))?
    }

    /// The next hop that has sent this packet back, and so shown that it has no way on.
    pub fn returned_by(&self, packet: &Packet) -> Option<Neighbour> {
        let links = &self.entries.get(packet.flow)?.links;
        sender_of(packet).filter(|&sender| links.leads_to(sender))
    }

    fn return_hop(&mut self, packet: &Packet, cx: &Context) -> Option<Neighbour> {
        let upstream = self.entries.get(packet.flow)?.links.return_hop()?;
        let key = (packet.flow, packet.id);
        let allowed = self.params.return_packets
            && Some(upstream) != packet.failed_hop
            && self.returned.first_time(key, cx.discovery_until());
        allowed.then_some(upstream)
    }

    /// Forwards a packet, or at its source holds it for a search. A relay with no next hop sends
    /// it back, or else drops it and tells its sender (RFC 3561, 6.11).
    pub fn route(&mut self, packet: Packet, cx: &mut Context) {
        let flow = packet.flow;
        if let Some(sender) = sender_of(&packet)
            && let Some(entry) = self.get_mut(flow)
        {
            entry.links.note_sender(sender);
        }
        if let Some(next_hop) = self.use_route(flow, cx) {
            cx.forward(packet, next_hop);
        } else if cx.is_own(flow.source) {
            cx.hold(packet);
            cx.discover(Search::route(flow), |config| {
                Plan::flood(config, self.params.first_ttl)
            });
        } else if let Some(upstream) = self.return_hop(&packet, cx) {
            cx.count("packets_returned");
            cx.forward(packet, upstream);
        } else if packet.failed_hop.is_some() {
            // Kept for a new mesh, it would make a spare branch active.
            cx.drop_unroutable(packet);
        } else {
            let seq = self.entries.get(flow).and_then(MeshEntry::raised_seq);
            let missing = Broken {
                key: flow,
                seq: seq.unwrap_or_default(),
                precursors: packet.previous_hop.into_iter().collect(),
            };
            cx.refuse(packet, &missing);
        }
    }
}

/// The neighbour that a packet has just come from.
fn sender_of(packet: &Packet) -> Option<Neighbour> {
    packet.previous_hop.filter(|_| packet.failed_hop.is_none())
}
