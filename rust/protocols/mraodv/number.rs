//! Branch numbers, as one order for a whole discovery.
//!
//! A node of the primary route has its hop count. Any other node on a route has its parent's number
//! with one more digit, which puts it just after the parent or just before. So all that hangs from
//! a node stays next to it in the order, and a comparison of two branches still holds after either
//! has been renumbered. That is what lets joins race.

use std::cmp::Ordering;
use std::fmt;
use std::net::Ipv4Addr;

use serde::de::{Error, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// On which side of its parent a node lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// Its link to the parent is turned round, as Rrev asks.
    Before,
    /// The parent has a forward link to it, as Rfor asks.
    After,
}

/// A place beside the parent: after it if positive, and the farther from zero, the nearer to it.
/// The address parts siblings that chose the same place.
type Digit = (i8, Ipv4Addr);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Number {
    hop: u8,
    digits: Vec<Digit>,
}

impl Number {
    /// The number of the primary route's node that is `hop` hops from the source.
    pub const fn primary(hop: u8) -> Self {
        Self {
            hop,
            digits: Vec::new(),
        }
    }

    pub fn as_primary(&self) -> Option<u8> {
        self.digits.is_empty().then_some(self.hop)
    }

    /// It grows each time that a branch is renumbered.
    pub const fn depth(&self) -> usize {
        self.digits.len()
    }

    /// Whether this is `other`, or the number of a node that `other` hangs from.
    pub fn is_prefix_of(&self, other: &Self) -> bool {
        self.hop == other.hop && other.digits.starts_with(&self.digits)
    }

    /// On which side of its own parent the node with this number lies.
    pub fn side(&self) -> Option<Side> {
        let &(place, _) = self.digits.last()?;
        Some(if place > 0 { Side::After } else { Side::Before })
    }

    pub fn side_towards(&self, target: &Self) -> Side {
        if target > self {
            Side::After
        } else {
            Side::Before
        }
    }

    /// A number for a child, strictly between this one and the target's, whatever that becomes.
    /// There is none once the digits are used up.
    pub fn towards(&self, target: &Self, child: Ipv4Addr) -> Option<Self> {
        let step = match self.side_towards(target) {
            Side::After => 1,
            Side::Before => -1,
        };
        let sibling = target
            .digits
            .get(self.depth())
            .filter(|_| self.is_prefix_of(target));
        let place = sibling.map_or(0, |&(place, _)| place).checked_add(step)?;
        (self.depth() < usize::from(u8::MAX)).then(|| Self {
            hop: self.hop,
            digits: [&self.digits[..], &[(place, child)]].concat(),
        })
    }

    /// The digits as they sort, with the node itself between its children of either side.
    fn keys(&self) -> impl Iterator<Item = (i8, i16, Ipv4Addr)> {
        let key = |&(place, address): &Digit| {
            (if place > 0 { 1 } else { -1 }, -i16::from(place), address)
        };
        self.digits
            .iter()
            .map(key)
            .chain([(0, 0, Ipv4Addr::UNSPECIFIED)])
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        self.hop
            .cmp(&other.hop)
            .then_with(|| self.keys().cmp(other.keys()))
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The hop, a count of one byte, and that many digits.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let count = u8::try_from(self.depth()).expect("`towards` bounds the depth");
        let mut fields = serializer.serialize_tuple(1 + self.depth())?;
        fields.serialize_element(&(self.hop, count))?;
        for digit in &self.digits {
            fields.serialize_element(digit)?;
        }
        fields.end()
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(1 + usize::from(u8::MAX), NumberVisitor)
    }
}

struct NumberVisitor;

impl<'de> Visitor<'de> for NumberVisitor {
    type Value = Number;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a branch number")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Number, A::Error> {
        let short = || A::Error::custom("cut short");
        let (hop, count): (u8, u8) = fields.next_element()?.ok_or_else(short)?;
        let digits = (0..count).map(|_| fields.next_element()?.ok_or_else(short));
        let digits = digits.collect::<Result<_, _>>()?;
        Ok(Number { hop, digits })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_number_lies_between_the_parent_and_all_that_the_target_can_become() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut numbers: Vec<_> = (0..4).map(Number::primary).collect();
        let mut joins = Vec::new();
        while numbers.len() < 300 {
            let [parent, target] = [(); 2].map(|()| random.choice(&numbers).unwrap().clone());
            if parent != target {
                let child = parent.towards(&target, random.u32(..).into()).unwrap();
                numbers.push(child.clone());
                joins.push((parent, child, target));
            }
        }
        for (parent, child, target) in joins {
            let may_move = !target.is_prefix_of(&parent);
            let fates = numbers
                .iter()
                .filter(|n| **n == target || may_move && target.is_prefix_of(n));
            for fate in fates {
                assert_eq!(parent.cmp(&child), child.cmp(fate));
            }
        }
    }

    #[test]
    fn there_is_no_number_once_the_places_are_used_up() {
        let (parent, address) = (Number::primary(0), Ipv4Addr::LOCALHOST);
        let nearer = |sibling: &Number| parent.towards(sibling, address);
        let numbers = std::iter::successors(Some(Number::primary(1)), nearer);
        assert_eq!(numbers.skip(1).count(), 127);
    }
}
