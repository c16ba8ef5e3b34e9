//! A target that is another program. A transport carries programs to it, and a decoder reads what comes back.

mod adapter;
mod asking;
mod cache;
mod calibration;
mod calls;
mod ceiling;
pub(crate) mod decode;
mod ending;
pub(crate) mod file;
mod lateness;
pub(crate) mod launch;
mod launcher;
mod lingering;
pub(crate) mod patterns;
mod process;
mod raw;
mod repeat;
pub(crate) mod shell;
mod state;
mod transport;

pub(crate) use calls::Definition;
pub(crate) use state::Command;
