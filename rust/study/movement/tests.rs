//! Each model against the distributions that define it.

use super::*;
use crate::nanoseconds;

const AREA: Place = [1500.0, 300.0, 0.0];
const VOLUME: Place = [600.0, 300.0, 900.0];
const VAST: Place = [1e9, 1e9, 0.0];
const SPEED: [f64; 2] = [1.0, 20.0];
const WALK: Model = Model::RandomWalk {
    speed_m_s: SPEED,
    interval_s: 40.0,
};
const MARKOV: GaussMarkov = GaussMarkov {
    speed_m_s: [10.0; 2],
    interval_s: 2.0,
    alpha: 0.75,
    speed_deviation_m_s: 2.0,
    direction_deviation_rad: 0.4,
    pitch_deviation_rad: 0.2,
};

fn waypoint(speed_m_s: [f64; 2], pause_s: [f64; 2]) -> Model {
    Model::RandomWaypoint { speed_m_s, pause_s }
}

fn steady(speed_m_s: [f64; 2], pause_s: [f64; 2]) -> Model {
    Model::SteadyWaypoint { speed_m_s, pause_s }
}

fn draw(model: Model, area: Place, nodes: usize, end_s: f64) -> Vec<Track> {
    let mut rng = Rng::with_seed(1);
    let track = |_| model.track(rng.fork(), area, nanoseconds(end_s));
    (0..nodes).map(track).collect()
}

struct Stretch {
    end_s: f64,
    seconds: f64,
    speed: f64,
    direction: f64,
    pitch: f64,
}

fn legs(track: &Track) -> impl Iterator<Item = Stretch> {
    track.waypoints.windows(2).map(|pair| {
        let (dx, dy) = (pair[1].x - pair[0].x, pair[1].y - pair[0].y);
        let seconds = (pair[1].time_ns - pair[0].time_ns) as f64 / 1e9;
        Stretch {
            end_s: pair[1].time_ns as f64 / 1e9,
            seconds,
            speed: distance(pair[0].place(), pair[1].place()) / seconds,
            pitch: (pair[1].z - pair[0].z).atan2(dx.hypot(dy)),
            direction: dy.atan2(dx),
        }
    })
}

/// Kolmogorov and Smirnov's test of two samples, which rejects equal distributions once in 10,000.
fn alike(a: impl Iterator<Item = f64>, b: impl Iterator<Item = f64>) -> bool {
    let [a, b] = [a.collect::<Vec<_>>(), b.collect()].map(|mut sample| {
        assert!(sample.len() >= 1000);
        // Values that differ by rounding alone are ties.
        sample.iter_mut().for_each(|v| *v = (*v * 1e4).round());
        sample.sort_by(f64::total_cmp);
        sample
    });
    let below = |all: &[f64], x: f64| all.partition_point(|&v| v <= x) as f64 / all.len() as f64;
    let critical = 2.23 * (1.0 / a.len() as f64 + 1.0 / b.len() as f64).sqrt();
    (a.iter().chain(&b)).all(|&x| (below(&a, x) - below(&b, x)).abs() < critical)
}

fn is_uniform(sample: impl Iterator<Item = f64>, [least, most]: [f64; 2]) -> bool {
    let even = (0..50_000).map(|i| least + (most - least) * f64::from(i) / 50_000.0);
    alike(sample, even)
}

fn spread_evenly(tracks: &[Track], area: Place, time_s: f64) -> bool {
    let places = || tracks.iter().map(|t| position(t, nanoseconds(time_s)));
    (0..3).all(|axis| is_uniform(places().map(|place| place[axis]), [0.0, area[axis]]))
}

#[test]
fn every_model_keeps_to_the_area_until_the_end_and_a_later_end_only_adds() {
    let pause = [0.0, 30.0];
    let markov = Model::GaussMarkov(MARKOV);
    let models = [waypoint(SPEED, pause), steady(SPEED, pause), WALK, markov];
    for (model, area) in models.into_iter().flat_map(|m| [(m, AREA), (m, VOLUME)]) {
        let (short, long) = (draw(model, area, 20, 500.0), draw(model, area, 20, 5000.0));
        for (short, long) in short.iter().zip(&long) {
            assert!(long.waypoints.starts_with(&short.waypoints));
            assert_eq!(long.waypoints[0].time_ns, 0);
            assert!(legs(long).all(|leg| leg.seconds > 0.0));
            assert!(legs(long).last().unwrap().end_s >= 5000.0);
            for point in &long.waypoints {
                assert!((0..3).all(|axis| (0.0..=area[axis]).contains(&point.place()[axis])));
            }
        }
    }
}

#[test]
fn still_nodes_are_spread_evenly() {
    let none = [0.0; 2];
    for model in [Model::Static, waypoint(none, none), steady(none, none)] {
        let tracks = draw(model, AREA, 5000, 100.0);
        assert!(tracks.iter().all(|track| track.waypoints.len() == 1));
        assert!(spread_evenly(&tracks, AREA, 50.0));
        assert!(spread_evenly(&draw(model, VOLUME, 5000, 1.0), VOLUME, 0.0));
    }
}

#[test]
fn random_waypoint_alternates_uniform_speeds_and_pauses() {
    for (speed, area) in [(SPEED, AREA), ([5.0; 2], AREA), (SPEED, VOLUME)] {
        let track = &draw(waypoint(speed, [10.0, 30.0]), area, 1, 1e6)[0];
        let pauses = || legs(track).skip(1).step_by(2);
        assert!(is_uniform(legs(track).step_by(2).map(|l| l.speed), speed));
        assert!(pauses().all(|leg| leg.speed == 0.0));
        assert!(is_uniform(pauses().map(|l| l.seconds), [10.0, 30.0]));
    }
}

#[test]
fn a_fixed_pause_keeps_the_destinations() {
    let places = |pause| {
        let track = draw(waypoint(SPEED, [pause; 2]), AREA, 1, 5000.0).remove(0);
        let mut places: Vec<_> = track.waypoints.iter().map(|p| (p.x, p.y)).collect();
        places.dedup();
        places
    };
    assert_eq!(places(0.0)[..10], places(30.0)[..10]);
}

#[test]
fn a_speed_near_0_does_not_overflow_the_clock() {
    let track = &draw(waypoint([0.0, 1e-12], [1.0; 2]), AREA, 1, 100.0)[0];
    assert!(legs(track).all(|leg| leg.seconds > 0.0 && leg.speed < 1e-5));
}

/// The distance from the middle, the speed, and the time to the next waypoint.
fn state(track: &Track, area: Place, time_s: f64) -> [f64; 3] {
    let leg = legs(track).find(|leg| leg.end_s > time_s).unwrap();
    let place = position(track, nanoseconds(time_s));
    let middle = area.map(|side| side / 2.0);
    [distance(place, middle), leg.speed, leg.end_s - time_s]
}

#[test]
fn the_steady_state_starts_as_random_waypoint_ends_up() {
    const LATE_S: f64 = 4000.0;
    let cases = [
        (SPEED, [0.0; 2], AREA),
        (SPEED, [10.0, 150.0], AREA),
        ([8.0; 2], [20.0; 2], AREA),
        (SPEED, [10.0, 150.0], VOLUME),
    ];
    for (speed, pause, area) in cases {
        let plain = draw(waypoint(speed, pause), area, 20_000, LATE_S + 1.0);
        let late: Vec<_> = plain
            .iter()
            .map(|track| state(track, area, LATE_S))
            .collect();
        let settled = |tracks: &[Track], time_s| {
            [0, 1, 2].map(|i| {
                let late = late.iter().map(|state| state[i]);
                alike(
                    tracks.iter().map(|track| state(track, area, time_s)[i]),
                    late,
                )
            })
        };
        let tracks = draw(steady(speed, pause), area, 20_000, 61.0);
        assert_eq!(settled(&tracks, 0.0), [true; 3], "{speed:?} {pause:?}");
        assert_eq!(settled(&tracks, 60.0), [true; 3], "{speed:?} {pause:?}");
        assert_eq!(settled(&plain, 0.0), [false; 3], "{speed:?} {pause:?}");
    }
}

#[test]
fn a_random_walk_draws_a_speed_and_a_direction_at_each_interval() {
    use std::f64::consts::PI;
    let track = &draw(WALK, VAST, 1, 200_000.0)[0];
    assert!(legs(track).all(|leg| leg.seconds == 40.0));
    assert!(is_uniform(legs(track).map(|leg| leg.speed), SPEED));
    assert!(is_uniform(legs(track).map(|leg| leg.direction), [-PI, PI]));
}

#[test]
fn a_bounce_mirrors_the_direction_and_keeps_the_speed() {
    let legs: Vec<_> = legs(&draw(WALK, AREA, 1, 20_000.0)[0]).collect();
    let bounces: Vec<_> = (legs.windows(2).filter(|pair| pair[0].end_s % 40.0 != 0.0)).collect();
    assert!(bounces.len() > 300);
    for pair in bounces {
        let slope = |leg: &Stretch| leg.direction.tan().atan();
        assert!((pair[0].speed - pair[1].speed).abs() < 1e-4);
        assert!((slope(&pair[0]) + slope(&pair[1])).abs() < 1e-4);
    }
}

#[test]
fn bouncing_nodes_stay_spread_evenly_and_random_waypoint_does_not() {
    for area in [AREA, VOLUME] {
        let even = |model| spread_evenly(&draw(model, area, 5000, 200.0), area, 199.0);
        assert!(even(WALK) && even(Model::GaussMarkov(MARKOV)));
        assert!(!even(waypoint(SPEED, [0.0; 2])));
    }
}

/// The mean, the standard deviation, and the correlation of each value with the next.
fn moments(values: &[f64]) -> [f64; 3] {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let covariance = |lag: usize| {
        let pairs = values.iter().zip(&values[lag..]);
        pairs.map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>() / count
    };
    [mean, covariance(0).sqrt(), covariance(1) / covariance(0)]
}

#[test]
fn gauss_markov_has_the_set_mean_deviation_and_memory() {
    // Each tolerance is at least four standard errors of 50,000 steps.
    let near =
        |value: f64, due: f64, tolerance| assert!((value - due).abs() < tolerance, "{value}");
    for alpha in [0.0, 0.75] {
        let model = Model::GaussMarkov(GaussMarkov { alpha, ..MARKOV });
        let track = &draw(model, VAST, 1, 100_000.0)[0];
        let [mean, deviation, memory] = moments(&legs(track).map(|l| l.speed).collect::<Vec<_>>());
        near(mean, 10.0, 0.1);
        near(deviation, 2.0, 0.05);
        near(memory, alpha, 0.02);
        let (first, last) = (position(track, 0), position(track, i64::MAX));
        let course = (last[1] - first[1]).atan2(last[0] - first[0]);
        let turns = legs(track).map(|leg| (leg.direction - course).tan().atan());
        let [_, deviation, memory] = moments(&turns.collect::<Vec<_>>());
        near(deviation, 0.4, 0.01);
        near(memory, alpha, 0.02);
        let nodes = draw(model, VAST, 50_000, 1.0);
        let starts: Vec<_> = nodes.iter().flat_map(legs).map(|l| l.speed).collect();
        near(moments(&starts)[1], 2.0, 0.05);
    }
}

#[test]
fn in_a_volume_a_random_walk_takes_all_directions_alike() {
    let track = &draw(WALK, [1e9; 3], 1, 200_000.0)[0];
    assert!(is_uniform(legs(track).map(|leg| leg.speed), SPEED));
    // On a sphere, each coordinate is uniform.
    assert!(is_uniform(legs(track).map(|l| l.pitch.sin()), [-1.0, 1.0]));
    let along_x = legs(track).map(|leg| leg.pitch.cos() * leg.direction.cos());
    assert!(is_uniform(along_x, [-1.0, 1.0]));
}

#[test]
fn in_a_volume_gauss_markov_pitches_about_level_flight() {
    let track = &draw(Model::GaussMarkov(MARKOV), [1e9; 3], 1, 100_000.0)[0];
    let [mean, deviation, memory] = moments(&legs(track).map(|l| l.pitch).collect::<Vec<_>>());
    assert!(mean.abs() < 0.01 && (deviation - 0.2).abs() < 0.005 && (memory - 0.75).abs() < 0.02);
    let [speed, ..] = moments(&legs(track).map(|leg| leg.speed).collect::<Vec<_>>());
    assert!((speed - 10.0).abs() < 0.1);
}
