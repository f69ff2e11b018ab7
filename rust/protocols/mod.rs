//! A file or folder per protocol. Each has a `BLUEPRINT`, and imports no protocol but its parent.
//! `disjoint`, `mesh` and `ranked` are no protocols, but what several share.

mod disjoint;
#[cfg(any(test, feature = "bridge"))]
pub(crate) mod layouts;
mod mesh;
mod prelude;
mod ranked;

/// Declares each module and lists its blueprint.
macro_rules! register {
    ($($module:ident,)*) => {
        $(mod $module;)*
        pub(crate) const BLUEPRINTS: &[prelude::Blueprint] = &[$($module::BLUEPRINT),*];
    };
}

// A module's name here puts its protocol in ns-3, in the program and in the tests.
register! {
    aodv,
    aodv_lr,
    aodv_br,
    mp_aodv,
    ndmr,
    snndmr,
    mnh,
    mraodv,
    ea_aodv,
    aodv_ls,
    aomdv,
    aodvm,
}
