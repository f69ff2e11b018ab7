//! A study's radio in ns-3's terms.

use mpaodv_study::radio::{Channel, Loss};
use mpaodv_study::simulation::{Radio, Simulation};

use super::ffi;

/// Shadowing and coherent fading, which ns-3 asks about for each frame and receiver.
pub struct Air(Channel);

impl Air {
    pub fn gain_db(&self, nodes: [u32; 2], a: [f64; 3], b: [f64; 3], time_ns: i64) -> f64 {
        self.0.gain_db(nodes, [a, b], time_ns)
    }

    pub fn most_gain_db(&self) -> f64 {
        self.0.most_gain_db()
    }
}

impl From<&Simulation> for ffi::Radio {
    fn from(simulation: &Simulation) -> Self {
        let radio = &simulation.radio;
        // With no `..`, a new field cannot be left behind by mistake.
        let Radio {
            standard,
            data_rate_mb_s: _,
            minstrel,
            tx_power_dbm,
            loss,
            fading_m,
            fading_coherence_s,
            shadowing_db: _,
            shadowing_distance_m: _,
            rts_cts,
            queue_packets,
            queue_wait_ns,
            routing_first,
            ns2_mac,
            capture_db,
            spatial_index,
        } = *radio;
        let width_mhz = standard.width_mhz();
        let band = if radio.in_low_band() { "2_4" } else { "5" };
        let rate_manager = match (minstrel, standard.is_high_throughput()) {
            (false, _) => "",
            (true, false) => "ns3::MinstrelWifiManager",
            (true, true) => "ns3::MinstrelHtWifiManager",
        };
        let frame_fading_m = fading_m.filter(|_| fading_coherence_s.is_none());
        Self {
            standard: standard.name().to_owned(),
            channel_settings: format!("{{0, {width_mhz}, BAND_{band}GHZ, 0}}"),
            width_mhz,
            rate_manager: rate_manager.to_owned(),
            data_mode: radio.rate().mode,
            lowest_mode: radio.broadcast_rate().mode,
            tx_power_dbm,
            sensitivity_dbm: radio.power_dbm(simulation.range_m),
            always_sensed_dbm: radio.always_sensed_dbm(),
            always_interferes_dbm: radio.always_interferes_dbm(),
            loss: ffi::Loss {
                model: loss.model.name().to_owned(),
                frequency_hz: loss.frequency_mhz * 1e6,
                antenna_height_m: Loss::ANTENNA_HEIGHT_M,
                exponent: loss.exponent,
                first_metre_db: loss.first_metre_db(),
            },
            frame_fading_m: frame_fading_m.unwrap_or(0.0),
            air: Box::new(Air(Channel::new(simulation))),
            rts_cts,
            queue_packets,
            queue_wait_ns,
            routing_first,
            ns2_mac,
            capture_db: capture_db.unwrap_or(-1.0),
            spatial_index,
        }
    }
}
