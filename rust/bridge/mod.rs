//! The interface to C++, and the only unsafe code.

#![allow(unsafe_code)]

#[cfg(feature = "ns3")]
pub(crate) mod scenario;
