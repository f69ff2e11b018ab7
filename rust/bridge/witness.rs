//! AODV routers that tell all that they read, for the tests in `ns3-module/test`.
//!
//! No protocol of ours needs these readings, so the tests would have no other way to them. A
//! witness is in no registry, and has no TypeId unless a test makes one.

use mpaodv_core::prelude::*;
use mpaodv_protocols::aodv::Aodv;

const READINGS: Needs = Needs::SIGNAL.and(Needs::ATTEMPTS).and(Needs::MOTION);

pub(super) static WITNESSES: [Blueprint; 3] = [
    witness("Witness", READINGS),
    witness("OverhearingWitness", READINGS.and(Needs::OVERHEARING)),
    Blueprint::new(Info::new("witness", "BlindWitness", ""), |config, _| {
        Box::new(Aodv::new(config))
    }),
];

const fn witness(type_name: &'static str, needs: Needs) -> Blueprint {
    let info = Info::new("witness", type_name, "");
    Blueprint::new(info, |config, _| Box::new(Witness(Aodv::new(config)))).with_needs(needs)
}

#[derive(Debug)]
struct Witness(Aodv);

impl Protocol for Witness {
    /// Counts the event by its capitalised name and its neighbour's address, and then each reading.
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        let (name, neighbour) = match &event {
            Event::Control(_, received) => ("Control", Some(received.from)),
            Event::Data(packet) => ("Data", packet.previous_hop),
            Event::Arrived(packet) => ("Arrived", packet.previous_hop),
            Event::Overheard(Overheard::Control(_, from)) => ("Overheard", Some(*from)),
            Event::Overheard(Overheard::Data(.., from)) => ("Overheard", *from),
            Event::Heard(from, _) => ("Heard", Some(*from)),
            Event::Transmitted(outcome) => ("Transmitted", Some(outcome.to)),
            Event::LinkLost(_) => ("LinkLost", None),
            _ => ("Other", None),
        };
        let readings = cx.readings();
        let mut tell = |name, amount| cx.add(name, amount);
        tell(name, neighbour.map_or(0, |it| it.address.to_bits()).into());
        if let Event::Transmitted(outcome) = &event {
            tell("attempts", outcome.attempts.into());
            tell("acknowledged", u8::from(outcome.acknowledged).into());
        }
        if let Some(signal) = readings.signal() {
            tell("dbm", signal.dbm);
            tell("noise_dbm", signal.noise_dbm);
        }
        for (names, vector) in [
            (["x", "y", "z"], readings.position()),
            (["vx", "vy", "vz"], readings.velocity()),
        ] {
            for (name, coordinate) in names.into_iter().zip(vector.into_iter().flatten()) {
                tell(name, coordinate);
            }
        }
        self.0.on(event, cx)
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.0.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        self.0.deadline()
    }

    fn routes(&self) -> Vec<Route> {
        self.0.routes()
    }
}
