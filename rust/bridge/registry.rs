//! The protocols that ns-3 is offered. Its TypeIds are global, so this list is too.

use std::sync::OnceLock;

use crate::registry::{BUILT_IN, Blueprint, Registry};

static OFFERED: OnceLock<Registry> = OnceLock::new();

/// Puts a crate's protocols in the `libns3-mpaodv.so` that `cargo run --release -- install` makes.
///
/// Write it once, in the crate's `lib.rs`. A script then picks a protocol with
/// `MpAodvFamilyHelper("my-protocol")`, and sets its attributes as it does those of any other.
///
/// ```
/// # use mpaodv::registry::Blueprint;
/// pub const PROTOCOLS: &[Blueprint] = &[/* yours */];
///
/// mpaodv::ns3_library!(PROTOCOLS);
/// ```
#[macro_export]
macro_rules! ns3_library {
    ($protocols:expr) => {
        const _: () = {
            // scripts/link-module has this run as the library is loaded. A program never runs it.
            #[unsafe(no_mangle)]
            extern "C" fn mpaodv_offer_protocols() {
                $crate::offer_at_load($protocols);
            }
        };
    };
}

/// Offers a crate's protocols, or ends the script with the reason why it cannot.
pub fn offer_at_load(protocols: &[Blueprint]) {
    match BUILT_IN.with(protocols) {
        Ok(registry) => offer(registry),
        Err(error) => {
            eprintln!("mpaodv: {error}");
            std::process::abort()
        }
    }
}

/// Offers ns-3 more than the built-in protocols. It gives those a TypeId when it first misses one.
pub(crate) fn offer(registry: Registry) {
    let first = OFFERED.set(registry);
    first.expect("a process offers its protocols once");
}

pub(crate) fn offered() -> Registry {
    OFFERED.get().copied().unwrap_or(BUILT_IN)
}
