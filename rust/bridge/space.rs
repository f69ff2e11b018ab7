//! The spatial index of a channel.

use mpaodv_measure::space::{self, MovingGrid};

#[cxx::bridge(namespace = "mpaodv_ffi")]
mod ffi {
    #[derive(Clone, Copy)]
    struct Motion {
        place: [f64; 3],
        velocity: [f64; 3],
    }

    // `MovingGrid` describes each method.
    extern "Rust" {
        type Space;

        fn survey(nodes: &[Motion], reach_m: f64, time_ns: i64) -> Box<Space>;
        #[cxx_name = "Steer"]
        fn steer(self: &mut Space, node: u32, motion: Motion, time_ns: i64);
        #[cxx_name = "Highest"]
        fn highest_m(self: &Space, time_ns: i64) -> f64;
        #[cxx_name = "Serves"]
        fn serves(self: &Space, reach_m: f64, time_ns: i64) -> bool;
        #[cxx_name = "Near"]
        fn near(self: &Space, place: [f64; 3], reach_m: f64, time_ns: i64) -> Vec<u32>;
    }
}

struct Space(MovingGrid);

fn survey(nodes: &[ffi::Motion], reach_m: f64, time_ns: i64) -> Box<Space> {
    let nodes = Vec::from_iter(nodes.iter().copied().map(space::Motion::from));
    Box::new(Space(MovingGrid::survey(&nodes, reach_m, time_ns)))
}

impl Space {
    fn steer(&mut self, node: u32, motion: ffi::Motion, time_ns: i64) {
        self.0.steer(node, motion.into(), time_ns);
    }

    fn highest_m(&self, time_ns: i64) -> f64 {
        self.0.highest_m(time_ns)
    }

    fn serves(&self, reach_m: f64, time_ns: i64) -> bool {
        self.0.serves(reach_m, time_ns)
    }

    fn near(&self, place: [f64; 3], reach_m: f64, time_ns: i64) -> Vec<u32> {
        self.0.near(place, reach_m, time_ns)
    }
}

impl From<ffi::Motion> for space::Motion {
    fn from(ffi::Motion { place, velocity }: ffi::Motion) -> Self {
        Self { place, velocity }
    }
}
