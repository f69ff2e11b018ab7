//! Means and their confidence intervals.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::statistics::Statistics;

/// The mean of `n` independent samples.
#[derive(Clone, Copy, Serialize)]
pub struct Estimate {
    pub mean: Option<f64>,
    /// Half the width of Student's 95 % interval, which takes two samples or more.
    pub ci95: Option<f64>,
    pub n: usize,
}

impl Estimate {
    pub fn of(samples: impl Iterator<Item = f64>) -> Self {
        let samples: Vec<_> = samples.collect();
        let n = samples.len();
        let ci95 = (n > 1).then(|| {
            let t = StudentsT::new(0.0, 1.0, (n - 1) as f64).expect("some degrees of freedom");
            t.inverse_cdf(0.975) * samples.iter().std_dev() / (n as f64).sqrt()
        });
        Self {
            mean: (n > 0).then(|| samples.iter().mean()),
            ci95,
            n,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_agree_with_the_table_of_students_t() {
        // The samples 1 to n have a standard error of the square root of (n + 1) / 12.
        for (n, t) in [(2, 12.7062), (5, 2.7764), (31, 2.0423), (1001, 1.9623)] {
            let estimate = Estimate::of((1..=n).map(f64::from));
            assert_eq!(estimate.mean, Some(f64::from(n + 1) / 2.0));
            let error = (f64::from(n + 1) / 12.0).sqrt();
            assert!(
                (estimate.ci95.unwrap() / error - t).abs() < 1e-4,
                "{n} samples"
            );
        }
    }

    #[test]
    fn too_few_samples_give_no_number() {
        assert_eq!(Estimate::of([].into_iter()).mean, None);
        assert_eq!(Estimate::of([1.0].into_iter()).ci95, None);
    }
}
