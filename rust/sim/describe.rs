//! A run as text that a person can check against a paper.

use std::fmt::Write;
use std::net::Ipv4Addr;

use mpaodv_core::router::Trace;
use mpaodv_core::types::Instant;
use mpaodv_core::wire::{Flags, Message};

use super::{Network, Transmission, node};

impl Network {
    /// The frames and events from `since` on, one a line, without hellos. `names` has one word for
    /// each node. The wording is for people, and may change.
    pub fn story(&self, since: Instant, names: &str) -> String {
        let names = Names(names.split_whitespace().collect());
        let events = self
            .traces
            .iter()
            .filter_map(|(at, node, trace)| Some((*at, *node, names.event(trace)?)));
        let frames = self
            .transmissions
            .iter()
            .filter(|frame| frame.kind != "HELLO");
        let frames = frames.map(|frame| (frame.at, frame.from, names.frame(frame)));
        let mut lines: Vec<_> = events
            .chain(frames)
            .filter(|(at, ..)| *at >= since)
            .collect();
        lines.sort_by_key(|(at, ..)| *at);
        lines
            .into_iter()
            .fold(String::new(), |mut story, (at, node, text)| {
                let millis = (at - since).as_millis();
                let _ = writeln!(story, "{millis:>5} ms  {} {text}", names.of(node));
                story
            })
    }
}

struct Names<'a>(Vec<&'a str>);

impl Names<'_> {
    fn of(&self, node: usize) -> String {
        self.0
            .get(node)
            .map_or_else(|| node.to_string(), |name| (*name).to_owned())
    }

    fn at(&self, address: Ipv4Addr) -> String {
        self.of(node(address))
    }

    fn event(&self, trace: &Trace) -> Option<String> {
        Some(match trace {
            Trace::Malformed { error, .. } => format!("ignores a message: {error}"),
            Trace::Discovery(search, stage) => {
                format!(
                    "{} search for {} {}",
                    search.purpose,
                    self.at(search.destination),
                    stage.name()
                )
            }
            Trace::SwitchOver { from, to, .. } => {
                format!(
                    "switches from {} to {}",
                    self.at(from.address),
                    self.at(to.address)
                )
            }
            Trace::LinkLost(neighbour) => format!("loses {}", self.at(neighbour.address)),
            _ => return None,
        })
    }

    fn frame(&self, frame: &Transmission) -> String {
        let to = frame.to.map_or_else(|| "*".to_owned(), |to| self.of(to));
        let details = match (frame.packet, Message::decode(&frame.bytes)) {
            (Some(packet), _) => format!(" #{}", packet.0),
            (_, Ok(Message::Rreq(rreq))) => format!(
                " {}>{} id={} seq={} hops={} ttl={}{}",
                self.at(rreq.originator),
                self.at(rreq.destination),
                rreq.id,
                rreq.wanted_seq()
                    .map_or_else(|| "?".to_owned(), |seq| seq.to_string()),
                rreq.hop_count,
                frame.ttl,
                letters(rreq.flags, "JRGD.F"),
            ),
            (_, Ok(Message::Rrep(rrep))) => format!(
                " {}>{} seq={} hops={}{}",
                self.at(rrep.originator),
                self.at(rrep.destination),
                rrep.destination_seq,
                rrep.hop_count,
                letters(rrep.flags, "RAF"),
            ),
            (_, Ok(Message::Rerr(rerr))) => {
                let listed = rerr
                    .unreachable
                    .iter()
                    .map(|u| format!(" {} seq={}", self.at(u.destination), u.seq));
                listed.chain([letters(rerr.flags, "N")]).collect()
            }
            _ => String::new(),
        };
        format!("-> {to} {}{details}", frame.kind)
    }
}

/// The flags that are set, named from the highest bit down. A dot leaves one out.
fn letters(flags: Flags, names: &str) -> String {
    let named = names
        .chars()
        .enumerate()
        .filter(|&(bit, name)| name != '.' && flags.has(Flags(0x8000 >> bit)));
    named.flat_map(|(_, name)| [' ', name]).collect()
}
