//! The classic base: what `Base = classic` makes of the common parameters.
//!
//! The figures are those of AODV in ns-2.35. `docs/classic.md` says what still differs.

/// The name of the parameter.
pub(crate) const BASE: &str = "Base";
pub(crate) const CLASSIC: &str = "classic";

/// For a protocol that can do without hellos.
pub(crate) const NO_HELLOS: (&str, &str) = ("EnableHello", "false");

pub(crate) const VALUES: &[(&str, &str)] = &[
    // ns-2's timers.
    ("ActiveRouteTimeout", "10s"),
    ("MyRouteTimeout", "10s"),
    ("PathDiscoveryTime", "6s"),
    ("NodeTraversalTime", "30ms"),
    ("NetDiameter", "30"),
    ("TtlStart", "5"),
    ("TimeoutBuffer", "0"),
    ("RreqRetries", "3"),
    ("AllowedHelloLoss", "3"),
    // What ns-2 leaves out of the RFC.
    ("GratuitousReply", "false"),
    ("RreqRateLimit", "1000000"),
    ("RerrRateLimit", "1000000"),
    ("BlackListTimeout", "1ms"),
    ("RoutesToNeighbours", "false"),
    // What our base adds to the RFC.
    ("LinkRetries", "0"),
    ("SalvageWait", "0s"),
    ("DoubtLostLinks", "false"),
    ("KeepFailedPackets", "false"),
    ("KeepLatePackets", "false"),
    ("FillArpCache", "false"),
    ("PassOnFirstReply", "false"),
    ("PrecursorsFromData", "false"),
    ("RepeatFirstFlood", "false"),
];
