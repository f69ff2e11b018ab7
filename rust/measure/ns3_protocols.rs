//! ns-3's own protocols, as far as measuring them needs.

pub const NS3_AODV: &str = "ns3-aodv";

/// The kinds of control packet in RFC 3561.
pub const AODV_KINDS: &[&str] = &["RREQ", "RREP", "RERR", "RREP-ACK", "HELLO"];

/// One of ns-3's own models.
pub struct Ns3Protocol {
    pub name: &'static str,
    pub summary: &'static str,
    /// Its kinds of control packet.
    pub kinds: &'static [&'static str],
    /// The reasons for a drop that it adds to those of ns-3's other layers.
    pub drops: &'static [&'static str],
}

pub const NS3_PROTOCOLS: [Ns3Protocol; 3] = [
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
];
