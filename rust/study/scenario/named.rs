//! The named scenarios. `docs/scenarios.md` says where their figures come from.

use super::nodes::NodeSet;
use super::radio::Fading;
use super::settings::{Base, CALM, Links, Mobility, Scenario};
use super::space::{Area, Places};
use super::value::{Cause, Setting, choose, words};
use crate::radio::{LossModel, Standard};

words!(Name {
    Quick = "quick",
    Calm = "calm",
    Fast = "fast",
    Busy = "busy",
    Fading = "fading",
    Racing = "racing",
    Heavy = "heavy",
    Large = "large",
    Drones = "drones",
    Vehicles = "vehicles",
    Sensors = "sensors",
});

impl Scenario {
    /// The values of the settings that are not set, which the name and the base decide.
    pub(super) fn preset(&self) -> Self {
        let named = self.name.scenario();
        if self.base == Base::Modern || self.links == Links::Ideal {
            return named;
        }
        Self {
            rts_cts: true,
            capture_db: Some(10.0),
            mac_queue_packets: Some(50),
            // ns-2's queue has no limit of time.
            mac_queue_wait_s: 60.0,
            routing_first: true,
            ..named
        }
    }

    /// The value of our protocols' attribute `Base`.
    pub fn base_attribute(&self) -> &'static str {
        self.base.word()
    }
}

impl Name {
    pub(super) fn scenario(self) -> Scenario {
        let base = Scenario { name: self, ..CALM };
        let fast = Scenario {
            area_m: Area::flat(1500.0, 300.0),
            speed_m_s: [1.0, 20.0],
            ..base.clone()
        };
        match self {
            Self::Calm => base,
            Self::Fast => fast,
            // Three fifths of `fast`, at the same density, for a first answer.
            Self::Quick => Scenario {
                nodes: 30,
                area_m: Area::flat(900.0, 300.0),
                flows: 6,
                time_s: 60.0,
                ..fast
            },
            Self::Busy => Scenario {
                area_m: Area::flat(800.0, 800.0),
                speed_m_s: [0.1, 4.0],
                flows: 20,
                packets_per_s: 7.0,
                time_s: 60.0,
                ..base
            },
            Self::Fading => Scenario {
                fading: Fading::Rayleigh,
                time_s: 45.0,
                ..fast
            },
            Self::Racing => Scenario {
                area_m: Area::flat(1200.0, 600.0),
                speed_m_s: [30.0, 50.0],
                time_s: 45.0,
                ..base
            },
            Self::Heavy => Scenario {
                nodes: 70,
                area_m: Area::flat(1500.0, 600.0),
                speed_m_s: [1.0, 10.0],
                flows: 25,
                packets_per_s: 5.0,
                time_s: 40.0,
                ..base
            },
            Self::Large => Scenario {
                nodes: 300,
                area_m: Area::flat(2450.0, 2450.0),
                speed_m_s: [1.0, 10.0],
                flows: 20,
                packets_per_s: 2.0,
                time_s: 40.0,
                ..base
            },
            Self::Drones => Scenario {
                nodes: 40,
                area_m: Area([1000.0, 1000.0, 300.0]),
                mobility: Mobility::GaussMarkov,
                speed_m_s: [10.0, 50.0],
                turn_interval_s: 0.5,
                gauss_markov_alpha: 0.85,
                standard: Standard::G,
                data_rate_mb_s: 6.0,
                path_loss: LossModel::Friis,
                range_m: 350.0,
                time_s: 45.0,
                ..base
            },
            Self::Vehicles => Scenario {
                nodes: 40,
                fixed_nodes_m: Some(Places(vec![[750.0, 150.0, 0.0]])),
                speed_m_s: [20.0, 20.0],
                standard: Standard::P,
                data_rate_mb_s: 6.0,
                fading: Fading::Nakagami,
                fading_m: 1.5,
                sources: Some(NodeSet::range(0, 9)),
                sinks: Some(NodeSet::fixed()),
                payload_bytes: 64,
                time_s: 45.0,
                ..fast
            },
            Self::Sensors => Scenario {
                nodes: 49,
                area_m: Area::flat(160.0, 160.0),
                fixed_nodes_m: Some(Places(vec![[40.0, 40.0, 0.0]])),
                mobility: Mobility::Static,
                range_m: 40.0,
                battery_j: Some([3.0, 3.0]),
                mains_nodes: Some(NodeSet::fixed()),
                draw_sending_w: Some(0.66),
                draw_receiving_w: Some(0.395),
                draw_idle_w: Some(0.035),
                sinks: Some(NodeSet::fixed()),
                packets_per_s: 0.5,
                payload_bytes: 64,
                time_s: 80.0,
                ..base
            },
        }
    }
}
