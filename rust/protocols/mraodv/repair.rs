//! Making up for lost broadcasts, of which the paper has none.
//!
//! When all has gone quiet, a node whose part looks unfinished asks the neighbours that it may have
//! missed something from. Question and answer are unicast Rnums, so both sides learn.

use mpaodv_core::router::Context;
use mpaodv_core::types::Neighbour;

use super::Node;
use super::messages::{Rnum, Stage, Status};
use super::tree::Relation;

const QUESTIONS_PER_ROUND: usize = 2;
const QUESTIONS_PER_NEIGHBOUR: u8 = 2;

impl Node {
    /// The asker may be waiting for news that is still to come, so it gets the next by unicast too.
    pub(super) fn answer(&mut self, asker: Neighbour, cx: &mut Context) {
        self.extra.askers.insert(asker);
        cx.unicast(asker, Rnum(self.report(cx), false));
    }

    /// Returns whether it asked anybody.
    pub(super) fn ask_again(&mut self, cx: &mut Context) -> bool {
        let report = self.report(cx);
        let own = &report.status;
        let (primary, invalid) = (self.extra.is_primary(), self.extra.invalid);
        let unfinished = !primary && (!own.has_next_hop() || self.links.upstream.is_empty());
        let is_suspect = |relation, heard: Option<&Status>| match (own.stage, heard) {
            (Stage::Unnumbered | Stage::Joining, _) => relation == Relation::Upstream,
            (Stage::Pruned | Stage::Branch, heard) => heard.is_none(),
            (Stage::OnRoute, Some(heard)) if heard.is_on_route() => {
                heard.number > own.number && !heard.has_next_hop()
            }
            (Stage::OnRoute, Some(heard)) if heard.stage == Stage::Joining => {
                relation == Relation::Downstream || unfinished
            }
            // A node of the primary route broadcasts just once.
            (Stage::OnRoute, heard) if primary => {
                heard.is_none_or(|heard| heard.number != own.number)
            }
            (Stage::OnRoute, _) => unfinished,
        };
        let mut suspects: Vec<_> = (self.extra.table.iter_mut())
            .filter(|(_, entry)| !invalid && entry.asked < QUESTIONS_PER_NEIGHBOUR)
            .filter(|(_, entry)| is_suspect(entry.relation, entry.status.as_ref()))
            .collect();
        suspects.sort_by_key(|(_, entry)| entry.asked);
        suspects.truncate(QUESTIONS_PER_ROUND);
        for (neighbour, entry) in &mut suspects {
            entry.asked += 1;
            cx.unicast(**neighbour, Rnum(report.clone(), true));
        }
        !suspects.is_empty()
    }
}
