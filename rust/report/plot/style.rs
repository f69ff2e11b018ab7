//! How a curve looks. Each differs in colour, marker and dashes, so any one of them is enough.

use std::f64::consts::TAU;

use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::{Canvas, Drawn};

/// Okabe and Ito's colours, which colour-blind readers tell apart, with grey for their pale yellow.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 0, 0),
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(120, 120, 120),
];

/// Corners, the turn of the first from the top, and the radius of every second one. The first is
/// a circle.
const MARKERS: [(u32, f64, f64); 7] = [
    (16, 0.0, 1.0),
    (4, 0.125, 1.0),
    (3, 0.0, 1.0),
    (4, 0.0, 1.0),
    (3, 0.5, 1.0),
    (10, 0.0, 0.5),
    (8, 0.125, 0.4),
];

/// The length of a dash and of a gap, or `None` for a whole line.
const DASHES: [Option<(i32, i32)>; 5] = [
    Some((4, 7)),
    Some((20, 10)),
    None,
    Some((10, 6)),
    Some((34, 8)),
];

/// The first 112 all look different.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style(pub usize);

impl Style {
    const fn colour(self) -> RGBColor {
        COLOURS[self.0 % COLOURS.len()]
    }

    pub(super) fn line(self, canvas: &Canvas, bends: Vec<(i32, i32)>) -> Drawn {
        let stroke = self.colour().stroke_width(4);
        match DASHES[self.0 % DASHES.len()] {
            _ if bends.len() < 2 => Ok(()),
            None => canvas.draw(&PathElement::new(bends, stroke)),
            Some((dash, gap)) => canvas.draw(&DashedPathElement::new(bends, dash, gap, stroke)),
        }
    }

    pub(super) fn interval(self, canvas: &Canvas, ends: [(i32, i32); 2], across: bool) -> Drawn {
        let (dx, dy) = if across { (0, 7) } else { (7, 0) };
        let cap = |(x, y)| [(x - dx, y - dy), (x + dx, y + dy)];
        let ([a, b], [c, d]) = (cap(ends[0]), cap(ends[1]));
        let path = vec![a, b, ends[0], ends[1], c, d];
        canvas.draw(&PathElement::new(path, self.colour().stroke_width(2)))
    }

    pub(super) fn marker(self, canvas: &Canvas, (x, y): (i32, i32)) -> Drawn {
        let (corners, turn, inner) = MARKERS[self.0 % MARKERS.len()];
        let radius = if corners == 16 { 10.0 } else { 13.0 };
        let corner = |at: u32| {
            let (sin, cos) = (TAU * (turn + f64::from(at) / f64::from(corners))).sin_cos();
            let radius = if at % 2 == 1 { inner * radius } else { radius };
            (
                x + (radius * sin).round() as i32,
                y - (radius * cos).round() as i32,
            )
        };
        let outline: Vec<_> = (0..corners + 2).map(|at| corner(at % corners)).collect();
        let is_hollow = (self.0 % 8 < 2) != (self.0 >= 56);
        let fill = if is_hollow { WHITE } else { self.colour() };
        canvas.draw(&Polygon::new(outline.clone(), fill.filled()))?;
        canvas.draw(&PathElement::new(outline, self.colour().stroke_width(3)))
    }
}
