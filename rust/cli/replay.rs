//! `mpaodv replay`.

use std::path::{self, Path, PathBuf};

use mpaodv_report::replay::{self, ProtocolRun};
use mpaodv_study::design::{Design, Entry, Plan, Series, limits};
use mpaodv_study::jobs::{self, Job, Runner};
use mpaodv_study::parallel;
use mpaodv_study::scenario::within;
use mpaodv_study::store::{AtPath, Libraries, Member, Outcome, Point, Store, write_with};

use super::identity::this_build;
use super::progress::Progress;
use super::settings::Overrides;
use super::{Error, note};
use crate::bridge::registry::offered;
use crate::bridge::scenario::Ns3;

const EXAMPLES: &str = "Examples:
  mpaodv replay --protocols mp-aodv,aodv --scenario fast --run 2 --out replay.html
  mpaodv replay results --point 3 --run 2 --out replay.html";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true, args_override_self = true)]
pub struct Arguments {
    /// A folder of results, which gives the scenario [default: the flags give it, as in `compare`]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
    /// The page to write
    #[arg(long, value_name = "FILE", default_value = "replay.html")]
    out: PathBuf,
    /// One or two protocols, or labels of DIR [default: mp-aodv,aodv, or DIR's first and its baseline]
    #[arg(long, value_name = "A,B")]
    protocols: Vec<String>,
    /// The run number [default: 1, or DIR's first]
    #[arg(long, value_name = "N")]
    run: Option<u32>,
    /// The point of DIR's study, as its tables number it [default: 1]
    #[arg(long, value_name = "N", requires = "folder")]
    point: Option<u32>,
    #[command(flatten)]
    overrides: Overrides,
}

/// What is to be simulated for one side of the page.
struct Side {
    label: String,
    /// Of the scenario, with its files under the names that the user knows.
    description: String,
    series: Series,
    stored: Outcome,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let out = arguments.checked_out()?;
    let libraries = Ns3::libraries()?;
    let (run, sides) = match &arguments.folder {
        Some(folder) => arguments.stored_sides(folder)?,
        None => arguments.flagged_sides(&libraries)?,
    };
    let runner = Runner {
        registry: offered(),
        libraries: &libraries,
        time_limit_s: arguments.overrides.time_limit,
        pcap_folder: None,
    };
    let progress = Progress::new(sides.len());
    let runs = parallel::try_map(&sides, parallel::cores(), |side| {
        let series = &side.series;
        let ended =
            progress.of(|on_percent| runner.run_for_replay(Job { series, run }, on_percent))?;
        let ended = ended.map_err(|log| Error::Replay(side.label.clone(), log))?;
        Ok::<_, Error>(ProtocolRun::new(
            &side.label,
            ended,
            offered(),
            &side.stored,
        ))
    })?;
    drop(progress);
    runs.iter().filter_map(ProtocolRun::warning).for_each(note);
    let Series {
        network, identity, ..
    } = &sides[0].series;
    let simulation = network
        .scenario("a replay")?
        .draw(run, identity.routing(), String::new())?;
    let page = replay::page(&sides[0].description, &simulation, &runs);
    Ok(write_with(&out, |file| file.write_all(page.as_bytes()))?)
}

impl Arguments {
    /// A slip of the hand must not cost a study file or a table, nor a long simulation.
    fn checked_out(&self) -> Result<PathBuf, Error> {
        let out = path::absolute(&self.out).at("find", &self.out);
        let out = out.map_err(Error::Path)?;
        if out.exists() && !replay::is_page(&out) {
            let cause = "exists and is no replay; name another file with --out";
            return Err(Error::Usage(format!("{:?} {cause}", self.out)));
        }
        if !out.parent().is_some_and(Path::is_dir) {
            let cause = "is in a folder that does not exist";
            return Err(Error::Usage(format!("{:?} {cause}", self.out)));
        }
        Ok(out)
    }

    /// The names given, or else the defaults. A label may have a comma in it.
    fn names<'a>(&'a self, labels: &[&str], defaults: &[&'a str]) -> Result<Vec<&'a str>, Error> {
        let split = |text: &'a String| match labels.contains(&&**text) {
            true => vec![&**text],
            false => text.split(',').collect(),
        };
        let names: Vec<_> = self.protocols.iter().flat_map(split).collect();
        match names.len() {
            0 => Ok(defaults.to_vec()),
            1 | 2 => Ok(names),
            count => Err(Error::Usage(format!(
                "a replay shows one protocol or two, not {count}"
            ))),
        }
    }

    fn flagged_sides(&self, libraries: &Libraries) -> Result<(u32, Vec<Side>), Error> {
        let (run, [least, most]) = (self.run.unwrap_or(1), limits::FIRST_RUN);
        within("run", run, least, most)?;
        let names = self.names(&[], &["mp-aodv", "aodv"])?;
        let mut design = Design::new(names.iter().map(|name| Entry::plain(name)).collect());
        self.overrides.apply(&mut design);
        let plan = Plan::with_ns3(
            &design,
            offered(),
            &Ns3::catalogue(),
            this_build(libraries)?,
        )?;
        let point = &plan.manifest.points[0];
        point.warnings.iter().for_each(note);
        let side = |(name, series): (&&str, Series)| Side {
            label: (*name).to_owned(),
            description: point.description.clone(),
            series,
            stored: Outcome::Missing,
        };
        Ok((run, names.iter().zip(plan.series).map(side).collect()))
    }

    fn stored_sides(&self, folder: &Path) -> Result<(u32, Vec<Side>), Error> {
        if self.overrides.any() {
            let cause = "the folder gives every setting; leave out either it or the flags";
            return Err(Error::Usage(cause.to_owned()));
        }
        let store = Store::open(folder).map_err(Error::Path)?;
        let manifest = store.manifest(None).map_err(Error::Path)?;
        let (runs, run) = (
            manifest.run_numbers(),
            self.run.unwrap_or(manifest.first_run),
        );
        within("run", run, runs.start.into(), (runs.end - 1).into())?;
        let point = self.point.unwrap_or(1);
        within("point", point, 1.0, manifest.points.len() as f64)?;
        let point = &manifest.points[point as usize - 1];
        let side = |member: &Member| {
            let identity = store.identity(&member.series).map_err(Error::Path)?;
            Ok(Side {
                label: member.label.clone(),
                description: point.description.clone(),
                series: jobs::revive(&store, &member.series, identity)?,
                stored: store.outcome(&member.series, run),
            })
        };
        let sides = self
            .members(point, &manifest.baseline)?
            .into_iter()
            .map(side);
        Ok((run, sides.collect::<Result<_, Error>>()?))
    }

    fn members<'m>(&self, point: &'m Point, baseline: &str) -> Result<Vec<&'m Member>, Error> {
        let members = &point.protocols;
        let labels: Vec<_> = members.iter().map(|member| &*member.label).collect();
        let first = labels.iter().copied().find(|label| *label != baseline);
        let defaults: Vec<_> = first.into_iter().chain([baseline]).collect();
        let find = |name: &str| {
            let choices = labels.join(", ");
            let unknown = format!("the study has no label {name:?}; choose from {choices}");
            let found = members.iter().find(|member| member.label == name);
            found.ok_or(Error::Usage(unknown))
        };
        self.names(&labels, &defaults)?
            .into_iter()
            .map(find)
            .collect()
    }
}
