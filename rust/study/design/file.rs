//! The study file.

use std::path::Path;

use serde_json::Value;

use super::syntax::{Item, Source};
use super::{Axis, DASHES, Design, DesignError, Entry, NS3_PREFIX, Origin, Setting, limits};
use crate::input::read_text;
use crate::scenario::{Scenario, within};

const KEYS: &str = "protocols, baseline, runs, first_run, time_limit_s, scenario, attributes, sweep, paper, \
    program, program_inputs, arguments";

/// `papers` are the names that the key `paper` may have.
pub fn read(path: &Path, papers: &[&str]) -> Result<Design, DesignError> {
    let text = read_text(path).map_err(|error| Origin::default().error(error))?;
    parse(path, &text, papers)
}

/// A starting file, with every setting of the scenario as a comment.
pub fn template() -> String {
    let defaults = serde_json::to_value(Scenario::default()).expect("plain data");
    let keys = Scenario::keys().iter().filter(|key| key.name != "name");
    let lines = keys.map(|key| {
        let value = match &defaults[key.name] {
            Value::Null => "\"none\"".to_owned(),
            value => value.to_string().replace(',', ", ").replace(".0,", ","),
        };
        let value = value.replace(".0]", "]");
        let line = format!("{} = {}", key.name, value.trim_end_matches(".0"));
        format!("# {line:<30} # {}\n", key.help)
    });
    include_str!("template.toml").replace("# SETTINGS\n", &lines.collect::<String>())
}

/// As [`read`], for a file whose text is at hand.
pub fn parse(path: &Path, text: &str, papers: &[&str]) -> Result<Design, DesignError> {
    let mut design = Design::new(Vec::new());
    design.origin = Origin(path.display().to_string());
    if text.len() > limits::FILE_BYTES {
        let most = limits::FILE_BYTES / 1_000_000;
        let cause = format!("holds more than a study file's limit of {most} MB");
        return Err(design.origin.error(cause));
    }
    let folder = path.parent().unwrap_or(path);
    design.folder = design.folder.join(folder);
    let source = Source::new(path, text);
    let root = source.parse()?;
    for item in source.items(&root) {
        match item.key {
            "protocols" => design.protocols = each(item.list()?, entry)?,
            "baseline" => design.baseline = Some((item.text()?.to_owned(), item.origin())),
            "paper" => design.paper = Some(paper(item, papers)?),
            "runs" => design.runs = whole(item, "runs", limits::RUNS)?,
            "first_run" => design.first_run = whole(item, "first_run", limits::FIRST_RUN)?,
            "time_limit_s" => {
                design.time_limit_s = Some(number(item, "time_limit_s", limits::TIME_LIMIT_S)?);
            }
            "scenario" => {
                let settings = each(item.table()?, |item| scenario_setting(item, folder))?;
                design.settings.extend(settings);
            }
            "program" => design.program = Some((folder.join(item.text()?), item.origin())),
            "program_inputs" => {
                design.program_inputs = each(item.list()?, |file| Ok(folder.join(file.text()?)))?;
            }
            "arguments" => design.settings.extend(each(item.table()?, argument)?),
            "attributes" => {
                let settings = shared(item, |item| Ok(vec![attribute(item)?]))?;
                design.settings.extend(settings.into_iter().flatten());
            }
            "sweep" => {
                let sweep = |item: Item| shared(item, |item| axis(item, folder));
                design.sweeps = each(not_empty(item)?, sweep)?;
            }
            _ => return Err(item.unknown(KEYS)),
        }
    }
    Ok(design)
}

fn each<'a, T>(
    items: Vec<Item<'a>>,
    read: impl Fn(Item<'a>) -> Result<T, DesignError>,
) -> Result<Vec<T>, DesignError> {
    items.into_iter().map(read).collect()
}

/// Reads each key of a table. To TOML, `ns3-aodv.EnableHello` is a key in a further table.
fn shared<'a>(
    table: Item<'a>,
    read: impl Fn(Item<'a>) -> Result<Axis, DesignError>,
) -> Result<Vec<Axis>, DesignError> {
    let mut axes = Vec::new();
    for item in table.table()? {
        let Some(inner) = item
            .table()
            .ok()
            .filter(|_| item.key.starts_with(NS3_PREFIX))
        else {
            axes.push(read(item)?);
            continue;
        };
        for mut axis in each(inner, &read)? {
            for setting in &mut axis {
                setting.key = format!("{}.{}", item.key, setting.key);
            }
            axes.push(axis);
        }
    }
    Ok(axes)
}

fn not_empty(item: Item) -> Result<Vec<Item>, DesignError> {
    let list = Some(item.list()?).filter(|list| !list.is_empty());
    list.ok_or_else(|| item.expected("a list of one value or more"))
}

fn number(item: Item, name: &'static str, [least, most]: [f64; 2]) -> Result<f64, DesignError> {
    let number = match item.json()? {
        Value::String(text) => text.trim().parse().ok(),
        value => value.as_f64(),
    };
    let number = number.ok_or_else(|| item.expected("a number, without a unit"))?;
    within(name, number, least, most).map_err(|error| item.origin().error(error))?;
    Ok(number)
}

fn whole(item: Item, name: &'static str, limits: [f64; 2]) -> Result<u32, DesignError> {
    let number = Some(number(item, name, limits)?).filter(|number| number.fract() == 0.0);
    Ok(number.ok_or_else(|| item.expected("a whole number"))? as u32)
}

fn paper(item: Item, papers: &[&str]) -> Result<String, DesignError> {
    let name = item.text()?;
    if !papers.contains(&name) {
        let cause = format!("unknown paper {name:?}; choose from {}", papers.join(", "));
        return Err(item.origin().error(cause));
    }
    Ok(name.to_owned())
}

fn entry(item: Item) -> Result<Entry, DesignError> {
    let (mut name, mut label, mut attributes) = (item.text().ok(), None, Vec::new());
    if name.is_none() {
        let fields = item.table();
        for field in fields.map_err(|_| item.expected("a list of names in quotes, or of tables"))? {
            match field.key {
                "name" => name = Some(field.text()?),
                "label" => label = Some(field.text()?),
                "attributes" => attributes = each(field.table()?, attribute)?,
                _ => return Err(field.unknown("name, label, attributes")),
            }
        }
    }
    let name = name.ok_or_else(|| item.origin().error("this protocol has no name"))?;
    Ok(Entry {
        name: name.to_owned(),
        label: label.unwrap_or(name).to_owned(),
        attributes,
        origin: item.origin(),
    })
}

fn attribute(item: Item) -> Result<Setting, DesignError> {
    let setting = setting(item, Path::new(""))?;
    if !setting.is_attribute() {
        return Err(item.unknown("the attributes that `mpaodv protocols NAME` lists"));
    }
    Ok(setting)
}

fn scenario_setting(item: Item, folder: &Path) -> Result<Setting, DesignError> {
    let setting = setting(item, folder)?;
    if setting.is_attribute() {
        let cause = "is no setting of the scenario; attributes go under [attributes]";
        return Err(item.origin().error(format!("{} {cause}", item.key)));
    }
    Ok(Setting {
        is_of_scenario: true,
        ..setting
    })
}

fn argument(item: Item) -> Result<Setting, DesignError> {
    Ok(Setting {
        key: format!("{DASHES}{}", item.key.trim_start_matches(DASHES)),
        value: item.json()?,
        origin: item.origin(),
        is_of_scenario: false,
    })
}

fn axis(item: Item, folder: &Path) -> Result<Axis, DesignError> {
    each(not_empty(item)?, |value| setting(value, folder))
}

/// A path is taken from the study file's `folder`, wherever the command is given.
fn setting(item: Item, folder: &Path) -> Result<Setting, DesignError> {
    if KEYS.split(", ").any(|key| key == item.key) {
        return Err(item.expected("given above the first [table] of the file"));
    }
    let mut keys = Scenario::keys().iter();
    let is_path = keys.any(|key| key.name == item.key && key.value_name == "FILE");
    let value = match item.json()? {
        Value::String(name) if is_path && name != "none" && !name.is_empty() => {
            folder.join(name).to_string_lossy().into()
        }
        value => value,
    };
    Ok(Setting {
        key: item.key.to_owned(),
        value,
        origin: item.origin(),
        is_of_scenario: false,
    })
}
