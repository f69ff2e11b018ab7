//! What a movement or traffic file holds, as `mpaodv inspect` prints it.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::iter;
use std::path::Path;

use serde::Serialize;

use crate::input::{self, AnyFile, FileFlow, InputError, Kind, Load, MovementFile, TrafficFile};
use crate::movement::{distance, position};
use crate::simulation::{Track, Waypoint};

/// `docs/files.md` defines each field.
#[derive(Default, Serialize)]
pub struct Contents {
    kind: &'static str,
    format: &'static str,
    nodes: usize,
    duration_s: f64,
    flows: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    movement: Option<Movement>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    traffic: Vec<FlowSummary>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Movement {
    first_id: u32,
    x_m: [f64; 2],
    y_m: [f64; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    z_m: Option<[f64; 2]>,
    first_move_s: Option<f64>,
    distance_m: f64,
}

#[derive(Serialize)]
struct FlowSummary {
    source: u32,
    destination: u32,
    start_s: f64,
    stop_s: Option<f64>,
    #[serde(flatten)]
    transport: Transport,
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Transport {
    Cbr {
        bytes: u32,
        interval_s: f64,
        jitter: bool,
        max_packets: Option<u32>,
    },
    Tcp {
        bytes: u32,
        window: u32,
    },
}

fn seconds(time_ns: i64) -> f64 {
    time_ns as f64 / 1e9
}

impl Contents {
    /// `activity` is the SUMO activity file that goes with a movement file.
    pub fn read(path: &Path, activity: Option<&Path>) -> Result<Self, InputError> {
        let file = match activity {
            None => input::read_any(path)?,
            activity => AnyFile::Movement(input::read_movement(path, activity)?),
        };
        Ok(match file {
            AnyFile::Movement(file) => Self::of_movement(file),
            AnyFile::Traffic(file) => Self::of_traffic(file),
            AnyFile::Script(movement, traffic) => Self::of_script(movement, traffic),
            AnyFile::Activity(file) => Self::new(Kind::Activity, file.nodes(), file.duration_ns()),
        })
    }

    fn new(kind: Kind, nodes: usize, duration_ns: i64) -> Self {
        Self {
            kind: kind.holds(),
            format: kind.format(),
            nodes,
            duration_s: seconds(duration_ns),
            ..Self::default()
        }
    }

    fn of_movement(file: MovementFile) -> Self {
        Self {
            movement: Some(Movement::of(&file)),
            warnings: file.warnings,
            ..Self::new(file.kind, file.tracks.len(), file.duration_ns)
        }
    }

    fn of_traffic(file: TrafficFile) -> Self {
        let flows = || file.flows.iter();
        let nodes: BTreeSet<_> = flows().flat_map(|f| [f.source, f.destination]).collect();
        let last_ns = flows().map(|f| f.stop_ns.unwrap_or(f.start_ns)).max();
        Self {
            flows: file.flows.len(),
            traffic: flows().map(FlowSummary::of).collect(),
            warnings: file.warnings,
            ..Self::new(Kind::Traffic, nodes.len(), last_ns.unwrap_or(0))
        }
    }

    fn of_script(movement: MovementFile, traffic: TrafficFile) -> Self {
        let (mut both, mut traffic) = (Self::of_movement(movement), Self::of_traffic(traffic));
        traffic
            .warnings
            .retain(|text| !both.warnings.contains(text));
        both.warnings.extend(traffic.warnings);
        (both.flows, both.traffic) = (traffic.flows, traffic.traffic);
        both
    }

    pub fn text(&self) -> String {
        let mut rows = vec![
            ("kind", format!("{} ({})", self.kind, self.format)),
            ("nodes", self.nodes.to_string()),
            ("duration", format!("{:.3} s", self.duration_s)),
            ("flows", self.flows.to_string()),
        ];
        if let Some(movement) = &self.movement {
            let ([left, right], [low, high]) = (movement.x_m, movement.y_m);
            let mut area = format!("x {left:.1} to {right:.1} m, y {low:.1} to {high:.1} m");
            area.extend(
                movement
                    .z_m
                    .map(|[low, high]| format!(", z {low:.1} to {high:.1} m")),
            );
            let moves = movement.first_move_s.map_or("never".to_owned(), |first| {
                format!("from {first:.3} s, {:.1} m in all", movement.distance_m)
            });
            rows.extend([("area", area), ("moves", moves)]);
        }
        rows.extend(self.traffic.iter().map(|flow| ("flow", flow.text())));
        rows.extend(self.warnings.iter().map(|text| ("warning", text.clone())));
        let line = |(name, value)| format!("{name:<9} {value}\n");
        rows.into_iter().map(line).collect()
    }
}

impl Movement {
    fn of(file: &MovementFile) -> Self {
        let stays = file.tracks.iter().zip(&file.presence);
        let tracks: Vec<_> = stays
            .map(|(track, &stay)| while_present(track, stay))
            .collect();
        let points = || tracks.iter().flat_map(|track| track.iter());
        let legs = || tracks.iter().flat_map(|track| track.windows(2));
        let moves = legs().filter(|leg| leg[0].place() != leg[1].place());
        let lengths = legs().map(|leg| distance(leg[0].place(), leg[1].place()));
        Self {
            first_id: file.first_id,
            x_m: span(points().map(|point| point.x)),
            y_m: span(points().map(|point| point.y)),
            z_m: points()
                .any(|point| point.z != 0.0)
                .then(|| span(points().map(|point| point.z))),
            first_move_s: moves.map(|leg| leg[0].time_ns).min().map(seconds),
            distance_m: lengths.fold(0.0, |sum, length| sum + length),
        }
    }
}

fn while_present(track: &Track, stay: Option<(i64, i64)>) -> Cow<'_, [Waypoint]> {
    let Some((from_ns, until_ns)) = stay else {
        return Cow::Borrowed(&track.waypoints);
    };
    let at = |time_ns| Waypoint::at(time_ns, position(track, time_ns));
    let points = track.waypoints.iter().copied();
    let between = points.filter(|point| from_ns < point.time_ns && point.time_ns < until_ns);
    iter::once(at(from_ns))
        .chain(between)
        .chain([at(until_ns)])
        .collect()
}

fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[least, most], value| {
        [least.min(value), most.max(value)]
    })
}

impl FlowSummary {
    fn of(flow: &FileFlow) -> Self {
        let transport = match flow.load {
            Load::Cbr {
                bytes,
                interval_ns,
                jitter,
                max_packets,
            } => Transport::Cbr {
                bytes,
                interval_s: seconds(interval_ns),
                jitter,
                max_packets,
            },
            Load::Tcp {
                segment_bytes: bytes,
                window,
            } => Transport::Tcp { bytes, window },
        };
        Self {
            source: flow.source,
            destination: flow.destination,
            start_s: seconds(flow.start_ns),
            stop_s: flow.stop_ns.map(seconds),
            transport,
        }
    }

    fn text(&self) -> String {
        let load = match self.transport {
            Transport::Cbr {
                bytes,
                interval_s,
                jitter,
                max_packets,
            } => {
                let jitter = if jitter { " on average" } else { "" };
                let most = max_packets.map_or(String::new(), |n| format!(", at most {n} packets"));
                format!("CBR, {bytes} bytes every {interval_s} s{jitter}{most}")
            }
            Transport::Tcp { bytes, window } => {
                format!("TCP, segments of {bytes} bytes, window {window}")
            }
        };
        let stop = (self.stop_s).map_or(String::new(), |stop| format!(" until {stop:.3} s"));
        let (from, to, start) = (self.source, self.destination, self.start_s);
        format!("{from} to {to} from {start:.3} s{stop}: {load}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_area_and_the_distance_are_those_of_all_nodes() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "0 0 0 2 0 0 20 30 40\n0 100 5 20 100 25\n").unwrap();
        insta::assert_snapshot!(Contents::read(file.path(), None).unwrap().text(), @r"
        kind      movement (bonnmotion)
        nodes     2
        duration  20.000 s
        flows     0
        area      x 0.0 to 100.0 m, y 0.0 to 40.0 m
        moves     from 0.000 s, 70.0 m in all
        ");
        std::fs::write(&file, "#3D\n0 0 0 10 2 0 0 10 20 0 0 40\n0 0 0 5 9 3 0 9\n").unwrap();
        let text = Contents::read(file.path(), None).unwrap().text();
        assert!(
            text.contains("z 5.0 to 40.0 m") && text.contains("35.0 m in all"),
            "{text}"
        );
    }
}
