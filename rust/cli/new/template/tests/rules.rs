//! What this protocol does that others do not, on a network in memory.

use std::error::Error;
use std::time::Duration;

use mpaodv::prelude::Instant;
use mpaodv::sim::Network;

#[test]
fn data_goes_round_a_weak_link() -> Result<(), Box<dyn Error>> {
    let settings = my_protocol::PROTOCOLS[0].settings();
    let mut network = Network::new(&settings, 5, 1)?;
    network.connect_path(&[0, 2, 1]);
    network.connect_path(&[0, 3, 4, 1]);
    network.set_signal(2, 1, -90.0);

    // The first packet takes the first route that is found, while the others are compared.
    network.send(0, 1);
    network.run_for(Duration::from_secs(1));
    let packet = network.send(0, 1);
    network.run_for(Duration::from_secs(1));

    print!("{}", network.story(Instant::ZERO, "S D A B C"));
    assert_eq!(network.arrivals(packet), [[0, 3, 4, 1]]);
    Ok(())
}
