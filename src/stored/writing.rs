//! Writes files without ever leaving half of one.

use std::io::Write;
use std::path::Path;

use bigstep_spec::Error;

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot write {}: {cause}", path.display()))
}

/// Whether `path` is a device or a pipe, such as /dev/stdout, which must be written to and not replaced.
/// `-` stands for standard output. /dev/shm is a folder of ordinary files.
pub(crate) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
        || path.starts_with("/dev") && !path.starts_with("/dev/shm")
        || path.metadata().is_ok_and(|m| !m.is_file() && !m.is_dir())
}

/// A new file in the folder of `path`, from where it can be renamed to `path` in one step.
fn temporary_beside(path: &Path) -> std::io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    // A temporary file would be private. This one gets the permissions of any new file, less the umask.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder
        .prefix(".bigstep-")
        .tempfile_in(path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new(".")))
}

/// Refuses now what could not be written at the end of a run. It makes the folder if that is not there.
pub(crate) fn check_writable(path: &Path) -> Result<(), Error> {
    if path.is_dir() || path.as_os_str().to_string_lossy().ends_with('/') {
        return Err(cannot_write(path, "it is a folder"));
    }
    let result = match is_stream(path) {
        true if path == Path::new("-") || path.exists() => Ok(()),
        true => Err(std::io::ErrorKind::NotFound.into()),
        false => path
            .parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| temporary_beside(path))
            .map(drop),
    };
    result.map_err(|cause| cannot_write(path, cause.kind()))
}

/// Makes the folder if it is not there, and refuses it if no file can be made in it.
pub(crate) fn check_folder(folder: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(folder).map_err(|cause| cannot_write(folder, cause))?;
    // No file called `any` is made. The name only puts the temporary file inside `folder`.
    temporary_beside(&folder.join("any")).map(drop).map_err(|cause| cannot_write(folder, cause.kind()))
}

/// Replaces the file in one step, so that a reader or a crash finds the old text or the new.
pub(crate) fn write(path: &Path, text: &str) -> Result<(), Error> {
    let replace = || {
        // A link stays a link, so it is the file behind it that is replaced, even one that is not there yet.
        let path = {
            let dangling =
                |_| path.read_link().map(|target| path.parent().unwrap_or(Path::new("")).join(target));
            path.canonicalize().or_else(dangling).unwrap_or_else(|_| path.to_owned())
        };
        let mut file = temporary_beside(&path)?;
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
