//! The types of one node, as a dialect writes them.

/// A type, and its last part, which for a function is its result.
#[derive(Clone, Debug)]
pub(super) struct Annotation {
    pub whole: String,
    pub result: Option<String>,
}

/// The type of a node, and those of the names that it binds.
#[derive(Default)]
pub struct NodeTypes {
    pub(super) of_node: Option<Annotation>,
    pub(super) binders: Vec<Option<Annotation>>,
}
