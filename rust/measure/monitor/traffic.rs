//! Tells a script's data from its other datagrams, and sorts it into flows.

use std::collections::BTreeMap;

use crate::FlowSpan;
use crate::control::{PORTS, UDP};
use crate::event::Moment;

const ICMP: u8 = 1;
const TCP: u8 = 6;
const ECHO_REQUEST: u8 = 8;
/// Of UDP, and of an ICMP echo.
const SHORT_HEADER: u32 = 8;
const SYN: u8 = 0x02;
const RST: u8 = 0x04;
const ACK: u8 = 0x10;
const FIN_OR_RST: u8 = 0x05;

/// The payload of an IP datagram: its first bytes, and its whole size.
#[derive(Clone, Copy)]
pub struct Datagram<'a> {
    pub protocol: u8,
    pub head: &'a [u8],
    pub size: u32,
}

#[derive(Default)]
pub struct Traffic {
    flows: Vec<FlowSpan>,
    /// By source, destination and protocol. Ports would not do: a refused datagram has none yet.
    numbers: BTreeMap<(u32, u32, u8), u32>,
    /// By addresses and ports.
    streams: BTreeMap<([u32; 2], u32), Stream>,
    /// By flow and ports, the sequence number whose acknowledgement a TCP sender awaits.
    awaited: BTreeMap<(u32, u32), u32>,
}

/// One direction of a TCP connection, at its receiver.
struct Stream {
    next: u32,
    /// Until then a further SYN is a late copy, and afterwards a new connection.
    ended: bool,
    /// The sequence numbers and lengths of segments that came early.
    early: Vec<(u32, u32)>,
}

impl Traffic {
    /// Each runs from its first packet until the last that is sent or arrives. One in which TCP
    /// still awaits an acknowledgement has stalled or is under way, and so runs until the end.
    pub fn flows(&self, end_ns: i64) -> Vec<FlowSpan> {
        let mut flows = self.flows.clone();
        for &(number, _) in self.awaited.keys() {
            flows[number as usize].stop_ns = end_ns;
        }
        flows
    }

    /// The flow and the payload's size, if a node is sending data to another.
    pub fn offered(&mut self, moment: Moment, to: u32, datagram: Datagram) -> Option<(u32, u32)> {
        let bytes = datagram.payload().filter(|_| to != moment.node)?;
        let key = (moment.node, to, datagram.protocol);
        let number = *self.numbers.entry(key).or_insert_with(|| {
            self.flows.push(FlowSpan {
                source: moment.node,
                destination: to,
                start_ns: moment.time_ns,
                stop_ns: moment.time_ns,
                tcp: datagram.protocol == TCP,
            });
            self.flows.len() as u32 - 1
        });
        self.flows[number as usize].stop_ns = moment.time_ns;
        if let (TCP, Some(ports), Some(seq)) =
            (datagram.protocol, datagram.word(0), datagram.word(4))
        {
            let end = seq.wrapping_add(bytes);
            let awaited = self.awaited.entry((number, ports)).or_insert(end);
            if ahead(end, *awaited) > 0 {
                *awaited = end;
            }
        }
        Some((number, bytes))
    }

    /// Extends a flow until an arrival, or a burst would seem faster than its link.
    pub fn landed(&mut self, moment: Moment, from: u32, datagram: Datagram) {
        let number = self.numbers.get(&(from, moment.node, datagram.protocol));
        if let Some(&number) = number.filter(|_| datagram.payload().is_some()) {
            self.flows[number as usize].stop_ns = moment.time_ns;
        }
        if let Some(&answered) = self.numbers.get(&(moment.node, from, datagram.protocol)) {
            self.acknowledge(answered, datagram);
        }
    }

    fn acknowledge(&mut self, flow: u32, answer: Datagram) {
        if let (Some(ports), Some(ack), Some(flags)) =
            (answer.word(0), answer.word(8), answer.head.get(13))
        {
            let key = (flow, ports.rotate_left(16));
            let settles = |&end| flags & RST != 0 || flags & ACK != 0 && ahead(ack, end) >= 0;
            if self.awaited.get(&key).is_some_and(settles) {
                self.awaited.remove(&key);
            }
        }
    }

    /// How many more bytes a TCP receiver can read, now that this has come.
    pub fn arrived(&mut self, addresses: [u32; 2], datagram: Datagram) -> u32 {
        let (TCP, Some(ports), Some(seq), Some(flags)) = (
            datagram.protocol,
            datagram.word(0),
            datagram.word(4),
            datagram.head.get(13),
        ) else {
            return 0;
        };
        let key = (addresses, ports);
        if flags & SYN != 0 && self.streams.get(&key).is_none_or(|stream| stream.ended) {
            let stream = Stream {
                next: seq.wrapping_add(1),
                ended: false,
                early: Vec::new(),
            };
            self.streams.insert(key, stream);
        }
        self.streams.get_mut(&key).map_or(0, |stream| {
            stream.ended |= flags & FIN_OR_RST != 0;
            stream.take(seq, datagram.payload().unwrap_or(0))
        })
    }
}

/// How far one sequence number is past another.
const fn ahead(seq: u32, other: u32) -> i32 {
    seq.wrapping_sub(other).cast_signed()
}

impl Stream {
    fn take(&mut self, seq: u32, length: u32) -> u32 {
        let before = self.next;
        self.early.extend((length > 0).then_some((seq, length)));
        while let Some(due) = (self.early.iter()).position(|&(seq, _)| ahead(seq, self.next) <= 0) {
            let (seq, length) = self.early.swap_remove(due);
            let end = seq.wrapping_add(length);
            if ahead(end, self.next) > 0 {
                self.next = end;
            }
        }
        self.next.wrapping_sub(before)
    }
}

impl Datagram<'_> {
    /// The application's bytes, if this is data.
    fn payload(self) -> Option<u32> {
        match self.protocol {
            UDP if PORTS.contains(&(self.word(0)? as u16)) => None,
            UDP => self.size.checked_sub(SHORT_HEADER),
            ICMP if *self.head.first()? == ECHO_REQUEST => self.size.checked_sub(SHORT_HEADER),
            TCP => {
                let header = 4 * u32::from(self.head.get(12)? >> 4);
                self.size.checked_sub(header).filter(|&bytes| bytes > 0)
            }
            _ => None,
        }
    }

    fn word(self, at: usize) -> Option<u32> {
        Some(u32::from_be_bytes(*self.head.get(at..)?.first_chunk()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tcp(seq: u32, flags: u8) -> [u8; 14] {
        let mut head = [0; 14];
        head[4..8].copy_from_slice(&seq.to_be_bytes());
        (head[12], head[13]) = (8 << 4, flags);
        head
    }

    #[test]
    fn only_what_an_application_sends_to_another_node_is_data() {
        let mut traffic = Traffic::default();
        let mut offer = |to, protocol, head: &[u8], size| {
            traffic.offered(
                Moment::default(),
                to,
                Datagram {
                    protocol,
                    head,
                    size,
                },
            )
        };
        assert_eq!(offer(1, UDP, &[2, 142, 0, 9], 520), Some((0, 512)));
        assert_eq!(offer(1, TCP, &tcp(1, 0), 132), Some((1, 100)));
        assert_eq!(offer(2, ICMP, &[8], 64), Some((2, 56)));
        assert_eq!(offer(1, UDP, &[0, 1, 0, 7], 8), Some((0, 0)));
        assert_eq!(offer(0, UDP, &[0, 9, 0, 9], 520), None);
        assert_eq!(offer(1, UDP, &[2, 142, 2, 142], 28), None);
        assert_eq!(offer(1, TCP, &tcp(1, 0), 32), None);
        assert_eq!(offer(1, ICMP, &[11], 64), None);
        assert_eq!(offer(1, TCP, &[0; 3], 3), None);
    }

    #[test]
    fn each_byte_of_a_stream_counts_once_when_all_before_it_have_come() {
        for first in [0, u32::MAX - 150] {
            let mut traffic = Traffic::default();
            let segments = [
                (0, SYN, 0),
                (101, 0, 100),
                (1, 0, 100),
                (0, SYN, 0),
                (1, 0, 100),
                (151, 0, 100),
                (251, 1, 0),
                (0, SYN, 0),
                (1, 0, 100),
            ];
            let read = segments.map(|(offset, flags, bytes)| {
                let head = &tcp(first.wrapping_add(offset), flags);
                traffic.arrived(
                    [1, 2],
                    Datagram {
                        protocol: TCP,
                        head,
                        size: 32 + bytes,
                    },
                )
            });
            assert_eq!(read, [0, 0, 200, 0, 0, 50, 0, 0, 100]);
        }
    }
}
