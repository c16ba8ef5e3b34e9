//! Runs the controls from which the form of a command's answers is learned, before it is calibrated.

use bigstep_spec::concrete::TypeNotation;
use bigstep_spec::{Expr, TypeCheck};

use super::calibration::ControlRecords;
use super::decode::{AnswerForm, Answered, Answers};
use super::raw::Request;
use super::state::Command;
use super::transport::{Protocol, run_at_prompt};
use crate::targets::interface::{TypeControl, TypeControls};

impl Command {
    /// The form of its answers, in which types are written as `notation` says unless the target shows another way.
    /// `None` if it prints values alone, or fails on the plainest controls.
    pub fn learn_answer_form<'c>(
        &mut self,
        controls: &'c TypeControls,
        notation: TypeNotation,
    ) -> Option<AnswerForm> {
        // It is not known yet what a sentinel would print, so a target that needs those gets a process for each control.
        let protocol = if self.protocol.has_sentinels() { Protocol::Each } else { self.protocol };
        let mut transport = protocol.transport();
        let mut send = |program: &Expr| {
            let request = Request::new(self.launcher.text(program, 0)?, 0, None);
            let run = || match self.launcher.takes_lines() {
                true => Some(run_at_prompt(&self.launcher, &request)),
                false => transport.run(&self.launcher, std::slice::from_ref(&request)).transcripts.pop(),
            };
            let key = ControlRecords::key(&self.launcher, &request.text);
            let transcript = self.records.of_form.entry(key).or_insert_with(run).as_ref()?;
            Some((request.text.clone(), self.decoder.accepted_output(transcript)?))
        };
        let refusals = controls.ill_typed.iter().filter_map(&mut send).collect();
        let mut ask = |control: &'c TypeControl| {
            send(&control.program).map(|(text, output)| Answered { control, text, output })
        };
        let constants: Vec<Answered> = controls.constants.iter().filter_map(&mut ask).collect();
        if constants.is_empty() {
            return None;
        }
        let examples = controls.examples.iter().filter_map(ask).collect();
        AnswerForm::learn(&Answers { constants, examples, refusals }, &notation)
    }

    /// From now on its answers are read by `form`. `check` says what is compared, and is `None` if only values are.
    pub fn read_answers_as(&mut self, form: AnswerForm, check: Option<TypeCheck>) {
        self.decoder.typed = Some((form, check));
    }
}
