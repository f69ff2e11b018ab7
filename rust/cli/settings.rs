//! The flags that change a study, whether it comes from a file or from `compare`.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command};
use mpaodv_study::design::{Design, Origin, Setting, limits};
use mpaodv_study::scenario::{Scenario, within};

use super::Error;

#[derive(clap::Args)]
pub struct Changes {
    /// Runs of each protocol [default: the study file's, or 5]
    #[arg(long, value_name = "N")]
    runs: Option<u32>,
    /// The number of the first run; the number decides movement, traffic and all other chance
    #[arg(long, value_name = "N")]
    first_run: Option<u32>,
    /// An ns-3 script of your own, which builds the network; --set gives it an argument
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

/// The changes that a single run can have.
#[derive(clap::Args)]
#[group(skip)]
pub struct Overrides {
    /// Set any setting of the scenario, or an attribute of every protocol of ours that has it. For
    /// one of ns-3's, write ns3-aodv.EnableHello=false
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment, allow_hyphen_values = true)]
    set: Vec<(String, String)>,
    /// Stop a simulation that takes longer [default: 100 times its estimate, and an hour at least]
    #[arg(long, value_name = "SECONDS", value_parser = time_limit)]
    pub time_limit: Option<f64>,
    #[command(flatten)]
    scenario: ScenarioFlags,
}

/// A flag for each setting of the scenario.
struct ScenarioFlags(Vec<Setting>);

impl Changes {
    pub const fn any(&self) -> bool {
        self.runs.is_some()
            || self.first_run.is_some()
            || self.program.is_some()
            || self.overrides.any()
    }

    pub fn apply(&self, design: &mut Design) -> Result<(), Error> {
        for (name, given, [least, most], value) in [
            ("runs", self.runs, limits::RUNS, &mut design.runs),
            (
                "first run",
                self.first_run,
                limits::FIRST_RUN,
                &mut design.first_run,
            ),
        ] {
            *value = given.unwrap_or(*value);
            within(name, *value, least, most)?;
        }
        if let Some(path) = &self.program {
            design.program = Some((path.clone(), Origin("--program".to_owned())));
        }
        self.overrides.apply(design);
        Ok(())
    }
}

impl Overrides {
    pub fn apply(&self, design: &mut Design) {
        design.time_limit_s = self.time_limit.or(design.time_limit_s);
        let assigned = self.set.iter().map(|(key, text)| setting("set", key, text));
        for setting in assigned.chain(self.scenario.0.iter().cloned()) {
            design.fix(setting);
        }
    }

    /// Whether any changes what is simulated.
    pub const fn any(&self) -> bool {
        !(self.set.is_empty() && self.scenario.0.is_empty())
    }
}

impl clap::Args for ScenarioFlags {
    fn augment_args(command: Command) -> Command {
        command.args(Scenario::keys().iter().map(|key| {
            Arg::new(key.name)
                .long(key.flag)
                .value_name(key.value_name)
                .help(key.help)
                .help_heading("The scenario")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for ScenarioFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = Scenario::keys().iter().filter_map(|key| {
            let text = matches.get_one::<String>(key.name)?;
            Some(Setting {
                is_of_scenario: true,
                ..setting(key.flag, key.name, text)
            })
        });
        Ok(Self(given.collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

fn setting(flag: &str, key: &str, text: &str) -> Setting {
    Setting {
        key: key.to_owned(),
        value: text.into(),
        origin: Origin(format!("--{flag}")),
        is_of_scenario: false,
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

pub fn time_limit(text: &str) -> Result<f64, String> {
    let [least, most] = limits::TIME_LIMIT_S;
    let seconds = text.parse().ok().filter(|s| (least..=most).contains(s));
    seconds.ok_or_else(|| format!("write a number of seconds from {least} to {most}"))
}
