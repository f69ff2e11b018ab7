//! What a node knows about the link to one neighbour.

use std::time::Duration;

use super::Frame;
use crate::types::{Instant, earliest};

const MOST_FRESH_STARTS: u8 = 4;

/// The parameters that links go by.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    pub hello_lifetime: Duration,
    pub next_hop_wait: Duration,
    pub blacklist_timeout: Duration,
    pub delete_period: Duration,
    pub retries: u8,
    pub doubts: bool,
}

#[derive(Debug, Default)]
pub(super) struct Link {
    /// The last frame from the neighbour, acknowledgements included.
    pub heard: Option<Instant>,
    /// Its last acknowledgement, which alone shows that it hears this node.
    pub acknowledged: Option<Instant>,
    /// The silence that its own hellos ask to be allowed.
    pub hello_lifetime: Option<Duration>,
    /// Set while it is a next hop whose silence would matter.
    pub watch: Option<Watch>,
    /// Failures since the last acknowledgement.
    pub failures: u8,
    /// The last of them, and how often hearing the neighbour since has cancelled them.
    pub failed_at: Option<Instant>,
    pub fresh_starts: u8,
    /// Whether the protocol has turned data away from it since its last acknowledgement.
    pub is_abandoned: bool,
    /// Whether a reply is among what has not been acknowledged.
    pub reply_pending: bool,
    /// Set while undelivered frames wait to be sent again.
    pub pause: Option<Pause>,
    /// When a RREP-ACK is overdue.
    pub ack_due: Option<Instant>,
    /// Until then, hearing the neighbour does not show that it can be reached.
    pub doubted_until: Instant,
    /// Until then, its requests are ignored (RFC 3561, 6.8).
    pub blacklisted_until: Instant,
    /// The times that the link was lost since its last acknowledgement.
    pub losses: u8,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Watch {
    /// Silence counts from here at the earliest.
    pub since: Instant,
    pub until: Instant,
    /// Whether only an acknowledgement ends a silence. Where the link layer reports no failures,
    /// a neighbour that is heard but deaf would otherwise swallow all that it is sent.
    pub needs_ack: bool,
}

#[derive(Debug)]
pub(super) struct Pause {
    pub until: Instant,
    pub frames: Vec<Frame>,
}

impl Link {
    fn allowed_silence(&self, timing: &Timing) -> Duration {
        self.hello_lifetime.unwrap_or(timing.hello_lifetime)
    }

    pub fn heard_lately(&self, now: Instant, timing: &Timing) -> bool {
        self.heard
            .is_some_and(|at| now < at + self.allowed_silence(timing))
    }

    /// Whether it was lost, heard and lost again. It is then doubted and blacklisted until a probe
    /// gets through: BLACKLIST_TIMEOUT would forget it before a search has got round several such.
    pub const fn is_one_way(&self) -> bool {
        self.losses > 1
    }

    /// Whether the neighbour is heard, and nothing waits for it.
    pub fn is_only_heard(&self, now: Instant, timing: &Timing) -> bool {
        self.heard_lately(now, timing)
            && self.pause.is_none()
            && self.ack_due.is_none()
            && self.watch.is_none_or(|watch| watch.until <= now)
    }

    /// A neighbour that is heard between two failures is there, and jammed by a hidden sender.
    /// The count starts again, though not for ever: the link may work one way only.
    pub fn note_failure(&mut self, now: Instant) {
        let previous = self.failed_at.replace(now);
        if previous.is_some() && self.heard > previous && self.fresh_starts < MOST_FRESH_STARTS {
            self.fresh_starts += 1;
            self.failures = 0;
        }
    }

    /// Whether it may be tried again after a failure. If so, the failure is counted.
    pub fn may_retry(&mut self, timing: &Timing) -> bool {
        let allowed = self.failures < timing.retries;
        self.failures += u8::from(allowed);
        allowed
    }

    /// When a watched neighbour will have been silent too long, if that falls within the watch.
    pub fn silent_at(&self, timing: &Timing) -> Option<Instant> {
        let watch = self.watch?;
        let last_sign = if watch.needs_ack {
            self.acknowledged
        } else {
            self.heard
        };
        let at = watch.since.max(last_sign.unwrap_or_default()) + self.allowed_silence(timing);
        (at < watch.until).then_some(at)
    }

    /// When something is to be done, or else when the link can be forgotten.
    pub fn deadline(&self, timing: &Timing) -> Instant {
        let pause = self.pause.as_ref().map(|pause| pause.until);
        earliest([pause, self.ack_due, self.silent_at(timing)]).unwrap_or_else(|| {
            let heard = self.heard.unwrap_or_default();
            let watched = self.watch.map(|watch| watch.until).unwrap_or_default();
            watched.max(heard.max(self.doubted_until) + timing.delete_period)
        })
    }
}
