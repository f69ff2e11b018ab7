//! The model checker and the property tests: `cargo test --no-default-features --features checker`.

mpaodv::sim::checker_tests!(my_protocol::PROTOCOLS);
