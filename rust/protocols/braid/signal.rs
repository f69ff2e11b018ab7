//! What a node learns from signal strengths. No figure of the radio is known beforehand.

use std::time::Duration;

use mpaodv_core::router::ms;
use mpaodv_core::types::Instant;

/// Readings that are closer together say little more than one does.
const LEAST_GAP: Duration = ms(50);
/// Over a longer time than this, motion is no straight line in dB.
const LONGEST_SPAN: Duration = ms(2500);
/// How far all readings must differ before they say anything of a link, in dB.
const LEAST_SPREAD: f64 = 1.0;
/// How far below the first reading the floor is taken to lie. After n readings it is 1/n of that.
const FIRST_GAP_DB: f64 = 6.0;
/// What a node assumes until it has measured them.
const FIRST_SCATTER_DB: f64 = 0.6;
const FIRST_SLOPE_DB_PER_S: f64 = 1.5;
/// The seconds in which a slope drifts by its own usual size.
const STRAIGHT_FOR_S: f64 = 13.0;

/// What holds for all links of one interface.
#[derive(Debug)]
pub(super) struct Radio {
    weakest_dbm: f64,
    strongest_dbm: f64,
    /// How many different readings those are the ends of.
    readings: u32,
    /// The standard deviation of a reading about its link's trend, which is the depth of fading.
    scatter_db: f64,
    scatter_samples: u32,
    /// The mean square of the links' slopes in dB/s, which is the pace of motion.
    pace: f64,
}

impl Default for Radio {
    fn default() -> Self {
        Self {
            weakest_dbm: f64::MAX,
            strongest_dbm: f64::MIN,
            readings: 0,
            scatter_db: FIRST_SCATTER_DB,
            scatter_samples: 0,
            pace: FIRST_SLOPE_DB_PER_S.powi(2),
        }
    }
}

impl Radio {
    pub const fn scatter_db(&self) -> f64 {
        self.scatter_db
    }

    /// The power below which nothing is decoded, unless all frames have come alike. It lies a
    /// little under the weakest frame so far, and the less so the more there have been.
    pub fn floor_dbm(&self) -> Option<f64> {
        (self.strongest_dbm - self.weakest_dbm >= LEAST_SPREAD)
            .then(|| self.weakest_dbm - FIRST_GAP_DB / f64::from(self.readings))
    }

    /// One steep slope, as of a node that passes close by, counts only so much.
    fn note_pace(&mut self, square: f64) {
        self.pace += 0.03 * (square.min(4.0 * self.pace) - self.pace);
        self.pace = self.pace.clamp(0.01, 100.0);
    }

    fn note_scatter(&mut self, deviation_db: f64) {
        self.scatter_samples = (self.scatter_samples + 1).min(50);
        self.scatter_db += (deviation_db - self.scatter_db) / f64::from(self.scatter_samples + 1);
    }
}

/// One neighbour's signal, as a level and a slope, by a Kalman filter.
#[derive(Debug)]
pub(super) struct Trend {
    level_dbm: f64,
    db_per_s: f64,
    /// The variance of the level, its covariance with the slope, and the variance of the slope.
    spread: [f64; 3],
    /// The last reading, and the one before.
    last: (Instant, f64),
    before: Option<(Instant, f64)>,
}

impl Trend {
    pub fn new(dbm: f64, now: Instant, radio: &mut Radio) -> Self {
        note_power(radio, dbm, true);
        Self {
            level_dbm: dbm,
            db_per_s: 0.0,
            spread: [noise(radio), 0.0, radio.pace],
            last: (now, dbm),
            before: None,
        }
    }

    pub fn add(&mut self, dbm: f64, now: Instant, radio: &mut Radio) {
        let (then, last_dbm) = self.last;
        let is_apart = now - then >= LEAST_GAP;
        note_power(radio, dbm, is_apart && (dbm - last_dbm).abs() > 0.1);
        if !is_apart {
            return;
        }
        if let Some((first, first_dbm)) = self.before.filter(|(at, _)| now - *at <= LONGEST_SPAN) {
            // Motion alone would put the middle of three readings on the line between the others.
            let share = (then - first).div_duration_f64(now - first);
            let miss_db = last_dbm - first_dbm - share * (dbm - first_dbm);
            let variance = 1.0 + share.powi(2) + (1.0 - share).powi(2);
            // For a normal distribution, the deviation is 1.25 times the mean miss.
            radio.note_scatter(1.25 * miss_db.abs() / variance.sqrt());
        }
        let (level_dbm, [level, both, slope]) = self.project(now - then, radio);
        let [level_gain, slope_gain] = [level, both].map(|part| part / (level + noise(radio)));
        self.level_dbm = level_dbm + level_gain * (dbm - level_dbm);
        self.db_per_s += slope_gain * (dbm - level_dbm);
        let kept = 1.0 - level_gain;
        self.spread = [kept * level, kept * both, slope - slope_gain * both];
        radio.note_pace(self.db_per_s.powi(2) + self.spread[2]);
        self.before = Some(std::mem::replace(&mut self.last, (now, dbm)));
    }

    pub const fn read_at(&self) -> Instant {
        self.last.0
    }

    /// The level that is expected at a time, and its standard deviation.
    pub fn expected(&self, at: Instant, radio: &Radio) -> (f64, f64) {
        let (level_dbm, [variance, ..]) = self.project(at - self.last.0, radio);
        (level_dbm, variance.max(0.0).sqrt())
    }

    fn project(&self, ahead: Duration, radio: &Radio) -> (f64, [f64; 3]) {
        let (t, [level, both, slope]) = (ahead.as_secs_f64(), self.spread);
        let turning = radio.pace / STRAIGHT_FOR_S;
        let spread = [
            level + t * (2.0 * both + t * (slope + t * turning / 3.0)),
            both + t * (slope + t * turning / 2.0),
            slope + t * turning,
        ];
        (self.level_dbm + t * self.db_per_s, spread)
    }
}

fn note_power(radio: &mut Radio, dbm: f64, is_new: bool) {
    radio.weakest_dbm = radio.weakest_dbm.min(dbm);
    radio.strongest_dbm = radio.strongest_dbm.max(dbm);
    radio.readings = radio.readings.saturating_add(is_new.into());
}

/// The variance of one reading.
fn noise(radio: &Radio) -> f64 {
    radio.scatter_db.powi(2) + 0.01
}
