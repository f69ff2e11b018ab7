//! Rust as tokens, without what cannot change a program: comments, layout and test modules.

use proc_macro2::{Delimiter, LexError, Spacing, TokenStream, TokenTree};
use xxhash_rust::xxh3::xxh3_128;

/// A word, a literal, a sign, or brackets with what they hold.
pub struct Token {
    /// For brackets, the opening one.
    pub text: String,
    pub inner: Vec<Token>,
    /// Whether it makes one operator with the next sign.
    is_joint: bool,
}

/// The tokens of a file.
pub struct File {
    pub tokens: Vec<Token>,
    /// The names in `#[cfg(test)] mod name;`.
    pub test_modules: Vec<String>,
}

impl File {
    pub fn new(text: &str) -> Result<Self, LexError> {
        let mut test_modules = Vec::new();
        let tokens = convert(text.parse()?, &mut test_modules);
        Ok(Self {
            tokens,
            test_modules,
        })
    }
}

fn convert(stream: TokenStream, test_modules: &mut Vec<String>) -> Vec<Token> {
    let mut tokens = Vec::new();
    for tree in stream {
        let is_joint = matches!(&tree, TokenTree::Punct(sign) if sign.spacing() == Spacing::Joint);
        let (text, inner) = match tree {
            TokenTree::Group(group) => {
                let bracket = match group.delimiter() {
                    Delimiter::Brace => "{",
                    Delimiter::Bracket => "[",
                    Delimiter::Parenthesis | Delimiter::None => "(",
                };
                (bracket.into(), convert(group.stream(), &mut Vec::new()))
            }
            other => (other.to_string(), Vec::new()),
        };
        tokens.push(Token {
            text,
            inner,
            is_joint,
        });
        drop_idle_end(&mut tokens, test_modules);
    }
    tokens
}

/// Removes a doc comment or a test module that the tokens end with.
fn drop_idle_end(tokens: &mut Vec<Token>, test_modules: &mut Vec<String>) {
    let is_doc = |token: &Token| token.text == "[" && starts(&token.inner, &["doc", "="]);
    let is_for_tests = |token: &Token| match &token.inner[..] {
        [cfg, only] => cfg.text == "cfg" && only.inner.len() == 1 && only.inner[0].text == "test",
        _ => false,
    };
    let idle = match &tokens[..] {
        [.., hash, doc] if hash.text == "#" && is_doc(doc) => 2,
        [.., hash, bang, doc] if hash.text == "#" && bang.text == "!" && is_doc(doc) => 3,
        [.., hash, cfg, word, name, body]
            if hash.text == "#" && word.text == "mod" && is_for_tests(cfg) =>
        {
            test_modules.extend((body.text == ";").then(|| name.text.clone()));
            5
        }
        _ => 0,
    };
    tokens.truncate(tokens.len() - idle);
}

/// The text of a token, or nothing beyond the end.
pub fn at(tokens: &[Token], index: usize) -> &str {
    tokens.get(index).map_or("", |token| &token.text)
}

pub fn starts(tokens: &[Token], texts: &[&str]) -> bool {
    (0..texts.len()).all(|index| at(tokens, index) == texts[index])
}

/// Whether any token, however deep in brackets, passes the test.
pub fn any(tokens: &[Token], test: &impl Fn(&str) -> bool) -> bool {
    let passes = |token: &Token| test(&token.text) || any(&token.inner, test);
    tokens.iter().any(passes)
}

/// Divides a file into its items. It may divide one further, but never joins two.
pub fn items(mut tokens: &[Token]) -> Vec<&[Token]> {
    let mut items = Vec::new();
    while !tokens.is_empty() {
        let is_value = is_value(bare(tokens));
        let is_end = |token: &Token| token.text == ";" || (token.text == "{" && !is_value);
        let length = match tokens.iter().position(is_end) {
            _ if starts(tokens, &["#", "!", "["]) => 3,
            Some(last) => last + 1,
            None => tokens.len(),
        };
        let item;
        (item, tokens) = tokens.split_at(length);
        items.push(item);
    }
    items
}

/// An item without its attributes and its visibility.
pub fn bare(item: &[Token]) -> &[Token] {
    match (at(item, 0), at(item, 1)) {
        ("#", "[") | ("pub", "(") => bare(&item[2..]),
        ("pub", _) => bare(&item[1..]),
        _ => item,
    }
}

/// Whether a bare item is a `const` value, and no `const fn`.
pub fn is_value(bare: &[Token]) -> bool {
    at(bare, 0) == "const" && at(bare, 2) == ":"
}

pub fn digest(tokens: &[Token]) -> u128 {
    fn write(tokens: &[Token], text: &mut String) {
        for token in tokens {
            text.push_str(&token.text);
            write(&token.inner, text);
            text.push(if token.is_joint { '\0' } else { '\n' });
        }
    }
    let mut text = String::new();
    write(tokens, &mut text);
    xxh3_128(text.as_bytes())
}
