//! The RREQ table: the neighbours that brought a copy of one request.

use mpaodv_core::types::Neighbour;

#[derive(Debug, Default)]
pub(super) struct RreqTable {
    /// In order of arrival, each with the hops to the source that way. A deleted neighbour stays,
    /// without hops, so that a late copy does not bring it back.
    neighbours: Vec<(Neighbour, Option<u8>)>,
}

impl RreqTable {
    /// Returns whether the neighbour is new.
    pub fn record(&mut self, neighbour: Neighbour, hops: u8) -> bool {
        let is_new = self.neighbours.iter().all(|(known, _)| *known != neighbour);
        if is_new {
            self.neighbours.push((neighbour, Some(hops)));
        }
        is_new
    }

    pub fn delete(&mut self, neighbour: Neighbour) {
        match self.neighbours.iter_mut().find(|(n, _)| *n == neighbour) {
            Some((_, hops)) => *hops = None,
            None => self.neighbours.push((neighbour, None)),
        }
    }

    /// Deletes and returns the neighbour with the shortest way to the source, the earlier of equals.
    pub fn take_nearest(&mut self) -> Option<Neighbour> {
        let left = self.neighbours.iter_mut().filter(|(_, h)| h.is_some());
        let (nearest, hops) = left.min_by_key(|(_, hops)| *hops)?;
        *hops = None;
        Some(*nearest)
    }

    /// How many neighbours it has known, the deleted ones included.
    pub const fn known(&self) -> usize {
        self.neighbours.len()
    }
}
