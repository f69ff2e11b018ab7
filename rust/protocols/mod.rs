//! A file or folder per protocol. Each exports a `BLUEPRINT` and imports no protocol but its parent.
//! `mesh` is no protocol, but what MNH and MRAODV share.

pub(crate) mod aodv;
pub(crate) mod aodv_br;
pub(crate) mod aodv_lr;
pub(crate) mod aodv_ls;
pub(crate) mod ea_aodv;
mod mesh;
pub(crate) mod mnh;
pub(crate) mod mp_aodv;
pub(crate) mod mraodv;
pub(crate) mod ndmr;
mod ranked;
pub(crate) mod snndmr;
