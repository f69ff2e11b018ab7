//! Whether ns-3 wrote its captures in full. It does not say when a write fails.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::os::unix::fs::FileTypeExt;

/// The sizes of pcap's headers, and where a frame's has its length.
const FILE_HEADER: u64 = 24;
const FRAME_HEADER: usize = 16;
const LENGTH_AT: usize = 8;

#[derive(Debug, thiserror::Error)]
pub enum CaptureError {
    #[error("the capture {0:?} is cut short before its {1} frames end; is the disk full?")]
    Short(String, u64),
    #[error("cannot read the capture {0:?}: {1}")]
    Unreadable(String, io::Error),
}

/// Compares each node's file with the number of frames that its radio sent and heard.
pub fn check(prefix: &str, frames: &[u64]) -> Result<(), CaptureError> {
    // Newer versions of ns-3 make no file for a node without frames.
    for (node, &due) in frames.iter().enumerate().filter(|(_, due)| **due > 0) {
        let path = format!("{prefix}-{node}-0.pcap");
        match holds(&path, due) {
            Ok(true) => {}
            Ok(false) => return Err(CaptureError::Short(path, due)),
            Err(error) => return Err(CaptureError::Unreadable(path, error)),
        }
    }
    Ok(())
}

fn holds(path: &str, frames: u64) -> io::Result<bool> {
    let metadata = fs::metadata(path)?;
    // What went into a pipe cannot be read back.
    if metadata.file_type().is_fifo() {
        return Ok(true);
    }
    let mut file = BufReader::new(File::open(path)?);
    let (mut end, mut skip) = (FILE_HEADER, FILE_HEADER as i64);
    for _ in 0..frames {
        end += FRAME_HEADER as u64;
        if end > metadata.len() {
            return Ok(false);
        }
        let mut header = [0; FRAME_HEADER];
        file.seek_relative(skip)?;
        file.read_exact(&mut header)?;
        let length = u32::from_le_bytes(std::array::from_fn(|at| header[LENGTH_AT + at]));
        (end, skip) = (end + u64::from(length), length.into());
    }
    Ok(end <= metadata.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_is_found_wherever_it_falls() {
        let frame = [&[0; 8][..], &[3, 0, 0, 0, 3, 0, 0, 0], b"abc"].concat();
        let whole = [&[0; 24][..], &frame, &frame].concat();
        let folder = tempfile::tempdir().unwrap();
        let prefix = format!("{}/run", folder.path().display());
        for length in 0..=whole.len() {
            fs::write(format!("{prefix}-1-0.pcap"), &whole[..length]).unwrap();
            assert_eq!(check(&prefix, &[0, 2]).is_ok(), length == whole.len());
        }
    }
}
