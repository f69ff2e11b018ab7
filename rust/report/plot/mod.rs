//! Figures as SVG and PDF, each one column of a paper wide. It knows nothing of studies.

mod axis;
mod pdf;
mod style;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub use axis::Scale;
pub use pdf::pdf;
pub use style::Style;

use axis::Axis;

/// The library draws on whole units, so there are many: a unit is 0.1 mm.
const WIDTH: i32 = 880;
/// This gives letters of 7.5 points.
const FONT_SIZE: f64 = 33.0;
/// A cautious width of one letter, since only the viewer knows its font.
const LETTER: i32 = 15;
const LINE: i32 = 38;
const MARGIN: i32 = 14;
/// A longer name is cut short beside an axis. The key has it whole.
const LONGEST_NAME: usize = 24;

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Values against places. Places that are names run down the side, and values then run across.
pub struct Figure {
    pub place: (String, Scale),
    pub value: (String, Scale),
    pub curves: Vec<Curve>,
    /// Whether to draw a line at the value 0.
    pub zero: bool,
}

pub struct Curve {
    pub label: String,
    pub style: Style,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy)]
pub struct Mark {
    pub place: f64,
    pub value: f64,
    pub interval: Option<[f64; 2]>,
    /// Whether it has a marker, and is not just a bend in the line.
    pub marked: bool,
}

impl Figure {
    pub fn is_empty(&self) -> bool {
        self.curves.iter().all(|curve| curve.marks.is_empty())
    }

    /// The note stands beneath, so that the figure can be read alone.
    pub fn svg(&self, note: &str) -> String {
        let (key, note) = (self.key(), wrapped(&legible(note)));
        let key_height = key
            .last()
            .map_or(0, |(_, (_, y), lines)| y + LINE * lines.len() as i32);
        let note_top = key_height + self.plot_height();
        let height = note_top + LINE * note.len() as i32 + MARGIN;
        let mut svg = String::new();
        let canvas = SVGBackend::with_string(&mut svg, (WIDTH as u32, height as u32));
        let draw = |canvas: Canvas| {
            canvas.fill(&WHITE)?;
            let (above, below) = canvas.split_vertically(note_top);
            self.draw(&above, &key, key_height)?;
            let font = font().color(&RGBColor(70, 70, 70));
            for (line, row) in note.iter().zip(0..) {
                below.draw_text(line, &font, (MARGIN, 8 + LINE * row))?;
            }
            canvas.present()
        };
        draw(canvas.into_drawing_area()).expect("drawing on a string does not fail");
        let in_units = format!("width=\"{WIDTH}\" height=\"{height}\"");
        let [width, height] = [WIDTH, height].map(|units| f64::from(units) / 10.0);
        svg.replacen(
            &in_units,
            &format!("width=\"{width}mm\" height=\"{height}mm\""),
            1,
        )
    }

    pub fn has_intervals(&self) -> bool {
        let mut marks = self.curves.iter().flat_map(|curve| &curve.marks);
        marks.any(|mark| mark.interval.is_some())
    }

    fn rows(&self) -> Option<&[String]> {
        match &self.place.1 {
            Scale::Names(names) => Some(names),
            _ => None,
        }
    }

    /// Whether the rows are the curves' own labels, one for each.
    fn is_by_label(&self) -> bool {
        let labels = self.curves.iter().map(|curve| &curve.label);
        self.rows().is_some_and(|rows| rows.iter().eq(labels))
    }

    fn plot_height(&self) -> i32 {
        let stacked = if self.is_by_label() {
            1
        } else {
            self.curves.len()
        };
        let row = (22 * stacked as i32 + 22).max(60);
        self.rows()
            .map_or(540, |rows| 120 + row * rows.len() as i32)
    }

    /// Each curve's entry in the key: its corner, and its label in lines that fit.
    fn key<'a>(&'a self) -> Vec<Entry<'a>> {
        let short = |curve: &Curve| curve.label.chars().count() <= LONGEST_NAME;
        if self.is_by_label() && self.curves.iter().all(short) {
            return Vec::new();
        }
        let (mut x, mut y, mut next_y) = (MARGIN, MARGIN, MARGIN);
        let entry = |curve: &'a Curve| {
            let letters: Vec<_> = legible(&curve.label).chars().collect();
            let lines: Vec<String> = letters.chunks(44).map(String::from_iter).collect();
            let width = 110 + lines.iter().map(|line| width_of(line)).max().unwrap_or(0);
            if x + width > WIDTH {
                (x, y) = (MARGIN, next_y);
            }
            next_y = next_y.max(y + LINE * lines.len() as i32);
            x += width;
            (curve, (x - width, y), lines)
        };
        self.curves.iter().map(entry).collect()
    }

    fn draw(&self, canvas: &Canvas, key: &[Entry], key_height: i32) -> Drawn {
        let font = font();
        let beside = font.pos(Pos::new(HPos::Left, VPos::Center));
        for &(curve, (x, y), ref lines) in key {
            let y = y + LINE / 2;
            if self.rows().is_none() {
                curve.style.line(canvas, vec![(x, y), (x + 76, y)])?;
            }
            let indent = if self.rows().is_none() { 38 } else { 62 };
            curve.style.marker(canvas, (x + indent, y))?;
            for (line, row) in lines.iter().zip(0..) {
                canvas.draw_text(line, &beside, (x + 86, y + LINE * row))?;
            }
        }
        let (places, values) = self.axes();
        let [(mut x, x_title), (y, y_title)] = match self.rows() {
            Some(_) => [(values, &self.value.0), (places, &self.place.0)],
            None => [(places, &self.place.0), (values, &self.value.0)],
        };
        let title_room = if y_title.is_empty() { 0 } else { LINE + 6 };
        let y_room = title_room + y.widest_label() + 18;
        x.thin_ticks(WIDTH - y_room - 2 * MARGIN - x.widest_label() / 2);
        let mut chart = ChartBuilder::on(canvas)
            .margin_top(key_height + MARGIN + 6)
            .margin_left(MARGIN)
            .margin_right(MARGIN + x.widest_label() / 2)
            .margin_bottom(6)
            .x_label_area_size(86)
            .y_label_area_size(y_room)
            .build_cartesian_2d(x, y)?;
        // A band behind every second row shows which markers belong together.
        let (xs, ys) = (chart.x_range(), chart.y_range());
        let bands = (0..self.rows().map_or(0, <[_]>::len))
            .step_by(2)
            .map(|row| {
                let corners = [(xs.start, row as f64 - 0.5), (xs.end, row as f64 + 0.5)];
                Rectangle::new(corners, RGBColor(243, 243, 243).filled())
            });
        chart.draw_series(bands)?;
        let mut mesh = chart.configure_mesh();
        if self.rows().is_some() {
            mesh.disable_y_mesh();
        }
        mesh.label_style(font.clone())
            .axis_style(BLACK.stroke_width(2))
            .bold_line_style(RGBColor(226, 226, 226).stroke_width(2))
            .set_all_tick_mark_size(7)
            .x_desc(legible(x_title))
            .y_desc(legible(y_title))
            .draw()?;
        let locate = |place: f64, value: f64| {
            let value = match self.value.1 {
                Scale::Linear([least, most]) => value.clamp(least, most),
                _ => value,
            };
            let (x, y) = if self.rows().is_some() {
                (value, place)
            } else {
                (place, value)
            };
            chart.backend_coord(&(x.clamp(xs.start, xs.end), y.clamp(ys.start, ys.end)))
        };
        if self.zero {
            let ends = vec![locate(f64::MIN, 0.0), locate(f64::MAX, 0.0)];
            canvas.draw(&PathElement::new(
                ends,
                RGBColor(90, 90, 90).stroke_width(2),
            ))?;
        }
        for (curve, at) in self.curves.iter().zip(0..) {
            self.draw_curve(canvas, curve, at, &locate)?;
        }
        Ok(())
    }

    fn axes(&self) -> (Axis, Axis) {
        let marks = || self.curves.iter().flat_map(|curve| &curve.marks);
        let bounds = marks().flat_map(|mark| mark.interval).flatten();
        let values = marks().map(|mark| mark.value).chain(bounds);
        let places: Vec<_> = marks().map(|mark| mark.place).collect();
        let values: Vec<_> = values.chain(self.zero.then_some(0.0)).collect();
        (
            Axis::new(&self.place.1, &places),
            Axis::new(&self.value.1, &values),
        )
    }

    fn draw_curve(
        &self,
        canvas: &Canvas,
        curve: &Curve,
        at: i32,
        locate: &dyn Fn(f64, f64) -> (i32, i32),
    ) -> Drawn {
        // Curves stand a little apart, so that one's intervals do not hide another's.
        let count = self.curves.len() as i32;
        let rank = 2 * at + 1 - count;
        let has_intervals = curve.marks.iter().any(|mark| mark.interval.is_some());
        let (dx, dy) = match self.rows() {
            Some(_) if self.is_by_label() => (0, 0),
            Some(_) => (0, 11 * rank),
            None if has_intervals => ((20 / count).min(5) * rank, 0),
            None => (0, 0),
        };
        let locate = |place, value| {
            let (x, y) = locate(place, value);
            (x + dx, y + dy)
        };
        if self.rows().is_none() {
            let bends = curve.marks.iter().map(|m| locate(m.place, m.value));
            curve.style.line(canvas, bends.collect())?;
        }
        for mark in curve.marks.iter().filter(|mark| mark.marked) {
            if let Some(bounds) = mark.interval {
                let ends = bounds.map(|bound| locate(mark.place, bound));
                curve.style.interval(canvas, ends, self.rows().is_some())?;
            }
            curve.style.marker(canvas, locate(mark.place, mark.value))?;
        }
        Ok(())
    }
}

type Entry<'a> = (&'a Curve, (i32, i32), Vec<String>);

fn font() -> TextStyle<'static> {
    TextStyle::from(("Helvetica, Arial, sans-serif", FONT_SIZE))
}

/// In lines that fit. Only a word that is longer than a line is cut.
fn wrapped(text: &str) -> Vec<String> {
    let fits = |line: &str| width_of(line) <= WIDTH - 2 * MARGIN;
    let mut lines = Vec::<String>::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if fits(&format!("{line} {word}")) => *line += &format!(" {word}"),
            _ => {
                let mut line = String::new();
                for letter in word.chars() {
                    if !fits(&format!("{line}{letter}")) {
                        lines.push(std::mem::take(&mut line));
                    }
                    line.push(letter);
                }
                lines.push(line);
            }
        }
    }
    lines
}

/// Without the characters that XML forbids, even escaped.
fn legible(text: &str) -> String {
    let forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(forbidden, "\u{fffd}")
}

fn width_of(text: &str) -> i32 {
    let letter = |c: char| match c {
        '\u{2e80}'.. => 2 * LETTER,
        'A'..='Z' | 'm' | 'w' => LETTER + 5,
        _ => LETTER,
    };
    text.chars().map(letter).sum()
}
