//! The protocols in `examples/protocols` and the tests of the crate that `mpaodv new` writes, as
//! they stand here. `scripts/check-tutorial` builds that crate whole.

// The template's macro must not ask this of a user.
#![forbid(unsafe_code)]

extern crate self as my_protocol;

#[path = "../examples/protocols/gossip.rs"]
mod gossip;
#[path = "../examples/protocols/max_min.rs"]
mod max_min;

#[path = "../rust/cli/new/template/tests/conformance.rs"]
mod conformance;
#[path = "../rust/cli/new/template/tests/rules.rs"]
mod rules;
#[path = "../rust/cli/new/template/src/lib.rs"]
mod template;

const PROTOCOLS: &[mpaodv::registry::Blueprint] = &[
    template::PROTOCOLS[0],
    gossip::BLUEPRINT,
    max_min::BLUEPRINT,
];
