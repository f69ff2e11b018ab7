//! A study's batteries in ns-3's terms.

use mpaodv_study::simulation::PowerDraw;

use super::ffi;

pub(super) fn batteries(batteries_j: &[Option<f64>]) -> Vec<ffi::Battery> {
    let battery =
        |(node, joules): (u32, &Option<f64>)| joules.map(|joules| ffi::Battery { node, joules });
    (0..).zip(batteries_j).filter_map(battery).collect()
}

pub(super) fn power_draws(draw: PowerDraw) -> Vec<ffi::PowerDraw> {
    let states = [
        ("Tx", draw.sending_w),
        ("Rx", draw.receiving_w),
        ("Idle", draw.idle_w),
        ("CcaBusy", draw.idle_w),
    ];
    let given = |(state, watts): (&str, Option<f64>)| {
        let state = state.to_owned();
        watts.map(|watts| ffi::PowerDraw { state, watts })
    };
    states.into_iter().filter_map(given).collect()
}
