//! ns-2's agents and traffic sources, with its defaults, and the flow that three of them make.

use super::error::{Cause, Fault, Warnings};
use super::number::{BYTES, INTERVAL, PACKETS, RATE, SPLIT_BYTES, WINDOW};
use super::{FileFlow, Load};
use crate::nanoseconds;

const OTHER_TCP: &str = "the kind of TCP is ignored (a plain Agent/TCP is Tahoe): every TCP flow \
    uses ns-3's, with SACK, delayed ACKs and an initial window of 10 segments";
const RESIZED: &str = "packetSize_ follows interval_, so the interval changes with it, as in ns-2";
const UNSPLIT: &str = "packets are larger than the UDP agent's packetSize_; ns-2 would split \
    them, but here each is one datagram";

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Udp,
    Null,
    Tcp,
    TcpSink,
    Cbr,
    Ftp,
}

impl Class {
    pub const AGENTS: (&[Self], &str) = (
        &[Self::Udp, Self::Null, Self::Tcp, Self::TcpSink],
        "an agent",
    );
    pub const SOURCES: (&[Self], &str) = (&[Self::Cbr, Self::Ftp], "a CBR or FTP source");
}

pub struct Object {
    pub class: Class,
    pub line: usize,
    /// An agent's node, and the line that names it.
    pub node: Option<(u32, usize)>,
    /// A source's agent, or an agent's peer.
    pub next: Option<usize>,
    start_ns: Option<i64>,
    stop_ns: Option<i64>,
    bytes: u32,
    bits_per_s: f64,
    has_interval: bool,
    jitter: bool,
    max_packets: Option<u32>,
    window: u32,
}

impl Object {
    pub fn new(name: &str, line: usize, warnings: &mut Warnings) -> Result<Self, Cause> {
        let class = match name.split('/').collect::<Vec<_>>()[..] {
            ["Agent", "UDP"] => Class::Udp,
            ["Agent", "Null" | "LossMonitor"] => Class::Null,
            ["Agent", "TCP"]
            | ["Agent", "TCP", "Reno" | "Newreno" | "Sack1" | "Vegas"]
            | ["Agent", "TCP", "FullTcp", "Tahoe"] => {
                warnings.add(line, OTHER_TCP);
                Class::Tcp
            }
            ["Agent", "TCPSink"] | ["Agent", "TCPSink", "DelAck" | "Sack1"] => Class::TcpSink,
            ["Application", "Traffic", "CBR"] => Class::Cbr,
            ["Application", "FTP"] => Class::Ftp,
            _ => {
                let expected = "Agent/UDP, Agent/Null, Agent/TCP, Agent/TCPSink, \
                    Application/Traffic/CBR or Application/FTP";
                return Err(Cause::unexpected(&[name], expected));
            }
        };
        Ok(Self {
            class,
            line,
            node: None,
            next: None,
            start_ns: None,
            stop_ns: None,
            bytes: if class == Class::Cbr { 210 } else { 1000 },
            bits_per_s: 448e3,
            has_interval: false,
            jitter: false,
            max_packets: None,
            window: 20,
        })
    }

    pub fn set(
        &mut self,
        setting: &str,
        value: &str,
        line: usize,
        warnings: &mut Warnings,
    ) -> Result<(), Cause> {
        use Class::{Cbr, Ftp, Tcp, Udp};
        match (self.class, setting) {
            (Udp, "packetSize_") => self.bytes = SPLIT_BYTES.parse(value)? as u32,
            (Cbr | Tcp, "packetSize_") | (Cbr, "packet_size_") => {
                let bytes = BYTES.parse(value)? as u32;
                if self.has_interval && bytes != self.bytes {
                    warnings.add(line, RESIZED);
                }
                self.bytes = bytes;
            }
            // ns-2 keeps only the rate.
            (Cbr, "interval_") => {
                self.bits_per_s = self.bits() / INTERVAL.parse(value)?;
                self.has_interval = true;
            }
            (Cbr, "rate_") => (self.bits_per_s, self.has_interval) = (RATE.parse(value)?, false),
            (Cbr, "random_") => {
                self.jitter = match value {
                    "1" => true,
                    // NSG2 writes `null`.
                    "0" | "false" | "null" => false,
                    // ns-2 takes `true` for 0, which nobody means.
                    _ => return Err(Cause::unexpected(&[value], "0 or 1")),
                }
            }
            (Cbr, "maxpkts_") => self.max_packets = Some(PACKETS.parse(value)? as u32),
            (Tcp, "window_") => self.window = WINDOW.parse(value)? as u32,
            // Labels for ns-2's traces.
            (_, "class_" | "fid_") | (Cbr | Ftp, "type_") => {}
            (class, _) => {
                let expected = match class {
                    Cbr => "packetSize_, interval_, rate_, random_ or maxpkts_",
                    Tcp => "packetSize_ or window_",
                    Udp => "packetSize_",
                    _ => "no setting but class_ or fid_",
                };
                return Err(Cause::unexpected(&[setting], expected));
            }
        }
        Ok(())
    }

    pub fn schedule(&mut self, verb: &str, time_ns: i64) -> Result<(), Cause> {
        let time = match verb {
            "start" => &mut self.start_ns,
            _ => &mut self.stop_ns,
        };
        match time.replace(time_ns) {
            None => Ok(()),
            Some(_) => Err(Cause::Inconsistent(format!(
                "this source {verb}s twice; give each period a source of its own"
            ))),
        }
    }

    /// The flow of this source, unless it never starts.
    pub fn flow(
        &self,
        sender: &Self,
        sink: &Self,
        warnings: &mut Warnings,
    ) -> Result<Option<FileFlow>, Fault> {
        let node = |agent: &Self| {
            let cause = "this agent is attached to no node";
            (agent.node).ok_or_else(|| Fault::inconsistent(agent.line, cause.to_owned()))
        };
        let ((source, source_line), (destination, line)) = (node(sender)?, node(sink)?);
        if source == destination {
            let cause = format!("a flow goes from node {source} to itself");
            return Err(Fault::inconsistent(line, cause));
        }
        let load = self.load(sender, sink, warnings);
        let load = load.map_err(|cause| cause.at(self.line))?;
        let Some(start_ns) = self.start_ns else {
            return Ok(None);
        };
        if self.stop_ns.is_some_and(|stop_ns| stop_ns <= start_ns) {
            let cause = "this source must stop later than it starts";
            return Err(Fault::inconsistent(self.line, cause.to_owned()));
        }
        Ok(Some(FileFlow {
            source,
            destination,
            start_ns,
            stop_ns: self.stop_ns,
            load,
            lines: [source_line, line],
        }))
    }

    fn load(&self, sender: &Self, sink: &Self, warnings: &mut Warnings) -> Result<Load, Cause> {
        match (self.class, sender.class, sink.class) {
            (Class::Cbr, Class::Udp, Class::Null | Class::Udp) => {
                if self.bytes > sender.bytes {
                    warnings.add(self.line, UNSPLIT);
                }
                Ok(Load::Cbr {
                    bytes: self.bytes,
                    interval_ns: nanoseconds(INTERVAL.check(self.bits() / self.bits_per_s)?),
                    jitter: self.jitter,
                    max_packets: self.max_packets,
                })
            }
            (Class::Ftp, Class::Tcp, Class::TcpSink) => Ok(Load::Tcp {
                segment_bytes: sender.bytes,
                window: sender.window,
            }),
            _ => Err(Cause::Inconsistent(
                "a flow must be CBR from UDP to Null, or FTP from TCP to TCPSink".to_owned(),
            )),
        }
    }

    fn bits(&self) -> f64 {
        f64::from(self.bytes) * 8.0
    }
}
