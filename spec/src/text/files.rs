//! Reads files in the encodings that editors save them in, and checks the format numbers of stored files.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Error;
use super::source::Source;
use crate::{Limit, Limits};

impl Source {
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Source {
        Source::new(name, &decode(bytes))
    }

    /// Reads a file, or standard input for `-`. Typographic dashes, quotes and spaces become plain ones, as
    /// in `Source::new`.
    pub fn open(path: &Path, limits: &Limits) -> Result<Source, Error> {
        Ok(Source::from_bytes(path.display().to_string(), &read_bytes(path, limits)?))
    }

    /// Reads a file whose strings are data, such as paths and patterns, so that only line ends change.
    pub fn open_exact(path: &Path, limits: &Limits) -> Result<Source, Error> {
        Ok(Source::exact(path.display().to_string(), &decode(&read_bytes(path, limits)?)))
    }
}

/// Whether `name` is a path. One with none of these marks names something built in.
pub fn is_path(name: &str) -> bool {
    name.contains(['.', '/', '\\'])
}

fn read_bytes(path: &Path, limits: &Limits) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    // One byte more than the limit is read, to see whether the file is too large.
    let most = limits.file_bytes.saturating_add(1);
    let read = if path == Path::new("-") {
        std::io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    };
    match read {
        Err(cause) => Err(Error::new(format!("cannot read {}: {cause}", path.display()))),
        Ok(count) if count as u64 == most => {
            Err(Error::from(limits.reached(Limit::FileSize)).within(path.display()))
        }
        Ok(_) => Ok(bytes),
    }
}

/// The text in `bytes`, whose encoding is UTF-8, UTF-16 or Windows-1252.
fn decode(bytes: &[u8]) -> String {
    // Every file that bigstep reads starts with ASCII, so a zero among the first two bytes means UTF-16 with
    // no byte-order mark.
    let guess: &Encoding = match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess. DOS editors end a file with Ctrl-Z.
    guess.decode(bytes).0.trim_end_matches('\u{1a}').to_owned()
}

/// Refuses a file of a kind that has only format 1, if it says another.
pub fn check_format(version: u64) -> Result<(), Error> {
    check_version(version, 1)
}

/// Refuses a stored format that is newer than this program.
pub(crate) fn check_version(version: u64, newest: u64) -> Result<(), Error> {
    match version {
        0 => Err(Error::new("there is no format 0; the first is 1")),
        _ if version <= newest => Ok(()),
        _ => Err(Error::new(format!(
            "format {version} is newer than this bigstep, which reads format {newest}; upgrade it"
        ))),
    }
}
