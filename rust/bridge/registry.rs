//! The protocols that ns-3 is offered. Its TypeIds are global, so this list is too.

use std::sync::OnceLock;

use crate::registry::{BUILT_IN, Registry};

static OFFERED: OnceLock<Registry> = OnceLock::new();

/// Offers ns-3 more than the built-in protocols. It gives those a TypeId when it first misses one.
#[cfg_attr(not(feature = "ns3"), expect(dead_code))]
pub(crate) fn offer(registry: Registry) {
    let first = OFFERED.set(registry);
    first.expect("a process offers its protocols once");
}

pub(crate) fn offered() -> Registry {
    OFFERED.get().copied().unwrap_or(BUILT_IN)
}
