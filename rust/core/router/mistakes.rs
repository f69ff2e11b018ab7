//! Mistakes in a protocol that would otherwise show only as wrong results.

use super::{Action, Trace};
use crate::registry::{Info, is_word};

/// Panics at a message that every receiver would discard, or at a name that results cannot keep.
pub(super) fn check(action: &Action, info: &Info) {
    let name = info.name;
    match action {
        Action::SendControl { bytes, .. } => assert!(
            info.kind_of(bytes) != "OTHER",
            "{name} sends a message of type {}, which its Info::with_messages does not list",
            bytes[0]
        ),
        Action::Trace(Trace::Count(figure, amount)) => {
            check_name(figure, info);
            assert!(amount.is_finite(), "{name} adds {amount} to {figure}");
        }
        Action::Trace(Trace::Discovery(search, _)) => check_name(search.purpose, info),
        _ => {}
    }
}

fn check_name(word: &str, info: &Info) {
    let name = info.name;
    assert!(
        is_word(word, "_-"),
        "{name} reports {word:?}: use letters, digits, _ and -, and begin with a letter"
    );
    assert!(
        info.shares.iter().all(|share| share.name != word),
        "{name} reports {word}, which is the name of one of its shares"
    );
}
