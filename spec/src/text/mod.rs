//! Text on its way in and out, and errors that point into it.

mod digest;
mod digits;
mod error;
mod escape;
mod files;
mod settings;
mod source;
mod strings;

pub use digest::digest;
pub use digits::integer;
pub use error::Error;
pub(crate) use escape::latex;
pub use escape::{clip, printable};
pub(crate) use files::check_version;
pub use files::{check_format, is_path};
pub use settings::from_toml;
pub use source::Source;
pub use strings::{Strings, one_or_many, texts, words};
