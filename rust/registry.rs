//! The protocols by name, with their parameters, and how to describe one of your own.

pub use mpaodv_core::registry::{
    Blueprint, Claims, Disjoint, Info, Registry, RegistryError, Settings, Share, UnknownProtocol,
    source,
};
pub use mpaodv_protocols::BUILT_IN;

/// Another name for a [`Blueprint`].
pub type Registered = Blueprint;

/// Every protocol that comes with mpaodv.
pub fn protocols() -> &'static [Blueprint] {
    BUILT_IN.protocols()
}

/// The protocol of that name, such as `mp-aodv`, among those that come with mpaodv.
///
/// # Errors
/// If there is none.
pub fn find(name: &str) -> Result<&'static Blueprint, UnknownProtocol> {
    BUILT_IN.find(name)
}
