//! A metric of links: take the path whose weakest link has the strongest signal.

use mpaodv::prelude::*;

const INFO: Info = Info::new("strongest", "Strongest", "Avoids weak links");

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |config, values| {
    Box::new(Ranked::new(Strongest::read(values), Limits::NONE, config))
})
.with_params(Strongest::declared)
.with_needs(Needs::SIGNAL)
.with_source(source!());

params! {
    struct Strongest {
        /// Power in dBm above which a link counts as perfect.
        enough as "EnoughSignal": f64 = -40.0, (-200.0, 100.0);
    }
}

impl Metric for Strongest {
    /// The dBm of the weakest link so far.
    type Value = f64;

    fn start(&self, _: &Context) -> f64 {
        self.enough
    }

    fn add_link(&self, weakest: f64, _: Neighbour, cx: &Context) -> f64 {
        // A link with no reading, such as a wire, weakens no path.
        let signal = cx.readings().signal();
        signal.map_or(weakest, |signal| weakest.min(signal.dbm))
    }

    fn compare(&self, a: Scored<f64>, b: Scored<f64>) -> Ordering {
        a.value.total_cmp(&b.value).then(b.hops.cmp(&a.hops))
    }
}
