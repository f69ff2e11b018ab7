//! AODV and its multipath variants, each in a file or folder of its own. They use what the core
//! offers to any protocol, and nothing else. `disjoint`, `mesh` and [`ranked`] are no protocols,
//! but what several of them share.

pub mod aodv;
pub mod ranked;

mod aodv_br;
mod aodv_lr;
mod aodv_ls;
mod aodvm;
mod aomdv;
mod braid;
mod disjoint;
mod ea_aodv;
mod mesh;
mod mnh;
mod mp_aodv;
mod mraodv;
mod ndmr;
mod snndmr;

use mpaodv_core::registry::Registry;

/// The protocols that come with mpaodv.
pub const BUILT_IN: Registry = Registry::new(&[
    aodv::BLUEPRINT,
    aodv_lr::BLUEPRINT,
    aodv_br::BLUEPRINT,
    mp_aodv::BLUEPRINT,
    ndmr::BLUEPRINT,
    snndmr::BLUEPRINT,
    mnh::BLUEPRINT,
    mraodv::BLUEPRINT,
    ea_aodv::BLUEPRINT,
    aodv_ls::BLUEPRINT,
    aomdv::BLUEPRINT,
    aodvm::BLUEPRINT,
    braid::BLUEPRINT,
]);

/// The listing of this crate, by which a study tells that it has changed.
pub const SOURCE: &str = mpaodv_core::registry::whole_crate!();
