//! AODV with local repair (RFC 3561, 6.12): the node before a break searches nearby for the
//! destination and holds the packets meanwhile.

use mpaodv_core::params::params;
use mpaodv_core::registry::{Blueprint, Info, source};

use super::aodv::repair::{self, LocalRepair, RepairTtl};
use super::aodv::{self, Aodv};

const INFO: Info = Info::new(
    "aodv-lr",
    "AodvLr",
    "AODV in which the node before a break repairs the route",
)
.with_citation(aodv::BLUEPRINT.info.citation)
.with_shares(&[repair::SUCCESS_SHARE]);

/// The protocol, for a registry.
pub const BLUEPRINT: Blueprint = Blueprint::new(INFO, |config, values| {
    let params = Params::read(values);
    let max_hops = match params.max_repair_ttl {
        0 => (u32::from(config.net_diameter) * 3 / 10) as u8,
        hops => hops,
    };
    let (max_hops, ttl) = match params.repair_rule {
        "ns-2" => (u8::MAX, RepairTtl::Ns2),
        _ => (max_hops, RepairTtl::Beyond(params.local_add_ttl)),
    };
    Box::new(LocalRepair::new(Aodv::new(config), max_hops, ttl))
})
.with_params(Params::declared)
.with_classic(&[("RepairRule", "ns-2")])
.with_source(source!());

params! {
    struct Params {
        /// Farthest destination, in hops, whose route is repaired. 0 means 0.3 * NetDiameter.
        max_repair_ttl as "MaxRepairTtl": u8 = 0, (0, 255);
        /// Hops added to the TTL of a repair request.
        local_add_ttl as "LocalAddTtl": u8 = 2, (0, 255);
        /// With `ns-2`, a node repairs only if it is nearer the destination than the source, and
        /// searches as a source does. The two attributes above then have no effect.
        repair_rule as "RepairRule": &'static str = "rfc", &["rfc", "ns-2"];
    }
}
