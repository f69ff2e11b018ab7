//! The part of `build.rs` that compiles the shim and the scenario against an ns-3.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use crate::listing::Listing;

const PUBLIC: [&str; 2] = ["ns3-module/model", "ns3-module/helper"];
const MODULE_HEADER: &str = "mpaodv-module.h";
const FACTS: [&str; 6] = ["version", "std", "include", "lib", "defines", "libraries"];

/// Adds our sources to the glue of each bridge and links the result. `scripts/link-module` and
/// `scripts/install` take `libshim.a`, `include/`, `version` and `ns3/` from `OUT_DIR`.
pub fn build(mut shim: cc::Build, mut scenario: cc::Build) -> io::Result<()> {
    for variable in ["NS3_DIR", "PKG_CONFIG_PATH", "PKG_CONFIG_LIBDIR"] {
        println!("cargo::rerun-if-env-changed={variable}");
    }
    for path in ["scripts/find-ns3", "cpp"].iter().chain(&PUBLIC) {
        println!("cargo::rerun-if-changed={path}");
    }
    println!("cargo::rustc-env=NS3_VERSION={}", find("version")?);

    let out = PathBuf::from(env::var_os("OUT_DIR").expect("set by Cargo"));
    record(&out)?;
    let include = out.join("include");
    stage_headers(&include.join("ns3"))?;
    // Naming the compiler's own folder would upset the order in which it searches.
    let system = Some(find("include")?).filter(|folder| folder != "/usr/include");
    for build in [&mut shim, &mut scenario] {
        build
            .std(&find("std")?)
            .includes([Path::new("cpp"), &include])
            .flags(system.iter().map(|folder| format!("-isystem{folder}")))
            .flags(["-Wall", "-Wextra", "-Wno-unused-parameter"])
            .define("NS3_LOG_ENABLE", None)
            .define("NS3_ASSERT_ENABLE", None)
            // Keeps both archives out of the static library, and so the scenario out of the module.
            .link_lib_modifier("-bundle");
    }
    let listing = Listing::new([&["cpp"][..], &PUBLIC].concat(), [&shim, &scenario])?;
    // Clippy links nothing, and the C++ would take it minutes.
    if cfg!(clippy) {
        return listing.publish();
    }
    scenario
        .files(files(&["cpp/scenario"], "cc")?)
        .compile("scenario");
    shim.files(files(
        &["cpp", "cpp/channel", "cpp/classic", "cpp/measure"],
        "cc",
    )?)
    .files(files(&PUBLIC, "cc")?)
    // Nothing refers to the static initialisers that register the TypeIds.
    .link_lib_modifier("+whole-archive")
    .compile("shim");
    listing.publish()?;

    let folder = find("lib")?;
    println!("cargo::rustc-link-search=native={folder}");
    println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    // A dependent crate does not inherit that argument, and reads DEP_MPAODV_NS3_LIB instead.
    println!("cargo::metadata=NS3_LIB={folder}");
    for library in find("libraries")?.split_whitespace() {
        println!("cargo::rustc-link-lib={library}");
    }
    Ok(())
}

/// Keeps what the C++ is compiled against, so that it is never linked or installed with another.
fn record(out: &Path) -> io::Result<()> {
    fs::create_dir_all(out.join("ns3"))?;
    for fact in FACTS {
        fs::write(out.join("ns3").join(fact), find(fact)?)?;
    }
    fs::write(out.join("version"), env!("CARGO_PKG_VERSION"))
}

/// Asks for one fact about the ns-3 in use.
fn find(fact: &str) -> io::Result<String> {
    let output = Command::new("sh")
        .args(["scripts/find-ns3", fact])
        .output()?;
    if !output.status.success() {
        return Err(io::Error::other(String::from_utf8_lossy(&output.stderr)));
    }
    Ok(String::from_utf8_lossy(&output.stdout)
        .trim_end()
        .to_owned())
}

/// Gathers the public headers in one folder, as ns-3's own build does.
fn stage_headers(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for old in files(&[folder], "h")?.iter().filter(|old| old.is_symlink()) {
        fs::remove_file(old)?;
    }
    let mut includes = String::new();
    for header in files(&PUBLIC, "h")? {
        let name = header.file_name().expect("a listed file has a name");
        std::os::unix::fs::symlink(header.canonicalize()?, folder.join(name))?;
        writeln!(includes, "#include \"ns3/{}\"", name.display()).expect("a String grows");
    }
    let text = format!("#ifndef NS3_MODULE_MPAODV\n#define NS3_MODULE_MPAODV\n{includes}#endif\n");
    let module = folder.join(MODULE_HEADER);
    // A needless write would have make recompile every test.
    if fs::read_to_string(&module).is_ok_and(|old| old == text) {
        return Ok(());
    }
    fs::write(module, text)
}

/// Lists the files with an extension, in a fixed order.
fn files(folders: &[impl AsRef<Path>], extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for folder in folders {
        for entry in fs::read_dir(folder)? {
            files.push(entry?.path());
        }
    }
    files.retain(|file| file.extension().is_some_and(|found| found == extension));
    files.sort();
    Ok(files)
}
