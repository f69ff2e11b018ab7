//! A file's text, however it was saved.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, mem};
use flate2::read::MultiGzDecoder;

use super::MOST_BYTES;
use super::error::{Cause, Fault, InputError};

/// Reads UTF-8, UTF-16 or Latin-1, gzipped or not. The result has no byte-order mark, and its
/// lines end in `\n`.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    let text = read_bytes(path, MOST_BYTES).and_then(decode);
    text.map_err(|cause| Fault::from(cause).in_file(path))
}

fn read_bytes(path: &Path, most: u64) -> Result<Vec<u8>, Cause> {
    let too_large = || Cause::TooMany {
        most: most / 1_000_000,
        what: "MB",
    };
    let file = File::open(path)?;
    if file.metadata()?.len() > most {
        return Err(too_large());
    }
    // A pipe has no length, and gzip's own record of it cannot be trusted.
    let mut bytes = up_to(most, file)?.ok_or_else(too_large)?;
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let unpacked = up_to(most, MultiGzDecoder::new(&bytes[..]));
        let unpacked = unpacked.map_err(|error| Cause::Damaged(format!("gzip: {error}")))?;
        bytes = unpacked.ok_or_else(too_large)?;
    }
    Ok(bytes)
}

fn up_to(most: u64, source: impl Read) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    let length = source.take(most + 1).read_to_end(&mut bytes)?;
    Ok((length as u64 <= most).then_some(bytes))
}

fn decode(bytes: Vec<u8>) -> Result<String, Cause> {
    let mut text = match encoding_of(&bytes) {
        utf8 if utf8 == UTF_8 => {
            String::from_utf8(bytes).unwrap_or_else(|error| with_latin1(error.as_bytes()))
        }
        utf16 => utf16
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or_else(|| Cause::Damaged("it is not valid UTF-16".to_owned()))?
            .into_owned(),
    };
    if text.contains('\0') {
        return Err(Cause::Binary);
    }
    // Files that were joined have a mark at each seam.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n");
        text = text.replace('\r', "\n");
    }
    Ok(text)
}

/// UTF-16 without a byte-order mark shows in the zeros of its first two characters.
fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=0x7f, 0, 1..=0x7f, 0, ..] => UTF_16LE,
        [0, 1..=0x7f, 0, 1..=0x7f, ..] => UTF_16BE,
        _ => Encoding::for_bom(bytes).map_or(UTF_8, |(encoding, _)| encoding),
    }
}

/// Takes each byte that is not UTF-8 as Latin-1, so that one such comment spoils no other line.
fn with_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&mem::decode_latin1(chunk.invalid()));
    }
    text
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::{Compression, write::GzEncoder};

    use super::*;

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    fn read(bytes: &[u8], most: u64) -> Result<String, Cause> {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(bytes).unwrap();
        read_bytes(file.path(), most).and_then(decode)
    }

    #[test]
    fn every_way_to_save_a_text_gives_the_same_text() {
        let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let saved = [
            "\u{feff}# é\r\nb\r\n".into(),
            "# é\rb\r".into(),
            b"# \xe9\nb\n".into(),
            wide("\u{feff}# é\r\nb\r\n", u16::to_le_bytes),
            wide("\u{feff}# é\nb\n", u16::to_be_bytes),
            wide("# é\nb\n", u16::to_le_bytes),
            wide("# é\nb\n", u16::to_be_bytes),
            b"\xef\xbb\xbf# \xe9\nb\n".into(),
            gzip("\u{feff}# é\r\nb\r\n".as_bytes()),
            [gzip("# é\n".as_bytes()), gzip(b"b\n")].concat(),
        ];
        for bytes in saved {
            assert_eq!(read(&bytes, 100).unwrap(), "# é\nb\n", "{bytes:?}");
        }
    }

    #[test]
    fn the_limit_holds_before_and_after_unpacking() {
        for pack in [<[u8]>::to_vec, gzip] {
            assert!(read(&pack(&[b' '; 1000]), 1000).is_ok());
            let refused = read(&pack(&[b' '; 1001]), 1000);
            assert!(matches!(refused, Err(Cause::TooMany { .. })));
        }
    }

    #[test]
    fn damaged_and_binary_files_are_refused() {
        let packed = gzip(b"0 1 2\n");
        for cut in [
            &packed[..packed.len() - 1],
            b"\xff\xfea\0b",
            b"\xff\xfe\0\xd8a\0",
        ] {
            assert!(matches!(read(cut, 100), Err(Cause::Damaged(_))));
        }
        assert!(matches!(read(b"PK\x03\x04\0\0", 100), Err(Cause::Binary)));
    }
}
