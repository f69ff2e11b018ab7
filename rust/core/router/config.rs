//! The parameters that all protocols have (RFC 3561, 10), under ns-3's names for them.

use std::time::Duration;

use crate::params::{ParamError, Value, Values, params};
use crate::parts::RateLimit;

/// That many milliseconds.
pub const fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

/// The longest time that a parameter may be.
pub const DAY: Duration = Duration::from_secs(86_400);
const POSITIVE: (Duration, Duration) = (ms(1), DAY);
const ANY: (Duration, Duration) = (DERIVED, DAY);
/// The default of a time that follows other parameters.
const DERIVED: Duration = Duration::ZERO;

params! {
    /// The parameters that all protocols have, with the derived times filled in (RFC 3561, 10).
    #[non_exhaustive]
    pub struct Config {
        /// `classic` gives every attribute that is not set the value that makes AODV behave as
        /// ns-2's does.
        base as "Base": &'static str = "modern", &["modern", "classic"];
        /// Whether nodes on active routes broadcast hellos and check silent next hops.
        enable_hello as "EnableHello": bool = true;
        /// Time between hellos.
        hello_interval as "HelloInterval": Duration = ms(1000), POSITIVE;
        /// Hello intervals of silence after which a next hop is checked.
        allowed_hello_loss as "AllowedHelloLoss": u32 = 2, (1, 65_535);
        /// TTL of the first request of an expanding ring search.
        ttl_start as "TtlStart": u8 = 1, (1, 255);
        /// Growth of the TTL from one ring to the next.
        ttl_increment as "TtlIncrement": u8 = 2, (1, 255);
        /// Largest ring. Beyond it, requests go out at NetDiameter.
        ttl_threshold as "TtlThreshold": u8 = 7, (0, 255);
        /// Hops added to a ring's TTL when computing how long to wait for a reply.
        timeout_buffer as "TimeoutBuffer": u8 = 2, (0, 255);
        /// Requests at NetDiameter after the first one, each with twice the wait.
        rreq_retries as "RreqRetries": u8 = 2, (0, 255);
        /// Most requests that a node originates in a second.
        rreq_rate_limit as "RreqRateLimit": u32 = 10, (1, 1_000_000);
        /// Most route errors that a node sends in a second.
        rerr_rate_limit as "RerrRateLimit": u32 = 10, (1, 1_000_000);
        /// Longest possible route, in hops. It caps every TTL.
        net_diameter as "NetDiameter": u8 = 35, (1, 255);
        /// Cautious estimate of the time that one hop takes.
        node_traversal_time as "NodeTraversalTime": Duration = ms(40), POSITIVE;
        /// How long a route stays valid after carrying a packet.
        active_route_timeout as "ActiveRouteTimeout": Duration = ms(3000), POSITIVE;
        /// Wait for a reply to a request at NetDiameter. 0 means 2 * NodeTraversalTime *
        /// NetDiameter.
        net_traversal_time as "NetTraversalTime": Duration = DERIVED, ANY;
        /// How long a request is remembered. 0 means 2 * NetTraversalTime.
        path_discovery_time as "PathDiscoveryTime": Duration = DERIVED, ANY;
        /// Lifetime in a destination's reply. 0 means 2 * max(PathDiscoveryTime,
        /// ActiveRouteTimeout).
        my_route_timeout as "MyRouteTimeout": Duration = DERIVED, ANY;
        /// How long an invalid route is kept, though never less than MyRouteTimeout. 0 means 5 *
        /// max(ActiveRouteTimeout, HelloInterval).
        delete_period as "DeletePeriod": Duration = DERIVED, ANY;
        /// Wait for a RREP-ACK. 0 means NodeTraversalTime + 10 ms.
        next_hop_wait as "NextHopWait": Duration = DERIVED, ANY;
        /// How long a neighbour that a reply could not reach is ignored. 0 means RreqRetries *
        /// NetTraversalTime.
        blacklist_timeout as "BlackListTimeout": Duration = DERIVED, ANY;
        /// Most packets that wait for a route. A relay keeps as many again that met a break.
        max_queue_len as "MaxQueueLen": u32 = 64, (1, 1_000_000);
        /// Longest wait for a route.
        max_queue_time as "MaxQueueTime": Duration = ms(30_000), POSITIVE;
        /// Whether only the destination may reply (the D flag). Protocols in which relays never
        /// reply behave as if it were set.
        destination_only as "DestinationOnly": bool = false;
        /// Whether a relay that replies also tells the destination (the G flag).
        gratuitous_reply as "GratuitousReply": bool = true;
        /// Whether data for a subnet's broadcast address is flooded through the network.
        enable_broadcast as "EnableBroadcast": bool = true;
        /// Longest random delay before a broadcast, which keeps neighbours from colliding.
        max_jitter as "MaxJitter": Duration = ms(10), (Duration::ZERO, ms(1000));
        /// Times that undelivered frames are sent again to a neighbour heard lately, before its
        /// link counts as lost.
        link_retries as "LinkRetries": u8 = 2, (0, 255);
        /// How long a relay keeps a packet that met a break, in case a new route passes through it.
        salvage_wait as "SalvageWait": Duration = ms(1000), (Duration::ZERO, DAY);
        /// Whether a packet that its first hop did not get waits at its source for the next route.
        keep_failed_packets as "KeepFailedPackets": bool = true;
        /// Whether packets that came after a search's last request outlive its failure.
        keep_late_packets as "KeepLatePackets": bool = true;
        /// Whether a link that was lost lately, or works one way only, is avoided although the
        /// neighbour is heard.
        doubt_lost_links as "DoubtLostLinks": bool = true;
        /// Whether control messages fill the ARP cache. If not, one packet waits for ARP, as in
        /// ns-2.
        fill_arp_cache as "FillArpCache": bool = true;
        /// Whether a relay passes on the first reply to a request even if it changes no route.
        pass_on_first_reply as "PassOnFirstReply": bool = true;
        /// Whether a neighbour that sends data along one of AODV's routes becomes its precursor.
        precursors_from_data as "PrecursorsFromData": bool = true;
        /// Whether a search that begins with the whole network soon asks a second time.
        repeat_first_flood as "RepeatFirstFlood": bool = true;
        /// Whether AODV makes a route to the sender of each request and reply, as the RFC has it.
        routes_to_neighbours as "RoutesToNeighbours": bool = true;
        /// Whether the link layer's acknowledgements show which links work. If not, only hellos do.
        link_layer_feedback as "LinkLayerFeedback": bool = true;
        /// Whether a node that is on no active route sends hellos too.
        idle_hellos as "IdleHellos": bool = false;
    }
}

impl Config {
    /// Reads the values and works out the derived ones.
    pub(crate) fn new(values: &Values) -> Result<Self, ParamError> {
        fn derive(time: &mut Duration, formula: Duration) {
            if *time == DERIVED {
                *time = formula;
            }
        }
        let mut c = Self::read(values);
        let (hop, active) = (c.node_traversal_time, c.active_route_timeout);
        derive(&mut c.net_traversal_time, 2 * hop * c.net_diameter.into());
        derive(&mut c.path_discovery_time, 2 * c.net_traversal_time);
        derive(
            &mut c.my_route_timeout,
            2 * c.path_discovery_time.max(active),
        );
        derive(&mut c.delete_period, 5 * active.max(c.hello_interval));
        derive(&mut c.next_hop_wait, hop + ms(10));
        derive(
            &mut c.blacklist_timeout,
            c.net_traversal_time * c.rreq_retries.max(1).into(),
        );

        // Section 10: forgetting a number while a neighbour still routes by it allows loops.
        at_least(
            "DeletePeriod",
            c.delete_period,
            "ActiveRouteTimeout",
            active,
        )?;
        for (name, time) in [
            ("NetTraversalTime", c.net_traversal_time),
            ("PathDiscoveryTime", c.path_discovery_time),
            ("MyRouteTimeout", c.my_route_timeout),
        ] {
            at_least(name, time, "one hop there and back", 2 * hop)?;
        }
        c.delete_period = c.delete_period.max(c.my_route_timeout);
        Ok(c)
    }

    /// RING_TRAVERSAL_TIME: the wait for a reply to a request with that TTL.
    pub fn ring_traversal_time(&self, ttl: u8) -> Duration {
        2 * self.node_traversal_time * (u32::from(ttl) + u32::from(self.timeout_buffer))
    }

    /// How long a neighbour may be silent before its link is in doubt (RFC 3561, 6.9).
    pub fn hello_lifetime(&self) -> Duration {
        self.hello_interval * self.allowed_hello_loss
    }

    /// A limit of so many messages a second. Jitter can move two closer together, so its window
    /// is that much longer.
    pub(super) fn per_second(&self, limit: u32) -> RateLimit {
        RateLimit::new(limit, Duration::from_secs(1) + self.max_jitter)
    }

    /// The most that is believed of a lifetime in a reply, so that no state outlives its use.
    pub fn max_lifetime(&self) -> Duration {
        self.my_route_timeout.max(self.active_route_timeout)
    }
}

fn at_least(
    name: &'static str,
    time: Duration,
    what: &str,
    least: Duration,
) -> Result<(), ParamError> {
    if time >= least {
        return Ok(());
    }
    Err(ParamError::Invalid {
        name,
        text: Value::Time(time).to_string(),
        valid: format!("at least {what}, {}", Value::Time(least)),
    })
}
