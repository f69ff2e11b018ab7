//! NDMR, as Su, Chen and Wu describe it: SNNDMR without neighbour lists and key nodes.

use super::snndmr::{Params, Snndmr};
use crate::router::{Blueprint, Claims, Disjoint, Info, Needs};
use crate::wire::{CustomMessage, KeepAlive};

pub(crate) const BLUEPRINT: Blueprint = Blueprint {
    info: Info {
        name: "ndmr",
        type_name: "Ndmr",
        summary: "Node-disjoint paths that the destination picks from one flood",
        citation: "Li and Cuthbert, On-demand Node-disjoint Multipath Routing in Wireless Ad Hoc \
                   Networks, 2004",
        messages: &[(KeepAlive::TYPE, "KEEPALIVE")],
        shares: &[Snndmr::PATHS_PER_DISCOVERY],
    },
    needs: Needs::NOTHING,
    claims: Claims::disjoint(Disjoint::Nodes),
    params: Params::declared,
    build: |_, values| Box::new(Snndmr::new(Params::read(values), None)),
};
