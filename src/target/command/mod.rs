//! A target that is another program.

mod adapter;
mod calibration;
mod ceiling;
mod compiler;
mod driven;
mod ending;
pub(crate) mod file;
mod globals;
mod groups;
pub(crate) mod launch;
mod manners;
mod memory;
mod printing;
mod process;
mod prompt;
pub(crate) mod reading;
mod repeat;
mod session;
pub(crate) mod shell;
mod singles;
mod state;
mod turns;

pub(crate) use driven::Definition;
pub(crate) use state::Command;
