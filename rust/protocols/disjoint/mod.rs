//! What AOMDV and AODVM share: lists of paths that are used in order, and the destination's call
//! for lost copies of a request. Which paths may be listed is each protocol's own rule.

mod entry;
mod forwarding;
mod recall;
mod table;

pub(super) use entry::{Entry, Path, PathInfo};
pub(super) use recall::{Recall, Recalls};
pub(super) use table::PathTable;
