//! The radio of a study, in formulas: how strong a frame is when it arrives, and how strong it
//! must be. `docs/scenarios.md` describes each model.

mod channel;
mod fading;
mod loss;
mod shadowing;
mod standard;

pub use channel::Channel;
pub use loss::{Loss, LossModel};
pub use standard::{Rate, Standard};

use crate::simulation::{Radio, Simulation};

/// What ns-2's default radio sends with.
pub const NS2_POWER_DBM: f64 = 24.5;
/// How far it then reaches.
const NS2_RANGE_M: f64 = 250.0;
/// ns-3's default `RxSensitivity`, below which a signal does not even interfere.
const FAINTEST_DBM: f64 = -101.0;

impl Default for Radio {
    fn default() -> Self {
        Self {
            standard: Standard::B,
            data_rate_mb_s: 2.0,
            minstrel: false,
            tx_power_dbm: NS2_POWER_DBM,
            loss: Loss::NS2,
            fading_m: None,
            fading_coherence_s: None,
            shadowing_db: 0.0,
            shadowing_distance_m: 20.0,
            rts_cts: false,
            ns2_mac: false,
            queue_packets: 0,
            queue_wait_ns: 500_000_000,
            routing_first: false,
            capture_db: None,
            spatial_index: true,
        }
    }
}

impl Radio {
    /// ns-3's thermal noise, with its noise figure of 7 dB.
    pub fn noise_dbm(&self) -> f64 {
        -174.0 + 10.0 * (1e6 * f64::from(self.standard.width_mhz())).log10() + 7.0
    }

    /// Whether it is ns-2's default: 802.11b over two-ray ground at 914 MHz.
    pub fn is_ns2(&self) -> bool {
        self.standard == Standard::B
            && self.loss.model == Loss::NS2.model
            && self.loss.frequency_mhz == Loss::NS2.frequency_mhz
    }

    /// The rate that must reach as far as the range. Rate control can fall back to the lowest.
    ///
    /// # Panics
    /// If the standard has no such rate.
    pub fn rate(&self) -> Rate {
        match self.minstrel {
            true => self.standard.rates().swap_remove(0),
            false => (self.standard.rate(self.data_rate_mb_s)).expect("a rate of the standard"),
        }
    }

    /// The rate of broadcasts: the lowest, which from 802.11n on is the band's lowest with OFDM.
    pub fn broadcast_rate(&self) -> Rate {
        let standard = match (self.standard.is_high_throughput(), self.in_low_band()) {
            (false, _) => self.standard,
            (true, true) => Standard::G,
            (true, false) => Standard::A,
        };
        standard.rates().swap_remove(0)
    }

    /// The weakest frame that is decoded, unless the user says otherwise.
    pub fn usual_sensitivity_dbm(&self) -> f64 {
        match self.is_ns2() {
            true => NS2_POWER_DBM - self.loss.db(NS2_RANGE_M),
            false => self.rate().sensitivity_dbm,
        }
    }

    /// The mean power of a frame at a distance.
    pub fn power_dbm(&self, distance_m: f64) -> f64 {
        self.tx_power_dbm - self.loss.db(distance_m)
    }

    /// A carrier this strong is sensed however short the range is. ns-2's radio has no such level.
    pub fn always_sensed_dbm(&self) -> f64 {
        match self.is_ns2() {
            true => f64::INFINITY,
            false => self.standard.rates()[0].sensitivity_dbm,
        }
    }

    /// A signal this strong interferes even if it is not sensed. Again, not in ns-2's radio.
    pub fn always_interferes_dbm(&self) -> f64 {
        match self.is_ns2() {
            true => f64::INFINITY,
            false => FAINTEST_DBM,
        }
    }

    /// Whether the PHY is that of the 2.4 GHz band, as against 5 GHz.
    pub fn in_low_band(&self) -> bool {
        match self.standard {
            Standard::B | Standard::G => true,
            Standard::A | Standard::P | Standard::Ac => false,
            Standard::N | Standard::Ax => self.loss.frequency_mhz < 3000.0,
        }
    }

    /// The longest link whose acknowledgements come in time. The MAC allows one slot for the way
    /// there and back, which is 20, 13 or 9 microseconds.
    pub fn longest_link_m(&self) -> f64 {
        match self.standard {
            _ if self.in_low_band() => 2900.0,
            Standard::P => 1900.0,
            _ => 1300.0,
        }
    }
}

impl Simulation {
    /// The chance that one frame crosses a distance while no other is on the air.
    ///
    /// Without fading and shadowing it is 1 within the range and 0 beyond. It is the mean over all
    /// shadowing; [`Channel::frame_chance`] is that of two given nodes.
    pub fn frame_chance(&self, distance_m: f64) -> f64 {
        let radio = &self.radio;
        let margin_db = radio.loss.margin_db(self.range_m, distance_m);
        let chance = |shadow_db: f64| fading::chance(radio.fading_m, margin_db + shadow_db);
        match (radio.shadowing_db, radio.fading_m) {
            (0.0, _) => chance(0.0),
            (deviation_db, None) => shadowing::share_above(-margin_db, deviation_db),
            (deviation_db, Some(_)) => shadowing::mean_over(deviation_db, chance),
        }
    }
}

/// What "reachable" and "break" mean on a radio whose range is not sharp, for wherever they are
/// printed.
pub const fn definition(fading: bool, shadowing: bool) -> Option<&'static str> {
    match (fading, shadowing) {
        (false, false) => None,
        (true, false) => Some(
            "Under fading, \"reachable\" and \"break\" go by the mean power: a link exists while it is within the range, however many frames it loses.",
        ),
        (_, true) => Some(
            "Under shadowing, \"reachable\" and \"break\" go by the mean power with its shadowing, not by the range. Fading plays no part in them.",
        ),
    }
}

#[cfg(test)]
mod tests;
