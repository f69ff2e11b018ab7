//! Route switching (the paper's section 5).

use mpaodv_core::router::Context;
use mpaodv_core::types::{Flow, Neighbour};

use super::messages::{Rinvalid, Rswitch};
use super::{MrAodv, Node};
use crate::mesh::Loss;

impl MrAodv {
    /// A node that has no active next hop picks one. Its own Rswitch tries that link before data
    /// has to.
    pub(super) fn receive_rswitch(&mut self, rswitch: Rswitch, from: Neighbour, cx: &mut Context) {
        let Rswitch { flow, id } = rswitch;
        if cx.is_own(flow.destination) {
            return;
        }
        let leads_on = self.meshes.update(flow, cx, |node, cx| {
            let was_active = node.links.has_active();
            let next_hop = (node.id == id).then(|| node.links.activate(cx))??;
            node.links.note_sender(from);
            if !was_active {
                cx.unicast(next_hop, rswitch);
            }
            Some(())
        });
        if leads_on.flatten().is_none() {
            cx.unicast(from, Rinvalid { flow, id });
        }
    }

    pub(super) fn receive_rinvalid(
        &mut self,
        rinvalid: Rinvalid,
        from: Neighbour,
        cx: &mut Context,
    ) {
        let node = self.meshes.get_mut(rinvalid.flow);
        if node.is_some_and(|node| node.id == rinvalid.id) {
            self.lose(rinvalid.flow, from, cx);
        }
    }

    /// A next hop has refused data, so its Rinvalid was lost or it has forgotten the flow.
    pub(super) fn receive_refusal(&mut self, flow: Flow, from: Neighbour, cx: &mut Context) {
        let node = self.meshes.get_mut(flow);
        if node.is_some_and(|node| node.links.leads_to(from)) {
            self.lose(flow, from, cx);
        }
    }

    /// The link to a neighbour is lost, or the neighbour has sent Rinvalid.
    pub(super) fn lose(&mut self, flow: Flow, neighbour: Neighbour, cx: &mut Context) {
        let Some(node) = self.meshes.get_mut(flow) else {
            return;
        };
        let id = node.id;
        node.extra.forget(neighbour);
        let is_cut_off = node.links.upstream.remove(&neighbour)
            && node.links.upstream.is_empty()
            && !cx.is_own(flow.source)
            && !cx.is_own(flow.destination);
        match self.meshes.lose(flow, neighbour, cx) {
            Loss::Switched(next_hop) => cx.unicast(next_hop, Rswitch { flow, id }),
            Loss::Harmless if !is_cut_off => {}
            Loss::Harmless | Loss::Last => _ = self.meshes.update(flow, cx, Node::invalidate),
        }
    }
}

impl Node {
    /// With no next hop left, Rinvalid goes to all upstream nodes, and with no upstream node left,
    /// to all next hops. One broadcast serves many, but the node that sends data here must not miss
    /// it.
    fn invalidate(&mut self, cx: &mut Context) {
        let (flow, id) = (self.links.flow, self.id);
        let mut others = std::mem::take(&mut self.links.upstream);
        others.extend(self.links.next_hops());
        self.extra.invalid = true;
        self.links.clear();
        if let Some(sender) = self.links.sender
            && others.remove(&sender)
        {
            cx.unicast(sender, Rinvalid { flow, id });
        }
        if !others.is_empty() {
            cx.broadcast(Rinvalid { flow, id }, 1);
        }
    }
}
