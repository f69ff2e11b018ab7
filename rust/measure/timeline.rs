//! What a replay shows of one run. Times are in milliseconds, and rows are tuples to keep it small.

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

use mpaodv_core::registry::Blueprint;
use mpaodv_core::route_graph::Change;
use mpaodv_core::types::{self, RouteState};
use mpaodv_core::wire::Message;
use serde::{Deserialize, Serialize};

use super::control::aodv_message;
use super::event::{Event, Moment, Step};
use super::field::{Field, FlowSpan};
use super::flows::{break_times_ns, by_flow};
use super::ledger::Packet;

/// A request that is passed on later than this is another with the same ID.
const LONGEST_FLOOD_MS: i64 = 5000;

/// A source and a destination.
type Ends = (u32, u32);

#[derive(Serialize, Deserialize)]
pub struct Timeline {
    pub flows: Vec<FlowTimeline>,
    /// By destination, for our protocols: time, node, the source served or -1 for all, next hop, and
    /// the place in [`STATES`].
    routes: Option<BTreeMap<u32, Vec<[i64; 5]>>>,
    floods: Vec<Flood>,
    pub reasons: Vec<String>,
    /// By node.
    deaths: BTreeMap<u32, i64>,
}

/// Packets and breaks of the warm-up are in no count, as in the metrics.
#[derive(Default, Serialize, Deserialize)]
pub struct FlowTimeline {
    /// From each packet's sending to the next's, beginning at 0.
    gaps: Vec<i64>,
    /// When packets arrived, in the order of sending.
    pub arrivals: Vec<i64>,
    /// Time, node, and the place in `reasons`.
    drops: Vec<(i64, u32, usize)>,
    pub breaks: Vec<i64>,
    /// Each path that packets arrived by, from when the first of them was sent. A break gives an
    /// empty one.
    paths: Vec<(i64, Box<[u32]>)>,
    /// Time, node, and whether it is a key node from then on.
    key_nodes: Vec<(i64, u32, bool)>,
}

/// Its start and end, its originator and destination, and the nodes that broadcast it.
#[derive(Serialize, Deserialize)]
struct Flood(i64, i64, u32, u32, Vec<u32>);

const STATES: [RouteState; 4] = [
    RouteState::Invalid,
    RouteState::Active,
    RouteState::Spare,
    RouteState::Alternate,
];

/// Keeps what a [`Timeline`] needs and no metric does.
pub struct TimelineBuilder {
    ours: Option<&'static Blueprint>,
    floods: Vec<Flood>,
    /// The place of the latest flood with each RREQ ID.
    requests: BTreeMap<(Ends, u32), usize>,
    /// By packet.
    last_drops: BTreeMap<u32, Moment>,
    key_nodes: BTreeSet<(Ends, u32)>,
    key_changes: BTreeMap<Ends, Vec<(i64, u32, bool)>>,
}

impl TimelineBuilder {
    pub const fn new(ours: Option<&'static Blueprint>) -> Self {
        Self {
            ours,
            floods: Vec::new(),
            requests: BTreeMap::new(),
            last_drops: BTreeMap::new(),
            key_nodes: BTreeSet::new(),
            key_changes: BTreeMap::new(),
        }
    }

    /// What a node sends is not on the air unless it `takes_part`.
    pub fn record(&mut self, moment: Moment, event: Event, takes_part: bool) {
        match event {
            Event::Packet(packet, Step::Dropped(reason)) if reason != "routing_duplicate" => {
                self.last_drops.insert(packet, moment);
            }
            // A flat node loses whatever it does with a packet.
            Event::Packet(packet, _) if !takes_part => _ = self.last_drops.insert(packet, moment),
            Event::Signalled { message, broadcast } if takes_part => {
                self.message(moment, message, broadcast);
            }
            Event::Emitted { datagram } if takes_part => {
                if let Some(message) = aodv_message(datagram) {
                    self.message(moment, message, datagram[18..20] == [255, 255]);
                }
            }
            _ => {}
        }
    }

    fn message(&mut self, Moment { node, time_ns }: Moment, message: &[u8], broadcast: bool) {
        let Ok(message) = Message::decode(message) else {
            return;
        };
        // Under both hosts, a study's addresses count up from x.x.0.1.
        let node_of = |address: Ipv4Addr| (address.to_bits() & 0xffff).wrapping_sub(1);
        let ends = |flow: types::Flow| (node_of(flow.source), node_of(flow.destination));
        let now = whole_ms(time_ns);
        if broadcast && let Message::Rreq(rreq) = &message {
            self.request(ends(rreq.flow()), rreq.id.0, node, now);
        }
        if let Some((flow, is_key)) = self
            .ours
            .and_then(|ours| (ours.claims().key_node)(&message))
        {
            self.set_key_node(ends(flow), node, is_key, now);
        }
    }

    fn request(&mut self, ends: Ends, id: u32, node: u32, now: i64) {
        let known = self.requests.get(&(ends, id));
        match known.map(|&at| &mut self.floods[at]) {
            Some(Flood(_, end, _, _, nodes)) if now - *end <= LONGEST_FLOOD_MS => {
                *end = now;
                nodes.push(node);
            }
            _ => {
                self.requests.insert((ends, id), self.floods.len());
                (self.floods).push(Flood(now, now, ends.0, ends.1, vec![node]));
            }
        }
    }

    fn set_key_node(&mut self, ends: Ends, node: u32, is_key: bool, now: i64) {
        let changed = match is_key {
            true => self.key_nodes.insert((ends, node)),
            false => self.key_nodes.remove(&(ends, node)),
        };
        if changed {
            let changes = self.key_changes.entry(ends).or_default();
            changes.push((now, node, is_key));
        }
    }

    pub fn finish(
        self,
        packets: &[Packet],
        routes: Option<&BTreeMap<u32, Vec<Change>>>,
        field: &Field,
    ) -> Timeline {
        let begin = |(flow, packets): (&FlowSpan, Vec<&Packet>)| {
            let breaks_ns = break_times_ns(&packets, field);
            let counted = breaks_ns.iter().filter(|&&ns| ns >= field.warmup_ns);
            let key_nodes = self.key_changes.get(&(flow.source, flow.destination));
            FlowTimeline {
                breaks: counted.copied().map(whole_ms).collect(),
                paths: paths(&packets, &breaks_ns),
                key_nodes: key_nodes.cloned().unwrap_or_default(),
                ..FlowTimeline::default()
            }
        };
        let flows = field.flows.iter().zip(by_flow(packets, field));
        let mut flows: Vec<_> = flows.map(begin).collect();
        let (mut reasons, mut last_sent) = (Vec::new(), vec![0; flows.len()]);
        let counted = (0..).zip(packets);
        for (number, packet) in counted.filter(|(_, packet)| packet.sent_ns >= field.warmup_ns) {
            let (at, sent) = (packet.flow as usize, whole_ms(packet.sent_ns));
            let flow = &mut flows[at];
            flow.gaps.push(sent - last_sent[at]);
            last_sent[at] = sent;
            if let Some(arrival) = packet.arrival() {
                flow.arrivals.push(whole_ms(arrival.time_ns));
            }
            if let Some(reason) = packet.loss() {
                let Moment { node, time_ns } = self.last_drops[&number];
                let reason = place_in(&mut reasons, reason);
                flow.drops.push((whole_ms(time_ns), node, reason));
            }
        }
        let rows = |(&to, changes): (&u32, &Vec<Change>)| (to, route_rows(to, changes, field));
        let deaths = field.attendance.deaths_ns.iter();
        Timeline {
            flows,
            routes: routes.map(|routes| routes.iter().map(rows).collect()),
            floods: self.floods,
            reasons,
            deaths: deaths.map(|(&node, &ns)| (node, whole_ms(ns))).collect(),
        }
    }
}

fn paths(packets: &[&Packet], breaks_ns: &[i64]) -> Vec<(i64, Box<[u32]>)> {
    let taken = packets
        .iter()
        .filter_map(|p| Some((p.sent_ns, &*p.arrival()?.path)));
    let mut paths: Vec<_> = breaks_ns
        .iter()
        .map(|&ns| (ns, &[][..]))
        .chain(taken)
        .collect();
    paths.sort_by_key(|(time_ns, _)| *time_ns);
    paths.dedup_by_key(|(_, path)| *path);
    (paths
        .into_iter()
        .map(|(ns, path)| (whole_ms(ns), path.into())))
    .collect()
}

/// The changes that concern some flow, less those that repeat a route's state.
fn route_rows(destination: u32, changes: &[Change], field: &Field) -> Vec<[i64; 5]> {
    let number = |node: Ipv4Addr| i64::from(node.to_bits());
    let flows = field.flows.iter().filter(|f| f.destination == destination);
    let sources: BTreeSet<_> = flows.map(|flow| i64::from(flow.source)).collect();
    let mut states = BTreeMap::new();
    let row = |change: &Change| {
        let source = change.source.map_or(-1, number);
        let (node, next_hop) = (number(change.node), number(change.next_hop));
        let state = STATES.iter().position(|&state| state == change.state)? as i64;
        let before = states.insert((node, source, next_hop), state).unwrap_or(0);
        // An alternate route serves every source, whichever it is listed under.
        let serves = source < 0 || sources.contains(&source) || before.max(state) == 3;
        let time = whole_ms(change.at.as_nanos() as i64);
        (serves && before != state).then_some([time, node, source, next_hop, state])
    };
    changes.iter().filter_map(row).collect()
}

fn place_in(reasons: &mut Vec<String>, reason: &str) -> usize {
    let known = reasons.iter().position(|known| known == reason);
    known.unwrap_or_else(|| {
        reasons.push(reason.to_owned());
        reasons.len() - 1
    })
}

pub const fn whole_ms(time_ns: i64) -> i64 {
    time_ns / 1_000_000
}
