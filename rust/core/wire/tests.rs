//! Messages against the literal bytes of RFC 3561's figures.

use std::time::Duration;

use super::*;
use crate::types::{Flow, SeqNum};

const FLOW: Flow = Flow {
    source: Ipv4Addr::new(10, 0, 0, 1),
    destination: Ipv4Addr::new(10, 0, 0, 9),
};

#[rustfmt::skip]
const RREQ: [u8; 24] = [
    1, 0x20, 0, 3,   0, 0, 1, 2,
    10, 0, 0, 9,     0, 0, 0, 7,
    10, 0, 0, 1,     0, 0, 0, 5,
];

fn assert_travels_as(message: &Message, name: &str, bytes: &[u8]) {
    assert_eq!(message.encode(), bytes);
    assert_eq!(Message::decode(bytes).as_ref(), Ok(message));
    assert_eq!(kind(bytes), name);
    for cut in 0..bytes.len() {
        assert_eq!(Message::decode(&bytes[..cut]), Err(WireError::Truncated));
    }
}

#[test]
fn rreq() {
    let mut rreq = Rreq::new(FLOW, SeqNum(0x0102), SeqNum(5));
    assert_eq!(Message::from(rreq.clone()).encode()[1], 0x08, "the U flag");
    rreq.hop_count = 3;
    rreq.flags = rreq.flags.with(Rreq::GRATUITOUS, true);
    rreq.want_seq(Some(SeqNum(7)));
    rreq.want_seq(Some(SeqNum(6)));
    assert_travels_as(&rreq.into(), "RREQ", &RREQ);
}

#[test]
fn rrep_and_hello() {
    let mut rrep = Rrep::new(FLOW, SeqNum(7), 2, Duration::from_secs(3));
    rrep.flags = Rrep::ACK_REQUIRED;
    #[rustfmt::skip]
    let mut bytes = [
        2, 0x40, 0, 2,   10, 0, 0, 9,   0, 0, 0, 7,
        10, 0, 0, 1,     0, 0, 0x0b, 0xb8,
    ];
    assert_travels_as(&rrep.clone().into(), "RREP", &bytes);
    rrep.originator = rrep.destination;
    bytes[15] = 9;
    assert_travels_as(&Message::Hello(rrep), "HELLO", &bytes);
}

#[test]
fn rerr_and_ack() {
    let rerr = Rerr {
        flags: Rerr::NO_DELETE,
        unreachable: vec![Unreachable {
            destination: FLOW.destination,
            seq: SeqNum(8),
        }],
        ..Rerr::default()
    };
    let bytes = [3, 0x80, 0, 1, 10, 0, 0, 9, 0, 0, 0, 8];
    assert_travels_as(&Message::Rerr(rerr), "RERR", &bytes);
    assert_travels_as(&Message::RrepAck, "RREP-ACK", &[4, 0]);
    assert_eq!(Message::decode(&[3, 0, 0, 0]), Err(WireError::EmptyRerr));
}

#[test]
fn a_long_list_spans_several_extensions() {
    let list: Vec<u32> = (0..100).collect();
    let mut rreq = Rreq::new(FLOW, SeqNum(1), SeqNum(1));
    list.iter().for_each(|n| rreq.extensions.push(70, n));
    let bytes = Message::from(rreq).encode();
    assert_eq!((bytes.len(), &bytes[24..26]), (428, &[70, 252][..]));
    let Ok(Message::Rreq(read)) = Message::decode(&bytes) else {
        panic!("not a RREQ");
    };
    assert_eq!(read.extensions.all(70), Ok(list));
}

#[test]
fn bad_extensions_and_addresses_are_named() {
    let with = |tail: &[u8]| Message::decode(&[&RREQ, tail].concat());
    assert_eq!(with(&[70]), Err(WireError::Truncated));
    assert_eq!(with(&[70, 2, 0]), Err(WireError::Truncated));
    assert_eq!(with(&[200, 0]), Err(WireError::UnskippableExtension(200)));
    let mut multicast = RREQ;
    multicast[8] = 224;
    let group = Ipv4Addr::new(224, 0, 0, 9);
    assert_eq!(
        Message::decode(&multicast),
        Err(WireError::NotUnicast(group))
    );
}
