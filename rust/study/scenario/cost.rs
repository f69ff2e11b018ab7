//! What a run will cost: the frames that it sends, times the radios that consider each. The
//! constants are fitted to runs of the named scenarios on a server core of 2.8 GHz.

use mpaodv_measure::ns3_protocols::{NS3_PROTOCOLS, ORACLE};

use super::Scenario;
use super::settings::{FlowType, Links, Mobility};

const FRAME_S: f64 = 350e-6;
const LISTENER_S: f64 = 9e-6;
/// What ns-3's channel spends on a radio that is too far away to listen.
const BYSTANDER_S: f64 = 1.8e-6;
const IDEAL_FRAME_S: f64 = 10e-6;

impl Scenario {
    /// An estimate of the CPU seconds of one run.
    pub fn cost_s(&self, protocol: &str) -> f64 {
        let control = match protocol {
            ORACLE => 0.0,
            _ if NS3_PROTOCOLS.iter().any(|known| known.name == protocol) => 3.0,
            _ => 1.3,
        };
        (self.data_frames() + control * self.control_frames()) * self.frame_cost_s()
    }

    fn sides_m(&self) -> [f64; 2] {
        match self.files.movement.is_some() || self.is_lattice() {
            true => [self.extent_m(), self.extent_m() / 2.0],
            false => [self.area_m.0[0], self.area_m.0[1]],
        }
    }

    /// Of a usual path.
    fn hops(&self) -> f64 {
        let [width, length] = self.sides_m();
        (0.3 * (width + length) / self.range_m).clamp(1.0, f64::from(self.node_count()).max(1.0))
    }

    fn data_frames(&self) -> f64 {
        let per_s = match self.flow_type {
            // TCP fills the channel, however many flows there are.
            FlowType::Tcp => 150.0 * self.data_rate_mb_s.min(25.0),
            _ => f64::from(self.flows) * self.mean_packets_per_s() * self.hops(),
        };
        0.9 * per_s * self.time_s
    }

    /// Each flow floods once, and again when movement has broken its path. Hellos add to that.
    fn control_frames(&self) -> f64 {
        let speed_m_s = match self.mobility {
            Mobility::Static | Mobility::Grid | Mobility::Line => 0.0,
            _ => f64::midpoint(self.speed_m_s[0], self.speed_m_s[1]),
        };
        let breaks = 0.2 * self.time_s * self.hops() * speed_m_s / self.range_m;
        let floods = f64::from(self.flows) * (1.0 + breaks);
        f64::from(self.node_count()) * (floods + 0.3 * self.time_s)
    }

    fn frame_cost_s(&self) -> f64 {
        if self.links == Links::Ideal {
            return IDEAL_FRAME_S;
        }
        let (radio, nodes) = (self.radio(), f64::from(self.node_count()));
        let is_random = radio.fading_m.is_some() || radio.shadowing_db > 0.0;
        let reach_m = match radio.is_ns2() {
            true => 2.2 * self.range_m,
            false => (radio.loss).distance_m(radio.tx_power_dbm - radio.always_interferes_dbm()),
        };
        let share = |side_m: f64| (1.7 / (side_m / reach_m + 0.7)).min(1.0);
        let listeners = nodes * self.sides_m().map(share).iter().product::<f64>();
        let bystanders = if radio.spatial_index { 0.0 } else { nodes };
        // Lost frames are sent again, and RTS and CTS are frames too.
        let more = if is_random { 1.2 } else { 1.0 } * if radio.rts_cts { 2.0 } else { 1.0 };
        more * (FRAME_S + LISTENER_S * listeners + BYSTANDER_S * bystanders)
    }
}
