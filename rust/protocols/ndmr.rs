//! NDMR, as Su, Chen and Wu describe it: SNNDMR without neighbour lists and key nodes.

use mpaodv_core::registry::{Blueprint, Claims, Disjoint, Info, source};
use mpaodv_core::wire::{CustomMessage, KeepAlive};

use super::snndmr::{Params, Snndmr};

const INFO: Info = Info::new(
    "ndmr",
    "Ndmr",
    "Node-disjoint paths that the destination picks from one flood",
)
.with_citation(
    "Li and Cuthbert, On-demand Node-disjoint Multipath Routing in Wireless Ad Hoc \
                   Networks, 2004",
)
.with_messages(&[(KeepAlive::TYPE, "KEEPALIVE")])
.with_shares(&[Snndmr::PATHS_PER_DISCOVERY]);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |_, values| {
    Box::new(Snndmr::new(Params::read(values), None))
})
.with_params(Params::declared)
.with_claims(Claims::disjoint(Disjoint::Nodes))
.with_source(source!());
