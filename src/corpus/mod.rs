//! Cases: programs in files, each with a sentence and the outcomes that its author expects.

mod case;
mod folders;
mod format;
mod marks;
mod seeds;

pub use case::Case;
pub(crate) use case::outcome;
pub use folders::{built_in, load, telling};
pub(crate) use folders::{insist_on_some, load_all, matching, of_language};
pub(crate) use format::CaseFormat;
pub(crate) use seeds::Seeds;
