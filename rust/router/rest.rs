//! Whether a router has forgotten all traffic, which the in-memory network asks.

use super::Router;
use crate::types::{Route, RouteState, earliest};

impl Router {
    /// Whether it holds no route and no timer. One that always sends hellos may keep their timer,
    /// its links to the neighbours that it still hears, and one-hop routes to these.
    pub fn is_at_rest(&self) -> bool {
        let (cx, routes) = (&self.cx, self.routes());
        if !cx.needs.constant_hellos {
            return routes.is_empty() && self.deadline().is_none();
        }
        let is_current = |neighbour| {
            let link = cx.links.get(neighbour);
            link.is_some_and(|link| link.is_only_heard(cx.now, &cx.config))
        };
        let made_by_hello = |route: &Route| {
            route.state != RouteState::Invalid
                && (route.source, route.destination) == (None, route.next_hop.address)
                && is_current(route.next_hop)
        };
        let timers = [
            cx.delivered.deadline(),
            cx.relayed.deadline(),
            cx.buffer.deadline(),
            cx.stranded.deadline(),
            cx.searches.deadline(),
            cx.outbox.deadline(),
            // Only those routes can excuse a timer of the protocol's.
            self.protocol.deadline().filter(|_| routes.is_empty()),
        ];
        earliest(timers).is_none()
            && cx.links.neighbours().all(is_current)
            && routes.iter().all(made_by_hello)
    }
}
