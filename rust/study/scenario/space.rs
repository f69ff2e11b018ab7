//! Where nodes can be: the area, places that are given, and grids.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::Value;

use super::settings::Mobility;
use super::value::{Cause, Setting, items, text_of_list};
use super::{Scenario, ScenarioError};
use crate::input::MOST_METRES;
use crate::simulation::Place;

/// The sides of a field along x, y and z. A flat one has a z of 0, which is not written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area(pub Place);

/// One place or more, such as `0x0, 500x500x10`.
#[derive(Clone, Debug, PartialEq)]
pub struct Places(pub(super) Vec<Place>);

impl Area {
    /// A field on the ground.
    pub const fn flat(width: f64, length: f64) -> Self {
        Self([width, length, 0.0])
    }

    /// Whether it has no third dimension.
    pub fn is_flat(&self) -> bool {
        self.0[2] == 0.0
    }
}

/// Without a z of 0.
fn written(place: &Place) -> &[f64] {
    &place[..if place[2] == 0.0 { 2 } else { 3 }]
}

fn joined(place: &Place, between: &str) -> String {
    let numbers: Vec<_> = written(place).iter().map(f64::to_string).collect();
    numbers.join(between)
}

/// The parts of `1x2x3` or of `[1, 2, 3]`.
fn coordinates(value: &Value, unit: &'static str) -> Result<Vec<f64>, Cause> {
    let parts = match value {
        Value::Array(parts) => parts.clone(),
        Value::String(text) => text.split('x').map(Value::from).collect(),
        _ => vec![value.clone()],
    };
    let number = |part| match f64::read(part, unit) {
        // "100,200" is more likely two numbers than one.
        Err(Cause::Comma) if parts.len() == 1 => Err(Cause::Number),
        number => number,
    };
    parts.iter().map(number).collect()
}

impl Setting for Area {
    fn read(value: &Value, unit: &'static str) -> Result<Self, Cause> {
        let sides = match coordinates(value, unit) {
            Err(Cause::Number) => Vec::new(),
            sides => sides?,
        };
        match sides[..] {
            [side] => Ok(Self::flat(side, side)),
            [x, y] => Ok(Self::flat(x, y)),
            [x, y, z] => Ok(Self([x, y, z])),
            _ => Err(Cause::Form(
                "one number, or two with 'x' between them, or three for a volume",
            )),
        }
    }
}

impl Serialize for Area {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        written(&self.0).serialize(serializer)
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} m", joined(&self.0, " x "))
    }
}

impl Setting for Places {
    fn read(value: &Value, unit: &'static str) -> Result<Self, Cause> {
        const FORM: &str = "places of two or three coordinates with a decimal point, \
            as in \"0x0, 500x250.5x10\"";
        let place = |item: &Value| match coordinates(item, unit) {
            Err(cause @ Cause::Unit { .. }) => Err(cause),
            found => match found.unwrap_or_default()[..] {
                [x, y] => Ok([x, y, 0.0]),
                [x, y, z] => Ok([x, y, z]),
                _ => Err(Cause::Form(FORM)),
            },
        };
        let places: Result<_, _> = match value {
            Value::Array(one) if one.iter().all(Value::is_number) => Ok(vec![place(value)?]),
            _ => items(value).iter().map(place).collect(),
        };
        places.map(Self)
    }
}

impl Serialize for Places {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&text_of_list(&self.0, |place| joined(place, "x")))
    }
}

impl Scenario {
    /// Where the fixed nodes are, in the order of their numbers.
    pub(super) fn fixed_places(&self) -> &[Place] {
        self.fixed_nodes_m.as_ref().map_or(&[], |places| &places.0)
    }

    /// Whether the nodes stand in a grid or a line, and so need no area.
    pub(super) fn is_lattice(&self) -> bool {
        matches!(self.mobility, Mobility::Grid | Mobility::Line)
    }

    /// How many nodes of a grid or a line stand in one row.
    pub(super) fn columns(&self) -> u32 {
        let square = || f64::from(self.nodes).sqrt().ceil() as u32;
        match self.mobility {
            Mobility::Line => self.nodes,
            _ => self.grid_columns.unwrap_or_else(square),
        }
    }

    /// Where a node stands in a grid or a line, which fills row by row from the origin.
    pub(super) fn lattice_place(&self, node: u32) -> Place {
        let columns = self.columns();
        [node % columns, node / columns, 0].map(|steps| f64::from(steps) * self.spacing_m)
    }

    /// Checks the number of nodes, and the settings that place them.
    pub(super) fn check_space(&self) -> Result<(), ScenarioError> {
        const MOST_NODES: f64 = 5000.0;
        let from_file = self.movement_file.is_some();
        let counted_by = if from_file { "movement_file" } else { "nodes" };
        let fixed = self.fixed_places().len() as f64;
        self.limit("fixed_nodes_m", "fixed nodes", fixed, 0.0, MOST_NODES)?;
        let least = (2.0 - fixed).max(0.0);
        self.limit(counted_by, "nodes", self.nodes, least, MOST_NODES - fixed)?;
        for &metres in self.fixed_places().as_flattened() {
            let name = "a fixed node's coordinate";
            self.limit("fixed_nodes_m", name, metres, -MOST_METRES, MOST_METRES)?;
        }
        self.limit("spacing_m", "spacing", self.spacing_m, 1.0, 100_000.0)?;
        let columns = self.grid_columns.unwrap_or(1);
        self.limit("grid_columns", "grid's columns", columns, 1.0, MOST_NODES)?;
        let pitch = self.pitch_deviation_deg;
        self.limit("pitch_deviation_deg", "pitch deviation", pitch, 0.0, 90.0)?;
        if from_file && self.is_lattice() {
            let cause = "mobility cannot be grid or line with a movement_file; \
                fixed_nodes_m adds nodes beside the file's";
            return Err(self.conflict("mobility", cause));
        }
        if self.area_m.is_flat() {
            return Ok(());
        }
        if self.given.contains("area_m") && (from_file || self.is_lattice()) {
            let cause = "area_m cannot have a third side with a movement_file, a grid or a line, \
                which give the heights themselves";
            return Err(self.conflict("area_m", cause));
        }
        self.limit(
            "area_m",
            "area's third side",
            self.area_m.0[2],
            1.0,
            100_000.0,
        )
    }
}

#[cfg(test)]
mod tests;
