//! Means, their confidence intervals, and tests of paired differences.

use std::cell::RefCell;
use std::collections::BTreeMap;

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::statistics::Statistics;

/// The mean of `n` independent samples.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Estimate {
    pub mean: Option<f64>,
    /// Half the width of Student's 95 % interval, which takes two samples or more.
    pub ci95: Option<f64>,
    pub n: usize,
}

/// The mean of paired differences, and Student's two-sided test of whether it is 0.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Difference {
    #[serde(flatten)]
    pub estimate: Estimate,
    pub p: Option<f64>,
    /// `p` after [`holm`].
    pub p_holm: Option<f64>,
}

impl Estimate {
    pub fn of(samples: &[f64]) -> Self {
        let n = samples.len();
        Self {
            mean: (n > 0).then(|| samples.iter().sum::<f64>() / n as f64),
            ci95: (n > 1).then(|| critical_t(n) * standard_error(samples)),
            n,
        }
    }

    pub fn interval(self) -> Option<[f64; 2]> {
        let (mean, half) = self.mean.zip(self.ci95)?;
        Some([mean - half, mean + half])
    }
}

impl Difference {
    pub fn of(differences: &[f64]) -> Self {
        let estimate = Estimate::of(differences);
        let n = estimate.n;
        let p = estimate.mean.filter(|_| n > 1).map(|mean| {
            match standard_error(differences) {
                _ if mean == 0.0 => 1.0,
                error if error > 1e-12 * mean.abs() => 2.0 * student(n).sf(mean.abs() / error),
                // Student would be certain of two counts that chance to be equal. The sign test is not.
                _ => 0.5_f64.powi(n as i32 - 1),
            }
        });
        Self {
            estimate,
            p,
            p_holm: None,
        }
    }

    pub fn is_significant(&self) -> bool {
        self.p_holm.is_some_and(|p| p < 0.05)
    }
}

/// Holm's step-down correction. Of the hypotheses that are true, it is at most 5 % likely that any
/// ends below 0.05.
pub fn holm(p: &[f64]) -> Vec<f64> {
    let mut order: Vec<_> = (0..p.len()).collect();
    order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let (mut corrected, mut highest) = (vec![0.0; p.len()], 0.0_f64);
    for (rank, at) in order.into_iter().enumerate() {
        highest = highest.max((p.len() - rank) as f64 * p[at]).min(1.0);
        corrected[at] = highest;
    }
    corrected
}

fn standard_error(samples: &[f64]) -> f64 {
    // Centred, so that equal samples give exactly 0.
    let centred = samples.iter().map(|sample| sample - samples[0]);
    centred.std_dev() / (samples.len() as f64).sqrt()
}

fn student(samples: usize) -> StudentsT {
    StudentsT::new(0.0, 1.0, (samples - 1) as f64).expect("some degrees of freedom")
}

/// Finding it takes a search, and a large study asks for the same one a million times.
fn critical_t(samples: usize) -> f64 {
    thread_local!(static KNOWN: RefCell<BTreeMap<usize, f64>> = RefCell::default());
    // By bisection, because `inverse_cdf` loses digits when the samples are many.
    let find = || {
        let (student, mut low, mut high) = (student(samples), 1.9, 13.0);
        for _ in 0..60 {
            match f64::midpoint(low, high) {
                middle if student.sf(middle) > 0.025 => low = middle,
                middle => high = middle,
            }
        }
        high
    };
    KNOWN.with_borrow_mut(|known| *known.entry(samples).or_insert_with(find))
}

/// The expected values are those of SciPy 1.17 (`ttest_rel`, `ttest_1samp`) and, for Holm's
/// correction, of statsmodels 0.15 (`multipletests`).
#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_close(found: Option<f64>, expected: f64) {
        let error = (found.unwrap() / expected - 1.0).abs();
        assert!(error < 1e-7, "{found:?} is not {expected}");
    }

    #[test]
    fn paired_tests_and_their_correction_agree_with_scipy() {
        let baseline = [86.5, 85.9, 81.7, 90.2, 78.4, 88.8];
        let samples = [
            [95.1, 93.0, 94.2, 96.6, 90.3, 92.9],
            [87.0, 84.1, 83.3, 90.0, 80.9, 88.1],
            [84.2, 85.0, 78.1, 89.9, 75.0, 85.5],
            [88.9, 86.2, 85.0, 91.1, 82.6, 89.3],
            [86.1, 86.9, 80.2, 91.0, 78.0, 89.1],
        ];
        // The mean, half the interval, p, and p corrected.
        let expected = [
            [8.433333333, 3.425513969, 0.001452417326, 0.007262086629],
            [0.3166666667, 1.641173294, 0.6409269644, 1.0],
            [-2.3, 1.473700614, 0.01020230455, 0.04080921821],
            [1.933333333, 1.693031678, 0.03242758228, 0.09728274685],
            [-0.03333333333, 0.9724518597, 0.933206795, 1.0],
        ];
        let paired = |own: [f64; 6]| std::array::from_fn::<_, 6, _>(|i| own[i] - baseline[i]);
        let found = samples.map(|own| Difference::of(&paired(own)));
        let corrected = holm(&found.map(|difference| difference.p.unwrap()));
        for (at, [mean, ci95, p, p_holm]) in expected.into_iter().enumerate() {
            assert_close(found[at].estimate.mean, mean);
            assert_close(found[at].estimate.ci95, ci95);
            assert_close(found[at].p, p);
            assert_close(Some(corrected[at]), p_holm);
        }
    }

    #[test]
    fn they_agree_from_the_fewest_runs_to_the_most() {
        for (n, ci95, p) in [
            (2, 6.353102368, 0.1261575146),
            (31, 0.7482501998, 0.6200437224),
            (1001, 0.1241092207, 0.8743989832),
            (100_000, 0.01239603519, 0.1156675536),
        ] {
            let samples: Vec<_> = (0..n).map(|i| f64::from(i % 7) - 2.99).collect();
            assert_close(Difference::of(&samples).estimate.ci95, ci95);
            assert_close(Difference::of(&samples).p, p);
        }
    }

    #[test]
    fn a_larger_p_never_ends_below_a_smaller() {
        assert_eq!(holm(&[0.25, 0.125, 0.1875]), [0.375; 3]);
    }

    #[test]
    fn equal_differences_are_judged_by_their_number() {
        let p = |differences: &[f64]| Difference::of(differences).p;
        assert_eq!(p(&[0.0; 9]), Some(1.0));
        assert_eq!(p(&[0.1; 2]), Some(0.5));
        assert_eq!(p(&[-0.1; 6]), Some(1.0 / 32.0));
    }

    #[test]
    fn too_few_samples_give_no_number() {
        assert_eq!(Estimate::of(&[]).mean, None);
        assert_eq!(Estimate::of(&[1.0]).ci95, None);
        assert_eq!(Difference::of(&[1.0]).p, None);
    }
}
