//! The oracle as the limit. It is no rival: it is not tested against the baseline, and so it
//! changes nobody's corrected p. The others are measured against it instead.

use mpaodv_measure::ns3_protocols::ORACLE;

use super::{Cell, Difference, Estimate, HEADLINES, Results, signed};

impl Cell<'_> {
    /// Whether its protocol is the oracle.
    pub fn is_limit(&self) -> bool {
        self.member.protocol == ORACLE
    }

    /// Its label as tables and figures show it.
    pub fn title(&self) -> String {
        let mark = if self.is_limit() { " (limit)" } else { "" };
        format!("{}{mark}", self.member.label)
    }
}

impl<'a> Results<'a> {
    /// Whether a label has differences from the baseline.
    pub fn is_compared(&self, cell: &Cell) -> bool {
        cell.member.label != self.manifest.baseline && !cell.is_limit()
    }

    /// The limit among a point's labels.
    pub fn limit_in<'c>(&self, cells: &'c [Cell<'a>]) -> Option<&'c Cell<'a>> {
        cells.iter().find(|cell| cell.is_limit())
    }

    /// The limit, unless the differences from the baseline already are those from it.
    pub fn limit_beside_baseline<'c>(&self, cells: &'c [Cell<'a>]) -> Option<&'c Cell<'a>> {
        self.limit_in(cells)
            .filter(|_| !self.baseline_in(cells).is_limit())
    }

    /// A label less the limit, over the run numbers in which both have the metric.
    pub fn gap(&self, cell: &Cell, limit: &Cell, metric: &str) -> Estimate {
        let (metric, pairs) = (self.index(metric), cell.rows.iter().zip(&limit.rows));
        let gaps = pairs.filter_map(|(own, best)| Some(own.get(metric?)? - best.get(metric?)?));
        Estimate::of(&Vec::from_iter(gaps))
    }

    /// A table's row for those gaps: the paired runs, and then each headline. No gap is tested.
    pub fn gap_row(&self, cell: &Cell, limit: &Cell) -> Vec<String> {
        let gaps = HEADLINES.map(|h| (self.gap(cell, limit, h.key), h.decimals));
        let pairs = gaps.iter().map(|(gap, _)| gap.n).max().unwrap_or(0);
        let texts = gaps.map(|(estimate, decimals)| {
            let untested = Difference {
                estimate,
                ..Difference::default()
            };
            signed(Some(untested), decimals)
        });
        [pairs.to_string()].into_iter().chain(texts).collect()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::made_up::{done, manifest, with_limit};
    use super::*;

    #[test]
    fn the_limit_is_shown_apart_and_changes_no_verdict() {
        let outcome = |series: &str, run: u32| {
            let percent = match series {
                "a" => 60 + run * run,
                "base" => 50,
                _ => 100 - run % 2,
            };
            done(json!({ "delivered_percent": percent }), "")
        };
        let plain = manifest(3, &[["a", "base"]]);
        let limited = with_limit(manifest(3, &[["a", "base"]]));
        let [plain, limited] = [&plain, &limited].map(|m| Results::new(m, outcome).unwrap());
        let p = |results: &Results, at: usize| {
            results
                .difference(&results.cells[0][at], "delivered_percent")?
                .p_holm
        };
        assert_eq!(p(&limited, 0), Some(p(&plain, 0).unwrap()));
        assert_eq!(p(&limited, 2), None);

        let table = limited.to_string();
        let rows = table
            .lines()
            .skip_while(|line| !line.starts_with("protocol"));
        let words = |row: &str| Vec::from_iter(row.split_whitespace().take(3)).join(" ");
        assert_eq!(
            Vec::from_iter(rows.skip(1).take(10).map(words)).join("|"),
            "a 3 64.7|base 3 50.0|oracle (limit) 3||minus base|a 3 *||\
             minus oracle (limit)|a 3 -34.7|base 3 -49.3"
        );
    }
}
