//! Energy-aware multipath AODV: Ghanbarzadeh and Meybodi. Every neighbour's copy of a request is
//! answered, and the source keeps the route with fewer hops and higher mean energy.

use mpaodv_core::prelude::*;

use super::ranked::{self, Limits, Metric, Ranked, Scored};

const INFO: Info = Info::new(
    "ea-aodv",
    "EaAodv",
    "The source picks among many replies by length and mean remaining energy",
)
.with_citation(
    "Ghanbarzadeh and Meybodi, An energy-aware multipath routing method based on \
                   AODV for choosing the best route in mobile ad hoc networks (in Persian)",
);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |config, values| {
    Box::new(Ranked::new(Energy::read(values), Limits::NONE, config))
})
.with_params(Energy::declared)
.with_needs(Needs::ENERGY)
.with_layouts(ranked::LAYOUTS)
.with_source(source!());

params! {
    struct Energy {
        /// Which route wins: `ratio` takes the highest mean energy divided by hops, `hops-first`
        /// the shortest and `energy-first` the highest mean energy. The other criterion breaks ties.
        /// `hops-only` ignores energy, which shows what the many replies gain by themselves.
        selection as "Selection": &'static str = "ratio", &["ratio", "hops-first", "energy-first", "hops-only"];
        /// Joules that a node without an energy source reports.
        mains_energy as "MainsEnergy": f64 = 1e6, (0.0, 1e12);
    }
}

impl Metric for Energy {
    /// The energy field: the sum over a path's nodes but its source, in millijoules.
    type Value = u64;

    fn start(&self, cx: &Context) -> u64 {
        (1e3 * cx.readings().joules().unwrap_or(self.mains_energy)).round() as u64
    }

    fn extend(&self, sum: u64, cx: &Context) -> u64 {
        sum.saturating_add(self.start(cx))
    }

    fn compare(&self, a: Scored<u64>, b: Scored<u64>) -> Ordering {
        // Compares sum / hops^power, exactly.
        let per_hops = |power| {
            let scaled = |sum: u64, hops: u8| u128::from(sum) * u128::from(hops).pow(power);
            scaled(a.value, b.hops).cmp(&scaled(b.value, a.hops))
        };
        let (fewer_hops, mean_energy) = (b.hops.cmp(&a.hops), per_hops(1));
        match self.selection {
            "hops-only" => fewer_hops,
            "hops-first" => fewer_hops.then(mean_energy),
            "energy-first" => mean_energy.then(fewer_hops),
            _ => per_hops(2).then(fewer_hops),
        }
    }
}
