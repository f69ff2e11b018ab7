//! Deciding that a link is lost (RFC 3561, 6.8 to 6.10).
//!
//! Hidden terminals make frames and hellos fail on links that are fine. So a failure towards a
//! neighbour heard lately leads to a pause and another try, and silence leads to a probe.

use std::collections::BTreeMap;
use std::time::Duration;

use super::link::{Link, Pause, Timing, Watch};
use super::state::Part;
use super::{Config, Frame, Packet};
use crate::parts::Timers;
use crate::types::{Instant, Neighbour};

#[derive(Debug)]
pub(super) struct Links {
    timing: Timing,
    links: BTreeMap<Neighbour, Link>,
    timers: Timers<Neighbour>,
}

/// What a link has come due for.
pub(super) enum Duty {
    /// Its pause is over, and these frames are to be sent again.
    Resend(Vec<Frame>),
    Probe,
    GiveUp,
}

/// What is left of a link that is lost.
pub(super) struct Loss {
    /// Frames that were still in the link layer fail again, which is not another break.
    pub is_new_break: bool,
    /// Those that waited to be sent again.
    pub frames: Vec<Frame>,
}

impl Links {
    pub fn new(config: &Config) -> Self {
        Self {
            timing: Timing {
                hello_lifetime: config.hello_lifetime(),
                next_hop_wait: config.next_hop_wait,
                blacklist_timeout: config.blacklist_timeout,
                delete_period: config.delete_period,
                retries: config.link_retries,
                doubts: config.doubt_lost_links,
            },
            links: BTreeMap::new(),
            timers: Timers::default(),
        }
    }

    /// Every neighbour of which anything is known.
    pub fn known(&self) -> impl Iterator<Item = Neighbour> {
        self.links.keys().copied()
    }

    pub fn count(&self) -> usize {
        self.links.len()
    }

    pub fn last_heard(&self, neighbour: Neighbour) -> Option<Instant> {
        self.links.get(&neighbour)?.heard
    }

    pub fn heard_lately(&self, neighbour: Neighbour, now: Instant) -> bool {
        self.is(neighbour, |link| link.heard_lately(now, &self.timing))
    }

    pub fn is_only_heard(&self, neighbour: Neighbour, now: Instant) -> bool {
        self.is(neighbour, |link| link.is_only_heard(now, &self.timing))
    }

    pub fn is_doubted(&self, neighbour: Neighbour, now: Instant) -> bool {
        let is_doubted = |link: &Link| now < link.doubted_until || link.is_one_way();
        self.timing.doubts && self.is(neighbour, is_doubted)
    }

    pub fn is_blacklisted(&self, neighbour: Neighbour, now: Instant) -> bool {
        self.is(neighbour, |link| {
            now < link.blacklisted_until || link.is_one_way()
        })
    }

    pub fn is_paused(&self, neighbour: Neighbour) -> bool {
        self.is(neighbour, |link| link.pause.is_some())
    }

    /// Has the link probed if the neighbour falls silent before `until`.
    pub fn watch(&mut self, neighbour: Neighbour, needs_ack: bool, now: Instant, until: Instant) {
        self.update(neighbour, |link, _| match &mut link.watch {
            Some(watch) if watch.until > now => watch.until = watch.until.max(until),
            watch => {
                *watch = Some(Watch {
                    since: now,
                    until,
                    needs_ack,
                })
            }
        });
    }

    /// Returns whether the link was one-way, and is to be probed in case it has healed.
    pub fn note_heard(&mut self, neighbour: Neighbour, now: Instant) -> bool {
        self.update(neighbour, |link, timing| {
            link.heard = Some(now);
            let may_have_healed = link.is_one_way() && link.doubted_until <= now;
            if may_have_healed {
                link.doubted_until = now + timing.blacklist_timeout;
            }
            may_have_healed
        })
    }

    pub fn note_hello(&mut self, neighbour: Neighbour, lifetime: Duration) {
        self.update(neighbour, |link, timing| {
            link.hello_lifetime = Some(lifetime.max(timing.hello_lifetime));
        });
    }

    /// The neighbour got a frame of ours, so the link works both ways.
    pub fn note_acknowledged(&mut self, neighbour: Neighbour, now: Instant) {
        self.update(neighbour, |link, _| {
            *link = Link {
                heard: Some(now),
                acknowledged: Some(now),
                hello_lifetime: link.hello_lifetime,
                watch: link.watch,
                pause: link.pause.take(),
                ..Link::default()
            };
        });
    }

    /// The link layer gave up on a frame. Returns whether the link deserves another try.
    pub fn note_failed(&mut self, neighbour: Neighbour, now: Instant) -> bool {
        self.update(neighbour, |link, timing| {
            link.note_failure(now);
            link.heard_lately(now, timing) && link.may_retry(timing)
        })
    }

    /// The protocol has given the link up by itself. Returns whether that is news.
    pub fn note_abandoned(&mut self, neighbour: Neighbour) -> bool {
        self.update(neighbour, |link, _| {
            !std::mem::replace(&mut link.is_abandoned, true)
        })
    }

    pub fn note_probed(&mut self, neighbour: Neighbour, now: Instant) {
        self.update(neighbour, |link, _| {
            if let Some(watch) = &mut link.watch {
                watch.since = now;
            }
        });
    }

    /// Starts the wait for a RREP-ACK.
    pub fn expect_ack(&mut self, neighbour: Neighbour, now: Instant) {
        self.update(neighbour, |link, timing| {
            // A wire may be long or its queue full, so each further try waits four times as long.
            let first = timing.next_hop_wait;
            let wait = first.saturating_mul(4u32.saturating_pow(link.failures.into()));
            let longest = first.max(timing.hello_lifetime);
            link.ack_due.get_or_insert(now + wait.min(longest));
        });
    }

    /// Returns the frame if it may leave now. During a pause it waits behind the others.
    pub fn admit(&mut self, to: Neighbour, frame: Frame) -> Option<Frame> {
        if frame.kind() == "RREP" {
            self.update(to, |link, _| link.reply_pending = true);
        }
        match self.links.get_mut(&to).and_then(|link| link.pause.as_mut()) {
            Some(pause) => {
                pause.frames.push(frame);
                None
            }
            None => Some(frame),
        }
    }

    /// Keeps frames that have failed until then, before any that wait already.
    pub fn pause(&mut self, to: Neighbour, mut frames: Vec<Frame>, until: Instant) {
        self.update(to, |link, _| {
            frames.extend(link.pause.take().into_iter().flat_map(|pause| pause.frames));
            link.pause = Some(Pause { until, frames });
        });
    }

    pub fn lose(&mut self, neighbour: Neighbour, now: Instant) -> Loss {
        let lost = self.update(neighbour, |link, timing| {
            let until = now + timing.blacklist_timeout;
            // A loss while the link is still doubted, or silent, is the same loss.
            let is_news = link.doubted_until <= now && (link.losses == 0 || link.heard.is_some());
            let next = Link {
                doubted_until: until,
                blacklisted_until: if link.reply_pending {
                    until
                } else {
                    link.blacklisted_until
                },
                losses: link
                    .losses
                    .saturating_add((is_news && timing.doubts).into()),
                ..Link::default()
            };
            std::mem::replace(link, next)
        });
        Loss {
            is_new_break: !lost.is_abandoned
                && !lost.is_one_way()
                && (lost.heard.is_some() || lost.doubted_until <= now),
            frames: lost.pause.map_or_else(Vec::new, |pause| pause.frames),
        }
    }

    /// The next link that needs attention. `is_acknowledged` says whether its link layer reports
    /// the fate of each frame.
    pub fn pop_due(
        &mut self,
        now: Instant,
        is_acknowledged: impl Fn(Neighbour) -> bool,
    ) -> Option<(Neighbour, Duty)> {
        let neighbour = self.pop_timer(now)?;
        let duty = self.update(neighbour, |link, timing| {
            let ack_missed = link.ack_due.take_if(|due| *due <= now).is_some();
            if ack_missed && link.reply_pending {
                // A late RREP-ACK lifts this (6.8).
                link.blacklisted_until = now + timing.blacklist_timeout;
            } else if ack_missed {
                link.note_failure(now);
            }
            // Even a link layer that acknowledges may let probe after probe expire in silence.
            let counts_as_failure = ack_missed || is_acknowledged(neighbour);
            match link.pause.take_if(|pause| pause.until <= now) {
                Some(pause) => Duty::Resend(pause.frames),
                None if counts_as_failure && !link.may_retry(timing) => Duty::GiveUp,
                None => Duty::Probe,
            }
        });
        Some((neighbour, duty))
    }

    /// Passes over the timers that were early, and forgets the links whose time is up.
    fn pop_timer(&mut self, now: Instant) -> Option<Neighbour> {
        loop {
            let neighbour = self.timers.pop_due(now)?;
            let link = &self.links[&neighbour];
            let deadline = link.deadline(&self.timing);
            if deadline > now {
                self.timers.set(neighbour, deadline);
            } else if link.pause.is_some()
                || link.ack_due.is_some()
                || link.silent_at(&self.timing).is_some()
            {
                return Some(neighbour);
            } else {
                self.links.remove(&neighbour);
            }
        }
    }

    fn is(&self, neighbour: Neighbour, test: impl FnOnce(&Link) -> bool) -> bool {
        self.links.get(&neighbour).is_some_and(test)
    }

    /// Changes a link, creating it if need be, and sees that its timer is not late.
    fn update<T>(
        &mut self,
        neighbour: Neighbour,
        change: impl FnOnce(&mut Link, &Timing) -> T,
    ) -> T {
        let link = self.links.entry(neighbour).or_default();
        let result = change(link, &self.timing);
        let deadline = link.deadline(&self.timing);
        if self.timers.get(neighbour).is_none_or(|at| deadline < at) {
            self.timers.set(neighbour, deadline);
        }
        result
    }
}

impl Part for Links {
    fn deadline(&self) -> Option<Instant> {
        self.timers.deadline()
    }

    fn packets(&self) -> Vec<&Packet> {
        let pauses = self.links.values().flat_map(|link| &link.pause);
        let frames = pauses.flat_map(|pause| &pause.frames);
        frames.filter_map(Frame::packet).collect()
    }

    fn has_forgotten(&self, now: Instant) -> bool {
        self.known().all(|link| self.is_only_heard(link, now))
    }
}
