//! What SNNDMR adds to RFC 3561's messages (the paper's Fig. 2 and 3).

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use mpaodv_core::types::{Flow, SeqNum};
use mpaodv_core::wire::{CustomMessage, Extensions, Layout, Rrep, Rreq, WireError};
use serde::{Deserialize, Serialize};

/// The extension with a path's relays, from the source's end.
const RELAYS: u8 = 80;
/// The extension with the neighbour lists, each closed by [`END_OF_LIST`].
const NEIGHBOURS: u8 = 81;
/// The extension with a path's [`Pairs`].
const PAIRS: u8 = 82;

const END_OF_LIST: Ipv4Addr = Ipv4Addr::UNSPECIFIED;
/// The addresses that fit a 1500-byte packet beside the headers of IP, UDP, a RREQ and its
/// extensions.
const ADDRESSES_PER_FRAME: usize = (1500 - 20 - 8 - 24 - 16) / 4;

/// What a RREQ collects: the source route list, and the neighbour lists along it.
#[derive(Debug, Default)]
pub(super) struct SourceRoute {
    pub relays: Vec<Ipv4Addr>,
    /// The source's list, then each relay's. There may be none at all.
    pub neighbours: Vec<Vec<Ipv4Addr>>,
}

impl SourceRoute {
    pub fn read(rreq: &Rreq) -> Result<Self, WireError> {
        let relays = read_relays(&rreq.extensions, rreq.flow())?;
        if relays.len() + 1 != usize::from(rreq.hop_count) {
            return Err(WireError::BadRoute);
        }
        let listed: Vec<Ipv4Addr> = rreq.extensions.all(NEIGHBOURS)?;
        let lists = listed.split_inclusive(|address| *address == END_OF_LIST);
        let neighbours = lists.map(|list| list[..list.len() - 1].to_vec()).collect();
        Ok(Self { relays, neighbours })
    }

    /// Cuts the neighbour lists to equal shares of the frame where they would not fit.
    pub fn write(&self) -> Extensions {
        let mut extensions = write_relays(&self.relays);
        let room = ADDRESSES_PER_FRAME.saturating_sub(self.relays.len());
        let share = room.checked_div(self.neighbours.len());
        if let Some(most) = share.and_then(|share| share.checked_sub(1)) {
            for list in &self.neighbours {
                for address in list.iter().take(most).chain([&END_OF_LIST]) {
                    extensions.push(NEIGHBOURS, address);
                }
            }
        }
        extensions
    }
}

/// A key node's two pairs on one path: <node before, key node> and <key node, node after>.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Pairs {
    pub before: Ipv4Addr,
    pub key_node: Ipv4Addr,
    pub after: Ipv4Addr,
    /// From the key node to the destination, by the shortest of its paths.
    pub hops: u8,
}

/// What a RREP carries: its path, and the pairs on it.
#[derive(Debug)]
pub(super) struct Reply {
    pub relays: Vec<Ipv4Addr>,
    pub pairs: Vec<Pairs>,
}

impl Reply {
    /// As many as fit a frame beside the longest path.
    pub const MAX_PAIRS: u8 = 32;

    pub fn read(rrep: &Rrep) -> Result<Self, WireError> {
        Ok(Self {
            relays: read_relays(&rrep.extensions, rrep.flow())?,
            pairs: rrep.extensions.all(PAIRS)?,
        })
    }

    pub fn write(&self) -> Extensions {
        let mut extensions = write_relays(&self.relays);
        for pairs in &self.pairs {
            extensions.push(PAIRS, pairs);
        }
        extensions
    }
}

fn read_relays(extensions: &Extensions, flow: Flow) -> Result<Vec<Ipv4Addr>, WireError> {
    let relays: Vec<Ipv4Addr> = extensions.all(RELAYS)?;
    let mut nodes = BTreeSet::from([flow.source, flow.destination]);
    let simple = relays.iter().all(|relay| nodes.insert(*relay));
    simple.then_some(relays).ok_or(WireError::BadRoute)
}

fn write_relays(relays: &[Ipv4Addr]) -> Extensions {
    let mut extensions = Extensions::default();
    for relay in relays {
        extensions.push(RELAYS, relay);
    }
    extensions
}

/// Sent by the node before a key node, which no RREP passes, to tell it the node after it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Join {
    pub reserved: [u8; 2],
    /// From the key node to the destination, through the node after.
    pub hops: u8,
    pub flow: Flow,
    pub seq: SeqNum,
    pub key_node: Ipv4Addr,
    pub after: Ipv4Addr,
}

impl CustomMessage for Join {
    const TYPE: u8 = 80;
}

/// The key node's answer. Until then it may hold an older discovery's next hops, which lead back.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Joined {
    pub reserved: [u8; 3],
    pub flow: Flow,
    pub seq: SeqNum,
}

impl CustomMessage for Joined {
    const TYPE: u8 = 81;
}

/// How traces print these.
pub(super) const LAYOUTS: &[Layout] = &[
    Layout::message::<Join>(),
    Layout::message::<Joined>(),
    Layout::extension::<Ipv4Addr>(RELAYS, "relays"),
    Layout::extension::<Ipv4Addr>(NEIGHBOURS, "neighbours"),
    Layout::extension::<Pairs>(PAIRS, "key_nodes"),
];

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use mpaodv_core::wire::Message;

    use super::*;

    const FLOW: Flow = Flow {
        source: Ipv4Addr::new(10, 0, 0, 1),
        destination: Ipv4Addr::new(10, 0, 0, 2),
    };
    const UDP_PAYLOAD: usize = 1500 - 20 - 8;

    fn addresses(count: usize) -> Vec<Ipv4Addr> {
        (0x0a01_0000..).map(Ipv4Addr::from).take(count).collect()
    }

    #[test]
    fn a_request_fits_a_frame_whatever_it_collects() {
        for relays in 0..=254 {
            let route = SourceRoute {
                relays: addresses(relays),
                neighbours: vec![addresses(255); relays + 1],
            };
            let mut rreq = Rreq::new(FLOW, SeqNum(1), SeqNum(1));
            rreq.hop_count = relays as u8 + 1;
            rreq.extensions = route.write();
            let read = SourceRoute::read(&rreq).unwrap();
            assert_eq!(read.relays, route.relays);
            assert!(relays > 7 || read.neighbours.iter().all(|list| list.len() >= 32));
            assert!(Message::from(rreq).encode().len() <= UDP_PAYLOAD);
        }
    }

    #[test]
    fn the_longest_reply_fits_a_frame() {
        let pairs = Pairs {
            before: FLOW.source,
            key_node: FLOW.source,
            after: FLOW.source,
            hops: 1,
        };
        let reply = Reply {
            relays: addresses(254),
            pairs: vec![pairs; Reply::MAX_PAIRS.into()],
        };
        let mut rrep = Rrep::new(FLOW, SeqNum(1), 0, Duration::ZERO);
        rrep.extensions = reply.write();
        assert!(Message::from(rrep).encode().len() <= UDP_PAYLOAD);
    }

    #[test]
    fn a_route_that_repeats_a_node_or_belies_the_hop_count_is_refused() {
        let relay = addresses(1)[0];
        for relays in [vec![relay], vec![relay, relay], vec![relay, FLOW.source]] {
            let mut rreq = Rreq::new(FLOW, SeqNum(1), SeqNum(1));
            rreq.hop_count = 3;
            rreq.extensions = write_relays(&relays);
            assert_eq!(SourceRoute::read(&rreq).unwrap_err(), WireError::BadRoute);
        }
    }
}
