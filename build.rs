//! Compiles the C++ that the chosen features need.

#[cfg(feature = "ns3")]
#[path = "rust/build/ns3.rs"]
mod ns3;

/// The files of `rust/bridge` that the ns-3 module needs.
#[cfg(feature = "bridge")]
const MODULE: [&str; 2] = ["routing", "measure"];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The fuzzed parsers call no C++, and the linker drops the code that does.
    #[cfg(feature = "ns3")]
    if std::env::var_os("CARGO_CFG_FUZZING").is_some() {
        println!("cargo::rustc-env=NS3_VERSION=none");
        return;
    }
    #[cfg(feature = "ns3")]
    if let Err(error) = ns3::build(glue(&MODULE), glue(&["scenario"])) {
        for line in error.to_string().lines() {
            println!("cargo::error={line}");
        }
    }
    #[cfg(all(feature = "bridge", not(feature = "ns3")))]
    glue(&MODULE).std("c++17").compile("bridge");
}

/// Generates the C++ side of some files of `rust/bridge`.
#[cfg(feature = "bridge")]
fn glue(names: &[&str]) -> cc::Build {
    let sources = names.iter().map(|name| format!("rust/bridge/{name}.rs"));
    cxx_build::bridges(sources)
}
