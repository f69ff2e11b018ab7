//! Runs the benchmarks of `rust/benchmark.rs`, which need what the crate keeps private.

use mpaodv as _;

fn main() {
    divan::main();
}
