//! Says which witnesses have one cause, by what a program needs in order to fail for it.

mod background;
mod causes;
mod closeness;
mod needs;
mod properties;
mod sample;
#[cfg(test)]
mod tests;

pub(super) use background::Background;
pub(super) use causes::{Cause, group};
pub(super) use closeness::Case;
pub(super) use needs::{Grounds, Needs};
pub(super) use properties::{Properties, Property, PropertyCache, construct, properties};
pub(super) use sample::{Counts, FailureMode, Sample};
