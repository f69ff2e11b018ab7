//! Type-length-value extensions that follow a message (RFC 3561, 9).

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{WireError, record};

/// Types from here on may not be skipped, and none of them is ours.
const FIRST_UNSKIPPABLE: u8 = 128;

/// A message's extensions, in order. Each holds one or more fixed-size records.
///
/// Protocols number theirs from 64 to 127: dissectors give the low types other meanings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extensions(pub(super) Vec<(u8, Vec<u8>)>);

impl Extensions {
    /// Adds a record, in a further extension of that type once the last is full.
    ///
    /// # Panics
    /// If the type is 128 or more, since every receiver would discard the message.
    pub fn push(&mut self, kind: u8, value: &impl Serialize) {
        assert!(
            kind < FIRST_UNSKIPPABLE,
            "an extension cannot have the type {kind}: use 110 to 127"
        );
        let mut data = Vec::new();
        record::write(value, &mut data);
        match self.0.last_mut() {
            Some((last, held)) if *last == kind && held.len() + data.len() <= 255 => {
                held.append(&mut data);
            }
            _ => self.0.push((kind, data)),
        }
    }

    /// Every record in the extensions of one type.
    pub fn all<T: DeserializeOwned>(&self, kind: u8) -> Result<Vec<T>, WireError> {
        let mut values = Vec::new();
        for (_, data) in self.0.iter().filter(|(k, _)| *k == kind) {
            let mut rest = data.as_slice();
            while !rest.is_empty() {
                values.push(record::read(&mut rest)?);
            }
        }
        Ok(values)
    }

    /// The first record of one type.
    pub fn first<T: DeserializeOwned>(&self, kind: u8) -> Result<Option<T>, WireError> {
        Ok(self.all(kind)?.into_iter().next())
    }

    /// Puts these records in the place of all of their type.
    pub fn replace<T: Serialize>(&mut self, kind: u8, values: impl IntoIterator<Item = T>) {
        self.0.retain(|(k, _)| *k != kind);
        values.into_iter().for_each(|value| self.push(kind, &value));
    }

    pub(super) fn write(&self, bytes: &mut Vec<u8>) {
        for (kind, data) in &self.0 {
            let length = u8::try_from(data.len()).expect("a record fits one extension");
            bytes.extend([*kind, length]);
            bytes.extend(data);
        }
    }

    pub(super) fn read(mut bytes: &[u8]) -> Result<Self, WireError> {
        let mut extensions = Vec::new();
        while !bytes.is_empty() {
            let (kind, length): (u8, u8) = record::read(&mut bytes)?;
            if kind >= FIRST_UNSKIPPABLE {
                return Err(WireError::UnskippableExtension(kind));
            }
            let data = bytes.split_off(..usize::from(length));
            extensions.push((kind, data.ok_or(WireError::Truncated)?.to_vec()));
        }
        Ok(Self(extensions))
    }
}
