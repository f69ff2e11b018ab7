//! The protocols that run only in ns-3 and are not built on our core, as far as measuring them
//! needs: ns-3's own, and the oracle.

pub const NS3_AODV: &str = "ns3-aodv";
pub const NS3_DSR: &str = "ns3-dsr";
/// The limit that the others are measured against.
pub const ORACLE: &str = "oracle";

/// The kinds of control packet in RFC 3561.
pub const AODV_KINDS: &[&str] = &["RREQ", "RREP", "RERR", "RREP-ACK", "HELLO"];

/// One of ns-3's own models, or the oracle.
pub struct Ns3Protocol {
    pub name: &'static str,
    pub summary: &'static str,
    /// Its kinds of control packet.
    pub kinds: &'static [&'static str],
    /// The reasons for a drop that it adds to those of ns-3's other layers.
    pub drops: &'static [&'static str],
}

pub const NS3_PROTOCOLS: [Ns3Protocol; 5] = [
    Ns3Protocol {
        name: NS3_AODV,
        summary: "ns-3's own AODV model",
        kinds: AODV_KINDS,
        drops: &["ip_looped_to_source"],
    },
    Ns3Protocol {
        name: "ns3-olsr",
        summary: "ns-3's own OLSR model",
        kinds: &["HELLO", "TC"],
        drops: &["ip_looped_to_source"],
    },
    Ns3Protocol {
        name: "ns3-dsdv",
        summary: "ns-3's own DSDV model",
        kinds: &["UPDATE"],
        drops: &["ip_looped_to_source", "dsdv_buffer"],
    },
    Ns3Protocol {
        name: NS3_DSR,
        summary: "ns-3's own DSR model",
        kinds: &["RREQ", "RREP", "RERR", "ACK"],
        drops: &[],
    },
    Ns3Protocol {
        name: ORACLE,
        summary: "The limit: it knows every position and sends no control traffic",
        kinds: &[],
        drops: &["routing_no_path"],
    },
];
