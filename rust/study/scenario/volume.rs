//! How many packets a run will send. Each stays in memory until the run is over.

use super::settings::FlowType;
use super::{Scenario, ScenarioError};
use crate::input::{FileFlow, Load};
use crate::movement::distance;
use crate::nanoseconds;
use crate::simulation::Waypoint;

/// The most that was measured, which is on ideal links.
const BYTES_PER_PACKET: f64 = 390.0;
/// The ledger numbers packets in 32 bits.
const HIGHEST_LIMIT: f64 = 4e9;

fn seconds(from_ns: i64, until_ns: i64) -> f64 {
    (until_ns - from_ns).max(0) as f64 / 1e9
}

impl Scenario {
    /// The long-run rate of a drawn UDP flow.
    pub(super) fn mean_packets_per_s(&self) -> f64 {
        match self.flow_type {
            FlowType::OnOff => self.packets_per_s * self.on_s / (self.on_s + self.off_s),
            _ => self.packets_per_s,
        }
    }

    /// Refuses a run that would send more packets than `packet_limit`.
    pub(super) fn check_volume(&self) -> Result<(), ScenarioError> {
        let limit = self.packet_limit;
        self.limit("packet_limit", "packet limit", limit, 1.0, HIGHEST_LIMIT)?;
        let (packets, key) = match &self.files.traffic {
            Some(file) => {
                let flows = file.fit(self.node_count(), self.files.first_id())?;
                (self.packets_of_file(&flows), "traffic_file")
            }
            None if self.flow_type == FlowType::Tcp => (self.drawn_packets()?, "time_s"),
            None => (self.drawn_packets()?, "packets_per_s"),
        };
        if packets <= limit.into() {
            return Ok(());
        }
        let error = ScenarioError::TooManyPackets {
            packets,
            gigabytes: packets * BYTES_PER_PACKET / 1e9,
            limit,
        };
        let given = [key, "time_s", "flows"]
            .into_iter()
            .find(|key| self.given.contains(key));
        Err(match given {
            Some(key) => self.blame(key, error),
            None => error,
        })
    }

    fn drawn_packets(&self) -> Result<f64, ScenarioError> {
        let packets = |flow_seconds: f64| match self.flow_type {
            FlowType::Tcp => {
                let segments = flow_seconds * self.lone_segments_per_s(self.payload_bytes);
                self.shared_by_tcp(segments, self.payload_bytes)
            }
            _ => flow_seconds * self.mean_packets_per_s(),
        };
        let start_ns = nanoseconds(f64::midpoint(self.start_s[0], self.start_s[1]));
        let most = packets(f64::from(self.flows) * seconds(start_ns, self.stop_ns()));
        if most <= self.packet_limit.into() || !self.has_absence() {
            return Ok(most);
        }
        // Flows between vehicles are far shorter than the run. The first run stands for all.
        let (flows, _) = self.draw_flows_and_tracks(1)?;
        Ok(packets(
            flows.iter().map(|f| seconds(f.start_ns, f.stop_ns)).sum(),
        ))
    }

    fn packets_of_file(&self, flows: &[FileFlow]) -> f64 {
        let (mut datagrams, mut segments, mut smallest) = (0.0, 0.0, u32::MAX);
        for flow in flows {
            let (start_ns, stop_ns) = self.file_span(flow);
            let seconds = seconds(start_ns, stop_ns);
            match flow.load {
                Load::Cbr {
                    interval_ns,
                    max_packets,
                    ..
                } => {
                    let unbounded = seconds * 1e9 / interval_ns.max(1) as f64;
                    datagrams += unbounded.min(max_packets.map_or(f64::MAX, f64::from));
                }
                Load::Tcp { segment_bytes, .. } => {
                    segments += seconds * self.lone_segments_per_s(segment_bytes);
                    smallest = smallest.min(segment_bytes);
                }
            }
        }
        datagrams + self.shared_by_tcp(segments, smallest)
    }

    /// What TCP sends over one hop of an idle channel. Beside its bits, a segment costs about a
    /// millisecond of preambles, waits and acknowledgements in 802.11b, and less at higher rates.
    fn lone_segments_per_s(&self, bytes: u32) -> f64 {
        const HEADER_BYTES: f64 = 100.0;
        let overhead_s = 1e-3 * (11.0 / self.data_rate_mb_s).min(1.0);
        1.0 / (overhead_s + 8.0 * (f64::from(bytes) + HEADER_BYTES) / (1e6 * self.data_rate_mb_s))
    }

    /// Of the `segments` that flows would send alone, those for which the channel has room. Senders
    /// beyond each other's carrier sense share nothing, but paths grow with the field too, so its
    /// capacity grows only as its side (Gupta and Kumar, "The Capacity of Wireless Networks").
    fn shared_by_tcp(&self, segments: f64, bytes: u32) -> f64 {
        if segments == 0.0 {
            return 0.0;
        }
        let side_by_side = (self.extent_m() / (2.2 * self.range_m)).max(1.0);
        segments.min(side_by_side * self.time_s * self.lone_segments_per_s(bytes))
    }

    /// The longest side of the area, or the distance from the first node's start to the farthest.
    pub(super) fn extent_m(&self) -> f64 {
        let mut places = self.fixed_places().to_vec();
        let mut least = 0.0;
        if let Some(file) = &self.files.movement {
            let starts = file.tracks.iter().map(|track| &track.waypoints[0]);
            places.extend(starts.map(Waypoint::place));
        } else if self.is_lattice() {
            places.extend((0..self.nodes).map(|node| self.lattice_place(node)));
        } else if self.nodes > 0 {
            least = self.area_m.0.into_iter().fold(0.0, f64::max);
        }
        let from_first = places.iter().map(|&place| distance(places[0], place));
        from_first.fold(least, f64::max)
    }
}
