//! What this program is made of, by which its results are told from another build's.

use mpaodv_core::registry::whole_crate;
use mpaodv_study::store::{Build, Libraries, StoreError};

use crate::bridge::registry::offered;

pub fn this_build(libraries: &Libraries) -> Result<Build, StoreError> {
    let cxx = option_env!("MPAODV_CXX_LISTING").unwrap_or("unseen the C++ was not listed");
    let cxx = cxx.replace(';', "\n");
    let listings = [whole_crate!(), mpaodv_protocols::SOURCE, &cxx];
    let versions = [env!("CARGO_PKG_VERSION"), env!("NS3_VERSION")];
    libraries.build(versions, &listings, offered())
}
