//! Which points stand together in one figure, and where along its axis.

use std::collections::BTreeSet;

use mpaodv_study::results::{Cell, Results};

use super::metrics::title;
use crate::plot::Scale;

/// The points that differ in one setting alone.
pub struct Panel<'r, 'a> {
    /// The swept settings that they share.
    pub caption: String,
    /// The setting's title and scale, or `None` for a single point.
    pub axis: Option<(String, Scale)>,
    /// In the order of their places.
    pub points: Vec<(f64, &'r [Cell<'a>])>,
}

/// A sweep of several settings runs along the one with the most values, in a panel for each
/// combination of the others.
pub fn of<'r, 'a>(results: &'r Results<'a>) -> impl Iterator<Item = Panel<'r, 'a>> {
    let sweeps = results
        .cells
        .chunk_by(|a, b| a[0].point.sweep == b[0].point.sweep);
    sweeps.flat_map(|points| {
        let keys = &results.manifest.sweeps[points[0][0].point.sweep - 1];
        let count = |key: &&String| {
            let mut values: Vec<_> = points
                .iter()
                .map(|cells| cells[0].point.text(key))
                .collect();
            values.sort_unstable();
            values.dedup();
            values.len()
        };
        let along = keys.iter().filter(|key| count(key) > 1).max_by_key(count);
        let mut groups = Vec::<(String, Vec<&[Cell]>)>::new();
        for cells in points {
            let others = keys.iter().filter(|key| Some(*key) != along);
            let shared = others.map(|key| format!("{key} = {}", cells[0].point.text(key)));
            let caption = shared.collect::<Vec<_>>().join(", ");
            match groups.iter_mut().rfind(|(known, _)| *known == caption) {
                Some((_, group)) => group.push(cells),
                None => groups.push((caption, vec![cells])),
            }
        }
        (groups.into_iter()).map(move |(caption, points)| Panel::new(caption, along, points))
    })
}

impl<'r, 'a> Panel<'r, 'a> {
    fn new(caption: String, key: Option<&String>, points: Vec<&'r [Cell<'a>]>) -> Self {
        let text = |cells: &&[Cell]| key.map_or(String::new(), |key| cells[0].point.text(key));
        let texts: Vec<_> = points.iter().map(text).collect();
        let (axis, places) = match key.and_then(|key| numeric(key, &texts)) {
            Some((title, places)) => (Some((title, Scale::UNBOUNDED)), places),
            None => {
                let rows = (0..texts.len()).map(|row| row as f64).collect();
                (key.map(|key| (title(key), Scale::Names(texts))), rows)
            }
        };
        let mut points: Vec<_> = places.into_iter().zip(points).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self {
            caption,
            axis,
            points,
        }
    }
}

/// A title and a number for each value, if all are numbers, ranges or squares.
fn numeric(key: &str, texts: &[String]) -> Option<(String, Vec<f64>)> {
    let number = |text: &str| text.parse().ok().filter(|n: &f64| n.is_finite());
    let side = |text: &String| number(text.split_once('x').filter(|(w, h)| w == h)?.0);
    if key == "area_m" {
        let sides = texts.iter().map(side).collect::<Option<_>>()?;
        return Some(("Side of the square field (m)".to_owned(), sides));
    }
    let range = |text: &String| {
        let (low, high) = text.split_once(" to ").unwrap_or((text, text));
        Some([number(low)?, number(high)?])
    };
    let ranges: Vec<_> = texts.iter().map(range).collect::<Option<_>>()?;
    let [low, high] = *ranges.first()?;
    // A range stands at the end that varies, or at its middle if both do.
    let (words, place): (_, fn([f64; 2]) -> f64) = if ranges.iter().all(|[a, b]| a == b) {
        (String::new(), |[a, _]| a)
    } else if ranges.iter().all(|&[a, _]| a == low) {
        (format!(", from {low} up to this"), |[_, b]| b)
    } else if ranges.iter().all(|&[_, b]| b == high) {
        (format!(", from this up to {high}"), |[a, _]| a)
    } else {
        (", middle of the range".to_owned(), |[a, b]| {
            f64::midpoint(a, b)
        })
    };
    let places = Vec::from_iter(ranges.into_iter().map(place));
    let apart = BTreeSet::from_iter(places.iter().map(|place| place.to_bits()));
    (apart.len() == places.len()).then(|| (title(key) + &words, places))
}

#[cfg(test)]
mod tests {
    use super::numeric;

    #[test]
    fn ranges_stand_at_what_varies_unless_two_would_coincide() {
        let axis = |texts: [&str; 2]| numeric("speed_m_s", &texts.map(Into::into));
        for (texts, words, places) in [
            (["1", "5"], "", [1.0, 5.0]),
            (["1 to 5", "1 to 20"], ", from 1 up to this", [5.0, 20.0]),
            (["1 to 9", "5 to 9"], ", from this up to 9", [1.0, 5.0]),
            (["0", "1 to 5"], ", middle of the range", [0.0, 3.0]),
        ] {
            assert_eq!(
                axis(texts),
                Some((format!("Speed (m/s){words}"), places.into()))
            );
        }
        assert_eq!(axis(["1 to 9", "4 to 6"]), None);
    }
}
