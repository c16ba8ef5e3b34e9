//! A target that is another program. A transport carries programs to it, and a decoder reads what comes back.

mod adapter;
mod asking;
mod cache;
mod calibration;
mod calls;
pub(crate) mod decode;
mod ending;
pub(crate) mod file;
mod lateness;
pub(crate) mod launch;
mod launcher;
mod lingering;
mod memory_limit;
pub(crate) mod patterns;
mod process;
pub(crate) mod program_shape;
mod raw;
mod repeat;
pub(crate) mod shell;
mod state;
mod transport;
mod type_answers;

pub(crate) use calls::Definition;
pub(crate) use state::Command;
