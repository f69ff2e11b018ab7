//! Control traffic by kind, for our protocols and for ns-3's own.

use std::collections::BTreeMap;

use mpaodv_core::registry::Blueprint;
use mpaodv_core::wire;

use super::{Run, milliseconds};

/// IP and UDP. ns-3 writes no IP options.
const HEADERS: usize = 28;
pub const UDP: u8 = 17;
const DSR: u8 = 48;
const AODV_PORT: u16 = 654;
const OLSR_PORT: u16 = 698;
const DSDV_PORT: u16 = 269;
pub const PORTS: [u16; 3] = [AODV_PORT, OLSR_PORT, DSDV_PORT];
/// A silence that ends a burst of control messages.
const QUIET_NS: i64 = 1_000_000_000;

pub struct Control {
    ours: Option<&'static Blueprint>,
    /// Packets and bytes.
    sent: BTreeMap<&'static str, [u64; 2]>,
    /// The kind of the last datagram that was not a later fragment.
    last: Option<&'static str>,
    /// The first burst that holds a reply, or the latest until there is one.
    burst: Option<Burst>,
}

/// Messages other than hellos, each within [`QUIET_NS`] of the one before.
struct Burst {
    first_ns: i64,
    last_ns: i64,
    answered: bool,
}

impl Control {
    pub const fn new(ours: Option<&'static Blueprint>) -> Self {
        Self {
            ours,
            sent: BTreeMap::new(),
            last: None,
            burst: None,
        }
    }

    /// Counts an IPv4 datagram if a routing protocol sent it. Fragments leave one after another.
    pub fn datagram(&mut self, datagram: &[u8], time_ns: i64) {
        if !is_later_fragment(datagram) {
            self.last = match port(datagram) {
                Some(AODV_PORT) => Some(self.aodv_kind(&datagram[HEADERS..])),
                Some(OLSR_PORT) => Some(olsr_kind(&datagram[HEADERS..])),
                Some(DSDV_PORT) => Some("UPDATE"),
                _ if datagram[9] == DSR => Some(dsr_kind(datagram)),
                _ => None,
            };
        }
        if let Some(kind) = self.last {
            self.add(kind, datagram.len(), time_ns);
        }
    }

    /// Counts a message as if it had its headers.
    pub fn message(&mut self, message: &[u8], time_ns: i64) {
        self.add(self.aodv_kind(message), HEADERS + message.len(), time_ns);
    }

    pub fn report(self, end_ns: i64, run: &mut Run) {
        let settled = |burst: &Burst| burst.answered && end_ns - burst.last_ns >= QUIET_NS;
        let burst = self.burst.filter(settled);
        let length_ms = burst.map(|burst| milliseconds(burst.last_ns - burst.first_ns));
        run.note("settling_time_ms", length_ms);
        for (kind, [packets, bytes]) in self.sent {
            run.control_packets += packets;
            run.control_bytes += bytes;
            run.control.insert(kind.to_owned(), packets);
            run.control_bytes_by_kind.insert(kind.to_owned(), bytes);
        }
    }

    fn aodv_kind(&self, message: &[u8]) -> &'static str {
        self.ours
            .map_or_else(|| wire::kind(message), |ours| ours.info.kind_of(message))
    }

    fn add(&mut self, kind: &'static str, size: usize, time_ns: i64) {
        let [packets, bytes] = self.sent.entry(kind).or_default();
        *packets += 1;
        *bytes += size as u64;
        if kind == "HELLO" {
            return;
        }
        let over = |burst: &Burst| time_ns - burst.last_ns >= QUIET_NS;
        self.burst.take_if(|burst| over(burst) && !burst.answered);
        let burst = self.burst.get_or_insert(Burst {
            first_ns: time_ns,
            last_ns: time_ns,
            answered: false,
        });
        if !over(burst) {
            burst.last_ns = time_ns;
            burst.answered |= kind == "RREP";
        }
    }
}

/// The AODV message with which an IPv4 datagram begins, if it does.
pub fn aodv_message(datagram: &[u8]) -> Option<&[u8]> {
    (port(datagram)? == AODV_PORT).then(|| &datagram[HEADERS..])
}

fn is_later_fragment(datagram: &[u8]) -> bool {
    u16::from_be_bytes([datagram[6], datagram[7]]) & 0x1fff != 0
}

fn port(datagram: &[u8]) -> Option<u16> {
    let has_port = datagram[9] == UDP && !is_later_fragment(datagram);
    has_port.then(|| u16::from_be_bytes([datagram[22], datagram[23]]))
}

/// A packet holds several messages (RFC 3626, section 3.3), and is a hello if they all are. Nodes
/// with one interface send no others than TC.
fn olsr_kind(packet: &[u8]) -> &'static str {
    const HELLO: u8 = 1;
    let mut rest = packet.get(4..);
    while let Some(message @ &[kind, _, high, low, ..]) = rest {
        if kind != HELLO {
            return "TC";
        }
        rest = message.get(usize::from(u16::from_be_bytes([high, low])).max(4)..);
    }
    "HELLO"
}

/// By the first option, which follows IP's header and 8 bytes of DSR's. An error has a source
/// route before it.
fn dsr_kind(datagram: &[u8]) -> &'static str {
    match datagram.get(28) {
        Some(1) => "RREQ",
        Some(2) => "RREP",
        Some(32) => "ACK",
        _ => "RERR",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn datagram(offset: u8, protocol: u8, port: u16, payload: &[u8]) -> Vec<u8> {
        let mut headers = [0; HEADERS];
        (headers[7], headers[9]) = (offset, protocol);
        headers[22..24].copy_from_slice(&port.to_be_bytes());
        [&headers, payload].concat()
    }

    #[test]
    fn bundles_and_fragments_are_counted_and_other_traffic_is_not() {
        let (head, hello, tc) = ([0; 4], [1, 0, 0, 6, 2, 2], [2, 0, 0, 4]);
        let mut control = Control::new(None);
        for sent in [
            datagram(0, UDP, OLSR_PORT, &[&head[..], &hello, &hello].concat()),
            datagram(0, UDP, OLSR_PORT, &[&head[..], &hello, &tc].concat()),
            datagram(0, UDP, DSDV_PORT, &[0; 72]),
            datagram(10, UDP, 0, &[])[..24].to_vec(),
            datagram(0, 6, AODV_PORT, &[1; 24]),
        ] {
            control.datagram(&sent, 0);
        }
        let expected = [("HELLO", [1, 44]), ("TC", [1, 42]), ("UPDATE", [2, 124])];
        assert_eq!(control.sent, expected.into());
    }

    #[test]
    fn settling_is_the_first_burst_with_a_reply_if_it_ends() {
        let settling_ms = |sent: &[(&'static str, i64)], end_ms: i64| {
            let (mut control, mut run) = (Control::new(None), Run::default());
            for &(kind, ms) in sent {
                control.add(kind, 0, ms * 1_000_000);
            }
            control.report(end_ms * 1_000_000, &mut run);
            run.measures.get("settling_time_ms").copied()
        };
        let sent = [
            ("RREQ", 0),
            ("RREQ", 3000),
            ("RREP", 3040),
            ("RERR", 3900),
            ("HELLO", 4500),
            ("RREP", 5000),
        ];
        assert_eq!(settling_ms(&sent, 9000), Some(900.0));
        assert_eq!(settling_ms(&sent[..2], 9000), None);
        assert_eq!(settling_ms(&sent[..4], 4000), None);
    }
}
