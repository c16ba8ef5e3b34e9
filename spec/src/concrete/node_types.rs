//! The inferred types of one node of a program, as text in a dialect. Templates with a `${type of PART}` hole
//! use them.

/// One type as text.
#[derive(Clone, Debug)]
pub(super) struct Annotation {
    pub whole: String,
    /// Its last part, which for a function is the type of its result. A type with no parts has none.
    pub result: Option<String>,
}

/// The type of a node, and those of the names that it binds.
#[derive(Default)]
pub struct NodeTypes {
    pub(super) of_node: Option<Annotation>,
    pub(super) binders: Vec<Option<Annotation>>,
}
