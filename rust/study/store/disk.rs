//! Writing and locking files so that neither a crash nor a second writer leaves half of one.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;

use super::{AtPath, StoreError};

/// What the name of an unfinished file begins with.
const PARTIAL: &str = ".partial-";

/// Gives the file its name only once all of it is on the disk.
pub fn write_with(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), StoreError> {
    let folder = path.parent().expect("a file in a folder");
    let write = || {
        fs::create_dir_all(folder)?;
        let partial = tempfile::Builder::new()
            .prefix(PARTIAL)
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder)?;
        let mut writer = BufWriter::new(partial.as_file());
        content(&mut writer)?;
        writer.into_inner()?.sync_all()?;
        partial.persist(path)?;
        Ok(())
    };
    write().at("write", path)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), StoreError> {
    write_with(path, |file| file.write_all(bytes))
}

/// Writes a file that was just created at `path`, or else removes it. Unlike [`write_with`], it
/// does not wait for the disk.
pub fn fill(mut file: File, path: &Path, bytes: &[u8]) -> Result<(), StoreError> {
    let written = file.write_all(bytes);
    written
        .inspect_err(|_| drop(fs::remove_file(path)))
        .at("write", path)
}

/// False too if the file cannot be read.
pub fn holds(path: &Path, bytes: &[u8]) -> bool {
    fs::read(path).is_ok_and(|present| present == bytes)
}

pub fn read_if_present(path: &Path) -> Result<Option<Vec<u8>>, StoreError> {
    match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        read => read.map(Some).at("read", path),
    }
}

/// Held until it is dropped or the process ends, however it ends.
#[must_use]
pub struct Lock {
    _file: File,
}

/// Why a lock was not to be had at once.
#[derive(Debug, PartialEq)]
pub enum LockNotice {
    /// Another process has it, and this one is about to wait.
    Waiting,
    /// Some clusters' file systems have no locks. The work goes on without one.
    Unsupported,
}

pub fn lock(path: &Path, notify: impl FnOnce(LockNotice)) -> Result<Lock, StoreError> {
    let file = File::options().create(true).append(true).open(path);
    let file = file.at("write", path)?;
    let locked = acquire(|operation| flock(&file, operation), notify);
    locked.map_err(io::Error::from).at("lock", path)?;
    Ok(Lock { _file: file })
}

fn acquire(
    flock: impl Fn(FlockOperation) -> Result<(), Errno>,
    notify: impl FnOnce(LockNotice),
) -> Result<(), Errno> {
    match flock(FlockOperation::NonBlockingLockExclusive) {
        Err(Errno::WOULDBLOCK) => {
            notify(LockNotice::Waiting);
            flock(FlockOperation::LockExclusive)
        }
        Err(Errno::NOSYS | Errno::NOLCK | Errno::NOTSUP) => {
            notify(LockNotice::Unsupported);
            Ok(())
        }
        locked => locked,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn going_on_without_a_lock_is_never_silent() {
        let answered = |answer| {
            let mut notice = None;
            (acquire(|_| answer, |told| notice = Some(told)), notice)
        };
        for errno in [Errno::NOSYS, Errno::NOLCK, Errno::NOTSUP] {
            assert_eq!(
                answered(Err(errno)),
                (Ok(()), Some(LockNotice::Unsupported))
            );
        }
        assert_eq!(answered(Err(Errno::IO)), (Err(Errno::IO), None));
        assert_eq!(answered(Ok(())), (Ok(()), None));
    }
}
