//! The ways in which programs reach a process. A transport ties each reply to its program, and interprets nothing.

mod batch;
mod driver;
mod each;
mod interface;
mod jsonl;
mod marker;
mod protocol;
mod sentinel;
mod stream;

pub(super) use each::run_at_prompt;
pub(super) use interface::Transport;
pub(super) use marker::Marker;
pub(super) use protocol::Protocol;
