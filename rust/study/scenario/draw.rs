//! The simulation that a run number draws from a scenario.

use fastrand::Rng;

use super::settings::{Links, Mobility};
use super::{Scenario, ScenarioError};
use crate::movement::{GaussMarkov, Model, position};
use crate::nanoseconds;
use crate::simulation::{FlowSpec, Place, Presence, Routing, Simulation, Track, Waypoint};

impl Scenario {
    /// Whether the network in memory takes the place of ns-3.
    pub fn has_ideal_links(&self) -> bool {
        self.links == Links::Ideal
    }

    /// Refuses a capture where there is no radio.
    pub fn check_capture(&self) -> Result<(), ScenarioError> {
        match self.links {
            Links::Ideal => Err(ScenarioError::NotIdeal("a capture")),
            _ => Ok(()),
        }
    }

    /// Draws one run. The traffic, the batteries and each node have a generator of their own, so
    /// that more time, nodes or flows leave the other nodes as they were.
    pub fn draw(
        &self,
        run: u32,
        routing: Routing,
        pcap_prefix: String,
    ) -> Result<Simulation, ScenarioError> {
        self.check_protocol(&routing.protocol)?;
        let (flows, tracks) = self.draw_flows_and_tracks(run)?;
        Ok(Simulation {
            routing,
            run,
            warmup_ns: nanoseconds(self.warmup_s),
            end_ns: nanoseconds(self.time_s),
            sample_interval_ns: nanoseconds(self.sample_interval_s),
            ideal_links: self.has_ideal_links(),
            range_m: self.range_m,
            radio: self.radio(),
            tracks,
            presence: (0..self.node_count())
                .map(|node| self.presence(node))
                .collect(),
            batteries_j: self.draw_batteries(run)?,
            power_draw: self.power_draw(),
            faults: self.draw_faults(run, &flows)?,
            flows,
            pcap_prefix,
        })
    }

    pub(super) fn draw_flows_and_tracks(
        &self,
        run: u32,
    ) -> Result<(Vec<FlowSpec>, Vec<Track>), ScenarioError> {
        let mut rng = Rng::with_seed(run.into());
        let for_flows = rng.fork();
        let tracks = self.draw_tracks(rng);
        Ok((self.draw_flows(for_flows, &tracks)?, tracks))
    }

    pub(super) fn presence(&self, node: u32) -> Presence {
        let given = self
            .files
            .movement
            .as_ref()
            .and_then(|file| *file.presence.get(node as usize)?);
        let (from_ns, until_ns) = given.unwrap_or((0, i64::MAX));
        Presence { from_ns, until_ns }
    }

    fn draw_tracks(&self, rng: Rng) -> Vec<Track> {
        let mut tracks = match self.is_lattice() {
            true => (0..self.nodes)
                .map(|node| Track::still(self.lattice_place(node)))
                .collect(),
            false => self.draw_movement(rng),
        };
        tracks.extend(self.fixed_places().iter().copied().map(Track::still));
        tracks
    }

    fn draw_movement(&self, mut rng: Rng) -> Vec<Track> {
        let (model, end_ns) = (self.model(), nanoseconds(self.time_s));
        let Some(file) = &self.files.movement else {
            return (0..self.nodes)
                .map(|_| model.track(rng.fork(), self.area_m.0, end_ns))
                .collect();
        };
        // An absent node waits in a place of its own, far beyond anyone's carrier sense.
        let all = file.tracks.iter().flat_map(|track| &track.waypoints);
        let fixed = self.fixed_places().iter().map(|place| place[0]);
        let (east, y) = (
            all.map(|point| point.x)
                .chain(fixed)
                .fold(f64::MIN, f64::max),
            file.tracks[0].waypoints[0].y,
        );
        let away = |node: u32| [east + 10.0 * self.range_m * f64::from(node + 1), y, 0.0];
        let tracks = (0..).zip(&file.tracks);
        tracks
            .map(|(node, track)| visit(track, self.presence(node), away(node), end_ns))
            .collect()
    }

    fn model(&self) -> Model {
        let Self {
            speed_m_s,
            pause_s,
            turn_interval_s: interval_s,
            ..
        } = *self;
        match self.mobility {
            Mobility::Static | Mobility::Grid | Mobility::Line => Model::Static,
            // Its deviation would move the nodes all the same.
            Mobility::GaussMarkov if speed_m_s[1] == 0.0 => Model::Static,
            Mobility::Waypoint => Model::RandomWaypoint { speed_m_s, pause_s },
            Mobility::SteadyWaypoint => Model::SteadyWaypoint { speed_m_s, pause_s },
            Mobility::Walk => Model::RandomWalk {
                speed_m_s,
                interval_s,
            },
            Mobility::GaussMarkov => Model::GaussMarkov(GaussMarkov {
                speed_m_s,
                interval_s,
                alpha: self.gauss_markov_alpha,
                speed_deviation_m_s: self.speed_deviation_m_s,
                direction_deviation_rad: self.direction_deviation_deg.to_radians(),
                pitch_deviation_rad: self.pitch_deviation_deg.to_radians(),
            }),
        }
    }
}

/// A track up to the end of the run, for as long as its node is present, and else `away`.
fn visit(track: &Track, presence: Presence, away: Place, end_ns: i64) -> Track {
    let at = Waypoint::at;
    let on_track = |time_ns| at(time_ns, position(track, time_ns));
    let (first_ns, last_ns) = (presence.from_ns, end_ns.min(presence.until_ns - 1));
    let mut waypoints = Vec::new();
    if first_ns <= last_ns {
        if first_ns > 0 {
            waypoints.extend([at(0, away), at(first_ns - 1, away)]);
        }
        let between = |point: &&Waypoint| first_ns < point.time_ns && point.time_ns < last_ns;
        waypoints.push(on_track(first_ns));
        waypoints.extend(track.waypoints.iter().filter(between));
        waypoints.push(on_track(last_ns));
        waypoints.extend((last_ns < end_ns).then(|| at(last_ns + 1, away)));
        waypoints.dedup_by_key(|point| point.time_ns);
    } else {
        waypoints.push(at(0, away));
    }
    Track { waypoints }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::settings::CALM;
    use super::*;

    fn draw(scenario: Scenario, run: u32) -> Simulation {
        scenario
            .draw(
                run,
                Routing {
                    protocol: String::new(),
                    attributes: vec![],
                },
                String::new(),
            )
            .unwrap()
    }

    #[test]
    fn the_run_number_alone_decides_a_nodes_movement() {
        let larger = Scenario {
            nodes: 60,
            flows: 30,
            ..CALM
        };
        assert_eq!(draw(CALM, 1).tracks, draw(larger, 1).tracks[..50]);
        assert_ne!(draw(CALM, 1).tracks, draw(CALM, 2).tracks);
        assert_ne!(draw(CALM, 1).flows, draw(CALM, 2).flows);
    }

    #[test]
    fn a_node_is_on_its_track_exactly_while_it_is_present() {
        let waypoints = [(0, 0.0), (4, 4.0), (8, 0.0), (16, 8.0)].map(|(time_ns, x)| Waypoint {
            time_ns,
            x,
            y: 0.0,
            z: 0.0,
        });
        let track = Track {
            waypoints: waypoints.into(),
        };
        for (from_ns, until_ns) in [
            (0, i64::MAX),
            (1, 2),
            (3, 9),
            (4, 12),
            (5, 5),
            (12, 20),
            (13, 20),
        ] {
            let visit = visit(&track, Presence { from_ns, until_ns }, [99.0, 0.0, 0.0], 12);
            assert!(visit.waypoints.is_sorted_by(|a, b| a.time_ns < b.time_ns));
            for time in 0..=12 {
                let present = (from_ns..until_ns).contains(&time);
                let [x, ..] = if present {
                    position(&track, time)
                } else {
                    [99.0, 0.0, 0.0]
                };
                assert!(
                    (position(&visit, time)[0] - x).abs() < 1e-9,
                    "{from_ns}..{until_ns} at {time}"
                );
            }
        }
    }

    /// Published results depend on this, whatever the version of the generator's crate.
    #[test]
    fn a_run_number_keeps_its_meaning() {
        let Simulation { tracks, flows, .. } = draw(CALM, 1);
        insta::assert_snapshot!(format!("{:?}\n{:?}", flows[0], tracks[0].waypoints[1]), @r"
        FlowSpec { source: 10, destination: 21, start_ns: 5608528362, stop_ns: 95000000000, interval_ns: 250000000, payload_bytes: 512, jitter_seed: 0, tcp_window: 0, arrivals: Regular }
        Waypoint { time_ns: 477122244460, x: 683.2394215555144, y: 208.9525997823334, z: 0.0 }
        ");
    }

    #[test]
    fn no_two_flows_join_the_same_nodes_the_same_way() {
        let flows = draw(
            Scenario {
                nodes: 3,
                flows: 6,
                ..CALM
            },
            1,
        )
        .flows;
        let pairs: BTreeSet<_> = flows.iter().map(|f| (f.source, f.destination)).collect();
        assert_eq!(
            pairs,
            [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)].into()
        );
    }
}
