//! Looks into the failures of enlarged programs. A fault that shows only above some size lies in the target's
//! machinery and in no rule, so it is known by its measure, and needs none of the other stages.

mod faults;
mod search;

pub(super) use faults::{SizeFault, Sizes, cause_for};
