//! Reads TOML files, with errors that point at the line and column.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::error::Error;
use super::escape::clip;
use super::files::check_format;
use super::source::Source;

/// Reads `source` as a `T`. A file whose key `format` is not 1 is refused.
pub fn from_toml<T: DeserializeOwned>(source: &Source) -> Result<T, Error> {
    #[derive(Deserialize)]
    struct Version {
        format: Option<Spanned<u64>>,
    }
    let placed = |error: toml::de::Error| {
        // Text that is pasted from a document has characters that look right, but that TOML does not take.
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
