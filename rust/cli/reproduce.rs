//! `mpaodv reproduce`: a study whose file is built in.

use std::path::Path;

use clap::builder::PossibleValuesParser;
use mpaodv_report::papers::{self, Size};
use mpaodv_study::design;

use super::study::Options;
use super::{Error, print};

const EXAMPLES: &str = "Examples:
  mpaodv reproduce mp-aodv --quick --out results
  mpaodv reproduce aodv-ls --full --out results --engine slurm
  mpaodv reproduce snndmr --print > study.toml";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true, args_override_self = true)]
#[command(mut_arg("out", |out| out.required_unless_present("print")))]
pub struct Arguments {
    /// The paper, by the name of its protocol
    #[arg(value_parser = PossibleValuesParser::new(papers::names()))]
    paper: String,
    /// A few short runs, to see it work
    #[arg(long, conflicts_with = "full")]
    quick: bool,
    /// The paper's own size, for a cluster
    #[arg(long)]
    full: bool,
    /// Print the study file, and run nothing
    #[arg(long, conflicts_with_all = ["out", "dry_run"])]
    print: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let paper = papers::find(&arguments.paper).expect("clap checked it");
    let study = paper.study(match (arguments.quick, arguments.full) {
        (true, _) => Size::Quick,
        (_, true) => Size::Full,
        _ => Size::Default,
    });
    if arguments.print {
        if arguments.options.changes.any() {
            let cause = "--print gives the paper's own settings; make changes in your copy";
            return Err(Error::Usage(cause.to_owned()));
        }
        return Ok(print(&study)?);
    }
    let name = format!("{}.toml", paper.name);
    arguments
        .options
        .run(design::parse(Path::new(&name), &study, &papers::names())?)
}
