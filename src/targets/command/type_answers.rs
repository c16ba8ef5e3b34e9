//! Runs the controls from which the form of a command's answers is learned, before it is calibrated.

use bigstep_spec::concrete::TypeNotation;
use bigstep_spec::{Expr, TypeCheck};

use super::decode::{AnswerForm, Answered};
use super::raw::Request;
use super::state::Command;
use super::transport::Protocol;
use crate::targets::interface::{TypeControl, TypeControls};

impl Command {
    /// The form of its answers, in which types are written as `notation` says unless the target shows another way.
    /// `None` if it prints values alone, or fails on the first control.
    pub fn learn_answer_form<'c>(
        &self,
        controls: &'c TypeControls,
        notation: TypeNotation,
    ) -> Option<AnswerForm> {
        // It is not known yet what a sentinel would print, so a target that needs those gets a process for each control.
        let protocol = if self.protocol.has_sentinels() { Protocol::Each } else { self.protocol };
        let mut transport = protocol.transport();
        let mut send = |program: &Expr| {
            let text = self.launcher.text(program, 0)?;
            let transcript =
                transport.run(&self.launcher, &[Request::new(text.clone(), 0, None)]).transcripts.pop()?;
            Some((text, self.decoder.accepted_output(&transcript)?))
        };
        let refusals: Vec<String> =
            controls.ill_typed.iter().filter_map(&mut send).map(|(_, output)| output).collect();
        let mut ask = |control: &'c TypeControl| {
            send(&control.program).map(|(text, output)| Answered { control, text, output })
        };
        let first = ask(controls.first.as_ref()?)?;
        let second = controls.second.as_ref().and_then(&mut ask);
        let examples: Vec<Answered> = controls.examples.iter().filter_map(ask).collect();
        AnswerForm::learn(&first, second.as_ref(), &examples, &refusals, &notation)
    }

    /// From now on its answers are read by `form`. `check` says what is compared, and is `None` if only values are.
    pub fn read_answers_as(&mut self, form: AnswerForm, check: Option<TypeCheck>) {
        self.decoder.typed = Some((form, check));
    }
}
