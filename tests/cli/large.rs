//! What makes large networks practical: the spatial index, and a view of the progress.

use serde_json::Value;

use crate::lab::{Lab, TINY, assert_has, ends_with};
use crate::ledger::{MS, flow, line};
use crate::{count, json, mpaodv};

/// Most pairs of its nodes are too far apart to notice each other.
const LONG_FIELD: &str = "compare --json --runs 1 --scenario fast --nodes 30 --area 2500x200 \
                          --flows 4 --time 20 --protocols aodv,braid,ns3-aodv,oracle";

fn runs(arguments: &str) -> Vec<Value> {
    let mut output = json(&mut mpaodv(&format!("{LONG_FIELD} {arguments}")));
    let mut runs = std::mem::take(output["runs"].as_array_mut().unwrap());
    for run in &mut runs {
        run["cpu_s"].take();
    }
    runs
}

#[test]
fn the_spatial_index_changes_no_result() {
    for radio in [
        "",
        "--standard 802.11p --mobility gauss-markov --rts-cts true",
        "--standard 802.11n --shadowing 2 --fading rayleigh --fading-coherence 0.1",
    ] {
        let indexed = runs(radio);
        assert!(indexed.iter().all(|run| count(run, "delivered") > 0));
        assert_eq!(indexed, runs(&format!("{radio} --spatial-index false")));
    }
}

#[test]
fn a_simulation_tells_of_each_hundredth_and_a_terminal_shows_a_bar() {
    let lab = Lab::new(TINY);
    let network = line("aodv", &[0.0, 200.0], &[flow(1, 80, 100 * MS, 512)], 10_000);
    lab.write("network.json", network.to_string());
    let (output, _) = lab.run("simulate --progress <network.json");
    let (lines, result) = output.split_at(output.find('{').unwrap());
    assert_eq!(lines, "\n".repeat(99));
    assert_eq!(
        count(&serde_json::from_str(result).unwrap(), "delivered"),
        80
    );

    let mut terminal = lab.shell("script -qec '$MPAODV study study.toml --out out' /dev/null");
    let (screen, _) = ends_with(0, terminal.env("TERM", "xterm"));
    assert_has(&screen, &[" %, 1/4 simulations"]);
}
