//! Random walks, which go far beyond the bounds that can be exhausted. They would also show two
//! states that the model takes for one, because a `Debug` form leaves something out.

use mpaodv_core::registry::Blueprint;
use mpaodv_core::router::ms;
use stateright::Model;

use super::bounds::{Bounds, ORDERS};
use super::model::{State, Step, World};
use super::replay::Run;

/// Takes that many random walks for each protocol, in the model and again in the network.
pub fn walk(protocols: &[Blueprint], walks: u64) {
    let bounds = Bounds {
        nodes: 5,
        packets: 5,
        any_flow: true,
        faults: 5,
        delays: true,
        new_links: true,
        restarts: true,
        time: ms(60_000),
        ..ORDERS
    };
    for protocol in crate::tested(protocols) {
        let worlds = [false, true].map(|hellos| World::new(protocol, Bounds { hellos, ..bounds }));
        let starts = worlds[0].init_states();
        for (seed, world) in (0..walks).zip(worlds.iter().cycle()) {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut path = Vec::new();
            let mut state = random.choice(&starts).cloned();
            while let Some(here) = state {
                let step = choose_step(world, &here, &mut random).filter(|_| path.len() < 200);
                state = step.and_then(|step| world.next_state(&here, step));
                path.push((here, step));
            }
            let run = Run::new(world, path);
            let sound = run.violation.is_none() && run.agrees_with(&run.replay(true));
            assert!(sound, "{} with seed {seed}: {run}", protocol.info.name);
        }
    }
}

/// Mostly an ordinary step, or else all faults and packets would be spent at once.
fn choose_step(world: &World, state: &State, random: &mut fastrand::Rng) -> Option<Step> {
    let mut steps = Vec::new();
    world.actions(state, &mut steps);
    let is_ordinary = |step: &Step| match step {
        Step::Wait(_) => state.is_quiet(),
        _ => matches!(step, Step::Deliver(_)),
    };
    let one_in = if state.is_quiet() { 4 } else { 12 };
    if random.u8(..one_in) != 0 && steps.iter().any(is_ordinary) {
        steps.retain(is_ordinary);
    }
    random.choice(steps)
}
