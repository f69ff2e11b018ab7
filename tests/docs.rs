//! The manual's reference tables against the registry.

use mpaodv::params::Param;
use mpaodv::registry;

const HELPERS: &str = include_str!("../ns3-module/helper/mpaodv-helper.h");
const README: &str = include_str!("../README.md");

fn page(name: &str) -> String {
    let path = format!("{}/docs/{name}.md", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn row(param: &Param) -> String {
    let help = param.help.replace(" * ", " × ");
    format!("| `{}` | {} | {help} |", param.name, param.default)
}

#[test]
fn every_attribute_and_message_is_documented() {
    let common = page("attributes");
    let mut checked = 0;
    for protocol in registry::protocols() {
        let name = protocol.info.name;
        // A protocol that a user has added needs neither a helper class nor a page.
        if !HELPERS.contains(&format!("MpAodvFamilyHelper(\"{name}\")")) {
            continue;
        }
        assert!(
            README.contains(&format!("docs/protocols/{name}.md")),
            "{name}"
        );
        checked += 1;
        let own = page(&format!("protocols/{name}"));
        let rows = protocol.params().into_iter().map(|param| row(&param));
        let missing: Vec<_> = rows
            .filter(|row| !own.contains(row) && !common.contains(row))
            .collect();
        assert!(missing.is_empty(), "{name} lacks:\n{}", missing.join("\n"));
        for (_, message) in protocol.info.messages {
            assert!(own.contains(message), "{name} lacks {message}");
        }
    }
    assert_eq!(checked, HELPERS.matches(": MpAodvFamilyHelper(").count());
}
