//! A file or folder per protocol. Each exports a `BLUEPRINT` and imports no protocol but its parent.

pub(crate) mod aodv;
pub(crate) mod aodv_br;
pub(crate) mod aodv_lr;
pub(crate) mod mp_aodv;
pub(crate) mod ndmr;
pub(crate) mod snndmr;
