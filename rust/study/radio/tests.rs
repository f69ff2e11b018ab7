use std::f64::consts::PI;

use serde_json::{Value, json};

use super::*;

const SECOND: i64 = 1_000_000_000;
const ENDS: [[f64; 3]; 2] = [[10.0, 20.0, 0.0], [200.0, 50.0, 5.0]];

fn simulation(run: u32, radio: Value) -> Simulation {
    let simulation = json!({
        "routing": { "protocol": "aodv", "attributes": [] }, "run": run, "end_ns": 0,
        "range_m": 250, "radio": radio, "tracks": [], "flows": [], "pcap_prefix": "",
    });
    serde_json::from_value(simulation).unwrap()
}

fn channel(radio: Value) -> Channel {
    Channel::new(&simulation(1, radio))
}

/// One value for each of some 5,000 links.
fn over_links(value: impl Fn([u32; 2]) -> f64) -> Vec<f64> {
    let links = (0..100).flat_map(|a| (0..a).map(move |b| [a, b]));
    links.map(value).collect()
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn share(values: &[f64], chosen: impl Fn(f64) -> bool) -> f64 {
    mean(values.iter().map(|&value| f64::from(chosen(value))))
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let covariance = |a: &[f64], b: &[f64]| {
        let means = mean(a.iter().copied()) * mean(b.iter().copied());
        mean(a.iter().zip(b).map(|(a, b)| a * b)) - means
    };
    covariance(a, b) / (covariance(a, a) * covariance(b, b)).sqrt()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected}"
    );
}

#[test]
fn each_loss_follows_its_formula_there_and_back() {
    let loss = |model, frequency_mhz| Loss {
        model,
        frequency_mhz,
        exponent: 2.7,
    };
    for (loss, distance_m, expected_db) in [
        (loss(LossModel::Friis, 2400.0), 1000.0, 100.052),
        // The crossover is at 86 m.
        (loss(LossModel::TwoRay, 914.0), 50.0, 65.646),
        (loss(LossModel::TwoRay, 914.0), 250.0, 88.874),
        (loss(LossModel::LogDistance, 5180.0), 100.0, 100.734),
    ] {
        assert_near(loss.db(distance_m), expected_db, 1e-3);
        assert_near(loss.distance_m(loss.db(distance_m)), distance_m, 1e-9);
    }
}

#[test]
fn the_chance_of_a_frame_follows_its_formula() {
    let chance = |radio, distance_m| simulation(1, radio).frame_chance(distance_m);
    assert_eq!(
        [0.0, 250.0, 250.001].map(|distance_m| chance(json!({}), distance_m)),
        [1.0, 1.0, 0.0]
    );
    for distance_m in [100.0, 200.0, 250.0, 400.0] {
        // The threshold over the mean power.
        let x = (distance_m / 250.0_f64).powi(4);
        let found = [1, 2].map(|m| chance(json!({ "fading_m": m }), distance_m));
        assert_near(found[0], (-x).exp(), 1e-9);
        assert_near(found[1], (1.0 + 2.0 * x) * (-2.0 * x).exp(), 1e-9);
    }
    let extremes = [0.0, 1e12].map(|distance_m| chance(json!({ "fading_m": 0.5 }), distance_m));
    assert!(extremes[0] > 0.99 && extremes[1] == 0.0);
    // One deviation beyond the range.
    let beyond_m = 250.0 * 10_f64.powf(6.0 / 40.0);
    assert_near(chance(json!({ "shadowing_db": 6 }), beyond_m), 0.1587, 1e-4);
}

#[test]
fn the_chance_over_a_distance_is_the_mean_of_its_links() {
    for radio in [
        json!({ "shadowing_db": 6 }),
        json!({ "shadowing_db": 6, "fading_m": 1.5 }),
    ] {
        let simulation = simulation(1, radio);
        let channel = Channel::new(&simulation);
        for distance_m in [150.0, 300.0] {
            let ends = [[0.0; 3], [0.0, 0.0, distance_m]];
            let chances = over_links(|link| channel.frame_chance(link, ends, 0));
            let expected = simulation.frame_chance(distance_m);
            assert_near(mean(chances.into_iter()), expected, 0.02);
        }
    }
}

#[test]
fn coherent_fading_has_nakagamis_distribution_on_one_link_and_over_links() {
    for m in [0.5, 1.0, 2.5, 20.0] {
        let channel = channel(json!({ "fading_m": m, "fading_coherence_s": 0.1 }));
        let in_time = (0..5000).map(|second| channel.gain_db([3, 8], ENDS, second * SECOND));
        let at_once = over_links(|link| channel.gain_db(link, ENDS, 0));
        for gains_db in [in_time.collect(), at_once] {
            let powers = gains_db.iter().map(|db| 10_f64.powf(db / 10.0));
            assert_near(mean(powers), 1.0, 0.06);
            for level_db in [-20.0, -10.0, -3.0, -1.0, 0.0, 1.0, 5.0] {
                let above = share(&gains_db, |db| db > level_db);
                assert_near(above, fading::chance(Some(m), -level_db), 0.025);
            }
        }
    }
}

#[test]
fn coherent_fading_has_clarkes_correlation() {
    // Bessel's integral.
    let j0 = |x: f64| mean((0..100).map(|step| (x * (PI * f64::from(step) / 100.0).sin()).cos()));
    assert_near(j0(9.0 / 8.0).powi(2), 0.5, 1e-3);
    for m in [1.0, 3.0] {
        let channel = channel(json!({ "fading_m": m, "fading_coherence_s": 2 }));
        let at = |seconds: i64| {
            over_links(|link| 10_f64.powf(channel.gain_db(link, ENDS, seconds * SECOND) / 10.0))
        };
        let first = at(90_000);
        for lag_s in [1, 2, 4, 7] {
            let expected = j0(9.0 / 8.0 * lag_s as f64 / 2.0).powi(2);
            assert_near(correlation(&first, &at(90_000 + lag_s)), expected, 0.07);
        }
    }
}

#[test]
fn shadowing_is_normal_and_fades_from_memory_as_either_end_moves() {
    let channel = channel(json!({ "shadowing_db": 6, "shadowing_distance_m": 30 }));
    let first = over_links(|link| channel.gain_db(link, ENDS, 0));
    for (level_db, expected) in [(-12.0, 0.9772), (0.0, 0.5), (6.0, 0.1587)] {
        assert_near(share(&first, |db| db > level_db), expected, 0.02);
    }
    assert_near(mean(first.iter().map(|db| db * db)).sqrt(), 6.0, 0.2);
    assert_eq!(first, over_links(|link| channel.gain_db(link, ENDS, 99)));
    for (end, axis, moved_m) in [(0, 0, 5.0), (1, 1, 30.0), (0, 2, 30.0), (1, 0, 90.0)] {
        let mut ends = ENDS;
        ends[end][axis] += moved_m;
        let later = over_links(|link| channel.gain_db(link, ends, 0));
        assert_near(correlation(&first, &later), (-moved_m / 30.0).exp(), 0.05);
    }
}

#[test]
fn a_link_is_the_same_both_ways_and_unlike_other_links_and_runs() {
    for radio in [
        json!({ "shadowing_db": 4 }),
        json!({ "fading_m": 1, "fading_coherence_s": 1 }),
    ] {
        let [one, two] = [1, 2].map(|run| Channel::new(&simulation(run, radio.clone())));
        let there = over_links(|link| one.gain_db(link, ENDS, SECOND));
        let back = over_links(|[a, b]| one.gain_db([b, a], [ENDS[1], ENDS[0]], SECOND));
        assert_eq!(there, back);
        let other_run = over_links(|link| two.gain_db(link, ENDS, SECOND));
        assert_near(correlation(&there, &other_run), 0.0, 0.05);
        assert_near(
            correlation(&there[1..], &there[..there.len() - 1]),
            0.0,
            0.05,
        );
    }
}

#[test]
fn an_absent_node_has_no_links() {
    let mut simulation = simulation(1, json!({ "fading_m": 1 }));
    simulation.presence = serde_json::from_value(json!([{ "from_ns": 5, "until_ns": 9 }])).unwrap();
    let channel = Channel::new(&simulation);
    for (time_ns, present) in [(4, false), (5, true), (8, true), (9, false)] {
        assert_eq!(channel.linked([1, 0], ENDS, time_ns), present);
        assert_eq!(channel.frame_chance([1, 0], ENDS, time_ns) > 0.0, present);
        assert_eq!(channel.gain_db([1, 0], ENDS, time_ns) > -500.0, present);
    }
}
