//! The rules, on small crates.

use std::collections::BTreeSet;
use std::fs;
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

use super::{Invocation, Line, Sources};

const BLUEPRINT: &str = "pub const B: Blueprint = Blueprint::new(INFO, f).with_source(source!());";
const ROOT: &str = "mod a; mod b; mod c; pub const ALL: &[Blueprint] = &[a::B, b::B];";

/// Later files replace earlier ones.
fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text.replace("BLUEPRINT", BLUEPRINT)).unwrap();
    }
    folder
}

/// The listing of the protocol in `a.rs`, in a crate that has these files besides the usual ones.
fn listing(files: &[(&str, &str)]) -> Vec<Line> {
    listing_in(files, false)
}

fn listing_in(files: &[(&str, &str)], is_guest: bool) -> Vec<Line> {
    let usual = [
        ("lib.rs", ROOT),
        ("a.rs", "BLUEPRINT"),
        ("b.rs", "pub struct B; impl B {} impl<T> From<T> for B {}"),
        ("c.rs", "pub struct C;"),
    ];
    let folder = folder(&[&usual, files].concat());
    let folder = folder.path().canonicalize().unwrap();
    let sources = Sources::read(&folder.join("lib.rs"), None, is_guest).unwrap();
    sources.of_protocol(&folder.join("a.rs"))
}

/// The files that count for it, or `unseen`.
fn counted(files: &[(&str, &str)]) -> String {
    let name = |line| match line {
        Line::Seen(name, _) => Some(name),
        Line::Unseen(_) => None,
    };
    let names: Option<BTreeSet<_>> = listing(files).into_iter().map(name).collect();
    names.map_or("unseen".into(), |names| Vec::from_iter(names).join(" "))
}

#[test]
fn tokens_count_and_comments_tests_and_other_protocols_do_not() {
    let with = |text| listing(&[("a.rs", text)]);
    let plain = with("BLUEPRINT fn f() { (a && b, 1) }");
    for same in [
        "//! A.\nBLUEPRINT\n/// F.\nfn f() {\n  (a && b, 1) // One.\n}",
        "BLUEPRINT fn f() { (a && b, 1) } #[cfg(test)] mod tests { static X: &str = env!(\"X\"); }",
    ] {
        assert_eq!(with(same), plain, "{same}");
    }
    for other in [
        "BLUEPRINT fn f() { (a && b, 2) }",
        "BLUEPRINT fn f() { (a & &b, 1) }",
        "BLUEPRINT fn f() { (a && b), 1 }",
        "BLUEPRINT fn f() { (a && b, 1) } #[cfg(not(test))] mod real {}",
    ] {
        assert_ne!(with(other), plain, "{other}");
    }
    let longer = "mod a; mod b; mod c; mod d; const ALL: &[Blueprint] = &[d::B, a::B];
        #[cfg(feature = \"ns3\")] mpaodv::ns3_library!(ALL); fn main() { run(ALL) }";
    let more = [("lib.rs", longer), ("d.rs", "BLUEPRINT"), ("b.rs", "")];
    assert_eq!(listing(&more), listing(&[]));
}

#[test]
fn a_protocol_has_its_folder_and_what_it_names_however_indirectly() {
    assert_eq!(counted(&[]), "a.rs lib.rs");
    let a = ("a.rs", "BLUEPRINT #[cfg(test)] mod tests;");
    let folder = [a, ("a/x/new.rs", ""), ("a/tests.rs", "use crate::b;")];
    assert_eq!(counted(&folder), "a.rs a/x/new.rs lib.rs");

    for names_b in [
        "BLUEPRINT use super::b as other;",
        "BLUEPRINT fn f() { crate::r#b::f() }",
        "BLUEPRINT fn f() { format!(\"{b}\") }",
        "BLUEPRINT #[serde(with = \"crate::b\")] struct A;",
    ] {
        let files = [("a.rs", names_b), ("b.rs", "pub use super::c::*;")];
        assert_eq!(counted(&files), "a.rs b.rs c.rs lib.rs", "{names_b}");
    }
    for root in ["const K: u8 = c::K;", "fn K() { c::f() }", "use c::K;"] {
        let root = format!("{ROOT} {root}");
        let files = [("lib.rs", &*root), ("a.rs", "BLUEPRINT use crate::K;")];
        assert_eq!(counted(&files), "a.rs c.rs lib.rs", "{root}");
    }
    let with = |root| listing(&[("lib.rs", root), ("a.rs", "BLUEPRINT use crate::K;")]);
    assert_ne!(
        with("const K: u8 = {1} + 1;"),
        with("const K: u8 = {1} + 2;")
    );
    assert_ne!(with("mod a;"), with("#[cfg(feature = \"x\")] mod a;"));
}

#[test]
fn a_module_that_can_reach_in_counts_unnamed() {
    for b in [
        "impl crate::a::A { fn f() {} }",
        "struct B; fn f() { unsafe impl Send for A {} }",
        "trait Mine {} impl<T: Mine + Fn() -> u8> Theirs for T {}",
        "struct B; impl A where B: Sized {}",
        "type Alias = crate::a::A; impl Alias {}",
        "struct Params; mod inner { use crate::a::Params; impl Params {} }",
        "#[macro_export] macro_rules! m { () => {} }",
        "#[global_allocator] static A: Fast = Fast;",
        "derive_more!(crate::a::A);",
    ] {
        let files = [("a.rs", "BLUEPRINT struct A; struct Params;"), ("b.rs", b)];
        let counted = counted(&files);
        assert!(counted.contains("b.rs") || counted == "unseen", "{b}");
    }
    let harmless =
        "struct B; type Node = Member<B>; impl Node { fn f(_: impl Fn()) {} } params! {}";
    assert_eq!(counted(&[("b.rs", harmless)]), "a.rs lib.rs");
}

#[test]
fn in_a_users_crate_all_counts_but_other_protocols_and_programs() {
    let with = |file| listing_in(&[("b.rs", "BLUEPRINT"), file], true);
    let plain = with(("b.rs", "BLUEPRINT"));
    let longer = "mod a; mod b; mod c; pub const ALL: &[Blueprint] = &[b::B, a::B];";
    for same in [
        ("b.rs", "BLUEPRINT fn f() {}"),
        ("lib.rs", longer),
        ("main.rs", "fn main() {}"),
        ("a.rs~", "fn f() {}"),
    ] {
        assert_eq!(with(same), plain, "{same:?}");
    }
    let constant = format!("{ROOT} const K: u8 = 1;");
    for other in [
        ("c.rs", "pub struct C; fn f() { make_impl!(); }"),
        ("weights.csv", "1,2"),
        ("lib.rs", &constant),
    ] {
        assert_ne!(with(other), plain, "{other:?}");
    }
}

#[test]
fn what_cannot_be_seen_is_said_to_be_so() {
    for file in [
        ("a.rs", "BLUEPRINT const T: &str = include_str!(\"table\");"),
        ("a.rs", "BLUEPRINT const T: &str = option_env!(\"T\");"),
        (
            "a.rs",
            "BLUEPRINT pub static KNOB: AtomicU8 = AtomicU8::new(0);",
        ),
        ("a.rs", "BLUEPRINT unsafe extern \"C\" { fn f(); }"),
        (
            "b.rs",
            "include!(concat!(env!(\"OUT_DIR\"), \"/made.rs\"));",
        ),
        ("b.rs", "include!(\"made.h\");"),
        ("b.rs", "#[cfg_attr(unix, path = \"../x.rs\")] mod x;"),
        (
            "a.rs",
            "const fn make(f: Build) -> Blueprint { new(f).with_source(source!()) }",
        ),
        (
            "a.rs",
            "const MAKE: fn(Build) -> Blueprint = |f| new(f).with_source(source!());",
        ),
        ("a.rs", "impl<M> Ranked<M> { BLUEPRINT }"),
        ("a.rs", "pub const SOURCE: &str = source!();"),
        (
            "a.rs",
            "pub const B: Blueprint = new(f).with_source(renamed!());",
        ),
    ] {
        assert_eq!(counted(&[file]), "unseen", "{}", file.1);
    }
    let elsewhere = ("b.rs", "static T: &'static str = include_str!(\"table\");");
    assert_eq!(counted(&[elsewhere]), "a.rs lib.rs");
}

#[test]
fn a_file_that_changed_since_the_compiler_began_is_not_trusted() {
    let folder = folder(&[("lib.rs", "")]);
    let start = SystemTime::now() - Duration::from_secs(30);
    assert!(Sources::read(&folder.path().join("lib.rs"), Some(start), false).is_err());
}

#[test]
fn options_and_published_dependencies_count_wherever_they_lie() {
    let lines = |more: &str| {
        let published = "x: /a\\ b/registry/src/index/dice-1.0.0/src/lib.rs /else.rs";
        let folder = folder(&[
            ("dice-01.d", published),
            ("libdice-01.rlib", ""),
            ("dice-02.d", published),
            ("libdice-02.rlib", ""),
            ("mine-03.d", "x: /home/mine/src/lib.rs"),
            ("libmine-03.rlib", ""),
            ("libmine-03.rmeta", ""),
            ("patched-04.d", published),
            ("libpatched-04.rlib", "it needs mine-03"),
        ]);
        let command = "rustc src/lib.rs -C incremental=@ -L dependency=@ --out-dir @ \
                       --extern mpaodv=@/libmpaodv-05.rlib";
        let words = command.split_whitespace().chain(more.split_whitespace());
        let words = words.map(|word| word.replace('@', folder.path().to_str().unwrap()));
        Invocation::new(words).unwrap().lines()
    };
    let is_seen = |lines: &[Line]| lines.iter().all(|line| matches!(line, Line::Seen(..)));
    let usual = "-C opt-level=3 --extern dice=@/libdice-01.rlib";
    assert_eq!(lines(usual), lines(usual));
    assert!(is_seen(&lines(usual)));
    for other in [
        usual.replace("=3", "=2"),
        usual.replace("01", "02"),
        format!("{usual} --cfg feature=\"x\""),
        format!("{usual} -Ctarget-cpu=native"),
    ] {
        assert_ne!(lines(&other), lines(usual), "{other}");
    }
    for editable in ["mine-03", "patched-04", "unknown-06"] {
        assert!(!is_seen(&lines(&format!(
            "--extern x=@/lib{editable}.rlib"
        ))));
    }
}
