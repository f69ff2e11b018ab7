//! Each protocol against the paper or the page that describes it.

mod aodv_br;
mod aodv_ls;
mod aodvm;
mod aomdv;
mod braid;
mod braid_router;
#[path = "../common/mod.rs"]
mod common;
mod ea_aodv;
mod mesh;
mod mnh;
mod mp_aodv;
mod mraodv;
mod mraodv_graphs;
mod ndmr;
mod snndmr;
