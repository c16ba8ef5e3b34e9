//! The interpreter under test: starting it, giving it programs, and reading what it says.

#[cfg(feature = "cli")]
pub(crate) mod command;
mod error_words;
mod exchange;
mod globals;
mod in_process;
mod interface;
mod noise;
mod pool;

pub(crate) use error_words::ErrorWords;
pub(crate) use exchange::{CrashSite, Exchange};
pub(crate) use globals::{Globals, Renamed};
pub(crate) use in_process::InProcess;
pub(crate) use interface::{Controls, Pace, SENTINEL, Target, Trial, TypeControl, TypeControls};
pub(crate) use pool::Pool;
