//! Shows how far the simulations have come.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use mpaodv_study::jobs::OnPercent;

use super::note;

/// Where no bar can be drawn, as in a log, a note takes its place this often at most.
const BETWEEN_NOTES: Duration = Duration::from_secs(300);

/// A bar over some simulations, which moves while each of them runs.
pub struct Progress(Arc<Shown>);

struct Shown {
    /// It counts hundredths of a simulation.
    bar: ProgressBar,
    simulations: u64,
    ended: AtomicU64,
    /// The time and the percentage of the last note.
    noted: Mutex<(Duration, u64)>,
}

impl Progress {
    pub fn new(simulations: usize) -> Self {
        let bar = bar(100 * simulations, "{percent} %, {msg}");
        bar.set_message(format!("0/{simulations} simulations"));
        Self(Arc::new(Shown {
            bar,
            simulations: simulations as u64,
            ended: AtomicU64::new(0),
            noted: Mutex::default(),
        }))
    }

    /// Runs one of the simulations.
    pub fn of<T>(&self, simulate: impl FnOnce(OnPercent) -> T) -> T {
        let percent = Arc::new(AtomicU64::new(0));
        let (shown, counted) = (Arc::clone(&self.0), Arc::clone(&percent));
        let result = simulate(Box::new(move || {
            counted.fetch_add(1, Ordering::Relaxed);
            shown.advance(1);
        }));
        let ended = self.0.ended.fetch_add(1, Ordering::Relaxed) + 1;
        (self.0.bar).set_message(format!("{ended}/{} simulations", self.0.simulations));
        (self.0).advance(100_u64.saturating_sub(percent.load(Ordering::Relaxed)));
        result
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.bar.finish_and_clear();
    }
}

impl Shown {
    fn advance(&self, hundredths: u64) {
        self.bar.inc(hundredths);
        let (now, percent) = (self.bar.elapsed(), self.bar.position() / self.simulations);
        let mut noted = self.noted.lock().expect("a note does not panic");
        if self.bar.is_hidden() && now >= noted.0 + BETWEEN_NOTES && percent > noted.1 {
            *noted = (now, percent);
            note(format!("{percent} % simulated after {} s", now.as_secs()));
        }
    }
}

/// It draws on standard error, and only if that is a terminal. `count` is a template of indicatif.
pub fn bar(length: usize, count: &str) -> ProgressBar {
    let template = format!("{{bar:40}} {count}, {{elapsed}}");
    let style = ProgressStyle::with_template(&template).expect("a valid template");
    let bar = ProgressBar::new(length as u64).with_style(style);
    bar.enable_steady_tick(Duration::from_secs(1));
    bar
}
