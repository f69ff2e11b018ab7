//! Whether a router has forgotten all traffic, which the in-memory network asks.

use super::{Needs, Router};
use crate::types::{Route, RouteState};

impl Router {
    /// Whether it holds no route and no timer. One that always sends hellos may keep their timer,
    /// its links to the neighbours that it still hears, and one-hop routes to these.
    pub fn is_at_rest(&self) -> bool {
        let (cx, routes) = (&self.cx, self.routes());
        if !self.needs.has(Needs::CONSTANT_HELLOS) {
            return routes.is_empty() && self.deadline().is_none();
        }
        let made_by_hello = |route: &Route| {
            route.state != RouteState::Invalid
                && (route.source, route.destination) == (None, route.next_hop.address)
                && cx.state.links.is_only_heard(route.next_hop, cx.now)
        };
        // Only those routes can excuse a timer of the protocol's.
        (self.protocol.deadline().is_none() || !routes.is_empty())
            && routes.iter().all(made_by_hello)
            && (cx.state.parts().iter()).all(|part| part.has_forgotten(cx.now))
    }
}
