//! `mpaodv compare`.

use std::{fs, thread};

use indicatif::{ProgressBar, ProgressStyle};

use super::{Error, print, print_json};
use crate::bridge::scenario::Routing;
use crate::study::routing::{self, NS3_AODV};
use crate::study::runner::{Failure, run_all};
use crate::study::scenario::{Scenario, within};
use crate::study::summary::Report;

const EXAMPLES: &str = "Examples:
  mpaodv compare --scenario fast --runs 10
  mpaodv compare --protocols mp-aodv,aodv --nodes 30 --set EnableHello=false --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true, args_override_self = true)]
pub struct Arguments {
    /// The protocols to compare; `mpaodv protocols` lists them
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        default_value = "mp-aodv,aodv,ns3-aodv"
    )]
    protocols: Vec<String>,
    /// The protocol to take differences from [default: ns3-aodv if compared, else the last]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// quick, calm, fast or busy
    #[arg(long, value_name = "NAME", default_value = "quick")]
    scenario: String,
    /// Runs of each protocol
    #[arg(long, value_name = "N", default_value_t = 5)]
    runs: u32,
    /// The number of the first run; the number decides movement, traffic and all other chance
    #[arg(long, value_name = "N", default_value_t = 1)]
    first_run: u32,
    /// Set an attribute of every compared protocol that has it, except ns3-aodv
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Capture each node's frames in this folder
    #[arg(long, value_name = "DIR", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pcap: Option<String>,
    /// Print every run and the summary as JSON
    #[arg(long)]
    json: bool,
    /// Simulations at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<u32>,
    #[command(flatten)]
    overrides: Overrides,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Changes to the scenario")]
struct Overrides {
    /// Nodes in the network
    #[arg(long, value_name = "N")]
    nodes: Option<u32>,
    /// UDP flows, each between another pair of nodes
    #[arg(long, value_name = "N")]
    flows: Option<u32>,
    /// Simulated time
    #[arg(long, value_name = "SECONDS")]
    time: Option<f64>,
    /// The field in metres, such as 1500x300
    #[arg(long, value_name = "WxH", value_parser = pair::<'x'>)]
    area: Option<[f64; 2]>,
    /// Speeds in m/s, such as 1-20; 0 keeps the nodes still
    #[arg(long, value_name = "MIN-MAX", value_parser = pair::<'-'>)]
    speed: Option<[f64; 2]>,
    /// How far a frame can be decoded
    #[arg(long, value_name = "METRES")]
    range: Option<f64>,
    /// Packets a second in each flow
    #[arg(long, value_name = "N")]
    packet_rate: Option<f64>,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let mut scenario = arguments
        .overrides
        .apply(Scenario::named(&arguments.scenario)?);
    scenario.check()?;
    let routings = routing::configure(&arguments.protocols, &arguments.set)?;
    let baseline = arguments.baseline()?;
    within("runs", arguments.runs, 1.0, 1e5)?;
    within("first run", arguments.first_run, 1.0, 1e9)?;
    let cores = || thread::available_parallelism().map_or(1, |cores| cores.get() as u32);
    let jobs = arguments.jobs.unwrap_or_else(cores);
    within("jobs", jobs, 1.0, 4096.0)?;
    if let Some(folder) = &arguments.pcap {
        fs::create_dir_all(folder).map_err(|error| Error::Folder(folder.clone(), error))?;
    }

    let numbers = arguments.first_run..arguments.first_run + arguments.runs;
    let all = numbers.len() * routings.len();
    let simulations = numbers.flat_map(|run| {
        let scenario = &scenario;
        let draw = move |routing: &Routing| {
            scenario
                .draw(
                    run,
                    routing.clone(),
                    arguments.pcap_prefix(&routing.protocol, run),
                )
                .expect("the scenario was checked")
        };
        routings.iter().map(draw)
    });
    let bar = progress_bar(all);
    let outcomes = run_all(simulations, jobs as usize, || bar.inc(1));
    bar.finish_and_clear();

    let report = Report::new(scenario, &routings, baseline, outcomes);
    if arguments.json {
        print_json(&report)?
    } else {
        print(&report.to_string())?
    }
    for Failure {
        protocol,
        run,
        error,
    } in &report.failed
    {
        eprintln!("{protocol} failed in run {run}: {error}");
    }
    match report.failed.len() {
        0 => Ok(()),
        failed => Err(Error::Failed { failed, all }),
    }
}

impl Arguments {
    fn baseline(&self) -> Result<String, Error> {
        let compared = |name: &str| self.protocols.iter().find(|protocol| *protocol == name);
        let found = match &self.baseline {
            Some(name) => compared(name),
            None => compared(NS3_AODV).or(self.protocols.last()),
        };
        found.cloned().ok_or_else(|| {
            let (name, choices) = (
                self.baseline.as_deref().unwrap_or(""),
                self.protocols.join(", "),
            );
            Error::Usage(format!(
                "baseline {name:?} is not compared; choose from {choices}"
            ))
        })
    }

    fn pcap_prefix(&self, protocol: &str, run: u32) -> String {
        self.pcap.as_ref().map_or(String::new(), |folder| {
            format!("{folder}/{protocol}-run{run}")
        })
    }
}

impl Overrides {
    fn apply(&self, mut scenario: Scenario) -> Scenario {
        scenario.nodes = self.nodes.unwrap_or(scenario.nodes);
        scenario.flows = self.flows.unwrap_or(scenario.flows);
        scenario.time_s = self.time.unwrap_or(scenario.time_s);
        scenario.area_m = self.area.unwrap_or(scenario.area_m);
        scenario.speed_m_s = self.speed.unwrap_or(scenario.speed_m_s);
        scenario.range_m = self.range.unwrap_or(scenario.range_m);
        scenario.packets_per_s = self.packet_rate.unwrap_or(scenario.packets_per_s);
        scenario
    }
}

/// It draws on standard error, and only if that is a terminal.
fn progress_bar(simulations: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} simulations, {elapsed}");
    let bar = ProgressBar::new(simulations as u64).with_style(style.expect("a valid template"));
    bar.enable_steady_tick(std::time::Duration::from_secs(1));
    bar
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}

/// Reads two numbers, or one that stands for both.
fn pair<const BETWEEN: char>(text: &str) -> Result<[f64; 2], String> {
    let (first, second) = text.split_once(BETWEEN).unwrap_or((text, text));
    match (first.parse(), second.parse()) {
        (Ok(first), Ok(second)) => Ok([first, second]),
        _ => Err(format!(
            "write one number, or two with '{BETWEEN}' between them"
        )),
    }
}
