//! What the writers of the core's four syntaxes share.

/// Writes each of `items`, with `separator` between them.
pub(super) fn write_all<T>(
    items: &[T],
    separator: &str,
    out: &mut String,
    mut write: impl FnMut(&T, &mut String),
) {
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push_str(separator);
        }
        write(item, out);
    }
}
