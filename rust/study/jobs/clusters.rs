//! The clusters that a user names to `sbatch`.

/// The short options of `sbatch` that take no value, and so may stand before `M` in one word.
const SWITCHES: [char; 6] = ['H', 'O', 'Q', 's', 'v', 'W'];

/// A list with commas, or `all`, or nothing for the local cluster. As in `sbatch`, the last option
/// counts, and outranks the variables.
pub fn named(options: &[String], variable: impl Fn(&str) -> Option<String>) -> String {
    let mut named = variable("SLURM_CLUSTERS").or_else(|| variable("SBATCH_CLUSTERS"));
    let mut words = options.iter().map(String::as_str);
    while let Some(word) = words.next() {
        let short = word
            .strip_prefix('-')
            .map(|s| s.trim_start_matches(SWITCHES));
        let value = match (
            word.split_once('='),
            short.and_then(|s| s.strip_prefix('M')),
        ) {
            (_, Some("")) => words.next(),
            (_, Some(value)) | (Some(("--clusters" | "--cluster", value)), _) => Some(value),
            _ if matches!(word, "--clusters" | "--cluster") => words.next(),
            _ => None,
        };
        named = value.map(str::to_owned).or(named);
    }
    named.unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_read_and_the_last_counts() {
        for (options, due) in [
            ("--clusters=a,b", "a,b"),
            ("--clusters a", "a"),
            ("--cluster=a", "a"),
            ("-M a", "a"),
            ("-Ma -vMb", "b"),
            ("-QM a --time=5", "a"),
            ("--cluster-constraint=a -pMain --mem=1M", "preset"),
        ] {
            let options: Vec<_> = options.split(' ').map(str::to_owned).collect();
            assert_eq!(named(&options, |_| Some("preset".to_owned())), due);
        }
        assert_eq!(named(&[], |_| None), "");
    }
}
