//! The text of stored files: TOML strings, and digests.

/// `text` as a TOML string on one line.
pub(crate) fn toml_string(text: &str) -> String {
    // A literal string, in single quotes, needs no escapes for the backslashes of a pattern.
    let builder = toml_writer::TomlStringBuilder::new(text);
    let literal = if text.contains(['\\', '"']) { builder.as_literal() } else { None };
    toml_writer::ToTomlValue::to_toml_value(&literal.unwrap_or_else(|| builder.as_basic()))
}

/// A hash of `text` in 16 hexadecimal digits, which is the same on every machine and in every release.
pub(crate) fn digest(text: &str) -> String {
    format!("{:016x}", bigstep_spec::text::digest(text))
}

/// The test by which serde leaves a field out of a stored file while the field has its default value.
pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
