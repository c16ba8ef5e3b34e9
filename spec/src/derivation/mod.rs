//! Derivations: recording them, and drawing them as text, LaTeX, HTML and JSON.

mod drawing;
mod markup;
mod record;
mod steps;
mod term;
mod text;

pub use drawing::Drawing;
pub use markup::{HTML_STYLE, latex_document};
pub(crate) use record::Recorder;
pub use steps::{Derivation, Step};
pub use term::Term;
