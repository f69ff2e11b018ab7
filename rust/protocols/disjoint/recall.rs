//! Asking again for the copies of a request that the destination missed. It is in neither paper.
//!
//! The last relays of disjoint paths seldom hear each other, so a later copy often collides at the
//! destination with the first, or with the reply and the data that follow it.

use mpaodv_core::parts::{SoftState, Timers};
use mpaodv_core::router::{Context, Received};
use mpaodv_core::types::{Instant, Neighbour, earliest};
use mpaodv_core::wire::{CustomMessage, RequestId, Rreq};
use serde::{Deserialize, Serialize};

/// Broadcast by a destination that has answered one copy only.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Recall {
    reserved: [u8; 3],
    request: RequestId,
}

impl CustomMessage for Recall {
    const TYPE: u8 = 100;
}

#[derive(Debug)]
pub(crate) struct Recalls {
    enabled: bool,
    /// At a relay, the copies that it passed on and has seen no reply to.
    unanswered: SoftState<RequestId, Rreq>,
    /// At the destination, when to recall each request that has had one answer.
    due: Timers<RequestId>,
}

impl Recalls {
    pub fn new(enabled: bool) -> Self {
        Self {
            enabled,
            unanswered: SoftState::default(),
            due: Timers::default(),
        }
    }

    /// Rebroadcasts a request, and keeps it in case it is recalled.
    pub fn pass_on(&mut self, rreq: Rreq, received: Received, cx: &mut Context) {
        if self.enabled && received.ttl > 1 {
            let until = cx.now() + cx.config().net_traversal_time;
            let request = rreq.request_id();
            self.unanswered.insert(request, rreq.clone(), until);
        }
        cx.rebroadcast(rreq, received);
    }

    /// A reply has come, so the copy that this node passed on is not needed again.
    pub fn note_reply(&mut self, request: RequestId) {
        self.unanswered.remove(request);
    }

    /// The destination has answered that many copies, the last of them this one.
    pub fn note_answers(&mut self, answers: usize, rreq: &Rreq, ttl: u8, cx: &mut Context) {
        let request = rreq.request_id();
        let is_only_copy = rreq.hop_count == 1 && ttl == 1;
        if self.enabled && answers == 1 && !is_only_copy {
            // By then the flood, the reply and the packets that waited have passed.
            let wait = 3 * cx.config().node_traversal_time;
            self.due.set(request, cx.now() + wait + cx.jitter(wait));
        } else {
            self.due.cancel(request);
        }
    }

    /// Sends the copy again, this time in a unicast, which the link layer repeats if it collides.
    pub fn receive(&mut self, recall: Recall, from: Neighbour, cx: &mut Context) {
        if let Some(rreq) = self.unanswered.remove(recall.request) {
            cx.unicast(from, rreq);
        }
    }

    pub fn expire(&mut self, cx: &mut Context) {
        self.unanswered.expire(cx.now());
        while let Some(request) = self.due.pop_due(cx.now()) {
            let reserved = [0; 3];
            cx.broadcast(Recall { reserved, request }, 1);
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.unanswered.deadline(), self.due.deadline()])
    }
}
