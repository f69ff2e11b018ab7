//! Keeps text as text in LaTeX and Markdown. `askama.toml` gives these to the templates.

use std::fmt::{self, Write};

use askama::filters::Escaper;

#[derive(Clone, Copy)]
pub struct Latex;

#[derive(Clone, Copy)]
pub struct Markdown;

impl Escaper for Latex {
    fn write_escaped_str<W: Write>(&self, mut out: W, text: &str) -> fmt::Result {
        let is_minus = |at: usize| {
            let begins_word = text[..at]
                .chars()
                .next_back()
                .is_none_or(|c| " (".contains(c));
            begins_word && text[at + 1..].starts_with(|c: char| c.is_ascii_digit())
        };
        text.char_indices().try_for_each(|(at, c)| match c {
            '-' if is_minus(at) => out.write_str("$-$"),
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => write!(out, "\\{c}"),
            '\\' => out.write_str("\\textbackslash{}"),
            '~' => out.write_str("\\textasciitilde{}"),
            '^' => out.write_str("\\textasciicircum{}"),
            '<' => out.write_str("\\textless{}"),
            '>' => out.write_str("\\textgreater{}"),
            '|' => out.write_str("\\textbar{}"),
            // The first two would be read as options of a line break, and the rest form ligatures.
            '[' | '*' | '-' | '`' => write!(out, "{{{c}}}"),
            c if c.is_control() => out.write_char(' '),
            c => match in_maths(c) {
                Some(command) => write!(out, "${command}$"),
                None => out.write_char(c),
            },
        })
    }
}

/// The letters and signs that pdflatex has only in a formula.
fn in_maths(c: char) -> Option<&'static str> {
    const SIGNS: &str = "±\\pm −- ≤\\leq ≥\\geq ≈\\approx ≠\\neq ∞\\infty α\\alpha β\\beta γ\\gamma \
        δ\\delta ε\\epsilon ζ\\zeta η\\eta θ\\theta ι\\iota κ\\kappa λ\\lambda μ\\mu ν\\nu ξ\\xi π\\pi \
        ρ\\rho σ\\sigma τ\\tau υ\\upsilon φ\\phi χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta Θ\\Theta \
        Λ\\Lambda Ξ\\Xi Π\\Pi Σ\\Sigma Φ\\Phi Ψ\\Psi Ω\\Omega";
    SIGNS.split(' ').find_map(|sign| sign.strip_prefix(c))
}

impl Escaper for Markdown {
    fn write_escaped_str<W: Write>(&self, mut out: W, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| match c {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '&' | '~' | '$' => {
                write!(out, "\\{c}")
            }
            c if c.is_control() => out.write_char(' '),
            c => out.write_char(c),
        })
    }
}
