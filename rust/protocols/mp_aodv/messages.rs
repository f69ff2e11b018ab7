//! What MP-AODV adds to RFC 3561's messages.

use mpaodv_core::types::{Flow, SeqNum};
use mpaodv_core::wire::{CustomMessage, Flags, Layout, Rrep, Rreq};
use serde::{Deserialize, Serialize};

/// The F bit after U (the paper's Fig. 1). It makes a RREQ a RREQ_2.
pub(super) const RREQ_F: Flags = Flags(0x0400);
/// The F bit after A (Fig. 2). It makes a RREP a RREP_2.
pub(super) const RREP_F: Flags = Flags(0x2000);

/// The paper's `route_flag`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Main,
    Backup,
}

impl Role {
    pub const fn of_rreq(rreq: &Rreq) -> Self {
        if rreq.flags.has(RREQ_F) {
            Self::Backup
        } else {
            Self::Main
        }
    }

    pub const fn of_rrep(rrep: &Rrep) -> Self {
        if rrep.flags.has(RREP_F) {
            Self::Backup
        } else {
            Self::Main
        }
    }
}

/// A request for a main route that is not flooded, but follows the backup route.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Promote {
    reserved: [u8; 3],
    pub flow: Flow,
    pub id: SeqNum,
}

impl Promote {
    pub const fn new(flow: Flow, id: SeqNum) -> Self {
        Self {
            reserved: [0; 3],
            flow,
            id,
        }
    }
}

impl CustomMessage for Promote {
    const TYPE: u8 = 65;
}

/// How traces print these.
pub(super) const LAYOUTS: &[Layout] = &[Layout::message::<Promote>()];
