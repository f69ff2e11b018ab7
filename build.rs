//! Compiles the C++ that the chosen features need.

#[cfg(feature = "ns3")]
#[path = "rust/build/listing.rs"]
mod listing;
#[cfg(feature = "ns3")]
#[path = "rust/build/ns3.rs"]
mod ns3;

/// The files of `rust/bridge` that the ns-3 module needs.
#[cfg(feature = "bridge")]
const MODULE: [&str; 3] = ["routing", "measure", "space"];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "ns3")]
    if let Err(error) = ns3::build(glue(&MODULE), glue(&["scenario"])) {
        for line in error.to_string().lines() {
            println!("cargo::error={line}");
        }
    }
    #[cfg(all(feature = "bridge", not(feature = "ns3")))]
    glue(&MODULE).std("c++17").compile("bridge");
    #[cfg(feature = "bridge")]
    unlink_crate();
}

/// cxx links back to this folder, which usually holds the link. ns-3's `ns3` script and its Python
/// package follow links as they search a tree, and would never get out of that cycle.
#[cfg(feature = "bridge")]
fn unlink_crate() {
    let out = std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("set by Cargo"));
    let link = out.join("cxxbridge/crate/mpaodv");
    if link.is_symlink() {
        std::fs::remove_file(link).expect("the build may write to OUT_DIR");
    }
}

/// Generates the C++ side of some files of `rust/bridge`.
#[cfg(feature = "bridge")]
fn glue(names: &[&str]) -> cc::Build {
    let sources = names.iter().map(|name| format!("rust/bridge/{name}.rs"));
    cxx_build::bridges(sources)
}
