//! The radio that a scenario's settings describe, and the radios that cannot be.

use serde_json::Value;

use super::settings::{Base, CALM, KEYS, Key, Links};
use super::value::{Cause, Setting, choose, words};
use super::{Scenario, ScenarioError, within};
use crate::nanoseconds;
use crate::radio::{Loss, LossModel, NS2_POWER_DBM, Standard};
use crate::simulation::Radio;

words!(RateControl { Fixed = "fixed", Minstrel = "minstrel" });
words!(Fading { None = "none", Rayleigh = "rayleigh", Nakagami = "nakagami" });

const POWERS_DBM: [f64; 2] = [-60.0, 50.0];

/// The settings that make another radio than the usual one.
const RADIO_KEYS: [&str; 14] = [
    "standard",
    "rate_control",
    "frequency_mhz",
    "tx_power_dbm",
    "sensitivity_dbm",
    "path_loss",
    "path_loss_exponent",
    "fading",
    "fading_m",
    "fading_coherence_s",
    "shadowing_db",
    "shadowing_distance_m",
    "routing_first",
    "capture_db",
];

pub(super) fn is_of_radio(key: &Key) -> bool {
    RADIO_KEYS.contains(&key.name)
}

impl Setting for Standard {
    fn read(value: &Value, _: &'static str) -> Result<Self, Cause> {
        let short = Self::ALL.map(|one| (one.name().trim_start_matches("802.11"), one));
        choose(value, &short).or_else(|_| choose(value, &Self::ALL.map(|one| (one.name(), one))))
    }
}

impl Setting for LossModel {
    fn read(value: &Value, _: &'static str) -> Result<Self, Cause> {
        choose(value, &Self::ALL.map(|one| (one.name(), one)))
    }
}

impl Scenario {
    pub(super) fn radio(&self) -> Radio {
        let mut radio = Radio {
            standard: self.standard,
            data_rate_mb_s: self.data_rate_mb_s,
            minstrel: self.rate_control == RateControl::Minstrel,
            tx_power_dbm: self.tx_power_dbm.unwrap_or(NS2_POWER_DBM),
            loss: Loss {
                model: self.path_loss,
                frequency_mhz: (self.frequency_mhz).unwrap_or(self.standard.usual_frequency_mhz()),
                exponent: self.path_loss_exponent,
            },
            fading_m: match self.fading {
                Fading::None => None,
                Fading::Rayleigh => Some(1.0),
                Fading::Nakagami => Some(self.fading_m),
            },
            fading_coherence_s: self.fading_coherence_s,
            shadowing_db: self.shadowing_db,
            shadowing_distance_m: self.shadowing_distance_m,
            rts_cts: self.rts_cts,
            queue_packets: self.mac_queue_packets.unwrap_or(0),
            queue_wait_ns: nanoseconds(self.mac_queue_wait_s),
            routing_first: self.routing_first,
            ns2_mac: self.base == Base::Classic,
            capture_db: self.capture_db,
            spatial_index: self.spatial_index,
        };
        if self.tx_power_dbm.is_none() && !self.range_moves_threshold(&radio) {
            radio.tx_power_dbm = self.sensitivity(&radio) + radio.loss.db(self.range_m);
        }
        radio
    }

    /// As in ns-2, whose radio keeps its power whatever the range.
    fn range_moves_threshold(&self, radio: &Radio) -> bool {
        radio.is_ns2() && self.tx_power_dbm.is_none() && self.sensitivity_dbm.is_none()
    }

    fn sensitivity(&self, radio: &Radio) -> f64 {
        (self.sensitivity_dbm).unwrap_or_else(|| radio.usual_sensitivity_dbm())
    }

    /// The keys that have no value of their own, because another decides it.
    pub(super) fn radio_replaces(&self, key: &str) -> bool {
        match key {
            "range_m" => self.tx_power_dbm.is_some(),
            "data_rate_mb_s" => self.rate_control == RateControl::Minstrel,
            _ => false,
        }
    }

    /// Whether a setting has an effect on this radio.
    pub(super) fn radio_uses(&self, key: &str) -> bool {
        match key {
            "path_loss_exponent" => self.path_loss == LossModel::LogDistance,
            "fading_m" => self.fading == Fading::Nakagami,
            "fading_coherence_s" => self.fading != Fading::None,
            "shadowing_distance_m" => self.shadowing_db > 0.0,
            "spatial_index" => self.links == Links::Wifi,
            _ => true,
        }
    }

    /// The range, and the power where the range decides that.
    pub(super) fn range_text(&self) -> String {
        let (radio, range_m) = (self.radio(), self.range_m);
        match self.tx_power_dbm.is_some() || self.range_moves_threshold(&radio) {
            true => format!("range {range_m} m"),
            false => format!("range {range_m} m at {:.1} dBm", radio.tx_power_dbm),
        }
    }

    /// Settles the rate and the range where other settings decide them, and refuses a radio whose
    /// range would not be true.
    pub(super) fn check_radio(&mut self) -> Result<(), ScenarioError> {
        if self.links == Links::Ideal {
            let mut keys = KEYS.iter().filter(|key| is_of_radio(key));
            if let Some(key) = keys.find(|key| (key.differs)(self, &CALM)) {
                return Err(self.blame("links", ScenarioError::NotIdeal(key.name)));
            }
        }
        if self.routing_first && self.mac_queue_packets.is_none() {
            let cause = "routing_first needs a single queue, such as ns-2's of 50 packets";
            return Err(self.conflict("mac_queue_packets", cause));
        }
        self.check_models()?;
        self.fit_rate()?;
        self.fit_range()?;
        self.check_capture_margin()
    }

    /// A frame must stand out from the noise as it must from other frames.
    fn check_capture_margin(&self) -> Result<(), ScenarioError> {
        let radio = self.radio();
        let weakest_dbm = radio.tx_power_dbm - radio.loss.db(self.range_m);
        let most_db = (weakest_dbm - radio.noise_dbm()).floor();
        if self
            .capture_db
            .is_none_or(|capture_db| capture_db <= most_db)
        {
            return Ok(());
        }
        let cause = format!(
            "capture_db must be at most {most_db}, or none, because a frame at the end of the \
             range is only that far above the noise"
        );
        Err(self.blame("capture_db", ScenarioError::Radio(cause)))
    }

    fn check_models(&self) -> Result<(), ScenarioError> {
        let limits = [
            ("frequency_mhz", self.frequency_mhz, 100.0, 7125.0),
            (
                "path_loss_exponent",
                Some(self.path_loss_exponent),
                1.5,
                6.0,
            ),
            ("capture_db", self.capture_db, 0.0, 30.0),
            ("fading_m", Some(self.fading_m), 0.5, 100.0),
            ("fading_coherence_s", self.fading_coherence_s, 1e-4, 1e5),
            ("shadowing_db", Some(self.shadowing_db), 0.0, 20.0),
            (
                "shadowing_distance_m",
                Some(self.shadowing_distance_m),
                0.1,
                1e4,
            ),
        ];
        for (key, value, least, most) in limits {
            self.limit(key, key, value.unwrap_or(least), least, most)?;
        }
        Ok(())
    }

    fn fit_rate(&mut self) -> Result<(), ScenarioError> {
        let (standard, given) = (self.standard, self.given.contains("data_rate_mb_s"));
        if given && self.rate_control == RateControl::Minstrel {
            let cause = "data_rate_mb_s cannot go with rate_control minstrel, which picks the rate";
            return Err(self.conflict("data_rate_mb_s", cause));
        }
        if !given && standard != self.name.scenario().standard {
            self.data_rate_mb_s = standard.usual_mb_s();
        }
        if standard.rate(self.data_rate_mb_s).is_some() {
            return Ok(());
        }
        let rates = standard.rates().into_iter();
        let mut rates: Vec<_> = rates.map(|rate| rate.mb_s.to_string()).collect();
        let (name, last) = (standard.name(), rates.pop().unwrap_or_default());
        let rates = rates.join(", ");
        let cause = format!("data_rate_mb_s must be one of {name}'s: {rates} or {last}");
        Err(self.blame("data_rate_mb_s", ScenarioError::Radio(cause)))
    }

    fn fit_range(&mut self) -> Result<(), ScenarioError> {
        if self.given.contains("range_m") {
            if self.tx_power_dbm.is_some() && self.given.contains("tx_power_dbm") {
                let cause = "range_m cannot go with tx_power_dbm, because either decides the other; \
                             sensitivity_dbm changes how far a power reaches";
                return Err(self.conflict("tx_power_dbm", cause));
            }
            self.tx_power_dbm = None;
        }
        let radio = self.radio();
        let rate = radio.rate();
        if self.range_moves_threshold(&radio) {
            // Beyond this, noise ends a link before the set range does.
            let farthest = if rate.mb_s > 2.0 { 600.0 } else { 1000.0 };
            return self.limit("range_m", "range", self.range_m, 10.0, farthest);
        }
        let explained = |key, checked: Result<(), ScenarioError>, reason: String| {
            checked.map_err(|error| self.blame(key, ScenarioError::Because(error.into(), reason)))
        };
        let (sensitivity, least) = (self.sensitivity(&radio), rate.least_sensitivity_dbm());
        explained(
            "sensitivity_dbm",
            within("sensitivity_dbm", sensitivity, least, -20.0),
            format!("below that, noise spoils frames at {} Mb/s", rate.mb_s),
        )?;
        let [weakest, strongest] = POWERS_DBM;
        let longest_m = radio.longest_link_m();
        let late = "over a longer link, acknowledgements come too late";
        let Some(power) = self.tx_power_dbm else {
            let checked = within("range", self.range_m, 10.0, longest_m);
            explained("range_m", checked, late.to_owned())?;
            let (range_m, power) = (self.range_m, tenths(radio.tx_power_dbm));
            return explained(
                "range_m",
                within("the power in dBm", power, weakest, strongest),
                format!(
                    "{range_m} m at {} Mb/s needs that under this loss",
                    rate.mb_s
                ),
            );
        };
        self.limit("tx_power_dbm", "tx_power_dbm", power, weakest, strongest)?;
        let range_m = tenths(radio.loss.distance_m(power - sensitivity));
        let reason = format!("{power} dBm falls to the sensitivity of {sensitivity:.1} dBm there");
        explained(
            "tx_power_dbm",
            within("range", range_m, 10.0, longest_m),
            match range_m > longest_m {
                true => format!("{reason}, and {late}"),
                false => reason,
            },
        )?;
        self.range_m = range_m;
        Ok(())
    }
}

fn tenths(number: f64) -> f64 {
    (10.0 * number).round() / 10.0
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::tests::{scenario, written};

    #[test]
    fn power_and_range_decide_each_other() {
        let friis = |key: &str, value: f64| {
            scenario(json!({ "standard": "p", "path_loss": "friis", key: value })).unwrap()
        };
        // Free space takes 47.85 dB over the first metre, and 6 Mb/s needs -82 dBm.
        let (by_power, by_range) = (friis("tx_power_dbm", 20.0), friis("range_m", 509.9));
        assert_eq!(by_power.range_m, 509.9);
        assert!((by_range.radio().tx_power_dbm - 20.0).abs() < 1e-3);
        assert!(by_range.to_string().contains("range 509.9 m at 20.0 dBm"));

        let ns2 = |key: &str, value: f64| scenario(json!({ key: value })).unwrap();
        assert_eq!(ns2("tx_power_dbm", 24.5).range_m, 250.0);
        assert_eq!(ns2("tx_power_dbm", 34.5).range_m, 444.6);
        assert_eq!(ns2("range_m", 400.0).radio().tx_power_dbm, 24.5);
        let keen = scenario(json!({ "sensitivity_dbm": "-80 dBm" })).unwrap();
        assert!((keen.radio().tx_power_dbm - 8.874).abs() < 1e-3);
    }

    #[test]
    fn a_radio_reads_back_and_shows_in_the_heading() {
        for (settings, part) in [
            (json!({ "name": "fading" }), "fading rayleigh"),
            (json!({ "name": "fading", "fading": "none" }), "fading none"),
            (
                json!({ "standard": "802.11ax", "tx_power_dbm": 10 }),
                "range 183.4 m, 6 flows of 4 packets/s, 60 s, standard 802.11ax, data_rate_mb_s 8.6, tx_power_dbm 10",
            ),
            (
                json!({ "standard": "802.11g", "rate_control": "minstrel" }),
                "standard 802.11g, rate_control minstrel",
            ),
            (
                json!({ "fading": "nakagami", "fading_m": 3, "fading_coherence_s": 0.1, "shadowing_db": 4 }),
                "fading nakagami, fading_m 3, fading_coherence_s 0.1, shadowing_db 4",
            ),
        ] {
            let first = scenario(settings).unwrap();
            let again = scenario(written(&first)).unwrap();
            assert_eq!(written(&again), written(&first));
            assert_eq!(again.to_string(), first.to_string());
            assert!(first.to_string().contains(part), "{first}");
            assert_eq!(first.warnings(), [""; 0]);
        }
        let idle = scenario(json!({ "fading": "rayleigh", "fading_m": 3 })).unwrap();
        assert_eq!(idle.warnings(), ["fading_m has no effect in this scenario"]);
    }

    #[test]
    fn a_radio_that_cannot_be_is_refused_by_name() {
        for (settings, parts) in [
            (json!({ "standard": "be" }), ["standard", "802.11ax"]),
            (
                json!({ "standard": "p", "data_rate_mb_s": 54 }),
                ["802.11p's: 3, 4.5,", "24 or 27"],
            ),
            (
                json!({ "rate_control": "minstrel", "data_rate_mb_s": 2 }),
                ["data_rate_mb_s", "minstrel"],
            ),
            (
                json!({ "range_m": 200, "tx_power_dbm": 20 }),
                ["range_m", "tx_power_dbm"],
            ),
            (
                json!({ "standard": "a", "range_m": 1400 }),
                ["to 1300", "acknowledgements"],
            ),
            (
                json!({ "path_loss": "friis", "tx_power_dbm": 30 }),
                ["30 dBm", "acknowledgements"],
            ),
            (
                json!({ "standard": "a", "path_loss": "log-distance", "path_loss_exponent": 4 }),
                ["power in dBm is 60.7", "range_m"],
            ),
            (
                json!({ "standard": "g", "data_rate_mb_s": 54, "sensitivity_dbm": -82 }),
                ["from -72", "noise"],
            ),
            (
                json!({ "routing_first": true }),
                ["routing_first", "--mac-queue"],
            ),
            (json!({ "fading_m": 0.4 }), ["fading_m", "from 0.5"]),
            (json!({ "shadowing_db": -1 }), ["shadowing_db", "from 0"]),
            (
                json!({ "name": "fading", "links": "ideal" }),
                ["fading needs ns-3", "ideal"],
            ),
            (
                json!({ "standard": "a", "links": "ideal" }),
                ["standard needs ns-3", "ideal"],
            ),
        ] {
            let error = scenario(settings).unwrap_err();
            assert!(parts.iter().all(|part| error.contains(part)), "{error}");
        }
    }
}
