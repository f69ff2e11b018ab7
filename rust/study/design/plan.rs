//! A design, checked and spelt out point by point.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mpaodv_core::registry::Registry;
use serde_json::{Map, Value};

use super::{Axis, Design, DesignError, Origin, Setting, limits, reach};
use crate::ns3_attributes::Ns3Catalogue;
use crate::program::{self, Makeup, Program};
use crate::scenario::{Scenario, ScenarioError};
use crate::store::{self, Build, Identity, Manifest, Member, Point};

/// Everything that a study will simulate.
pub struct Plan {
    pub manifest: Manifest,
    /// Each once, however many labels or points share it.
    pub series: Vec<Series>,
    /// The input files, by their names in a result folder.
    pub inputs: BTreeMap<String, PathBuf>,
    pub time_limit_s: Option<f64>,
}

/// The runs of one protocol, with its attributes, in one scenario.
pub struct Series {
    pub id: String,
    pub identity: Identity,
    pub network: Network,
}

/// What is simulated.
#[derive(Clone)]
pub enum Network {
    Scenario(Arc<Scenario>),
    Program(Arc<Program>),
}

impl Network {
    /// The scenario, for a purpose that a program cannot serve.
    pub fn scenario(&self, purpose: &'static str) -> Result<&Scenario, ScenarioError> {
        match self {
            Self::Scenario(scenario) => Ok(scenario),
            Self::Program(_) => Err(ScenarioError::Both(purpose, "a program of your own")),
        }
    }
}

impl Plan {
    /// Plans without ns-3, and so refuses any attribute of ns-3's own protocols.
    pub fn new(design: &Design, registry: Registry, build: Build) -> Result<Self, DesignError> {
        Self::with_ns3(design, registry, &Ns3Catalogue::new(|_| Vec::new()), build)
    }

    /// Plans a study in which ns-3's own protocols may have attributes too.
    pub fn with_ns3(
        design: &Design,
        registry: Registry,
        ns3: &Ns3Catalogue,
        build: Build,
    ) -> Result<Self, DesignError> {
        design.check_size()?;
        design.check_protocols(registry, ns3)?;
        design.check_without_program()?;
        let build = build.narrowed(|name| design.protocols.iter().any(|entry| entry.name == name));
        let mut planner = Planner {
            design,
            registry,
            ns3,
            build: &build,
            series: Vec::new(),
            ids: BTreeSet::new(),
            stored_names: BTreeMap::new(),
            makeups: BTreeMap::new(),
        };
        let baseline = design.baseline()?;
        let mut points = Vec::new();
        for (index, sweep) in design.sweeps.iter().enumerate() {
            let mut seen = BTreeMap::new();
            for swept in combinations(sweep) {
                let point = planner.point(index + 1, &swept)?;
                let values = Value::from(point.values.clone()).to_string();
                if let Some(earlier) = seen.insert(values, swept.clone()) {
                    let mut pairs = swept.iter().zip(earlier);
                    let (again, _) = pairs.find(|(a, b)| !std::ptr::eq(**a, *b)).expect("two");
                    let cause = format!("{} takes the value {} twice", again.key, again.value);
                    return Err(again.origin.error(cause));
                }
                points.push(point);
            }
        }
        let keys = |sweep: &Vec<Axis>| {
            sweep
                .iter()
                .map(|axis| axis[0].column().to_owned())
                .collect()
        };
        let inputs = planner.stored_names.into_iter();
        Ok(Self {
            inputs: inputs.map(|(path, name)| (name, path)).collect(),
            series: planner.series,
            time_limit_s: design.time_limit_s,
            manifest: Manifest {
                format: store::FORMAT,
                build,
                baseline,
                paper: design.paper.clone(),
                ns3_seed: 1,
                first_run: design.first_run,
                runs: design.runs,
                sweeps: design.sweeps.iter().map(keys).collect(),
                points,
            },
        })
    }
}

impl Design {
    /// Counts in floating point, where no product overflows.
    fn check_size(&self) -> Result<(), DesignError> {
        let size = |sweep: &Vec<Axis>| sweep.iter().map(|axis| axis.len() as f64).product::<f64>();
        let points: f64 = self.sweeps.iter().map(size).sum();
        let series = points * self.protocols.len() as f64;
        let simulations = series * f64::from(self.runs);
        for (count, most, what) in [
            (points, limits::POINTS, "points"),
            (series, limits::SERIES, "points times protocols"),
            (simulations, limits::SIMULATIONS, "simulations"),
        ] {
            if count > most as f64 {
                let cause = format!("the study has {count} {what}, but the limit is {most}");
                return Err(self.origin.error(cause));
            }
        }
        Ok(())
    }
}

/// The last axis changes fastest.
fn combinations(sweep: &[Axis]) -> Vec<Vec<&Setting>> {
    sweep.iter().fold(vec![Vec::new()], |heads, axis| {
        let longer = heads
            .iter()
            .flat_map(|head| axis.iter().map(|value| [&head[..], &[value]].concat()));
        longer.collect()
    })
}

struct Planner<'a> {
    design: &'a Design,
    registry: Registry,
    ns3: &'a Ns3Catalogue,
    build: &'a Build,
    series: Vec<Series>,
    ids: BTreeSet<String>,
    stored_names: BTreeMap<PathBuf, String>,
    /// By sweep, since each may give the program other arguments.
    makeups: BTreeMap<usize, Arc<Makeup>>,
}

impl Planner<'_> {
    fn point(&mut self, sweep: usize, swept: &[&Setting]) -> Result<Point, DesignError> {
        let (design, registry) = (self.design, self.registry);
        let settings: Vec<_> = design.settings.iter().chain(swept.to_vec()).collect();
        let mut point = Point {
            sweep,
            ..Point::default()
        };
        let (network, stored) = self.network(&mut point, &settings)?;
        point.description += &reach::heading(registry, &design.protocols, &settings);
        (point.warnings).extend(reach::warnings(
            registry,
            self.ns3,
            &design.protocols,
            &settings,
        ));
        let base = network
            .scenario("a base")
            .ok()
            .map(Scenario::base_attribute);
        for entry in &design.protocols {
            let identity = Identity::new(
                self.build,
                stored.clone(),
                entry.routing(registry, self.ns3, &settings, base)?,
            );
            for setting in swept
                .iter()
                .filter(|setting| entry.takes(registry, setting))
            {
                let value = identity.attributes[setting.name()].clone();
                point.values.insert(setting.key.clone(), value.into());
            }
            let id = identity.id();
            let shares = registry
                .find(&entry.name)
                .map_or(&[][..], |ours| ours.info.shares);
            point.protocols.push(Member {
                label: entry.label.clone(),
                protocol: entry.name.clone(),
                attributes: identity.attributes.clone(),
                shares: Some(shares.iter().map(|share| share.name.to_owned()).collect()),
                series: id.clone(),
            });
            if self.ids.insert(id.clone()) {
                self.series.push(Series {
                    id,
                    identity,
                    network: network.clone(),
                });
            }
        }
        for setting in swept.iter().filter(|setting| !setting.is_attribute()) {
            let (key, origin) = (setting.column(), &setting.origin);
            let value = point.scenario.get(key).cloned().unwrap_or_default();
            if value.is_null() && setting.value != "none" {
                let cause = "cannot be swept, because an input file stands in its place";
                return Err(origin.error(format!("{key} {cause}")));
            }
            point.values.insert(key.to_owned(), value);
        }
        Ok(point)
    }

    /// Fills in a point's network. Returns it, with the settings that a series stores of it.
    fn network(
        &mut self,
        point: &mut Point,
        settings: &[&Setting],
    ) -> Result<(Network, Map<String, Value>), DesignError> {
        let design = self.design;
        if let Some(file) = &design.program {
            let known = self.makeups.get(&point.sweep).cloned();
            let program = design.program_at(file, settings, known, self.build)?;
            self.makeups.insert(point.sweep, program.makeup.clone());
            let name = file.0.file_name().unwrap_or_default().display().to_string();
            point.description = [vec![name.clone()], program.invocation.words()]
                .concat()
                .join(" ");
            point.scenario = program.invocation.arguments.clone();
            point.scenario.insert(program::KEY.to_owned(), name.into());
            let stored = program.settings();
            return Ok((Network::Program(program.into()), stored));
        }
        let scenario = scenario(settings, &design.origin)?;
        for entry in &design.protocols {
            let fits = scenario.check_protocol(&entry.name);
            fits.map_err(|error| entry.origin.error(error))?;
        }
        let Ok(Value::Object(written)) = serde_json::to_value(&scenario) else {
            unreachable!("every setting came from JSON");
        };
        point.description = scenario.to_string();
        point.warnings = [
            scenario.warnings(),
            design.unread_sensors(self.registry, &scenario),
        ]
        .concat();
        point.scenario = written;
        // A file counts by its content, not by its name.
        let mut stored = point.scenario.clone();
        for (key, path) in scenario.input_files() {
            let name = self.stored_name(path)?;
            stored.insert(key.to_owned(), name.clone().into());
            point.inputs.insert(key.to_owned(), name);
        }
        Ok((Network::Scenario(scenario.into()), stored))
    }

    fn stored_name(&mut self, path: &Path) -> Result<String, DesignError> {
        if !self.stored_names.contains_key(path) {
            let name = store::input_name(path).map_err(|error| Origin::default().error(error))?;
            self.stored_names.insert(path.to_owned(), name);
        }
        Ok(self.stored_names[path].clone())
    }
}

fn scenario(settings: &[&Setting], whole: &Origin) -> Result<Scenario, DesignError> {
    let mut scenario = Scenario::default();
    for Setting {
        key, value, origin, ..
    } in settings.iter().filter(|s| !s.is_attribute())
    {
        let set = scenario.set(key, value);
        set.map_err(|error| origin.error(error))?;
    }
    scenario.check().map_err(|error| {
        let blamed = match &error {
            ScenarioError::Blamed { key, .. } => settings.iter().rfind(|s| s.key == *key),
            _ => None,
        };
        blamed.map_or(whole, |setting| &setting.origin).error(error)
    })?;
    Ok(scenario)
}
