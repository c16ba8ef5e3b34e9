//! The text of stored files: TOML with places and versions, and digests.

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
    // A literal string spares the backslashes of a pattern.
    let builder = toml_writer::TomlStringBuilder::new(text);
    let literal = builder.as_literal().filter(|_| text.contains(['\\', '"']));
    toml_writer::ToTomlValue::to_toml_value(&literal.unwrap_or_else(|| builder.as_basic()))
}

/// A short digest that is the same on every machine and in every release (FNV-1a).
pub(crate) fn digest(text: &str) -> String {
    let hash = text
        .bytes()
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}

/// For a field that is left out of a file while it says nothing.
pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
