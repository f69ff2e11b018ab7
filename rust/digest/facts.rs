//! What some tokens say of their ties to other code. Names are not resolved, so every rule errs
//! towards a tie.

use std::collections::BTreeSet;

use crate::tokens::{self, Token, at, bare, starts};

/// Macros that bring in what is in no source file.
const OUTSIDE: [&str; 4] = ["env", "option_env", "include_bytes", "include_str"];

/// Attributes by which an item acts on code that does not name its module.
const FAR_REACHING: [&str; 6] = [
    "export_name",
    "global_allocator",
    "link_section",
    "macro_export",
    "macro_use",
    "no_mangle",
];

/// Macros whose items act on no module that does not name them.
const TAME: [&str; 3] = ["macro_rules", "ns3_library", "params"];

/// How the names begin of the headers that our bridge includes, with their opening quote.
const OUR_HEADERS: [&str; 2] = ["\"mpaodv/cpp/", "\"scenario/"];

pub type Words = BTreeSet<String>;

#[derive(Default)]
pub struct Facts {
    /// Every word that might name a module or an item of the crate's root.
    pub words: Words,
    /// The structs, enums and traits that it declares.
    pub types: Words,
    /// Each type alias, with the words of what it stands for.
    pub aliases: Vec<(String, Words)>,
    /// For each `impl`, the words of its trait and its type.
    pub impls: Vec<Words>,
    /// Whether it has an attribute or calls a macro that may act on any module.
    pub reaches_far: bool,
    /// How it brings in code, which might belong to any module.
    pub hidden_code: Option<&'static str>,
    /// How it brings in data.
    pub hidden_data: Option<String>,
    /// How code that it does not name could steer it as it runs.
    pub open_door: Option<&'static str>,
    /// How often it calls `source!`, and how often it does so in a constant blueprint.
    pub calls: [usize; 2],
}

impl Facts {
    pub fn new(tokens: &[Token]) -> Self {
        let mut facts = Self::default();
        for item in tokens::items(tokens) {
            let before = facts.calls[0];
            facts.scan(item, false);
            let item = bare(item);
            let head = item.split(|token| token.text == "=").next().unwrap_or(item);
            let has = |words: &[&str]| tokens::any(head, &|word| words.contains(&word));
            // A function could be handed code from anywhere.
            if tokens::is_value(item) && has(&["Blueprint"]) && !has(&["fn", "dyn"]) {
                facts.calls[1] += facts.calls[0] - before;
            }
            // A macro that makes items may make an `impl` for any type.
            let is_path = |token: &&Token| token.text == ":" || is_word(&token.text);
            let path = item.iter().take_while(is_path).count();
            if path > 0 && at(item, path) == "!" {
                facts.reaches_far |= !TAME.contains(&at(item, path - 1));
            }
        }
        facts
    }

    fn scan(&mut self, tokens: &[Token], in_attribute: bool) {
        for (index, token) in tokens.iter().enumerate() {
            let back = |steps| at(tokens, index.wrapping_sub(steps));
            let (word, rest) = (&*token.text, &tokens[index + 1..]);
            match (word, at(rest, 0)) {
                ("(" | "[" | "{", _) => {
                    let is_attribute = word == "[" && (back(1) == "#" || back(2) == "#");
                    self.scan(&token.inner, in_attribute || is_attribute);
                }
                ("struct" | "enum" | "union" | "trait", name) if is_word(name) => {
                    self.types.insert(name.to_owned());
                }
                ("type", name) => self
                    .aliases
                    .push((name.to_owned(), words_until(rest, &[";"]))),
                ("impl", _) if ["", ";", "{", "[", "unsafe"].contains(&back(1)) => {
                    let header = words_until(after_generics(rest), &["{", "where"]);
                    self.impls.push(header);
                }
                ("source", "!") if at(rest, 1) != "=" => self.calls[0] += 1,
                ("path", "=") if in_attribute => self.hidden_code = Some("#[path]"),
                ("include", "!") if !is_cxx_header(rest) => self.hidden_code = Some("include!"),
                (_, "!") if OUTSIDE.contains(&word) => self.hidden_data = Some(format!("{word}!")),
                ("static", _) if back(1) != "'" => self.open_door = Some("a static"),
                ("extern", next) if next == "{" || at(rest, 1) == "{" => {
                    self.open_door = Some("an extern block");
                }
                _ if in_attribute => {
                    self.reaches_far |= FAR_REACHING.contains(&word);
                    // serde takes paths in strings.
                    self.words.extend(word.split(is_no_letter).map(Into::into));
                }
                // What follows the name of a type is a part of that type.
                _ if back(1) == ":"
                    && back(2) == ":"
                    && back(3).starts_with(char::is_uppercase) => {}
                _ if is_word(word) => {
                    self.words.insert(word.trim_start_matches("r#").to_owned());
                }
                // A format string names constants.
                _ if word.contains('{') => {
                    self.words.extend(word.split(is_no_letter).map(Into::into))
                }
                _ => {}
            }
        }
    }
}

fn is_no_letter(c: char) -> bool {
    !c.is_alphanumeric() && c != '_'
}

fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// cxx's `include!` names a header for C++, whose digest the build script makes.
fn is_cxx_header(call: &[Token]) -> bool {
    let is_ours = |header: &str| OUR_HEADERS.iter().any(|folder| header.starts_with(folder));
    starts(call, &["!", "("]) && is_ours(at(&call[1].inner, 0))
}

fn words_until(tokens: &[Token], ends: &[&str]) -> Words {
    let tokens = tokens.iter().take_while(|t| !ends.contains(&&*t.text));
    tokens.map(|token| token.text.clone()).collect()
}

fn after_generics(tokens: &[Token]) -> &[Token] {
    let mut depth = 0;
    for index in 0..tokens.len() {
        match at(tokens, index) {
            "<" => depth += 1,
            _ if depth == 0 => return &tokens[index..],
            ">" if at(tokens, index - 1) != "-" => depth -= 1,
            _ => {}
        }
    }
    &[]
}
