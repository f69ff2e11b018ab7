//! Route discovery (2.2.2): an overloaded node takes no part in new routes.

use mpaodv_core::router::{Context, Search};
use mpaodv_core::wire::Rreq;

use super::AodvLs;
use super::messages::INSISTENT;
use crate::ranked::{Limits, STEERED};

/// The source compares the first three replies.
pub(super) const LIMITS: Limits = Limits {
    replies: 3,
    relay_answers: 1,
};

impl AodvLs {
    pub(super) fn new_rreq(&mut self, search: Search, ttl: u8, cx: &mut Context) -> Rreq {
        let mut rreq = self.parent.inner.open_contest(search, cx);
        // Overloaded relays must not cut the only path, so they get one request to refuse.
        let last_resort = ttl >= cx.config().net_diameter
            && (cx.is_retry(search) || cx.config().rreq_retries == 0);
        rreq.flags = rreq.flags.with(INSISTENT, last_resort);
        rreq
    }

    /// A relay whose weight is out of range drops a flooded request. Its first copy decides.
    pub(super) fn admits(&mut self, rreq: &Rreq, cx: &mut Context) -> bool {
        let request = rreq.request_id();
        if let Some(&admitted) = self.admitted.get(request) {
            return admitted;
        }
        let admitted = !self.load().overloaded
            || cx.is_own(rreq.originator)
            || cx.is_own(rreq.destination)
            || rreq.flags.has(INSISTENT)
            || rreq.flags.has(STEERED);
        if !admitted {
            cx.count("requests_refused");
        }
        self.admitted
            .insert(request, admitted, cx.discovery_until());
        admitted
    }
}
