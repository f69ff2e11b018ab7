//! Batteries, the nodes that need none, and what a radio draws.

use fastrand::Rng;

use super::{Scenario, ScenarioError};
use crate::simulation::PowerDraw;

/// Parts the batteries' generator from that of movement and traffic.
const SEEDS: u64 = 1 << 32;

impl Scenario {
    pub(super) fn check_energy(&self) -> Result<(), ScenarioError> {
        for (key, watts) in [
            ("draw_sending_w", self.draw_sending_w),
            ("draw_receiving_w", self.draw_receiving_w),
            ("draw_idle_w", self.draw_idle_w),
        ] {
            self.limit(key, key, watts.unwrap_or(0.0), 0.0, 1000.0)?;
        }
        let Some([least, most]) = self.battery_j else {
            return Ok(());
        };
        if self.has_absence() {
            let cause = "battery_j cannot go with activity_file, or with a file that switches \
                nodes off: an absent vehicle's radio would drain its battery";
            return Err(self.conflict("battery_j", cause));
        }
        if self.members_if_any("mains_nodes", &self.mains_nodes)?.len() as u32 == self.node_count()
        {
            let cause = "mains_nodes leaves no node to have a battery; leave battery_j unset";
            return Err(self.conflict("mains_nodes", cause));
        }
        self.limit("battery_j", "least battery", least, 0.001, 1e9)?;
        self.limit("battery_j", "greatest battery", most, least, 1e9)
    }

    /// A node on the mains has its battery drawn too, so that the others' stay as they were.
    pub(super) fn draw_batteries(&self, run: u32) -> Result<Vec<Option<f64>>, ScenarioError> {
        let Some([least, most]) = self.battery_j else {
            return Ok(Vec::new());
        };
        let mains = self.members_if_any("mains_nodes", &self.mains_nodes)?;
        let mut rng = Rng::with_seed(SEEDS + u64::from(run));
        let battery =
            |node| Some(least + (most - least) * rng.f64()).filter(|_| !mains.contains(&node));
        Ok((0..self.node_count()).map(battery).collect())
    }

    pub(super) const fn power_draw(&self) -> PowerDraw {
        PowerDraw {
            sending_w: self.draw_sending_w,
            receiving_w: self.draw_receiving_w,
            idle_w: self.draw_idle_w,
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::tests::{assert_refused, drawn, scenario};

    #[test]
    fn batteries_are_drawn_apart_from_everything_else() {
        let with = |battery, run| drawn(json!({ "name": "calm", "battery_j": battery }), run);
        let (plain, unequal) = (with("none", 1), with("50-150", 1));
        assert_eq!(
            (&plain.tracks, &plain.flows),
            (&unequal.tracks, &unequal.flows)
        );
        let below = |most| {
            unequal
                .batteries_j
                .iter()
                .filter(|&&j| j < Some(most))
                .count()
        };
        assert!((below(50.0), below(150.0)) == (0, 50) && (15..35).contains(&below(100.0)));
        assert_ne!(unequal.batteries_j, with("50-150", 2).batteries_j);
        assert_eq!(with("7", 1).batteries_j, [Some(7.0); 50]);
    }

    #[test]
    fn a_node_on_the_mains_changes_no_other_battery() {
        let with = |mains| drawn(json!({ "battery_j": "5-9", "mains_nodes": mains }), 1);
        let mut due = with("none").batteries_j;
        due[1] = None;
        assert_eq!(with("1").batteries_j, due);
    }

    #[test]
    fn what_cannot_be_is_refused_and_what_needs_batteries_says_so() {
        assert_refused([
            (
                json!({ "battery_j": 5, "mains_nodes": "all" }),
                ["mains_nodes", "no node"],
            ),
            (
                json!({ "battery_j": 5, "mains_nodes": 30 }),
                ["mains_nodes", "node 30"],
            ),
            (json!({ "draw_idle_w": -1 }), ["draw_idle_w", "from 0"]),
            (
                json!({ "draw_idle_w": "35 mW" }),
                ["draw_idle_w", "must be W"],
            ),
        ]);
        let idle = scenario(json!({ "draw_idle_w": 0.1 })).unwrap();
        assert_eq!(
            idle.warnings(),
            ["draw_idle_w has no effect in this scenario"]
        );
    }
}
