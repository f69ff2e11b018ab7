//! The mean loss over a distance, as ns-3's models have it.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

const LIGHT_M_S: f64 = 299_792_458.0;

/// How the loss grows with the distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LossModel {
    /// Free space up to the crossover, and the fourth power beyond.
    TwoRay,
    /// Free space.
    Friis,
    /// Free space for the first metre, and the exponent's power beyond.
    LogDistance,
}

/// A model of loss with its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Loss {
    pub model: LossModel,
    pub frequency_mhz: f64,
    /// Only log-distance has one.
    pub exponent: f64,
}

impl LossModel {
    pub const ALL: [Self; 3] = [Self::TwoRay, Self::Friis, Self::LogDistance];

    /// As a study file has it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::TwoRay => "two-ray",
            Self::Friis => "friis",
            Self::LogDistance => "log-distance",
        }
    }
}

impl Loss {
    /// That of ns-2's default radio.
    pub const NS2: Self = Self {
        model: LossModel::TwoRay,
        frequency_mhz: 914.0,
        exponent: 3.0,
    };

    /// Above the ground of two-ray, whatever a node's own height, so that the range stays true.
    pub const ANTENNA_HEIGHT_M: f64 = 1.5;

    /// The loss at a distance. One below a metre counts as a metre.
    pub fn db(&self, distance_m: f64) -> f64 {
        let decades = distance_m.max(1.0).log10();
        let free_db = self.first_metre_db() + 20.0 * decades;
        match self.model {
            LossModel::TwoRay => free_db.max(40.0 * (decades - Self::ANTENNA_HEIGHT_M.log10())),
            LossModel::Friis => free_db,
            LossModel::LogDistance => self.first_metre_db() + 10.0 * self.exponent * decades,
        }
    }

    /// The distance at which the loss is so much.
    pub fn distance_m(&self, loss_db: f64) -> f64 {
        let further_db = loss_db - self.first_metre_db();
        let free_m = 10_f64.powf(further_db / 20.0);
        match self.model {
            LossModel::TwoRay => free_m.min(Self::ANTENNA_HEIGHT_M * 10_f64.powf(loss_db / 40.0)),
            LossModel::Friis => free_m,
            LossModel::LogDistance => 10_f64.powf(further_db / (10.0 * self.exponent)),
        }
    }

    /// By how much the mean power at a distance exceeds that at the range.
    pub fn margin_db(&self, range_m: f64, distance_m: f64) -> f64 {
        self.db(range_m) - self.db(distance_m)
    }

    /// The loss over one metre of free space.
    pub fn first_metre_db(&self) -> f64 {
        20.0 * (4.0 * PI * self.frequency_mhz * 1e6 / LIGHT_M_S).log10()
    }
}
