//! `mpaodv new`, and what `mpaodv install` refuses. `scripts/check-tutorial` builds the new crate.

use std::fs;

use serde_json::Value;

use crate::lab::{Lab, assert_has, ends_with};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The crate's package as Cargo reads it.
fn package(lab: &Lab, folder: &str) -> Value {
    let mut cargo = lab.shell("\"$CARGO\" metadata --format-version 1 --no-deps --offline");
    cargo.current_dir(lab.path(folder));
    let (json, _) = ends_with(0, cargo.env("CARGO", env!("CARGO")));
    serde_json::from_str::<Value>(&json).unwrap()["packages"][0].take()
}

fn dependency(lab: &Lab, folder: &str) -> Value {
    let dependency = package(lab, folder)["dependencies"][0].take();
    assert_eq!(dependency["name"], "mpaodv");
    dependency
}

/// Asserts that a command is refused for that cause, and that it leaves nothing behind.
#[track_caller]
fn refuses(lab: &Lab, arguments: &str, cause: &str) {
    let entries = || lab.path("").read_dir().unwrap().count();
    let before = entries();
    let (_, error) = ends_with(2, &mut lab.mpaodv(arguments));
    assert_has(&error, &[cause]);
    assert_eq!(entries(), before, "{arguments}");
}

#[test]
fn the_crate_has_its_own_name_and_our_versions_even_inside_another_workspace() {
    let lab = Lab::new("");
    lab.write("Cargo.toml", "[workspace]\n");
    fs::create_dir(lab.path("my ideas")).unwrap();
    lab.run("new 'my ideas/ant-hill_2/'");

    let folder = "my ideas/ant-hill_2";
    let read = |file| lab.read(&format!("{folder}/{file}"));
    assert_eq!(package(&lab, folder)["name"], "ant-hill_2");
    assert_eq!(dependency(&lab, folder)["path"], ROOT);
    assert_has(&read("src/protocol.rs"), &["\"ant-hill_2\", \"AntHill2\""]);
    assert_has(&read("src/main.rs"), &["ant_hill_2::PROTOCOLS"]);
    assert_has(&read(".gitignore"), &["/target/"]);
    assert_eq!(read("Cargo.lock"), include_str!("../../Cargo.lock"));
    let mut search = lab.shell("grep -ri 'my.\\?protocol' 'my ideas'");
    assert_eq!(ends_with(1, &mut search).0, "");
}

#[test]
fn a_path_or_url_reaches_cargo_as_it_was_given() {
    let lab = Lab::new("");
    let odd = "it's \"my-protocol\" é\x7f";
    for file in "src/lib.rs Cargo.lock rust/core/Cargo.toml scripts/link-module".split(' ') {
        lab.write(&format!("{odd}/{file}"), "");
    }
    lab.write(&format!("{odd}/Cargo.toml"), "package.name = 'mpaodv'");
    ends_with(0, lab.mpaodv("new near --path \"$ODD\"").env("ODD", odd));
    let whole = lab.path(odd).canonicalize().unwrap();
    // Cargo reads the DEL, which TOML must escape, but prints no control character.
    let printed = whole.to_str().unwrap().replace('\x7f', "");
    assert_eq!(dependency(&lab, "near")["path"], printed);

    lab.run("new far --git file:///srv/mpaodv.git");
    let source = &dependency(&lab, "far")["source"];
    assert_eq!(source, "git+file:///srv/mpaodv.git");
}

#[test]
fn a_bad_name_or_source_is_refused_with_its_cause() {
    let lab = Lab::new("");
    lab.write("taken/notes.txt", "mine");
    lab.write("other/Cargo.toml", "[workspace]\n");
    for (arguments, cause) in [
        ("aodv", "two protocols are named aodv"),
        ("aodv_lr", "two protocols are named AodvLr"),
        ("ns3-x", "kept for ns-3's own"),
        ("match", "Rust or Cargo keeps"),
        ("build", "Rust or Cargo keeps"),
        ("mpaodv", "a package of that name"),
        ("mpaodv_core", "a package of that name"),
        ("serde", "a package of that name"),
        ("'my protocol'", "as in my-protocol"),
        ("Mine", "as in my-protocol"),
        ("2fast", "as in my-protocol"),
        ("a--b", "as in my-protocol"),
        ("é", "as in my-protocol"),
        ("..", "as in my-protocol"),
        (&"a".repeat(65), "more than 64"),
        ("taken", "exists"),
        ("absent/mine", "cannot create"),
        ("mine --path absent", "cannot find \"absent\""),
        ("mine --path other", "not a checkout"),
        ("mine --git git@host:mpaodv", "ssh://"),
        ("mine --git https://", "is not a URL"),
        ("mine --git file:///a --path .", "cannot be used with"),
    ] {
        refuses(&lab, &format!("new {arguments}"), cause);
    }
    assert_eq!(lab.read("taken/notes.txt"), "mine");
    assert_eq!(lab.path("taken").read_dir().unwrap().count(), 1);
}

#[test]
fn no_protocol_can_take_the_type_id_of_one_of_the_modules_classes() {
    let lab = Lab::new("");
    let mut search = lab.shell(
        "grep -rhoP '\"ns3::mpaodv::\\K\\w+(?=\"\\))' cpp ns3-module/model ns3-module/helper",
    );
    let (types, _) = ends_with(0, search.current_dir(ROOT));
    assert_has(&types, &["RoutingProtocol"]);
    for name in types.lines() {
        let dashed = name.chars().flat_map(|c| {
            let dash = c.is_uppercase().then_some('-');
            dash.into_iter().chain(c.to_lowercase())
        });
        let arguments = format!("new {}", String::from_iter(dashed.skip(1)));
        refuses(&lab, &arguments, &format!("the name {name} is kept"));
    }
}

#[test]
fn nothing_is_installed_from_a_folder_that_is_no_crate_on_mpaodv() {
    let lab = Lab::new("");
    let install = |status| {
        let mut command = lab.mpaodv("install --prefix prefix");
        command.env_remove("CARGO_MANIFEST_PATH");
        ends_with(status, command.env("CARGO_TARGET_DIR", "target")).1
    };
    assert_has(&install(1), &["Cargo.toml", "library failed"]);
    lab.write("Cargo.toml", "[package]\nname = \"plain\"\n[workspace]\n");
    lab.write("src/lib.rs", "");
    assert_has(&install(2), &["do not build mpaodv"]);
    assert!(!lab.path("prefix").exists());
}
