//! Fixed-size records in network byte order. The only file that knows bincode.

use bincode::config::Config;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::WireError;

fn layout() -> impl Config {
    bincode::config::standard()
        .with_big_endian()
        .with_fixed_int_encoding()
}

/// Appends a record.
pub(super) fn write(record: &impl Serialize, bytes: &mut Vec<u8>) {
    bincode::serde::encode_into_std_write(record, bytes, layout())
        .expect("a record of integers always encodes");
}

/// Takes a record from the front of `bytes`.
pub(super) fn read<T: DeserializeOwned>(bytes: &mut &[u8]) -> Result<T, WireError> {
    let (record, used) =
        bincode::serde::decode_from_slice(bytes, layout()).map_err(|_| WireError::Truncated)?;
    *bytes = &bytes[used..];
    Ok(record)
}
