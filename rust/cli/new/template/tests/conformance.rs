//! What every protocol must do.

mpaodv::sim::conformance_tests!(my_protocol::PROTOCOLS);
