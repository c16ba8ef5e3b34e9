//! Derivations: recording them, and drawing them as text, LaTeX, HTML and JSON.

mod drawing;
mod markup;
mod snapshot;
mod steps;
mod text;

pub use drawing::Drawing;
pub use markup::{HTML_STYLE, latex_document};
pub use snapshot::Snapshot;
pub use steps::{Derivation, Step};
