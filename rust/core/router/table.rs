//! A routing table as text.

use std::time::Duration;

use super::Router;
use crate::types::Instant;

impl Router {
    /// The routes under a heading, with what is left of each lifetime as a multiple of `unit`.
    pub fn table(&self, now: Instant, unit: Duration, unit_name: &str) -> String {
        let line = |[
            destination,
            source,
            gateway,
            interface,
            state,
            hops,
            seq,
            expire,
        ]: [&str; 8]| {
            format!(
                "{destination:16}{source:16}{gateway:16}{interface:11}{state:10}{hops:6}{seq:11}{expire}\n"
            )
        };
        let mut text = line([
            "Destination",
            "Source",
            "Gateway",
            "Interface",
            "State",
            "Hops",
            "Seq",
            "Expire",
        ]);
        for route in self.routes() {
            text += &line([
                &route.destination.to_string(),
                &route
                    .source
                    .map_or("any".into(), |source| source.to_string()),
                &route.next_hop.address.to_string(),
                &route.next_hop.interface.to_string(),
                route.state.name(),
                &route.hops.to_string(),
                &route.seq.map_or("-".into(), |seq| seq.to_string()),
                &format!(
                    "{:.2}{unit_name}",
                    (route.lifetime - now).div_duration_f64(unit)
                ),
            ]);
        }
        text
    }
}
