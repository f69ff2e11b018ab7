//! A node's place in the spanning tree, and its neighbour table (the paper's 3.3).

use std::collections::{BTreeMap, BTreeSet};

use mpaodv_core::types::Neighbour;

use super::messages::{Stage, Status, Target};
use super::number::Number;

/// How a neighbour is related to this node in the spanning tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Relation {
    Upstream,
    Downstream,
    Parallel,
    /// Its RREQ was not heard.
    #[default]
    Undetermined,
}

#[derive(Debug, Default)]
pub(super) struct Entry {
    pub relation: Relation,
    /// With its branch number.
    pub status: Option<Status>,
    /// How often it was asked for that.
    pub asked: u8,
}

#[derive(Debug, Default)]
pub(super) struct Tree {
    /// The sender of the first RREQ. The source has none.
    pub parent: Option<Neighbour>,
    pub table: BTreeMap<Neighbour, Entry>,
    /// Neighbours that were lost or are invalid. They take no further part in this discovery.
    pub gone: BTreeSet<Neighbour>,
    /// The node's own number if it is on a route, or else that of the node its branch hangs from.
    pub number: Option<Number>,
    pub on_route: bool,
    /// It was on a route, and has left for good.
    pub invalid: bool,
    /// The joins that Rfor and Rrev have brought up the branch.
    pub requested: BTreeSet<Target>,
    /// The last join that was sent to the parent.
    pub passed_up: Option<Target>,
    /// Neighbours that have asked for this node's status since its last announcement.
    pub askers: BTreeSet<Neighbour>,
    /// What all neighbours were last told.
    pub announced: Option<Status>,
}

impl Tree {
    pub fn below(parent: Neighbour) -> Self {
        let mut tree = Self {
            parent: Some(parent),
            ..Self::default()
        };
        tree.table.entry(parent).or_default().relation = Relation::Upstream;
        tree
    }

    /// A later copy of the RREQ names this node as upstream, or it does not.
    pub fn note_copy(&mut self, from: Neighbour, names_this_node: bool) {
        if self.parent != Some(from) && !self.gone.contains(&from) {
            self.table.entry(from).or_default().relation = match names_this_node {
                true => Relation::Downstream,
                false => Relation::Parallel,
            };
        }
    }

    /// Records a neighbour's branch number, which a branch takes over from its parent.
    pub fn note_status(&mut self, from: Neighbour, status: Status) {
        if status.stage == Stage::Unnumbered || self.gone.contains(&from) {
            return;
        }
        let held = &mut self.table.entry(from).or_default().status;
        if held
            .as_ref()
            .is_none_or(|held| status.progress() >= held.progress())
        {
            if self.parent == Some(from) && !self.on_route {
                self.number = Some(status.number.clone());
            }
            *held = Some(status);
        }
    }

    pub fn forget(&mut self, neighbour: Neighbour) {
        self.table.remove(&neighbour);
        self.askers.remove(&neighbour);
        self.gone.insert(neighbour);
    }

    pub fn statuses(&self) -> impl Iterator<Item = (Neighbour, &Status)> {
        let entries = self.table.iter();
        entries.filter_map(|(neighbour, entry)| Some((*neighbour, entry.status.as_ref()?)))
    }

    pub fn is_primary(&self) -> bool {
        self.on_route && self.number.as_ref().is_some_and(|n| n.depth() == 0)
    }

    pub fn parent_is_on_route(&self) -> bool {
        let parent = self
            .parent
            .and_then(|parent| self.table.get(&parent)?.status.as_ref());
        parent.is_some_and(Status::is_on_route)
    }

    /// The comparison of branch numbers (4.2): whom this branch can join, if anybody.
    ///
    /// The parent may be on a route because of a join that this node asked for, so its side comes
    /// first. Then comes a target that is on a route, which finishes the detour soonest.
    pub fn best_target(&self) -> Option<Target> {
        let own = self.number.as_ref()?;
        let neighbours = self.statuses().map(|(_, status)| status.as_target());
        let targets = neighbours.chain(self.requested.iter().cloned());
        targets
            .filter(|target| target.is_outside(own))
            .max_by_key(|target| {
                let parents_side = own.side() == Some(own.side_towards(&target.number));
                (parents_side, target.fixed, target.number.clone())
            })
    }

    pub fn stage(&self) -> Stage {
        let adds_nothing = |entry: &Entry| {
            let pruned = entry
                .status
                .as_ref()
                .is_some_and(|s| s.stage == Stage::Pruned);
            entry.relation == Relation::Upstream
                || (entry.relation == Relation::Downstream && pruned)
        };
        match self.number {
            None => Stage::Unnumbered,
            _ if self.on_route => Stage::OnRoute,
            _ if self.best_target().is_some() => Stage::Joining,
            _ if self.table.values().all(adds_nothing) => Stage::Pruned,
            _ => Stage::Branch,
        }
    }
}
