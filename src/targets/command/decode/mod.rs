//! Reads a reply out of what a target wrote. Everything here is a pure function of a transcript (both streams, and
//! how the program ended), the program, its expected outcome and the target's conventions (its prompts, greetings
//! and ways to report errors).
//!
//! `learning` finds the conventions, `roles` gives each line its role, and `decoder` looks for a crash. The
//! last step differs between languages, and `reply_kind` chooses it once: `printed_lines` or `one_value`. A target that prints
//! types is read by its `answer_form` instead.

mod answer_form;
mod conventions;
mod crash_site;
mod crashes;
mod decoder;
mod form_learning;
mod learning;
mod leaves;
mod one_value;
mod printed_lines;
mod reply_kind;
mod roles;
#[cfg(test)]
mod tests;
mod text;
mod type_signs;
mod values;

pub(crate) use answer_form::AnswerForm;
pub(super) use conventions::Conventions;
pub(super) use crash_site::crash_site;
pub(crate) use crashes::has_host_trace;
pub(super) use decoder::{Decoded, Decoder};
pub(super) use form_learning::{Answered, Answers};
pub(super) use learning::{ControlRun, ControlRuns};
pub(super) use text::{bare_lines, before_loop, refusal_words};
pub(crate) use text::{outline, plain_lines};
pub(crate) use type_signs::line_with_type_of_numbers;
