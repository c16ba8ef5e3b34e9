//! The interpreter under test: starting it, giving it programs, and reading what it says.

#[cfg(feature = "cli")]
pub(crate) mod command;
mod complaint;
mod exchange;
mod in_process;
mod interface;
mod pool;

pub(crate) use complaint::Complaint;
pub(crate) use exchange::Exchange;
pub(crate) use in_process::InProcess;
pub(crate) use interface::{Pace, Target};
pub(crate) use pool::Pool;
