//! What a traffic file holds.

use std::path::PathBuf;

use super::error::{Cause, InputError};

#[derive(Debug)]
pub struct TrafficFile {
    pub(super) path: PathBuf,
    /// With the nodes numbered as in the file.
    pub flows: Vec<FileFlow>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FileFlow {
    pub source: u32,
    pub destination: u32,
    pub start_ns: i64,
    /// `None` goes on to the end.
    pub stop_ns: Option<i64>,
    pub load: Load,
    /// The lines that name the source and the destination.
    pub lines: [usize; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Load {
    /// UDP. The first packet leaves at the start.
    Cbr {
        bytes: u32,
        interval_ns: i64,
        /// Each gap is drawn uniformly from 0.5 to 1.5 intervals.
        jitter: bool,
        max_packets: Option<u32>,
    },
    /// A transfer that always has more to send.
    Tcp {
        segment_bytes: u32,
        /// The most segments that may be unacknowledged.
        window: u32,
    },
}

impl TrafficFile {
    /// The flows, with their nodes numbered from 0, for a network of `nodes` nodes that files
    /// number from `first_id`: a movement file's `first_id`, or else 0.
    pub fn fit(&self, nodes: u32, first_id: u32) -> Result<Vec<FileFlow>, InputError> {
        let index = |node: u32, line| {
            let (first, last) = (first_id, (first_id + nodes).saturating_sub(1));
            let index = node.checked_sub(first).filter(|&index| index < nodes);
            let missing = Cause::NoSuchNode { node, first, last };
            index.ok_or_else(|| missing.at(line).in_file(&self.path))
        };
        let fitted = self.flows.iter().map(|flow| {
            Ok(FileFlow {
                source: index(flow.source, flow.lines[0])?,
                destination: index(flow.destination, flow.lines[1])?,
                ..*flow
            })
        });
        fitted.collect()
    }
}
