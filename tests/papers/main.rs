//! Each protocol against the paper that describes it.

mod aodv_br;
#[path = "../common/mod.rs"]
mod common;
mod mp_aodv;
mod ndmr;
mod snndmr;
