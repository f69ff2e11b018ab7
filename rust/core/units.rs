//! A number with a unit, wherever a user writes one: in an attribute, a setting or an ns-2 file.

/// The number, and the factor that `units` has for the suffix behind it. With no suffix, that is 1.
pub fn number_and_factor(text: &str, units: &[(&str, f64)]) -> Option<(f64, f64)> {
    units
        .iter()
        .chain(&[("", 1.0)])
        .find_map(|&(unit, factor)| {
            let number = text.strip_suffix(unit)?.trim_end().parse().ok()?;
            Some((number, factor))
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_may_end_in_another() {
        let read = |text| number_and_factor(text, &[("s", 1.0), ("ms", 1e-3)]);
        assert_eq!(read("2.5"), Some((2.5, 1.0)));
        assert_eq!(read("4e1 ms"), Some((40.0, 1e-3)));
        for text in ["", "ms", "2ss", "2us", "2,5s"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
