//! The answer in plain sentences: who differs from the baseline, by how much, and how surely, and
//! how far each is from the limit.

use mpaodv_study::results::{Cell, Difference, Results};

/// What one label does, against the baseline.
pub struct Answer {
    pub label: String,
    pub sentences: Vec<Sentence>,
}

pub struct Sentence {
    pub topic: &'static str,
    pub text: String,
    /// Whether a difference is shown to exist.
    pub settled: bool,
}

#[derive(Clone, Copy)]
pub struct Topic {
    pub name: &'static str,
    pub metric: &'static str,
    pub more_is_better: bool,
    /// Of a value, and of a difference.
    units: [&'static str; 2],
    /// For a fall, and for a rise.
    words: [&'static str; 2],
    decimals: usize,
}

const DELIVERY: Topic = Topic {
    name: "Delivery",
    metric: "delivered_percent",
    more_is_better: true,
    units: ["%", "percentage points"],
    words: ["lower", "higher"],
    decimals: 1,
};

/// TCP sends less when it loses more, so its delivery says little.
const THROUGHPUT: Topic = Topic {
    name: "Throughput",
    metric: "throughput_kb_s",
    units: ["kb/s", "kb/s"],
    ..DELIVERY
};

const DELAY: Topic = Topic {
    name: "Mean delay",
    metric: "delay_mean_ms",
    more_is_better: false,
    units: ["ms", "ms"],
    words: ["shorter", "longer"],
    decimals: 1,
};

const CONTROL: Topic = Topic {
    name: "Control traffic",
    metric: "control_packets",
    more_is_better: false,
    units: ["packets", "packets"],
    words: ["lower", "higher"],
    decimals: 0,
};

/// A label at one point, and its difference there.
type Compared<'r, 'a> = (&'r [Cell<'a>], &'r Cell<'a>, Difference);

/// Neither the baseline nor the limit has one. If these are the same, nobody has.
pub fn of(results: &Results) -> Vec<Answer> {
    let (cells, topics) = (&results.cells[0], usual_topics(results));
    if results.baseline_in(cells).is_limit() {
        return Vec::new();
    }
    let others = cells
        .iter()
        .enumerate()
        .filter(|(_, cell)| results.is_compared(cell));
    let answers = others.map(|(at, cell)| Answer {
        label: cell.member.label.clone(),
        sentences: topics.iter().map(|t| t.sentence(results, at)).collect(),
    });
    answers.collect()
}

/// Each label, and how far it is from the limit. Empty if the study has no limit.
pub fn distances(results: &Results) -> Vec<(String, String)> {
    let cells = results.cells[0].iter().enumerate();
    let rivals = cells.filter(|(_, cell)| !cell.is_limit());
    let told = |(at, cell): (_, &Cell)| Some((cell.member.label.clone(), distance(results, at)?));
    rivals.filter_map(told).collect()
}

/// The rest of a sentence that begins with a label, if the study has a limit.
pub fn distance(results: &Results, at: usize) -> Option<String> {
    results.limit_in(&results.cells[0])?;
    let topics = topics(results, &[DELIVERY, DELAY]);
    let gaps = Vec::from_iter(topics.iter().filter_map(|t| t.distance(results, at)));
    Some(match gaps.is_empty() {
        true => "has no run in common with it.".to_owned(),
        false => format!("differs from it {}.", gaps.join(", and ")),
    })
}

/// The one that matters most comes first.
pub fn usual_topics(results: &Results) -> Vec<Topic> {
    topics(results, &[DELIVERY, DELAY, CONTROL])
}

fn topics(results: &Results, usual: &[Topic]) -> Vec<Topic> {
    let mut points = results.manifest.points.iter();
    // A traffic file has no type, and may hold TCP.
    let is_udp = points.all(|p| matches!(&*p.text("flow_type"), "cbr" | "poisson" | "on-off"));
    let throughput =
        Some(THROUGHPUT).filter(|_| !is_udp && results.index(THROUGHPUT.metric).is_some());
    throughput.iter().chain(usual).copied().collect()
}

impl Topic {
    /// A value with its unit.
    pub fn amount(&self, value: f64) -> String {
        format!("{value:.*} {}", self.decimals, self.units[0])
    }

    /// The mean gap to the limit, or the least and the greatest of the points' means.
    fn distance(&self, results: &Results, at: usize) -> Option<String> {
        let gaps = results.cells.iter().filter_map(|cells| {
            let gap = results.gap(cells.get(at)?, results.limit_in(cells)?, self.metric);
            gap.mean.map(|mean| [mean, mean])
        });
        let bounds = gaps.reduce(|[a, b], [c, d]| [a.min(c), b.max(d)])?;
        let mut bounds = Vec::from(bounds.map(|bound| self.number(bound, "+")));
        bounds.dedup();
        let (unit, name) = (self.units[1], self.name.to_lowercase());
        Some(format!("by {} {unit} in {name}", bounds.join(" to ")))
    }

    fn sentence<'r, 'a>(&self, results: &'r Results<'a>, at: usize) -> Sentence {
        let compare = |cells: &'r Vec<Cell<'a>>| {
            let cell = cells.get(at)?;
            Some((&cells[..], cell, results.difference(cell, self.metric)?))
        };
        let compared: Vec<Compared> = results.cells.iter().filter_map(compare).collect();
        let text = match (&compared[..], results.cells.len()) {
            ([], _) => "cannot be compared: no run has it under both.".to_owned(),
            ([only], 1) => self.at_one_point(results, only),
            _ => self.over_points(results, &compared),
        };
        Sentence {
            topic: self.name,
            text,
            settled: compared.iter().any(|(.., d)| d.is_significant()),
        }
    }

    fn at_one_point(&self, results: &Results, (cells, cell, difference): &Compared) -> String {
        let ([unit, gap_unit], estimate) = (self.units, difference.estimate);
        let (gap, runs) = (gap(difference), estimate.n);
        // Over the runs that both have, or the means would not be those of the difference.
        let metric = results.index(self.metric).expect("it has a difference");
        let rows = cell.rows.iter().zip(&results.baseline_in(cells).rows);
        let paired = rows.filter_map(|(own, other)| other.get(metric).and(own.get(metric)));
        let own = paired.sum::<f64>() / runs as f64;
        let [own, other] = [own, own - gap].map(|mean| format!("{:.*}", self.decimals, mean.abs()));
        let means = format!("{own} against {other} {unit}");
        let Some([low, high]) = estimate.interval() else {
            return format!("is {means}, but one run cannot tell a difference from chance.");
        };
        let [low, high] = [low, high].map(|bound| self.number(bound, "+"));
        if difference.is_significant() {
            let (size, word) = (
                self.number(gap.abs(), ""),
                self.words[usize::from(gap > 0.0)],
            );
            return format!(
                "is {size} {gap_unit} {word}: {means}. The {runs} runs are enough to tell, \
                 and put the difference between {low} and {high}."
            );
        }
        if is_nil(difference) {
            return format!("is the same in all {runs} runs.");
        }
        let doubt = estimate.interval().map_or("", doubt);
        format!(
            "is {means}. The {runs} runs are not enough to tell them apart: \
             they put the difference between {low} and {high} {gap_unit}{doubt}."
        )
    }

    fn over_points(&self, results: &Results, compared: &[Compared]) -> String {
        let all = results.cells.len();
        let share = |count: usize| match count {
            _ if count == all => format!("all {all} points"),
            _ => format!("{count} of {all} points"),
        };
        let (sure, unsure): (Vec<&Compared>, Vec<_>) =
            compared.iter().partition(|c| c.2.is_significant());
        let side = |rise: bool| {
            let mut side: Vec<_> = sure.iter().filter(|c| (gap(&c.2) > 0.0) == rise).collect();
            side.sort_by(|a, b| gap(&a.2).abs().total_cmp(&gap(&b.2).abs()));
            let [least, most] = [side.first()?, side.last()?];
            let [from, to] = [least, most].map(|c| self.number(gap(&c.2).abs(), ""));
            let (word, unit) = (self.words[usize::from(rise)], self.units[1]);
            let place = results.manifest.name(most.1.point);
            Some(match side.len() {
                1 => format!("{word} by {to} {unit} at {place}"),
                n => format!(
                    "{word} at {}, by {from} to {to} {unit} (most at {place})",
                    share(n)
                ),
            })
        };
        let sides: Vec<_> = [true, false].into_iter().filter_map(side).collect();
        let mut parts = Vec::from_iter((!sides.is_empty()).then(|| sides.join(", and ")));
        let nil = unsure.iter().filter(|c| is_nil(&c.2)).count();
        parts.extend((nil > 0).then(|| format!("the same in every run at {}", share(nil))));
        let mut text = match parts.is_empty() {
            true => "shows no sure difference.".to_owned(),
            false => format!("is {}.", parts.join(", and ")),
        };
        let open = " The runs are not enough to tell at";
        text += &match unsure.len() - nil {
            0 => " The runs are enough to tell.".to_owned(),
            count if count == all => format!("{open} any point{}.", self.span(&unsure)),
            count => format!("{open} {}{}.", share(count), self.span(&unsure)),
        };
        if let absent @ 1.. = all - compared.len() {
            text += &format!(" No run has it under both at {}.", share(absent));
        }
        text
    }

    /// The range that holds the intervals of all these differences, if each has one.
    fn span(&self, unsure: &[&Compared]) -> String {
        let intervals = unsure.iter().map(|c| c.2.estimate.interval());
        let intervals = intervals.collect::<Option<Vec<_>>>().into_iter().flatten();
        let whole = intervals.reduce(|[a, b], [c, d]| [a.min(c), b.max(d)]);
        whole.map_or(String::new(), |bounds| {
            let ([low, high], unit) = (bounds.map(|b| self.number(b, "+")), self.units[1]);
            let doubt = doubt(bounds);
            format!(", and put the difference there between {low} and {high} {unit}{doubt}")
        })
    }

    /// With more decimals where the usual ones would show a difference as 0.
    fn number(&self, value: f64, sign: &str) -> String {
        let shows = |decimals: &usize| value.abs() * 10_f64.powi(*decimals as i32) >= 0.5;
        let decimals = (self.decimals..5).find(shows).unwrap_or(self.decimals);
        let sign = if value < 0.0 { "−" } else { sign };
        format!("{sign}{:.decimals$}", value.abs())
    }
}

/// Why a range without 0 in it is still no sure difference.
fn doubt([low, high]: [f64; 2]) -> &'static str {
    match low > 0.0 || high < 0.0 {
        true => ", which chance can give among this many comparisons",
        false => "",
    }
}

fn gap(difference: &Difference) -> f64 {
    difference.estimate.mean.unwrap_or(0.0)
}

fn is_nil(difference: &Difference) -> bool {
    difference.estimate.interval() == Some([0.0, 0.0])
}
