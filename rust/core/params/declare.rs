//! The macro that turns one declaration into a typed struct and its list of parameters.

use std::time::Duration;

use super::{Kind, Value};

/// A type that a parameter can have.
#[allow(missing_docs, reason = "only the macro uses it")]
pub trait Field: Sized {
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
/// The attribute's name begins with a capital, as ns-3's do.
///
/// | Type | Limits |
/// |---|---|
/// | `bool` | none |
/// | `u8`, `u32`, `f64`, `Duration` | the least and the greatest value, as a pair |
/// | `&'static str` | a slice of the words that it may be |
#[macro_export]
#[doc(hidden)]
macro_rules! __params {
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
            /// The parameters, for `Blueprint::with_params`.
            pub fn declared() -> Vec<$crate::params::Param> {
                vec![$($crate::params::Param::new::<$type>(
                    $attribute,
                    concat!($($help),+),
                    $default,
                    $crate::params::params!(@limits $($limits)?),
                )),*]
            }

            /// The values that a node is built with.
            pub fn read(values: &$crate::params::Values) -> Self {
                Self { $($field: values.get($attribute)),* }
            }
        }
    };
    (@limits) => { () };
    (@limits $limits:expr) => { $limits };
}
