//! What the targets in `fuzz/` run. Each takes any bytes, and panics only if it finds a fault.
//! `docs/verification.md` lists what they assert.

#[cfg(feature = "_study")]
mod files;
mod routers;
mod script;
mod station;
#[cfg(test)]
mod tests;
mod wire;

#[cfg(feature = "_study")]
pub use files::{study, traces};
pub use routers::routers;
pub use wire::wire;
