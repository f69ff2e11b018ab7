//! Digests of source code, by which a study tells whether a stored result is still good. They are
//! macros because a macro is evaluated again whenever its crate is compiled.
//!
//! Each gives a *listing*: a line for each file, dependency and set of options, with its digest,
//! a space and its name. For what cannot be seen from here, the word `unseen` stands in place of
//! the digest. No line depends on where the crate lies.

mod compiler;
mod facts;
mod sources;
#[cfg(test)]
mod tests;
mod tokens;

use std::sync::LazyLock;
use std::{env, io};

use proc_macro::{Literal, Span, TokenStream, TokenTree};

use compiler::Invocation;
use sources::Sources;

/// Identifies the code of a protocol, for `Blueprint::with_source`.
///
/// It covers the crate's dependencies, the compiler's options, and all of its source but other
/// protocols that this one does not name. Comments, layout and test modules do not count.
/// It must stand in a `const` of the type `Blueprint`, at the top level of a file.
#[proc_macro]
pub fn source(_: TokenStream) -> TokenStream {
    let file = Span::call_site().local_file();
    let file = file.and_then(|file| file.canonicalize().ok());
    listing(|sources| sources.of_protocol(&file.unwrap_or_default()))
}

/// Identifies all the code of the crate that it stands in.
#[proc_macro]
pub fn whole_crate(_: TokenStream) -> TokenStream {
    listing(Sources::of_all)
}

fn listing(choose: impl FnOnce(&Sources) -> Vec<Line>) -> TokenStream {
    // The compiler runs once for each crate.
    static CRATE: LazyLock<io::Result<(Sources, Vec<Line>)>> = LazyLock::new(|| {
        let arguments = env::args_os().map(|word| word.to_string_lossy().into_owned());
        let invocation = Invocation::new(arguments)?;
        let is_guest = !compiler::is_ours(&env::var("CARGO_CRATE_NAME").unwrap_or_default());
        let sources = Sources::read(&invocation.root, compiler::start(), is_guest)?;
        Ok((sources, invocation.lines()))
    });
    let lines = match &*CRATE {
        Ok((sources, others)) => [choose(sources), others.clone()].concat(),
        Err(error) => vec![Line::Unseen(format!("* cannot be read: {error}"))],
    };
    let package = env::var("CARGO_PKG_NAME").unwrap_or_default();
    let text = |line: &Line| match line {
        Line::Seen(name, digest) => format!("{digest:032x} {package}/{name}\n"),
        Line::Unseen(cause) => format!("unseen {package}/{}\n", cause.replace('\n', " ")),
    };
    let text: String = lines.iter().map(text).collect();
    TokenTree::from(Literal::string(&text)).into()
}

/// A line of a listing.
#[derive(Clone, Debug, PartialEq)]
enum Line {
    /// A name and a digest.
    Seen(String, u128),
    /// A name, and then why no digest can stand for it.
    Unseen(String),
}
