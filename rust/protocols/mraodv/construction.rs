//! Joining branches into detours (the paper's 4.2), without its lock-step rounds.
//!
//! A node records what it hears, and a little later takes one step on all of it. A join goes up
//! the branch as Rfor or Rrev, numbers come down it as Rnum, and two neighbours on routes are
//! linked from the smaller number to the larger. A number on a route never changes, so whatever is
//! lost or overtaken, forward links form no cycle.

use mpaodv_core::router::Context;
use mpaodv_core::types::{Flow, Neighbour};

use super::messages::{Rdel, Report, Rfor, Rnum, Rrev, Stage, Status, Target};
use super::number::{Number, Side};
use super::{MrAodv, Node, Task};

impl MrAodv {
    /// Lets the packets that waited for the primary route, and the rest of the flood, get clear.
    pub(super) fn delay_construction(&mut self, flow: Flow, cx: &mut Context) {
        let wait = self.params.construction_delay + cx.jitter(self.params.construction_jitter);
        self.tasks.set((flow, Task::Step), cx.now() + wait);
    }

    pub(super) fn cancel_construction(&mut self, flow: Flow) {
        self.tasks.cancel((flow, Task::Step));
        self.tasks.cancel((flow, Task::Repair));
    }

    /// Takes in any construction message. Returns whether it is of this node's discovery.
    pub(super) fn receive_report(
        &mut self,
        report: Report,
        join: Option<Target>,
        from: Neighbour,
        cx: &mut Context,
    ) -> bool {
        let flow = report.flow;
        let current = self.meshes.update(flow, cx, |node, _| {
            let current = !node.extra.invalid && node.admits(report.id, report.seq);
            if current {
                node.extra.note_status(from, report.status);
                node.extra.requested.extend(join);
                node.link_by_numbers();
            }
            current
        });
        if current == Some(true) && self.tasks.get((flow, Task::Step)).is_none() {
            let at = cx.now() + cx.jitter(self.params.construction_jitter);
            self.tasks.set((flow, Task::Step), at);
        }
        current == Some(true)
    }
}

impl Node {
    pub(super) fn report(&self, cx: &Context) -> Report {
        Report {
            flow: self.links.flow,
            id: self.id,
            seq: self.links.seq.unwrap_or_default(),
            status: Status {
                stage: self.extra.stage(),
                hops: self.links.hops(cx).unwrap_or(Status::NO_NEXT_HOP),
                number: self.extra.number.clone().unwrap_or(Number::primary(0)),
            },
        }
    }

    /// Sets the forward and backward links between this node and its neighbours on routes.
    pub(super) fn link_by_numbers(&mut self) {
        let Some(own) = self.extra.number.as_ref().filter(|_| self.extra.on_route) else {
            return;
        };
        for (neighbour, status) in self.extra.statuses() {
            if status.is_on_route() && status.number < *own {
                self.links.upstream.insert(neighbour);
            } else if status.has_next_hop() && status.number > *own {
                // Each node's own distance is that of its shortest link, and may be out of date.
                self.links
                    .add(neighbour, (status.hops + 1).min(Status::NO_NEXT_HOP - 1));
            }
        }
    }

    pub(super) fn step(&mut self, cx: &mut Context) {
        if self.extra.invalid || self.extra.number.is_none() {
            return;
        }
        if !self.extra.on_route
            && let Some(target) = self.extra.best_target()
        {
            self.join(target, cx);
        }
        self.announce(cx);
    }

    /// Takes a number beside a parent that is on a route, or else asks the parent to get on one.
    fn join(&mut self, target: Target, cx: &mut Context) {
        let tree = &mut self.extra;
        let (Some(branch), Some(address)) = (tree.number.clone(), cx.address()) else {
            return;
        };
        // A join that is on its way up serves, until a new branch number shows it to be none.
        let under_way = tree
            .passed_up
            .as_ref()
            .is_some_and(|t| t.is_outside(&branch));
        if tree.parent_is_on_route() {
            let Some(own) = branch.towards(&target.number, address) else {
                return;
            };
            (tree.number, tree.on_route) = (Some(own), true);
            self.link_by_numbers();
        }
        if !under_way {
            self.pass_up(branch.side_towards(&target.number), target, cx);
        }
    }

    fn pass_up(&mut self, side: Side, target: Target, cx: &mut Context) {
        self.extra.passed_up = Some(target.clone());
        match (
            self.extra.parent.filter(|p| !self.extra.gone.contains(p)),
            side,
        ) {
            (Some(parent), Side::After) => cx.unicast(parent, Rfor(self.report(cx), target)),
            (Some(parent), Side::Before) => cx.unicast(parent, Rrev(self.report(cx), target)),
            (None, _) => {}
        }
    }

    /// Broadcasts the node's status, if that is news that some neighbour needs.
    fn announce(&mut self, cx: &mut Context) {
        let report = self.report(cx);
        let now = report.status.clone();
        let is_news = |old: &Status| match now.stage {
            _ if (old.stage == Stage::Pruned) != (now.stage == Stage::Pruned) => true,
            // A pruned node has nobody to tell, and a joining one will soon have more to say.
            Stage::Pruned | Stage::Joining => false,
            _ => now.progress() > old.progress(),
        };
        if !self.extra.announced.as_ref().is_none_or(is_news) {
            return;
        }
        for asker in std::mem::take(&mut self.extra.askers) {
            cx.unicast(asker, Rnum(report.clone(), false));
        }
        match now.number.as_primary() {
            _ if now.stage == Stage::Pruned => cx.broadcast(Rdel(report), 1),
            Some(number) => cx.broadcast(self.rrep(number, cx), 1),
            None => cx.broadcast(Rnum(report, false), 1),
        }
        self.extra.announced = Some(now);
    }
}
