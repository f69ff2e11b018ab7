//! The messages and extensions that ns-3's traces print with their fields, not as bytes.

use std::net::Ipv4Addr;

use super::{aodv_ls, aodvm, aomdv, disjoint, mesh, mnh, mp_aodv, mraodv, ranked, snndmr};
use crate::wire::KeepAlive;
use crate::wire::text::Layout;

pub(crate) const LAYOUTS: &[&[Layout]] = &[
    &[
        // The common base's.
        Layout::extension::<u32>(1, "hello_interval_ms"),
        Layout::extension::<Ipv4Addr>(64, "sources"),
        Layout::message::<KeepAlive>(),
        Layout::message::<disjoint::Recall>(),
        Layout::message::<mesh::Refresh>(),
    ],
    aodv_ls::messages::LAYOUTS,
    aodvm::messages::LAYOUTS,
    aomdv::discovery::LAYOUTS,
    mnh::discovery::LAYOUTS,
    mp_aodv::messages::LAYOUTS,
    mraodv::messages::LAYOUTS,
    ranked::messages::LAYOUTS,
    snndmr::messages::LAYOUTS,
];
