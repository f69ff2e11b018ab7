//! The macro that turns one declaration into a typed struct and its list of parameters.

use std::time::Duration;

use super::{Kind, Value};

/// A type that a parameter can have.
pub(crate) trait Field: Sized {
    /// What narrows the type: inclusive bounds, a list of words, or nothing.
    type Limits;

    fn kind(limits: Self::Limits) -> Kind;
    fn into_value(self) -> Value;
    fn from_value(value: Value) -> Option<Self>;
}

macro_rules! field {
    ($type:ty, $variant:ident, $limits:pat => $kind:expr, $limits_type:ty) => {
        impl Field for $type {
            type Limits = $limits_type;

            fn kind($limits: Self::Limits) -> Kind {
                $kind
            }

            fn into_value(self) -> Value {
                Value::$variant(self.into())
            }

            fn from_value(value: Value) -> Option<Self> {
                match value {
                    Value::$variant(inner) => inner.try_into().ok(),
                    _ => None,
                }
            }
        }
    };
}

field!(bool, Bool, () => Kind::Bool, ());
field!(u8, Integer, (min, max) => Kind::Integer(min.into(), max.into()), (u8, u8));
field!(u32, Integer, (min, max) => Kind::Integer(min, max), (u32, u32));
field!(f64, Real, (min, max) => Kind::Real(min, max), (f64, f64));
field!(Duration, Time, (min, max) => Kind::Time(min, max), (Duration, Duration));
field!(&'static str, Choice, words => Kind::Choice(words), &'static [&'static str]);

/// Declares a struct of parameters, with `declared()` to list them and `read()` to fill it.
///
/// A field reads `name as "Attribute": Type = default, limits;`. Its doc comment is its help.
macro_rules! params {
    (
        $(#[$meta:meta])*
        $visibility:vis struct $name:ident {
            $(
                $(#[doc = $help:literal])+
                $field:ident as $attribute:literal: $type:ty = $default:expr $(, $limits:expr)?;
            )*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug)]
        $visibility struct $name {
            $($(#[doc = $help])+ pub $field: $type,)*
        }

        impl $name {
            pub fn declared() -> Vec<$crate::params::Param> {
                vec![$($crate::params::Param {
                    name: $attribute,
                    help: concat!($($help),+).trim_ascii(),
                    kind: <$type as $crate::params::Field>::kind(
                        $crate::params::params!(@limits $($limits)?)
                    ),
                    default: <$type as $crate::params::Field>::into_value($default),
                }),*]
            }

            pub fn read(values: &$crate::params::Values) -> Self {
                Self { $($field: values.get($attribute)),* }
            }
        }
    };
    (@limits) => { () };
    (@limits $limits:expr) => { $limits };
}
pub(crate) use params;
