//! What cannot be simulated, or not honestly.

use mpaodv_measure::ns3_protocols::{NS3_DSR, NS3_PROTOCOLS};

use super::settings::{Base, CALM, FlowType, Links, Mobility};
use super::{Scenario, ScenarioError, within};
use crate::input::Load;

const MOST_SECONDS: f64 = 100_000.0;
pub(super) const MOST_FLOWS: f64 = 10_000.0;

impl Scenario {
    /// Reads the input files, takes from them what they decide (`nodes`, `flows`, and `time_s`
    /// unless it was set), and refuses what cannot be simulated.
    pub fn check(&mut self) -> Result<(), ScenarioError> {
        self.read_files()?;
        self.check_space()?;
        self.check_traffic()?;
        self.limit(
            "warmup_s",
            "warm-up",
            self.warmup_s,
            0.0,
            self.time_s - self.drain_s - 1.0,
        )?;
        self.limit(
            "sample_interval_s",
            "sample interval",
            self.sample_interval_s,
            self.time_s / 1e5,
            MOST_SECONDS,
        )?;
        self.check_radio()?;
        self.check_queue()?;
        self.check_energy()?;
        self.check_faults()?;
        if self.movement_file.is_none() {
            self.check_movement()?;
        }
        if self.links == Links::Ideal {
            self.check_ideal()?;
        }
        self.check_volume()
    }

    /// Refuses a protocol that this scenario cannot run, or could not measure.
    pub fn check_protocol(&self, protocol: &str) -> Result<(), ScenarioError> {
        match NS3_PROTOCOLS.iter().find(|model| model.name == protocol) {
            Some(model) if self.links == Links::Ideal => Err(ScenarioError::NotIdeal(model.name)),
            Some(model) if model.name == NS3_DSR => self.check_dsr(),
            _ => Ok(()),
        }
    }

    /// ns-3's DSR wraps data in its own header, and has one byte for a node's number.
    fn check_dsr(&self) -> Result<(), ScenarioError> {
        let [black_holes, selfish, _] = self.fault_keys();
        let obstacles = [
            (self.node_count() > 256).then_some("more than 256 nodes"),
            self.has_tcp().then_some("TCP"),
            self.routing_first.then_some(match self.base {
                Base::Modern => "routing_first",
                Base::Classic => "routing_first, which the classic base sets unless it is false",
            }),
            black_holes,
            selfish,
        ];
        let first = obstacles.into_iter().flatten().next();
        first.map_or(Ok(()), |what| Err(ScenarioError::Both(NS3_DSR, what)))
    }

    fn has_tcp(&self) -> bool {
        match &self.files.traffic {
            Some(file) => (file.flows.iter()).any(|flow| matches!(flow.load, Load::Tcp { .. })),
            None => self.flow_type == FlowType::Tcp,
        }
    }

    pub(super) fn limit(
        &self,
        key: &'static str,
        name: &'static str,
        value: impl Into<f64>,
        least: f64,
        most: f64,
    ) -> Result<(), ScenarioError> {
        within(name, value, least, most).map_err(|error| self.blame(key, error))
    }

    /// The run must be longer than the time in which, for `reason`, some flow sends nothing.
    fn check_time(&self, idle_s: f64, reason: String) -> Result<(), ScenarioError> {
        let checked = within("time", self.time_s, idle_s + 1.0, MOST_SECONDS);
        checked.map_err(|error| match self.time_s > MOST_SECONDS {
            true => self.blame("time_s", error),
            false => self.blame("time_s", ScenarioError::Because(error.into(), reason)),
        })
    }

    fn check_traffic(&mut self) -> Result<(), ScenarioError> {
        self.limit("drain_s", "drain", self.drain_s, 0.0, MOST_SECONDS)?;
        let drain = format!("stop {} s before the end (drain_s)", self.drain_s);
        if self.traffic_file.is_some() {
            let random = matches!(self.flow_type, FlowType::Poisson | FlowType::OnOff);
            if let Some(key) = self.names_ends().or(random.then_some("flow_type")) {
                return Err(self.blame(key, ScenarioError::NotWithTrafficFile(key)));
            }
            self.limit("traffic_file", "flows", self.flows, 1.0, MOST_FLOWS)?;
            return self.check_time(self.drain_s, format!("flows {drain}"));
        }
        let [earliest, latest] = self.start_s;
        self.limit("start_s", "earliest start", earliest, 0.0, MOST_SECONDS)?;
        self.limit("start_s", "latest start", latest, earliest, MOST_SECONDS)?;
        let reason = format!("flows start as late as {latest} s (start_s) and {drain}");
        self.check_time(latest + self.drain_s, reason)?;
        self.fit_flows()?;
        self.limit(
            "packets_per_s",
            "packet rate",
            self.packets_per_s,
            0.01,
            1000.0,
        )?;
        self.limit("on_s", "mean time on", self.on_s, 0.01, MOST_SECONDS)?;
        self.limit("off_s", "mean time off", self.off_s, 0.01, MOST_SECONDS)?;
        // More would not fit one frame.
        self.limit("payload_bytes", "payload", self.payload_bytes, 1.0, 2200.0)
    }

    fn check_queue(&self) -> Result<(), ScenarioError> {
        self.limit(
            "mac_queue_packets",
            "MAC queue",
            self.mac_queue_packets.unwrap_or(1),
            1.0,
            100_000.0,
        )?;
        self.limit(
            "mac_queue_wait_s",
            "MAC queue's wait",
            self.mac_queue_wait_s,
            0.01,
            MOST_SECONDS,
        )
    }

    fn check_movement(&self) -> Result<(), ScenarioError> {
        let ([width, height, depth], [slow, fast]) = (self.area_m.0, self.speed_m_s);
        self.limit("area_m", "area's width", width, 10.0, 100_000.0)?;
        self.limit("area_m", "area's height", height, 10.0, 100_000.0)?;
        // With a least speed of 0, the steady state is a standstill.
        let steady = self.mobility == Mobility::SteadyWaypoint && fast > 0.0;
        self.limit(
            "speed_m_s",
            "least speed",
            slow,
            if steady { 0.01 } else { 0.0 },
            1000.0,
        )?;
        self.limit("speed_m_s", "greatest speed", fast, slow, 1000.0)?;
        self.limit(
            "pause_s",
            "shortest pause",
            self.pause_s[0],
            0.0,
            MOST_SECONDS,
        )?;
        self.limit(
            "pause_s",
            "longest pause",
            self.pause_s[1],
            self.pause_s[0],
            MOST_SECONDS,
        )?;
        self.limit(
            "turn_interval_s",
            "turn interval",
            self.turn_interval_s,
            0.01,
            MOST_SECONDS,
        )?;
        self.limit(
            "gauss_markov_alpha",
            "Gauss-Markov alpha",
            self.gauss_markov_alpha,
            0.0,
            1.0,
        )?;
        self.limit(
            "speed_deviation_m_s",
            "speed deviation",
            self.speed_deviation_m_s,
            0.0,
            100.0,
        )?;
        self.limit(
            "direction_deviation_deg",
            "direction deviation",
            self.direction_deviation_deg,
            0.0,
            360.0,
        )?;
        let turns_per_s = match self.mobility {
            Mobility::Static | Mobility::Grid | Mobility::Line => 0.0,
            Mobility::Waypoint | Mobility::SteadyWaypoint => {
                3.0 * fast / width.max(height).max(depth)
            }
            Mobility::Walk | Mobility::GaussMarkov => {
                let floor_and_ceiling = if depth > 0.0 { fast / depth } else { 0.0 };
                1.0 / self.turn_interval_s + fast / width.min(height) + floor_and_ceiling
            }
        };
        let turns = (f64::from(self.nodes) * self.time_s * turns_per_s).round();
        self.limit(
            "time_s",
            "the number of turns that all nodes make",
            turns,
            0.0,
            2e7,
        )
    }

    fn check_ideal(&self) -> Result<(), ScenarioError> {
        let asked = [
            (self.has_tcp(), "TCP"),
            (self.battery_j.is_some(), "battery_j"),
            (self.rts_cts, "rts_cts"),
            (self.mac_queue_packets.is_some(), "mac_queue_packets"),
            (
                self.mac_queue_wait_s != CALM.mac_queue_wait_s,
                "mac_queue_wait_s",
            ),
            (self.data_rate_mb_s != CALM.data_rate_mb_s, "data_rate_mb_s"),
        ];
        let asked = asked.map(|(is_asked, what)| is_asked.then_some(what));
        let first = asked.into_iter().chain(self.fault_keys()).flatten().next();
        first.map_or(Ok(()), |what| {
            Err(self.blame("links", ScenarioError::NotIdeal(what)))
        })
    }
}
