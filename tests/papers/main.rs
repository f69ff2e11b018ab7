//! Each protocol against the paper that describes it.

#[path = "../common/mod.rs"]
mod common;
mod mp_aodv;
