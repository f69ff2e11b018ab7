//! The name of a new protocol, which is also that of a package, a library and a `TypeId`.

use std::path::Path;

use super::source::Source;
use crate::cli::Error;
use crate::registry::{BUILT_IN, Blueprint, Info};

const LONGEST: usize = 64;

/// Rust's keywords and own crates, and the folders that Cargo makes beside a program.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield alloc core proc_macro std test build deps examples incremental";

pub struct Name {
    /// Such as `my-protocol`.
    protocol: &'static str,
    /// Such as `my_protocol`.
    library: String,
    /// Such as `MyProtocol`.
    type_name: &'static str,
}

impl Name {
    /// The last part of a folder's path, if it can name all of those.
    pub fn of(folder: &Path, source: &Source) -> Result<Self, Error> {
        let name = folder.file_name().unwrap_or(folder.as_os_str());
        let name = name.to_string_lossy().into_owned();
        let refuse = |why: &str| Error::Usage(format!("{name:?} cannot name a protocol: {why}"));

        let words = || name.split(['-', '_']);
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit();
        if !name.starts_with(char::is_alphabetic)
            || words().any(|word| word.is_empty() || !word.chars().all(is_plain))
        {
            return Err(refuse(
                "begin with a letter, and join words of a-z and 0-9 with - or _, as in my-protocol",
            ));
        }
        if name.len() > LONGEST {
            return Err(refuse(&format!("it has more than {LONGEST} characters")));
        }
        let library = name.replace('-', "_");
        if RESERVED.split(' ').any(|word| word == library) {
            return Err(refuse("Rust or Cargo keeps that word for itself"));
        }
        if source.packages().any(|p| p.replace('-', "_") == library) {
            return Err(refuse("mpaodv is built from a package of that name"));
        }

        let capitalised = words().map(|word| word[..1].to_uppercase() + &word[1..]);
        let type_name = &*capitalised.collect::<String>().leak();
        let protocol = &*name.clone().leak();
        let info = Info::new(protocol, type_name, "");
        let offered = BUILT_IN.with(&[Blueprint::new(info, |_, _| unreachable!("never run"))]);
        offered.map_err(|error| refuse(&error.to_string()))?;
        Ok(Self {
            protocol,
            library,
            type_name,
        })
    }

    /// Puts it in place of the template's name, and of that of the example which is its protocol.
    pub fn fill(&self, text: &str) -> String {
        // In this order, no replacement can make the text that a later one looks for.
        text.replace("\"strongest\"", "\"my-protocol\"")
            .replace("\"Strongest\"", "\"MyProtocol\"")
            .replace("my_protocol", &self.library)
            .replace("MyProtocol", self.type_name)
            .replace("my-protocol", self.protocol)
    }
}
