//! Our protocols under the model checker and the property tests.

mpaodv::sim::checker_tests!(mpaodv::registry::protocols());
