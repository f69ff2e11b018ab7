//! Compiles the C++ that the chosen features need.

#[cfg(feature = "ns3")]
#[path = "rust/build/ns3.rs"]
mod ns3;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "ns3")]
    if let Err(error) = ns3::build(glue("routing"), glue("scenario")) {
        for line in error.to_string().lines() {
            println!("cargo::error={line}");
        }
    }
    #[cfg(all(feature = "bridge", not(feature = "ns3")))]
    glue("routing").std("c++17").compile("bridge");
}

/// Generates the C++ side of one file of `rust/bridge`.
#[cfg(feature = "bridge")]
fn glue(name: &str) -> cc::Build {
    let source = format!("rust/bridge/{name}.rs");
    println!("cargo::rerun-if-changed={source}");
    cxx_build::bridge(source)
}
