//! A protocol that can be run, and the values that it is run with.

use super::{Claims, Info};
use crate::params::{Param, ParamError, Value, Values};
use crate::router::{Config, Needs, Protocol, classic};
use crate::wire::Layout;

/// Makes one node's protocol from the common parameters and the values of its own.
type Build = fn(&Config, &Values) -> Box<dyn Protocol>;

/// All that is needed to offer a protocol: in memory, in the program and in ns-3.
#[derive(Clone, Copy, Debug)]
pub struct Blueprint {
    /// Its name, source and the like.
    pub info: Info,
    pub(crate) build: Build,
    pub(crate) layouts: &'static [Layout],
    params: fn() -> Vec<Param>,
    classic: &'static [(&'static str, &'static str)],
    needs: Needs,
    needs_if: Option<(&'static str, Needs)>,
    claims: Claims,
    source: Option<&'static str>,
}

impl Blueprint {
    /// A protocol with no parameters, needs or claims of its own. `build` is called for each node.
    pub const fn new(info: Info, build: Build) -> Self {
        Self {
            info,
            build,
            layouts: &[],
            params: Vec::new,
            classic: &[],
            needs: Needs::NOTHING,
            needs_if: None,
            claims: Claims::NONE,
            source: None,
        }
    }

    /// Makes one node's protocol, for another protocol that wraps this one.
    pub fn build(&self, config: &Config, values: &Values) -> Box<dyn Protocol> {
        (self.build)(config, values)
    }

    /// Puts such a wrapper in the protocol's place, and keeps its parameters, needs and claims.
    #[must_use]
    pub const fn with_build(self, build: Build) -> Self {
        Self {
            build,
            ..self.changed()
        }
    }

    /// Gives it parameters beyond those of [`Config`], as [`params!`](crate::params::params)
    /// declares them.
    #[must_use]
    pub const fn with_params(self, params: fn() -> Vec<Param>) -> Self {
        Self {
            params,
            ..self.changed()
        }
    }

    /// Names the values that some of its own parameters take with `Base` set to `classic`.
    #[must_use]
    pub const fn with_classic(self, classic: &'static [(&'static str, &'static str)]) -> Self {
        Self {
            classic,
            ..self.changed()
        }
    }

    /// Says what it needs of the base and the host.
    #[must_use]
    pub const fn with_needs(self, needs: Needs) -> Self {
        Self {
            needs,
            ..self.changed()
        }
    }

    /// Says what more it needs while one of its boolean parameters is true.
    #[must_use]
    pub const fn with_needs_if(self, parameter: &'static str, needs: Needs) -> Self {
        Self {
            needs_if: Some((parameter, needs)),
            ..self.changed()
        }
    }

    pub(crate) fn needs_with(&self, values: &Values) -> Needs {
        match self.needs_if {
            Some((parameter, more)) if values.get(parameter) => self.needs.and(more),
            _ => self.needs,
        }
    }

    /// Says what holds of its routes.
    #[must_use]
    pub const fn with_claims(self, claims: Claims) -> Self {
        Self {
            claims,
            ..self.changed()
        }
    }

    /// Has ns-3's traces print its messages and extensions as fields, and not as bytes.
    #[must_use]
    pub const fn with_layouts(self, layouts: &'static [Layout]) -> Self {
        Self {
            layouts,
            ..self.changed()
        }
    }

    /// Says which code it is made of, so that a study repeats its runs only when that code has
    /// changed. Without this, any change to the program repeats them.
    ///
    /// Pass it [`source!()`](super::source), and call it last: every other `with_` method undoes it.
    #[must_use]
    pub const fn with_source(self, source: &'static str) -> Self {
        Self {
            source: Some(source),
            ..self
        }
    }

    /// Every other `with_` method starts from this, since its caller may be outside the source.
    const fn changed(self) -> Self {
        Self {
            source: None,
            ..self
        }
    }

    /// What [`with_source`](Self::with_source) was given.
    #[doc(hidden)]
    pub const fn source(&self) -> Option<&'static str> {
        self.source
    }

    /// What it needs of the base and the host.
    pub const fn needs(&self) -> Needs {
        self.needs
    }

    /// What it says of its routes.
    pub const fn claims(&self) -> Claims {
        self.claims
    }

    /// Its parameters: first its own, then those that all protocols have.
    pub fn params(&self) -> Vec<Param> {
        [(self.params)(), Config::declared()].concat()
    }

    /// The protocol with every parameter at its default.
    pub fn settings(&'static self) -> Settings {
        Settings {
            protocol: self,
            values: Values::defaults(self.params()),
            given: Vec::new(),
        }
    }
}

/// A protocol with a value for each of its parameters.
#[derive(Clone, Debug)]
pub struct Settings {
    protocol: &'static Blueprint,
    pub(crate) values: Values,
    /// The parameters that were set, which `Base` leaves alone.
    given: Vec<String>,
}

impl Settings {
    /// The protocol that these are for.
    pub const fn protocol(&self) -> &'static Blueprint {
        self.protocol
    }

    /// Sets a parameter from text, such as `false`, `35` or `40ms`.
    ///
    /// # Errors
    /// If there is no such parameter, or it cannot take that value.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), ParamError> {
        self.values.set(name, text)?;
        self.given.push(name.to_owned());
        if name == classic::BASE {
            self.follow_base()?;
        }
        Ok(())
    }

    fn follow_base(&mut self) -> Result<(), ParamError> {
        let is_classic = self.values.get::<&str>(classic::BASE) == classic::CLASSIC;
        let needs_hellos = self.protocol.needs.has(Needs::CONSTANT_HELLOS);
        let hellos = (!needs_hellos).then_some(&classic::NO_HELLOS);
        for (name, text) in classic::VALUES
            .iter()
            .chain(hellos)
            .chain(self.protocol.classic)
        {
            if self.given.iter().any(|given| given == name) {
                continue;
            }
            match is_classic {
                true => self.values.set(name, text)?,
                false => self.values.reset(name),
            }
        }
        Ok(())
    }

    /// Checks the values against each other.
    ///
    /// # Errors
    /// If one of them makes no sense beside another.
    pub fn check(&self) -> Result<(), ParamError> {
        Config::new(&self.values).map(drop)
    }

    /// Each parameter's name and value.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, Value)> {
        self.values.iter()
    }
}
