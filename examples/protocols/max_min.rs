//! A new route metric: take the path whose weakest relay has the most energy left.

use mpaodv::prelude::*;

const INFO: Info = Info::new("max-min", "MaxMin", "Spares the weakest battery");

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |config, values| {
    Box::new(Ranked::new(MaxMin::read(values), Limits::NONE, config))
})
.with_params(MaxMin::declared)
.with_needs(Needs::ENERGY)
.with_source(source!());

params! {
    struct MaxMin {
        /// Joules above which a battery counts as full.
        enough as "EnoughEnergy": f64 = 100.0, (0.0, 1e12);
    }
}

impl Metric for MaxMin {
    /// The joules of the weakest relay so far.
    type Value = f64;

    fn start(&self, _: &Context) -> f64 {
        self.enough
    }

    fn extend(&self, weakest: f64, cx: &Context) -> f64 {
        weakest.min(cx.readings().joules().unwrap_or(self.enough))
    }

    fn compare(&self, a: Scored<f64>, b: Scored<f64>) -> Ordering {
        a.value.total_cmp(&b.value).then(b.hops.cmp(&a.hops))
    }
}
