//! The attributes of ns-3's own protocols. The program reads them from ns-3's `TypeId`s, and a
//! study checks its values here, since ns-3's own parsers abort on a bad one.

use std::collections::BTreeMap;
use std::time::Duration;

use mpaodv_core::params::{Kind, Value};
use mpaodv_measure::ns3_protocols::NS3_PROTOCOLS;

use crate::simulation::Attribute;

/// An attribute as a `TypeId` describes it.
pub struct Declared {
    pub name: String,
    pub help: String,
    /// The initial value, as ns-3 writes it.
    pub default: String,
    /// The checker's `GetValueTypeName`, such as `ns3::UintegerValue`.
    pub value_type: String,
    /// The checker's `GetUnderlyingTypeInformation`, such as `uint16_t 0:65535`.
    pub values: String,
}

/// An attribute that a study can set.
pub struct Ns3Attribute {
    pub name: String,
    pub help: String,
    pub kind: Kind,
    pub default: Value,
}

/// What a study can set in one of ns-3's protocols.
pub struct Ns3Attributes {
    protocol: &'static str,
    attributes: Vec<Ns3Attribute>,
}

/// The attributes of all of ns-3's protocols. A program needs one, and it is never wholly freed.
pub struct Ns3Catalogue([Ns3Attributes; NS3_PROTOCOLS.len()]);

/// Why one of ns-3's protocols cannot take a value.
#[derive(Debug, thiserror::Error)]
pub enum AttributeError {
    #[error("cannot set {0:?}: it has no attributes")]
    NoneAtAll(String),
    #[error("unknown attribute {name:?}; choose from {choices}")]
    Unknown { name: String, choices: String },
    #[error("{0} would change nothing: {1}")]
    Ignored(&'static str, &'static str),
    #[error("{name} cannot be {text:?}; valid: {kind}")]
    Invalid {
        name: String,
        text: String,
        kind: Kind,
    },
    #[error("{0} is {1}, but ns-3 aborts if that exceeds NetDiameter, which is {2}")]
    BeyondDiameter(&'static str, u32, u32),
}

const NO_ACK_TIMER: &str = "ns-3 never starts the timer that waits for a RREP-ACK";

/// What ns-3 accepts, and then makes no use of in a study.
const IGNORED: [(&str, &str, &str); 6] = [
    ("ns3-aodv", "NextHopWait", NO_ACK_TIMER),
    ("ns3-aodv", "BlackListTimeout", NO_ACK_TIMER),
    (
        "ns3-aodv",
        "DeletePeriod",
        "ns-3 makes its routing table before it reads the attributes",
    ),
    ("ns3-aodv", "EnableBroadcast", "a study broadcasts no data"),
    ("ns3-olsr", "MidInterval", "each node has one interface"),
    (
        "ns3-olsr",
        "HnaInterval",
        "no node leads to another network",
    ),
];

/// As long as the longest run.
const LONGEST: Duration = Duration::from_secs(100_000);
/// An interval of 0 would stop the simulation's clock.
const INTERVAL: Kind = Kind::Time(Duration::from_millis(1), LONGEST);
/// OLSR's messages hold one and three intervals, in a field for 1/16 to 3968 s (RFC 3626, 18.3).
const OLSR_INTERVAL: Kind = Kind::Time(Duration::from_micros(62_500), Duration::from_secs(1320));
const TTL: Kind = Kind::Integer(1, 255);

/// Where ns-3's checker allows values on which its model hangs, crashes or loses the upper bits.
const NARROWER: [(&str, &str, Kind); 13] = [
    ("ns3-aodv", "HelloInterval", INTERVAL),
    ("ns3-aodv", "TtlStart", TTL),
    ("ns3-aodv", "TtlIncrement", TTL),
    ("ns3-aodv", "TtlThreshold", TTL),
    ("ns3-aodv", "NetDiameter", TTL),
    ("ns3-aodv", "RreqRetries", Kind::Integer(0, 16)),
    ("ns3-aodv", "RreqRateLimit", Kind::Integer(1, 65_535)),
    ("ns3-aodv", "RerrRateLimit", Kind::Integer(0, 65_535)),
    ("ns3-aodv", "MaxQueueLen", Kind::Integer(1, u32::MAX)),
    ("ns3-olsr", "HelloInterval", OLSR_INTERVAL),
    ("ns3-olsr", "TcInterval", OLSR_INTERVAL),
    ("ns3-dsdv", "PeriodicUpdateInterval", INTERVAL),
    ("ns3-dsdv", "WeightedFactor", Kind::Real(0.0, 1.0)),
];

impl Ns3Catalogue {
    /// `declared` gives what the `TypeId` of the named protocol declares.
    pub fn new(declared: impl Fn(&str) -> Vec<Declared>) -> Self {
        Self(NS3_PROTOCOLS.map(|model| Ns3Attributes::new(model.name, declared(model.name))))
    }

    /// `None` for a protocol that is built on our core.
    pub fn of(&self, protocol: &str) -> Option<&Ns3Attributes> {
        self.0.iter().find(|model| model.protocol == protocol)
    }
}

impl Ns3Attributes {
    /// Leaves out what ns-3 ignores, and what is no plain value, such as a random variable.
    fn new(protocol: &'static str, mut declared: Vec<Declared>) -> Self {
        let usable = |declared: Declared| {
            let narrower = find(&NARROWER, protocol, &declared.name);
            let kind = narrower.map(|(_, kind)| kind).or_else(|| declared.kind())?;
            Some(Ns3Attribute {
                default: kind.parse(&declared.default)?,
                name: declared.name,
                help: declared.help,
                kind,
            })
        };
        declared.retain(|declared| find(&IGNORED, protocol, &declared.name).is_none());
        Self {
            protocol,
            attributes: declared.into_iter().filter_map(usable).collect(),
        }
    }

    /// In ns-3's order.
    pub fn iter(&self) -> impl Iterator<Item = &Ns3Attribute> {
        self.attributes.iter()
    }

    /// The attribute of this name, if a study can set it.
    pub fn get(&self, name: &str) -> Option<&Ns3Attribute> {
        self.iter().find(|attribute| attribute.name == name)
    }

    /// Reads one attribute's value.
    pub fn parse(&self, name: &str, text: &str) -> Result<Value, AttributeError> {
        if let Some((name, cause)) = find(&IGNORED, self.protocol, name) {
            return Err(AttributeError::Ignored(name, cause));
        }
        let Some(&Ns3Attribute { kind, .. }) = self.get(name) else {
            let choices = Vec::from_iter(self.iter().map(|attribute| &*attribute.name)).join(", ");
            let name = name.to_owned();
            return Err(match choices.is_empty() {
                true => AttributeError::NoneAtAll(name),
                false => AttributeError::Unknown { name, choices },
            });
        };
        kind.parse(text).ok_or_else(|| AttributeError::Invalid {
            name: name.to_owned(),
            text: text.to_owned(),
            kind,
        })
    }

    /// The attributes that are set, each with its last value. All others are left to ns-3.
    pub fn configure(
        &self,
        assignments: &[(String, String)],
    ) -> Result<Vec<Attribute>, AttributeError> {
        let mut values = BTreeMap::new();
        for (name, text) in assignments {
            values.insert(&**name, self.parse(name, text)?);
        }
        let number = |name: &str| match values.get(name).or(Some(&self.get(name)?.default)) {
            Some(&Value::Integer(number)) => Some(number),
            _ => None,
        };
        for name in ["TtlStart", "TtlThreshold"] {
            if let Some((ttl, diameter)) = number(name).zip(number("NetDiameter"))
                && ttl > diameter
            {
                return Err(AttributeError::BeyondDiameter(name, ttl, diameter));
            }
        }
        let set = values.iter().map(|(&name, value)| Attribute {
            name: name.to_owned(),
            value: value.to_string(),
        });
        Ok(set.collect())
    }
}

impl Declared {
    /// What its checker accepts, without times that are negative or outlast every run.
    fn kind(&self) -> Option<Kind> {
        let bounds = || self.values.rsplit(' ').next()?.split_once(':');
        Some(match self.value_type.trim_start_matches("ns3::") {
            "BooleanValue" => Kind::Bool,
            "TimeValue" => Kind::Time(Duration::ZERO, LONGEST),
            "UintegerValue" => {
                let (least, most) = bounds()?;
                Kind::Integer(least.parse().ok()?, most.parse().unwrap_or(u32::MAX))
            }
            "DoubleValue" => {
                let (least, most) = bounds()?;
                Kind::Real(least.parse().ok()?, most.parse().ok()?)
            }
            name if name.starts_with("EnumValue") => {
                Kind::Choice(Vec::from_iter(self.values.clone().leak().split('|')).leak())
            }
            _ => return None,
        })
    }
}

fn find<T: Copy>(
    table: &[(&str, &'static str, T)],
    protocol: &str,
    name: &str,
) -> Option<(&'static str, T)> {
    let row = table.iter().find(|row| (row.0, row.1) == (protocol, name));
    row.map(|&(_, name, rest)| (name, rest))
}
