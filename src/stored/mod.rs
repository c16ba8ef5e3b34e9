//! Helpers for the files that users keep: target files, baselines, reports and saved cases.

mod text;
#[cfg(feature = "cli")]
mod writing;

#[cfg(feature = "cli")]
pub(crate) use text::toml_string;
pub(crate) use text::{digest, is_default};
#[cfg(feature = "cli")]
pub(crate) use writing::{check_folder, check_writable, is_stream, write};
