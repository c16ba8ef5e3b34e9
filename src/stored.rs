//! Files that users keep: reading TOML with places and versions, and writing without ever leaving half a file.

use std::io::Write;
use std::path::Path;

use bigstep_spec::Error;
use bigstep_spec::text::{Source, check_format, clip};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

pub(crate) fn from_toml<T: DeserializeOwned>(source: &Source) -> Result<T, Error> {
    #[derive(Deserialize)]
    struct Version {
        format: Option<Spanned<u64>>,
    }
    let placed = |error: toml::de::Error| {
        let pasted = if source.text().contains(['“', '”', '‘', '’', '\u{a0}']) {
            "; the file has curly quotes or non-breaking spaces"
        } else {
            ""
        };
        source.error(error.span().unwrap_or(0..0), format!("{}{pasted}", clip(error.message(), 600)))
    };
    // The version comes first, since a newer file has keys that this program does not know.
    if let Some(format) = toml::from_str::<Version>(source.text()).map_err(placed)?.format {
        check_format(*format.get_ref()).map_err(|error| error.at(source, format.span()))?;
    }
    toml::from_str(source.text()).map_err(placed)
}

/// `text` as a TOML string on one line.
pub(crate) fn toml_string(text: &str) -> String {
    let literal = text.contains(['\\', '"']) && !text.contains(|c: char| c == '\'' || c.is_control());
    if literal {
        format!("'{text}'")
    } else {
        serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
    }
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot write {}: {cause}", path.display()))
}

/// A device or a pipe, such as /dev/stdout, must be written to and not replaced.
pub(crate) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
        || path.starts_with("/dev") && !path.starts_with("/dev/shm")
        || path.metadata().is_ok_and(|m| !m.is_file() && !m.is_dir())
}

fn neighbour(path: &Path) -> std::io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder
        .prefix(".bigstep-")
        .tempfile_in(path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new(".")))
}

/// Refuses now what could not be written at the end of a run.
pub(crate) fn check_writable(path: &Path) -> Result<(), Error> {
    if path.is_dir() || path.as_os_str().to_string_lossy().ends_with('/') {
        return Err(cannot_write(path, "it is a folder"));
    }
    let result = match is_stream(path) {
        true if path == Path::new("-") || path.exists() => Ok(()),
        true => Err(std::io::ErrorKind::NotFound.into()),
        false => neighbour(path).map(drop),
    };
    result.map_err(|cause| cannot_write(path, cause.kind()))
}

/// Makes the folder if it is not there.
pub(crate) fn check_folder(folder: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(folder).map_err(|cause| cannot_write(folder, cause))?;
    neighbour(&folder.join("any")).map(drop).map_err(|cause| cannot_write(folder, cause.kind()))
}

/// Replaces the file in one step, so that a reader or a crash finds the old text or the new.
pub(crate) fn write(path: &Path, text: &str) -> Result<(), Error> {
    let replace = || {
        // A link stays a link.
        let path = {
            let dangling =
                |_| path.read_link().map(|target| path.parent().unwrap_or(Path::new("")).join(target));
            path.canonicalize().or_else(dangling).unwrap_or_else(|_| path.to_owned())
        };
        let mut file = neighbour(&path)?;
        file.write_all(text.as_bytes())?;
        file.as_file().sync_data()?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    let result = match is_stream(path) {
        true if path == Path::new("-") => std::io::stdout().write_all(text.as_bytes()),
        true => std::fs::File::options()
            .append(true)
            .open(path)
            .and_then(|mut file| file.write_all(text.as_bytes())),
        false => replace(),
    };
    result.map_err(|cause| cannot_write(path, cause))
}

/// A short digest that is the same on every machine and in every release (FNV-1a).
pub(crate) fn digest(text: &str) -> String {
    let hash = text
        .bytes()
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}
