//! The user's own movement and traffic files, each read once however many scenarios name it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::{Scenario, ScenarioError};
use crate::study::input::{self, InputError, MovementFile, TrafficFile};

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

    /// The keys that have no meaning, because a file stands in their place.
    pub(super) fn is_replaced(&self, key: &str) -> bool {
        match key {
            "area_m"
            | "mobility"
            | "speed_m_s"
            | "pause_s"
            | "turn_interval_s"
            | "gauss_markov_alpha"
            | "speed_deviation_m_s"
            | "direction_deviation_deg" => self.movement_file.is_some(),
            "flow_type" | "packets_per_s" | "payload_bytes" | "start_s" => {
                self.traffic_file.is_some()
            }
            _ => false,
        }
    }

    pub(super) fn read_files(&mut self) -> Result<(), ScenarioError> {
        self.files = Files::NONE;
        if let Some(path) = &self.movement_file {
            let read = || input::read_movement(path, self.activity_file.as_deref());
            let file = cached(&MOVEMENT, (path.clone(), self.activity_file.clone()), read)?;
            self.nodes = self.decided("nodes", self.nodes, file.tracks.len(), path)?;
            if !self.given.contains("time_s") {
                if file.duration_ns == 0 {
                    return Err(ScenarioError::Conflict(
                        "nothing moves in the movement_file, so it has no length: set time_s",
                    ));
                }
                self.time_s = file.duration_ns as f64 / 1e9;
            }
            self.files.movement = Some(file);
        } else if self.activity_file.is_some() {
            return Err(ScenarioError::Conflict(
                "activity_file needs the movement_file that it belongs to",
            ));
        }
        if let Some(path) = &self.traffic_file {
            let file = cached(&TRAFFIC, path.clone(), || input::read_traffic(path))?;
            self.flows = self.decided("flows", self.flows, file.flows.len(), path)?;
            file.fit(self.nodes, self.files.first_id())?;
            self.files.traffic = Some(file);
        }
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
            return Err(ScenarioError::Contradicted {
                key,
                set,
                found,
                path,
            });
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
