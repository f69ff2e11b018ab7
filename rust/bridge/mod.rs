//! The interface to C++, and the only unsafe code.

#![allow(unsafe_code)]

mod actions;
mod faults;
mod loaded;
mod measure;
mod params;
pub(crate) mod registry;
mod routing;
#[cfg(feature = "ns3")]
pub(crate) mod scenario;
mod space;
mod study;
mod witness;
