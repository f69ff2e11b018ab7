//! A point of a study whose simulations a user's program runs.

use std::path::{self, Path, PathBuf};
use std::sync::Arc;

use serde_json::{Map, Value};

use super::{DASHES, Design, DesignError, Origin, Setting};
use crate::program::{self, Invocation, Makeup, Program};
use crate::store::{AtPath, Build};

/// What tables call their own columns.
const COLUMNS: [&str; 8] = [
    "sweep", "point", "label", "protocol", "program", "run", "status", "metric",
];

impl Design {
    /// Without a program, refuses what only a program can have.
    pub(super) fn check_without_program(&self) -> Result<(), DesignError> {
        let mut all = self
            .settings
            .iter()
            .chain(self.sweeps.iter().flatten().flatten());
        let cause = "needs a program, as in program = \"./my-script\"";
        match all.find(|setting| setting.key.starts_with(DASHES)) {
            _ if self.program.is_some() => Ok(()),
            Some(argument) => Err(argument
                .origin
                .error(format!("the argument {} {cause}", argument.key))),
            None if self.program_inputs.is_empty() => Ok(()),
            None => Err(self.origin.error(format!("program_inputs {cause}"))),
        }
    }

    /// The program with a point's arguments. Unless its `makeup` is known, it is asked for that,
    /// which also shows whether it takes those arguments.
    pub(super) fn program_at(
        &self,
        (path, origin): &(PathBuf, Origin),
        settings: &[&Setting],
        makeup: Option<Arc<Makeup>>,
        build: &Build,
    ) -> Result<Program, DesignError> {
        let absolute = |path: &Path| {
            let found = path.metadata().and_then(|_| path::absolute(path));
            let found = found
                .at("find", path)
                .map_err(|error| origin.error(error))?;
            match found.to_str() {
                Some(_) => Ok(found),
                None => Err(origin.error(format!("{found:?} is not UTF-8"))),
            }
        };
        let invocation = Invocation {
            path: absolute(path)?,
            folder: absolute(&self.folder)?,
            inputs: self
                .program_inputs
                .iter()
                .map(|file| absolute(file))
                .collect::<Result<_, _>>()?,
            arguments: arguments(settings)?,
        };
        let makeup = match makeup {
            Some(known) => known,
            None => Arc::new(invocation.makeup().map_err(|error| origin.error(error))?),
        };
        if !program::has_version(&makeup.description, &build.ns3_version) {
            return Err(origin.error(format!(
                "{path:?} runs on another ns-3 than this mpaodv, which has ns-{}; build both with one NS3_DIR",
                build.ns3_version
            )));
        }
        let offered = &makeup.description.protocols;
        if let Some(entry) = self
            .protocols
            .iter()
            .find(|entry| !offered.contains(&entry.name))
        {
            let (name, choices) = (&entry.name, offered.join(", "));
            return Err(entry
                .origin
                .error(format!("{path:?} cannot run {name}; it has {choices}")));
        }
        Ok(Program { invocation, makeup })
    }
}

fn arguments(settings: &[&Setting]) -> Result<Map<String, Value>, DesignError> {
    let mut arguments = Map::new();
    for setting in settings.iter().filter(|setting| !setting.is_attribute()) {
        let name = setting.column();
        let cause = match &setting.value {
            _ if setting.is_of_scenario => {
                "is a setting of a scenario, but a program builds its own network"
            }
            _ if name == "RngRun" => "is set by the study, from runs and first_run",
            _ if COLUMNS.contains(&name) => {
                "names a column of the results, and so cannot be an argument"
            }
            _ if name.is_empty() || name.contains('=') => "cannot name an argument",
            Value::Array(_) => "must be a number, true, false or text in quotes",
            value => {
                arguments.insert(name.to_owned(), value.clone());
                continue;
            }
        };
        return Err(setting.origin.error(format!("{name:?} {cause}")));
    }
    Ok(arguments)
}
