//! Control messages as ns-3's traces print them.

#[test]
fn messages_print_whatever_their_bytes() {
    let rrep = [
        2, 0x40, 0, 3, 10, 0, 0, 2, 0, 0, 0, 7, 10, 0, 0, 1, 0, 0, 1, 0,
    ];
    let extensions = [80, 8, 10, 0, 0, 3, 10, 0, 0, 4, 120, 2, 1, 255, 71, 1, 9];
    let cases: [(&[u8], &str); 7] = [
        (
            &[&rrep[..], &extensions].concat(),
            "RREP flags=A hops=3 destination=10.0.0.2 destination_seq=7 originator=10.0.0.1 \
                 lifetime_ms=256 relays=10.0.0.3,10.0.0.4 extension120=0x01ff upstream=0x09",
        ),
        (
            &[3, 0x80, 1, 1, 10, 0, 0, 2, 0, 0, 0, 7],
            "RERR flags=N,0x0001 unreachable=10.0.0.2 seq=7",
        ),
        (&[4, 0], "RREP-ACK"),
        (
            &[64, 0, 0, 0, 10, 0, 0, 1, 10, 0, 0, 2],
            "KEEPALIVE reserved=[0 0 0] flow={source=10.0.0.1 destination=10.0.0.2}",
        ),
        (&[64, 0], "KEEPALIVE type=64 bytes=0x00"),
        (&[200, 1, 2], "OTHER type=200 bytes=0x0102"),
        (&[1, 0], "RREQ malformed: the message is cut short"),
    ];
    for (bytes, text) in cases {
        assert_eq!(mpaodv::registry::BUILT_IN.describe(bytes), text);
    }
}
