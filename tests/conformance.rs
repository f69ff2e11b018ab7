//! What every protocol must do, asked of ours as a user asks it of their own.

mpaodv::sim::conformance_tests!(mpaodv::registry::protocols());
