//! The user's own movement and traffic files, each read once however many scenarios name it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::{Scenario, ScenarioError};
use crate::input::{self, InputError, Kind, MovementFile, TrafficFile};

type Cache<K, V> = Mutex<BTreeMap<K, Arc<V>>>;

static MOVEMENT: Cache<(PathBuf, Option<PathBuf>), MovementFile> = Mutex::new(BTreeMap::new());
static TRAFFIC: Cache<PathBuf, TrafficFile> = Mutex::new(BTreeMap::new());

/// What a scenario's files hold.
#[derive(Clone, Debug)]
pub struct Files {
    pub movement: Option<Arc<MovementFile>>,
    pub traffic: Option<Arc<TrafficFile>>,
}

impl Files {
    pub const NONE: Self = Self {
        movement: None,
        traffic: None,
    };

    pub fn first_id(&self) -> u32 {
        self.movement
            .as_ref()
            .map_or(0, |movement| movement.first_id)
    }
}

impl Scenario {
    /// The files on whose content results depend, each with the key that names it.
    pub fn input_files(&self) -> Vec<(&'static str, &Path)> {
        let all = [
            ("movement_file", &self.movement_file),
            ("activity_file", &self.activity_file),
            ("traffic_file", &self.traffic_file),
        ];
        all.into_iter()
            .filter_map(|(key, path)| Some((key, path.as_deref()?)))
            .collect()
    }

    /// The keys that have no meaning, because a file or another key stands in their place.
    pub(super) fn is_replaced(&self, key: &str) -> bool {
        match key {
            "area_m"
            | "mobility"
            | "speed_m_s"
            | "pause_s"
            | "turn_interval_s"
            | "gauss_markov_alpha"
            | "speed_deviation_m_s"
            | "direction_deviation_deg"
            | "pitch_deviation_deg"
            | "spacing_m"
            | "grid_columns" => self.movement_file.is_some(),
            "flow_type" | "packets_per_s" | "on_s" | "off_s" | "payload_bytes" | "start_s" => {
                self.traffic_file.is_some()
            }
            _ => self.radio_replaces(key),
        }
    }

    /// Whether some node is absent for a time.
    pub(super) fn has_absence(&self) -> bool {
        let mut files = self.files.movement.iter();
        files.any(|file| file.presence.iter().any(Option::is_some))
    }

    pub(super) fn read_files(&mut self) -> Result<(), ScenarioError> {
        self.files = Files::NONE;
        if let Some(path) = self.movement_file.clone() {
            self.read_movement(path)?;
        } else if self.activity_file.is_some() {
            let cause = "activity_file needs the movement_file that it belongs to";
            return Err(self.conflict("activity_file", cause));
        }
        self.traffic_file
            .clone()
            .map_or(Ok(()), |path| self.read_traffic(&path))
    }

    fn read_movement(&mut self, path: PathBuf) -> Result<(), ScenarioError> {
        let read = || input::read_movement(&path, self.activity_file.as_deref());
        let file = cached(&MOVEMENT, (path.clone(), self.activity_file.clone()), read);
        let file = file.map_err(|error| match error.path() == path {
            true => self.blame("movement_file", error),
            false => self.blame("activity_file", error),
        })?;
        self.nodes = self.decided("nodes", self.nodes, file.tracks.len(), &path)?;
        if !self.given.contains("time_s") {
            if file.duration_ns == 0 {
                let cause = "nothing moves in the movement_file, so it has no length";
                return Err(self.conflict("time_s", cause));
            }
            self.time_s = file.duration_ns as f64 / 1e9;
        }
        let other_flows = self.given.contains("traffic_file")
            || self.given.contains("flows")
            || self.names_ends().is_some();
        if file.kind == Kind::Script && !other_flows {
            self.traffic_file = Some(path);
        }
        self.files.movement = Some(file);
        Ok(())
    }

    fn read_traffic(&mut self, path: &Path) -> Result<(), ScenarioError> {
        let movement = self.files.movement.as_ref();
        let apart = self.movement_file.as_deref() != Some(path);
        let key = if apart {
            "traffic_file"
        } else {
            "movement_file"
        };
        if apart && movement.is_some_and(|file| file.renumbered) {
            let cause = "the movement_file's nodes are not numbered as they are named, so another \
                file cannot refer to them; put the flows into the same script";
            return Err(self.conflict(key, cause));
        }
        let file = cached(&TRAFFIC, path.to_owned(), || input::read_traffic(path));
        let file = file.map_err(|error| self.blame(key, error))?;
        let fitted = file.fit(self.node_count(), self.files.first_id());
        fitted.map_err(|error| self.blame(movement.map_or("nodes", |_| key), error))?;
        self.flows = self.decided("flows", self.flows, file.flows.len(), path)?;
        self.files.traffic = Some(file);
        Ok(())
    }

    /// A count from a file, which a setting may repeat but not contradict.
    fn decided(
        &self,
        key: &'static str,
        set: u32,
        found: usize,
        path: &Path,
    ) -> Result<u32, ScenarioError> {
        let (found, path) = (found as u32, path.to_owned());
        if self.given.contains(key) && set != found {
            return Err(self.blame(
                key,
                ScenarioError::Contradicted {
                    key,
                    set,
                    found,
                    path,
                },
            ));
        }
        Ok(found)
    }
}

fn cached<K: Ord, V>(
    cache: &Cache<K, V>,
    key: K,
    read: impl FnOnce() -> Result<V, InputError>,
) -> Result<Arc<V>, InputError> {
    let mut cache = cache.lock().expect("no reader panics");
    if let Some(file) = cache.get(&key) {
        return Ok(Arc::clone(file));
    }
    Ok(Arc::clone(cache.entry(key).or_insert(Arc::new(read()?))))
}
