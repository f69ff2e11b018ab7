//! ns-3 as the engine of a study.

mod energy;
mod radio;

use std::path::Path;
use std::pin::Pin;

pub use ffi::cpu_seconds;

use mpaodv_measure::Recorder;
use mpaodv_study::ns3_attributes::{Declared, Ns3Catalogue};
use mpaodv_study::oracle;
use mpaodv_study::run::{Engine, NextDeparture};
use mpaodv_study::simulation::{
    Attribute, Faults, FlowSpec, Presence, Routing, Simulation, Track, Waypoint,
};
use mpaodv_study::store::{AtPath, Libraries, StoreError};

use super::loaded::{MAPS, ns3_libraries};
use super::measure::Observer;
use radio::Air;

// The structs mirror those of `study::simulation`, which describes their fields.
#[cxx::bridge(namespace = "ns3::mpaodv::scenario")]
mod ffi {
    struct Simulation {
        routing: Routing,
        run: u32,
        warmup_ns: i64,
        end_ns: i64,
        sample_interval_ns: i64,
        range_m: f64,
        radio: Radio,
        tracks: Vec<Track>,
        presence: Vec<Presence>,
        batteries: Vec<Battery>,
        /// Those that differ from ns-3's.
        power_draws: Vec<PowerDraw>,
        faults: Faults,
        flows: Vec<Flow>,
        pcap_prefix: String,
    }

    struct Routing {
        protocol: String,
        attributes: Vec<Attribute>,
    }

    struct Attribute {
        name: String,
        value: String,
    }

    /// As `study::ns3_attributes` describes it.
    struct Declared {
        name: String,
        help: String,
        initial: String,
        value_type: String,
        values: String,
    }

    /// In ns-3's terms.
    struct Radio {
        standard: String,
        /// The PHY's `ChannelSettings`.
        channel_settings: String,
        width_mhz: u16,
        /// The `TypeId` of the rate control, or empty for a constant rate.
        rate_manager: String,
        data_mode: String,
        /// For broadcasts, and for RTS at a constant rate.
        lowest_mode: String,
        tx_power_dbm: f64,
        /// The mean power at the range.
        sensitivity_dbm: f64,
        always_sensed_dbm: f64,
        always_interferes_dbm: f64,
        loss: Loss,
        /// The shape of the fading that is drawn for each frame, or 0.
        frame_fading_m: f64,
        air: Box<Air>,
        rts_cts: bool,
        queue_packets: u32,
        queue_wait_ns: i64,
        routing_first: bool,
        ns2_mac: bool,
        /// Negative if radios receive as ns-3's do.
        capture_db: f64,
        spatial_index: bool,
    }

    struct Loss {
        model: String,
        frequency_hz: f64,
        antenna_height_m: f64,
        exponent: f64,
        first_metre_db: f64,
    }

    struct Battery {
        node: u32,
        joules: f64,
    }

    struct PowerDraw {
        /// As the attributes of `WifiRadioEnergyModel` name it.
        state: String,
        watts: f64,
    }

    struct Faults {
        switched_off: Vec<u32>,
        outage_ns: [i64; 2],
        selfish: Vec<u32>,
        selfish_share: f64,
        black_holes: Vec<u32>,
    }

    struct Track {
        waypoints: Vec<Waypoint>,
    }

    struct Waypoint {
        time_ns: i64,
        x: f64,
        y: f64,
        z: f64,
    }

    struct Presence {
        from_ns: i64,
        until_ns: i64,
    }

    struct Flow {
        source: u32,
        destination: u32,
        start_ns: i64,
        stop_ns: i64,
        payload_bytes: u32,
        tcp_window: u32,
    }

    extern "Rust" {
        type Timetable<'a>;

        /// Negative once the flow has ended.
        #[cxx_name = "NextDeparture"]
        fn next_departure(&mut self, flow: u32) -> i64;
    }

    extern "Rust" {
        type Air;

        #[cxx_name = "GainDb"]
        fn gain_db(&self, nodes: [u32; 2], a: [f64; 3], b: [f64; 3], time_ns: i64) -> f64;
        #[cxx_name = "MostGainDb"]
        fn most_gain_db(&self) -> f64;
    }

    extern "Rust" {
        type Oracle<'a>;

        /// Negative if there is no path.
        #[cxx_name = "NextHop"]
        fn next_hop(&mut self, node: u32, destination: u32, time_ns: i64) -> i64;
        #[cxx_name = "Bury"]
        fn bury(&mut self, node: u32);
    }

    unsafe extern "C++" {
        include!("scenario/scenario.h");

        #[namespace = "mpaodv_ffi"]
        type Observer = super::Observer;

        #[cxx_name = "Simulate"]
        fn simulate(
            simulation: &Simulation,
            timetable: &mut Timetable,
            oracle: &mut Oracle,
            observer: Pin<&mut Observer>,
            captured: &mut [u64],
        );
        #[cxx_name = "CpuSeconds"]
        fn cpu_seconds() -> f64;
    }

    unsafe extern "C++" {
        include!("scenario/declared.h");

        #[cxx_name = "DeclaredBy"]
        fn declared_by(protocol: &str) -> Vec<Declared>;
    }
}

/// The ns-3 that the program is linked to. A process can run it only once, and any error inside it
/// ends the process.
pub struct Ns3;

impl Ns3 {
    /// The attributes of its own routing protocols.
    pub fn catalogue() -> Ns3Catalogue {
        let plain = |declared: ffi::Declared| Declared {
            name: declared.name,
            help: declared.help,
            default: declared.initial,
            value_type: declared.value_type,
            values: declared.values,
        };
        Ns3Catalogue::new(|name| ffi::declared_by(name).into_iter().map(plain).collect())
    }

    /// The libraries that this process has loaded.
    pub fn libraries() -> Result<Libraries, StoreError> {
        let files = ns3_libraries().at("read", Path::new(MAPS))?;
        Libraries::new(files.iter().map(|file| &**file))
    }
}

impl Engine for Ns3 {
    fn simulate(
        &self,
        simulation: &Simulation,
        next_departure: NextDeparture,
        recorder: Recorder,
        captured: &mut [u64],
    ) -> Recorder {
        let mut observer = Observer::new(recorder);
        ffi::simulate(
            &simulation.into(),
            &mut Timetable(next_departure),
            &mut Oracle(oracle::Oracle::new(simulation)),
            Pin::new(&mut observer),
            captured,
        );
        observer.recorder
    }
}

// SAFETY: the other bridge declares this type to C++ under this name, and C++ only borrows it.
unsafe impl cxx::ExternType for Observer {
    type Id = cxx::type_id!("mpaodv_ffi::Observer");
    type Kind = cxx::kind::Opaque;
}

struct Timetable<'a>(NextDeparture<'a>);

impl Timetable<'_> {
    fn next_departure(&mut self, flow: u32) -> i64 {
        self.0(flow).unwrap_or(-1)
    }
}

struct Oracle<'a>(oracle::Oracle<'a>);

impl Oracle<'_> {
    fn next_hop(&mut self, node: u32, destination: u32, time_ns: i64) -> i64 {
        let next = self.0.next_hop(node, destination, time_ns);
        next.map_or(-1, i64::from)
    }

    fn bury(&mut self, node: u32) {
        self.0.bury(node);
    }
}

impl From<&Simulation> for ffi::Simulation {
    fn from(simulation: &Simulation) -> Self {
        // With no `..`, a new field cannot be left behind by mistake.
        let &Simulation {
            ref routing,
            run,
            warmup_ns,
            end_ns,
            sample_interval_ns,
            ideal_links: _,
            range_m,
            radio: _,
            ref tracks,
            ref presence,
            ref batteries_j,
            power_draw,
            ref faults,
            ref flows,
            ref pcap_prefix,
        } = simulation;
        Self {
            routing: routing.into(),
            run,
            warmup_ns,
            end_ns,
            sample_interval_ns,
            range_m,
            radio: simulation.into(),
            tracks: each(tracks),
            presence: each(presence),
            batteries: energy::batteries(batteries_j),
            power_draws: energy::power_draws(power_draw),
            faults: faults.into(),
            flows: each(flows),
            pcap_prefix: pcap_prefix.clone(),
        }
    }
}

impl From<&Routing> for ffi::Routing {
    fn from(
        Routing {
            protocol,
            attributes,
        }: &Routing,
    ) -> Self {
        Self {
            protocol: protocol.clone(),
            attributes: each(attributes),
        }
    }
}

impl From<&Track> for ffi::Track {
    fn from(Track { waypoints }: &Track) -> Self {
        Self {
            waypoints: each(waypoints),
        }
    }
}

/// Converts a struct whose fields are the same on both sides.
macro_rules! same_fields {
    ($plain:ident => $shared:ty: $($field:ident),+) => {
        impl From<&$plain> for $shared {
            fn from(plain: &$plain) -> Self {
                let $plain { $($field),+ } = plain.clone();
                Self { $($field),+ }
            }
        }
    };
}

same_fields!(Attribute => ffi::Attribute: name, value);
same_fields!(Waypoint => ffi::Waypoint: time_ns, x, y, z);
same_fields!(Faults => ffi::Faults: switched_off, outage_ns, selfish, selfish_share, black_holes);
same_fields!(Presence => ffi::Presence: from_ns, until_ns);

/// C++ asks the [`Timetable`] for each departure, and so needs nothing that spaces them.
impl From<&FlowSpec> for ffi::Flow {
    fn from(flow: &FlowSpec) -> Self {
        let FlowSpec {
            source,
            destination,
            start_ns,
            stop_ns,
            payload_bytes,
            tcp_window,
            interval_ns: _,
            jitter_seed: _,
            arrivals: _,
        } = *flow;
        Self {
            source,
            destination,
            start_ns,
            stop_ns,
            payload_bytes,
            tcp_window,
        }
    }
}

fn each<'a, Plain, Shared: From<&'a Plain>>(plain: &'a [Plain]) -> Vec<Shared> {
    plain.iter().map(Shared::from).collect()
}
