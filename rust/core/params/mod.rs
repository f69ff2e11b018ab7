//! Parameters, each declared once. ns-3 attributes, `--set` and the listings all come from here.

mod declare;
mod value;

#[doc(inline)]
pub use crate::__params as params;
#[doc(hidden)]
pub use declare::Field;
pub use value::{Kind, Value};

/// One parameter of a protocol.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Param {
    /// Its name as an ns-3 attribute, such as `EnableHello`.
    pub name: &'static str,
    /// What it means.
    pub help: &'static str,
    /// The values that it takes.
    pub kind: Kind,
    /// Its value unless set.
    pub default: Value,
}

impl Param {
    #[doc(hidden)]
    pub fn new<T: Field>(
        name: &'static str,
        help: &'static str,
        default: T,
        limits: T::Limits,
    ) -> Self {
        Self {
            name,
            help: help.trim_ascii(),
            kind: T::kind(limits),
            default: default.into_value(),
        }
    }
}

/// Why a setting was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParamError {
    /// The protocol has no parameter of that name.
    #[error("unknown attribute {name:?}; valid: {}", valid.join(", "))]
    Unknown {
        /// The name that was given.
        name: String,
        /// The names that exist.
        valid: Vec<&'static str>,
    },
    /// The text is not a value of the parameter's kind, or is out of its range.
    #[error("{name} cannot be {text:?}; valid: {valid}")]
    Invalid {
        /// The parameter.
        name: &'static str,
        /// The text that was given.
        text: String,
        /// What would be accepted.
        valid: String,
    },
}

/// A value for each of a protocol's parameters. The `read` of a [`params!`] struct takes its own.
#[derive(Clone, Debug)]
pub struct Values(Vec<(Param, Value)>);

impl Values {
    pub(crate) fn defaults(params: Vec<Param>) -> Self {
        Self(params.into_iter().map(|p| (p, p.default)).collect())
    }

    pub(crate) fn set(&mut self, name: &str, text: &str) -> Result<(), ParamError> {
        let Some((param, value)) = self.0.iter_mut().find(|(p, _)| p.name == name) else {
            return Err(ParamError::Unknown {
                name: name.to_owned(),
                valid: self.iter().map(|(name, _)| name).collect(),
            });
        };
        *value = param.kind.parse(text).ok_or_else(|| ParamError::Invalid {
            name: param.name,
            text: text.to_owned(),
            valid: param.kind.to_string(),
        })?;
        Ok(())
    }

    pub(crate) fn reset(&mut self, name: &str) {
        for (param, value) in self.0.iter_mut().filter(|(p, _)| p.name == name) {
            *value = param.default;
        }
    }

    #[doc(hidden)]
    pub fn get<T: Field>(&self, name: &str) -> T {
        let value = self.iter().find(|(n, _)| *n == name);
        value
            .and_then(|(_, value)| T::from_value(value))
            .unwrap_or_else(|| panic!("{name} is read but not declared with that type"))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&'static str, Value)> {
        self.0.iter().map(|(param, value)| (param.name, *value))
    }
}
