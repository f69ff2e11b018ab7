//! Which files count for whom. `tests/cli/resume.rs` does the same for the program's own.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use mpaodv_core::params::Param;
use mpaodv_core::registry::Share;
use mpaodv_protocols::BUILT_IN;

use super::*;

const GUEST: &str = "00000000000000000000000000000001 guest/protocol.rs\n";

fn code(blueprints: &[Blueprint], listing: &str, program: &str) -> Code {
    let registry = Registry::new(blueprints.to_vec().leak());
    Code::new(&[listing], registry, || Ok::<_, ()>(program.to_owned())).unwrap()
}

#[test]
fn a_protocol_counts_for_itself_and_for_those_that_are_built_on_it() {
    let users = |file: &str| {
        let file = format!("{OUR_PROTOCOLS}{file}");
        let uses = |blueprint: &&Blueprint| own_lines(blueprint).iter().any(|l| name(l) == file);
        let users = BUILT_IN.protocols().iter().filter(uses);
        Vec::from_iter(users.map(|blueprint| blueprint.info.name)).join(" ")
    };
    assert_eq!(users("mp_aodv/mod.rs"), "mp-aodv");
    assert_eq!(users("aodv_lr.rs"), "aodv-lr");
    assert_eq!(users("mraodv/mod.rs"), "mraodv");
    assert_eq!(users("snndmr/mod.rs"), "ndmr snndmr");
    assert_eq!(users("ranked/mod.rs"), "ea-aodv aodv-ls");
    assert_eq!(users("aodv/mod.rs"), "aodv aodv-lr aodv-br ea-aodv aodv-ls");
}

#[test]
fn none_of_our_code_is_unseen() {
    let code = code(BUILT_IN.protocols(), mpaodv_protocols::SOURCE, "");
    assert_eq!(code.whole_program, BTreeMap::new());
    assert_eq!(
        mpaodv_protocols::SOURCE.lines().find(|l| is_unseen(l)),
        None
    );
}

#[test]
fn the_layers_count_for_the_runs_that_use_them() {
    let lines = Vec::from_iter(LAYERS.iter().flat_map(|listing| listing.lines()));
    for (file, expected) in [
        ("mpaodv-core/router/base.rs", Scope::Base),
        ("mpaodv-core/parts/timers.rs", Scope::Base),
        ("mpaodv-sim/network.rs", Scope::Base),
        ("mpaodv-core/units.rs", Scope::All),
        ("mpaodv-core/dependency fastrand", Scope::All),
        ("mpaodv-core/options", Scope::All),
        ("mpaodv-measure/ledger.rs", Scope::All),
        ("mpaodv-study/scenario/draw.rs", Scope::All),
        ("mpaodv-study/input/ns2.rs", Scope::All),
        ("mpaodv-study/store/record.rs", Scope::All),
        ("mpaodv-study/results/statistics.rs", Scope::Nobody),
    ] {
        let line = lines.iter().find(|line| name(line) == file).expect(file);
        assert_eq!(scope(line), expected, "{file}");
    }
    for new in ["mpaodv-study/new.rs", "mpaodv/cpp/new.cc", "new/lib.rs"] {
        assert_eq!(scope(&format!("0 {new}")), Scope::All);
    }
}

/// What a run of ns-3's AODV uses must not come to lie in a file that counts for less.
#[test]
fn the_cpp_of_all_runs_includes_the_shim_only_to_install_and_recognise_our_protocols() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folders =
        "cpp cpp/channel cpp/classic cpp/measure cpp/scenario ns3-module/helper ns3-module/model";
    let (mut shim, mut common) = (BTreeSet::new(), String::new());
    for folder in folders.split(' ') {
        let files = fs::read_dir(root.join(folder)).unwrap().map(Result::unwrap);
        for file in files.filter(|file| file.path().is_file()) {
            let name = file.file_name().into_string().unwrap();
            match scope(&format!("0 mpaodv/{folder}/{name}")) {
                Scope::All => common += &fs::read_to_string(file.path()).unwrap(),
                _ => drop(shim.insert(name)),
            }
        }
    }
    let included = common.lines().filter_map(|line| {
        let path = line.strip_prefix("#include \"")?.split('"').next()?;
        path.rsplit('/').next().filter(|name| shim.contains(*name))
    });
    let doors = [
        "attributes.h",
        "mpaodv-helper.h",
        "mpaodv-routing-protocol.h",
    ];
    assert_eq!(BTreeSet::from_iter(included), doors.into());
}

#[test]
fn a_copy_of_a_blueprint_cannot_keep_its_digest() {
    let ours = *BUILT_IN.find("aodv").unwrap();
    let of = |blueprint, program| code(&[blueprint], "", program).protocols["aodv"].clone();
    assert_eq!(of(ours, "one"), of(ours, "two"));

    const SHARES: &[Share] = &[Share::new("a", "b", "c")];
    let mut other = ours;
    other.info.shares = SHARES;
    assert_ne!(of(other, "one"), of(ours, "one"));
    for unknown in [
        ours.with_params(Vec::<Param>::new),
        ours.with_needs(ours.needs()),
        ours.with_claims(ours.claims()),
        ours.with_layouts(&[]),
        ours.with_source(""),
        ours.with_source("version 2"),
        ours.with_source("unseen guest/a.rs uses env!"),
    ] {
        assert_ne!(of(unknown, "one"), of(unknown, "two"));
    }
}

#[test]
fn a_guest_depends_on_our_protocols_and_ns3_on_no_guest() {
    let guest = [BUILT_IN.find("aodv").unwrap().with_source(GUEST)];
    let parent = |digest: u8| format!("{digest:032x} {OUR_PROTOCOLS}aodv/mod.rs");
    let (old, new) = (code(&guest, &parent(1), "a"), code(&guest, &parent(2), "b"));
    assert_ne!(old.protocols["aodv"], new.protocols["aodv"]);
    assert_eq!(old.protocols["ns3-aodv"], new.protocols["ns3-aodv"]);
    assert!(old == code(&guest, &parent(1), "b"));
}
