//! What each link costs, in expected transmissions. Any rule here is free of loops.

use std::collections::BTreeMap;
use std::time::Duration;

use mpaodv_core::parts::SoftState;
use mpaodv_core::router::{Context, Outcome, Signal, ms};
use mpaodv_core::types::{Instant, Neighbour};

use super::Params;
use super::signal::{Radio, Trend};

/// A link that costs this much is not expected to carry a frame.
pub(super) const HOPELESS: f64 = 10.0;
/// Up to here such links are still told apart, since one may be the only way.
const MOST_COST: f64 = 50.0;
/// A link that costs more than this is weak.
pub(super) const WEAK: f64 = 1.5;
/// The time in which a link's past retries lose half their weight.
const HALF_LIFE: Duration = ms(2000);
/// The weight of one frame's retries in their mean, if it arrived and if it did not.
const WEIGHTS: (f64, f64) = (0.1, 0.4);
/// The standard deviations by which a predicted signal is lowered.
const CAUTION: f64 = 0.4;
/// A neighbour that was heard so lately is in range, whatever the trend says.
const JUST_HEARD: Duration = ms(200);
/// The margin that a link needs without fading.
const LEAST_MARGIN_DB: f64 = 0.25;
/// With more scatter than this, a weak link that has failed may well carry the next frame.
const DEEP_FADING_DB: f64 = 1.0;
/// So many failures in a row are a break, however deep the fading.
const MOST_FAILURES: u8 = 10;
/// The margin to spare at which a neighbour is half near.
const HALF_NEAR_DB: f64 = 6.0;
/// How long a silent neighbour is remembered, beyond the longest time between advertisements.
const MEMORY: Duration = ms(4000);
/// The margin that a link needs more for each dB of scatter.
const MARGIN_PER_SCATTER: f64 = 1.45;

#[derive(Debug, Default)]
struct Link {
    trend: Option<Trend>,
    /// The mean of the attempts beyond the first, which fades from that time on.
    retries: f64,
    tried_at: Instant,
    /// Frames in a row that the MAC has given up.
    failures: u8,
    /// The times that the base has reported it lost since. It does so without any frame, too.
    losses: u8,
}

impl Link {
    fn retries(&self, now: Instant) -> f64 {
        self.retries * 0.5_f64.powf((now - self.tried_at).div_duration_f64(HALF_LIFE))
    }
}

#[derive(Debug)]
pub(super) struct Links {
    params: Params,
    links: SoftState<Neighbour, Link>,
    /// By interface.
    radios: BTreeMap<u32, Radio>,
}

impl Links {
    pub fn new(params: Params) -> Self {
        Self {
            params,
            links: SoftState::default(),
            radios: BTreeMap::new(),
        }
    }

    pub fn note_signal(&mut self, from: Neighbour, signal: Signal, now: Instant) {
        if !self.params.use_signal || !signal.dbm.is_finite() {
            return;
        }
        let radio = self.radios.entry(from.interface).or_default();
        match &mut self.links.entry(from, kept_until(now, &self.params)).trend {
            Some(trend) => trend.add(signal.dbm, now, radio),
            none => *none = Some(Trend::new(signal.dbm, now, radio)),
        }
    }

    /// Returns whether the link is to be taken for broken until the neighbour speaks again. One
    /// failure does not show that while the signal is good, since frames also collide.
    pub fn note_outcome(&mut self, outcome: Outcome, now: Instant) -> bool {
        let is_strong = (self.by_signal(outcome.to, now)).is_some_and(|cost| cost < WEAK);
        let link = self.links.entry(outcome.to, kept_until(now, &self.params));
        let weight = if outcome.acknowledged {
            WEIGHTS.0
        } else {
            WEIGHTS.1
        };
        let old = link.retries(now);
        // A frame that was given up would have needed as many attempts again as any other.
        let owed = if outcome.acknowledged { 0.0 } else { 1.0 + old };
        let retries = (f64::from(outcome.attempts.saturating_sub(1)) + owed).min(MOST_COST);
        (link.retries, link.tried_at) = (old + weight * (retries - old), now);
        link.failures = if outcome.acknowledged {
            0
        } else {
            link.failures.saturating_add(1)
        };
        link.losses *= u8::from(!outcome.acknowledged);
        link.failures > u8::from(is_strong)
    }

    pub fn note_loss(&mut self, neighbour: Neighbour) {
        if let Some(link) = self.links.get_mut(neighbour) {
            link.losses = link.losses.saturating_add(1);
        }
    }

    /// From 1 to [`MOST_COST`].
    pub fn cost(&self, to: Neighbour, cx: &Context) -> f64 {
        let link = self.links.get(to).filter(|_| self.params.use_attempts);
        let by_attempts = 1.0 + link.map_or(0.0, |link| link.retries(cx.now()));
        let by_signal = self.by_signal(to, cx.now() + self.params.lookahead);
        // Such a link may work one way only, which hearing it does not show.
        let doubt = if cx.is_doubted(to) {
            HOPELESS / 2.0
        } else {
            0.0
        };
        (by_attempts.max(by_signal.unwrap_or(1.0)) + doubt).min(MOST_COST)
    }

    /// Whether the signal's trend says that the neighbour has left the range since it was heard,
    /// by more than fading could make up for.
    pub fn has_left(&self, neighbour: Neighbour, now: Instant) -> bool {
        let trend = self
            .links
            .get(neighbour)
            .and_then(|link| link.trend.as_ref());
        trend.is_some_and(|trend| now - trend.read_at() > JUST_HEARD)
            && self
                .margin(neighbour, now)
                .is_some_and(|(margin_db, needed_db)| {
                    margin_db + (needed_db - LEAST_MARGIN_DB) < 0.0
                })
    }

    /// Whether the link's failures may be fading, and no break.
    pub fn may_recover(&self, to: Neighbour) -> bool {
        let radio = self.radios.get(&to.interface);
        radio.is_some_and(|radio| radio.scatter_db() > DEEP_FADING_DB)
            && (self.links.get(to)).is_some_and(|link| {
                link.failures > 0 && link.failures.max(link.losses) < MOST_FAILURES
            })
    }

    /// From 0, for a neighbour that is only just safe to use, towards 1 for one that is close by.
    pub fn nearness(&self, neighbour: Neighbour, now: Instant) -> f64 {
        let (margin_db, needed_db) = self.margin(neighbour, now).unwrap_or_default();
        let spare_db = (margin_db - needed_db).max(0.0);
        spare_db / (spare_db + HALF_NEAR_DB)
    }

    fn by_signal(&self, to: Neighbour, at: Instant) -> Option<f64> {
        let (margin_db, needed_db) = self.margin(to, at)?;
        Some(1.0 + (needed_db / margin_db.max(1e-3)).powi(3))
    }

    /// A cautious estimate of a link's margin over the floor, and the margin that fading calls for.
    fn margin(&self, to: Neighbour, at: Instant) -> Option<(f64, f64)> {
        let radio = self.radios.get(&to.interface)?;
        let (level_dbm, deviation_db) = self.links.get(to)?.trend.as_ref()?.expected(at, radio);
        let margin_db = level_dbm - CAUTION * deviation_db - radio.floor_dbm()?;
        Some((
            margin_db,
            LEAST_MARGIN_DB + MARGIN_PER_SCATTER * radio.scatter_db(),
        ))
    }

    pub fn expire(&mut self, now: Instant) {
        self.links.expire(now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.links.deadline()
    }
}

/// In whole seconds, so that most frames do not move a timer.
fn kept_until(now: Instant, params: &Params) -> Instant {
    Instant::ZERO
        + Duration::from_secs((now - Instant::ZERO).as_secs())
        + MEMORY
        + 2 * params.advert_interval
}
