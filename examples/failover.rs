//! A failover on the in-memory network, without ns-3:
//!
//! ```sh
//! cargo run --no-default-features --example failover [PROTOCOL]
//! ```

use std::error::Error;
use std::time::Duration;

use mpaodv::registry;
use mpaodv::sim::Network;

fn main() -> Result<(), Box<dyn Error>> {
    let protocol = std::env::args().nth(1).unwrap_or("mp-aodv".into());
    let mut network = Network::new(&registry::find(&protocol)?.settings(), 5, 1)?;
    network.connect_path(&[0, 2, 1]);
    network.connect_path(&[0, 3, 4, 1]);
    network.send(0, 1);
    network.run_for(Duration::from_secs(1));

    let broken_at = network.now();
    network.isolate(2);
    let packet = network.send(0, 1);
    network.run_for(Duration::from_millis(500));
    print!("{}", network.story(broken_at, "S D A B C"));
    println!("The packet that met the break: {:?}", network.fate(packet));
    Ok(())
}
