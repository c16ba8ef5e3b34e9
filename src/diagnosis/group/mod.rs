//! Says which witnesses have one cause.
//!
//! Each program is described by its `properties`. The needs of a cause are the few properties that best tell
//! its failures from the passes, and two witnesses have one cause if they cannot do without the same
//! properties.

mod background;
mod causes;
mod closeness;
mod needs;
mod program_set;
mod properties;
#[cfg(test)]
mod tests;

pub(super) use background::Background;
pub(super) use causes::{Cause, group};
pub(super) use closeness::WitnessFacts;
pub(super) use needs::{Needs, WitnessSamples};
pub(super) use program_set::{Counts, FailureMode, ProgramSet};
pub(super) use properties::{Properties, Property, PropertyCache, construct, properties};
