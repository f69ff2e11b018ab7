//! Deciding that a link is lost (RFC 3561, 6.8 to 6.10).
//!
//! Hidden terminals make frames and hellos fail on links that are fine. So a failure towards a
//! neighbour heard lately leads to a pause and another try, and silence leads to a probe.

use std::net::Ipv4Addr;
use std::time::Duration;

use super::links::{Link, Pause, Watch};
use super::{Context, Event, Frame, Target, Trace};
use crate::types::{Instant, Neighbour};
use crate::wire::{Extensions, Flags, Message, Rrep};

impl Context {
    /// Checks the link if the neighbour falls silent before then. Forwarding does so by itself.
    pub fn watch(&mut self, neighbour: Neighbour, until: Instant) {
        let (now, needs_ack) = (self.now, !self.is_acknowledged(neighbour));
        if self.config.enable_hello {
            self.link(neighbour, |link| match &mut link.watch {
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
    }

    /// Whether the link was lost lately. A link that works one way only still carries broadcasts
    /// from the neighbour, so these are then no reason to route through it.
    pub fn is_doubted(&self, neighbour: Neighbour) -> bool {
        self.links
            .get(neighbour)
            .is_some_and(|link| self.now < link.doubted_until || link.is_one_way())
    }

    /// The neighbour list: those heard within `AllowedHelloLoss` hello intervals.
    pub fn neighbours(&self) -> impl Iterator<Item = Neighbour> {
        self.links.neighbours().filter(|&neighbour| {
            let link = self.links.get(neighbour);
            link.is_some_and(|link| link.heard_lately(self.now, &self.config))
                && !self.is_doubted(neighbour)
        })
    }

    /// The link to an address, if that has been heard and not lost since.
    pub fn neighbour(&self, address: Ipv4Addr) -> Option<Neighbour> {
        let links = self.interfaces.iter().map(|interface| Neighbour {
            address,
            interface: interface.index,
        });
        let heard = |neighbour| self.links.get(neighbour)?.heard;
        links
            .filter(|&neighbour| heard(neighbour).is_some() && !self.is_doubted(neighbour))
            .max_by_key(|&neighbour| heard(neighbour))
    }

    pub(super) fn is_blacklisted(&self, neighbour: Neighbour) -> bool {
        self.links
            .get(neighbour)
            .is_some_and(|link| self.now < link.blacklisted_until || link.is_one_way())
    }

    /// Whether a frame for the neighbour would go straight to the link layer.
    pub(super) fn is_clear(&self, neighbour: Neighbour) -> bool {
        self.interface(neighbour.interface).is_some()
            && self
                .links
                .get(neighbour)
                .is_none_or(|link| link.pause.is_none())
    }

    fn link<T>(&mut self, neighbour: Neighbour, change: impl FnOnce(&mut Link) -> T) -> T {
        self.links.update(neighbour, &self.config, change)
    }

    pub(super) fn note_data_to(&mut self, next_hop: Neighbour) {
        self.watch(next_hop, self.active_until());
        self.stay_active(self.active_until());
    }

    pub(super) fn note_heard(&mut self, neighbour: Neighbour) {
        let (now, until) = (self.now, self.now + self.config.blacklist_timeout);
        let may_have_healed = self.link(neighbour, |link| {
            link.heard = Some(now);
            link.is_one_way() && link.doubted_until <= now
        });
        if may_have_healed {
            self.link(neighbour, |link| link.doubted_until = until);
            self.probe(neighbour);
        }
    }

    pub(super) fn note_hello(&mut self, neighbour: Neighbour, lifetime: Duration) {
        let lifetime = lifetime.max(self.config.hello_lifetime());
        self.link(neighbour, |link| link.hello_lifetime = Some(lifetime));
    }

    /// The neighbour got a frame of ours, so the link works both ways.
    pub(super) fn note_acknowledged(&mut self, neighbour: Neighbour) {
        let now = self.now;
        self.link(neighbour, |link| {
            (link.heard, link.acknowledged) = (Some(now), Some(now));
            (link.failures, link.failed_at, link.reprieves) = (0, None, 0);
            link.reply_pending = false;
            link.ack_due = None;
            link.doubted_until = Instant::ZERO;
            link.blacklisted_until = Instant::ZERO;
            link.losses = 0;
        });
    }

    /// Whether the link layer reports the fate of each frame for the neighbour.
    pub(super) fn is_acknowledged(&self, neighbour: Neighbour) -> bool {
        self.interface(neighbour.interface)
            .is_some_and(|interface| interface.acknowledged)
    }

    /// Starts the wait for a RREP-ACK, if the link needs one. Returns whether it does.
    pub(super) fn expect_ack(&mut self, to: Neighbour) -> bool {
        let needed = self.interface(to.interface).is_some() && !self.is_acknowledged(to);
        if needed {
            // A wire may be long or its queue full, so each further try waits four times as long.
            let (now, first) = (self.now, self.config.next_hop_wait);
            let longest = first.max(self.config.hello_lifetime());
            self.link(to, |link| {
                let wait = first.saturating_mul(4u32.saturating_pow(link.failures.into()));
                link.ack_due.get_or_insert(now + wait.min(longest));
            });
        }
        needed
    }

    /// Sends a frame to a neighbour, behind any that wait to be sent again.
    pub(super) fn transmit(&mut self, to: Neighbour, frame: Frame) {
        if self.interface(to.interface).is_none() {
            return self.lose_link(to, vec![frame]);
        }
        if frame.kind() == "RREP" {
            self.link(to, |link| link.reply_pending = true);
        }
        if self.is_clear(to) {
            self.emit(Target::Neighbour(to), frame);
        } else {
            self.link(to, |link| {
                link.pause.as_mut().map(|pause| pause.frames.push(frame))
            });
        }
    }

    /// The link layer gave up on these frames.
    pub(super) fn note_failed(&mut self, to: Neighbour, mut frames: Vec<Frame>) {
        let now = self.now;
        self.link(to, |link| link.note_failure(now));
        let lately = self
            .links
            .get(to)
            .is_some_and(|link| link.heard_lately(self.now, &self.config));
        if !lately || !self.may_retry(to) {
            return self.lose_link(to, frames);
        }
        // Long enough, on average, for a hidden sender to finish a burst.
        let until = self.now + self.jitter(self.config.node_traversal_time);
        self.link(to, |link| {
            frames.extend(link.pause.take().into_iter().flat_map(|pause| pause.frames));
            link.pause = Some(Pause { until, frames });
        });
    }

    fn may_retry(&mut self, to: Neighbour) -> bool {
        let retries = self.config.link_retries;
        self.link(to, |link| {
            let allowed = link.failures < retries;
            link.failures += u8::from(allowed);
            allowed
        })
    }

    /// Tells the protocol, and then returns to it the packets that were bound for the neighbour.
    pub(super) fn lose_link(&mut self, neighbour: Neighbour, frames: Vec<Frame>) {
        let (now, until) = (self.now, self.now + self.config.blacklist_timeout);
        let lost = self.link(neighbour, |link| {
            // A loss while the link is still doubted, or silent, is the same loss.
            let is_news = link.doubted_until <= now && (link.losses == 0 || link.heard.is_some());
            let blacklisted_until = if link.reply_pending {
                until
            } else {
                link.blacklisted_until
            };
            let next = Link {
                doubted_until: until,
                blacklisted_until,
                losses: link.losses.saturating_add(is_news.into()),
                ..Link::default()
            };
            std::mem::replace(link, next)
        });
        // Frames that were still in the link layer fail again, which is not another break.
        if !lost.is_one_way() && (lost.heard.is_some() || lost.doubted_until <= now) {
            self.trace(Trace::LinkLost(neighbour));
        }
        self.events.push_back(Event::LinkLost(neighbour));
        for frame in frames
            .into_iter()
            .chain(lost.pause.into_iter().flat_map(|p| p.frames))
        {
            if let Frame::Data(mut packet) = frame {
                packet.failed_hop = Some(neighbour);
                packet.came_back = true;
                packet.in_broadcast = false;
                self.events.push_back(Event::Data(packet));
            }
        }
    }

    pub(super) fn advance_links(&mut self) {
        let now = self.now;
        while let Some(neighbour) = self.links.pop_due(now, &self.config) {
            let until = now + self.config.blacklist_timeout;
            let (pause, ack_missed) = self.link(neighbour, |link| {
                let pause = link.pause.take_if(|pause| pause.until <= now);
                let ack_missed = link.ack_due.take_if(|due| *due <= now).is_some();
                if ack_missed && link.reply_pending {
                    // 6.8. A late RREP-ACK lifts it.
                    link.blacklisted_until = until;
                }
                if ack_missed && !link.reply_pending {
                    link.note_failure(now);
                }
                (pause, ack_missed)
            });
            if let Some(pause) = pause {
                for frame in pause.frames {
                    if frame.kind() != "RERR" || self.may_send_rerr() {
                        self.transmit(neighbour, frame);
                    }
                }
            } else if (ack_missed || self.is_acknowledged(neighbour)) && !self.may_retry(neighbour)
            {
                // Even a link layer that acknowledges may let probe after probe expire in silence.
                self.lose_link(neighbour, Vec::new());
            } else {
                self.probe(neighbour);
            }
        }
    }

    /// A hello to one neighbour, which the link layer or a RREP-ACK must acknowledge.
    fn probe(&mut self, neighbour: Neighbour) {
        let now = self.now;
        self.link(neighbour, |link| {
            link.watch.as_mut().map(|watch| watch.since = now)
        });
        let ack_required = self.expect_ack(neighbour);
        if let Some(mut hello) = self.hello(neighbour.interface, Extensions::default()) {
            if ack_required {
                // ns-3's own AODV acknowledges only what looks like a reply for itself.
                hello.originator = neighbour.address;
                hello.flags = Flags(Rrep::ACK_REQUIRED.0 | Rrep::PROBE.0);
            }
            let bytes = Message::Hello(hello).encode();
            self.transmit(neighbour, Frame::Control { ttl: 1, bytes });
        }
    }
}
