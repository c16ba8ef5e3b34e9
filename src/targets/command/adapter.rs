//! Implements `Target` for a command. `targets/interface.rs` says what each method of the trait is for.
//!
//! With `--through`, each program goes through the user's compiler, and the target runs what that has made.

use std::time::Duration;

use bigstep_spec::{Error, Expr, Outcome, Syntax};

use super::launch::{Mode, is_quoted};
use super::raw::Request;
use super::shell::quote;
use super::state::Command;
use super::transport::Protocol;
use crate::answer::Reply;
use crate::bounds::NameClass;
use crate::dialect::{Style, Writer};
use crate::interrupt::Deadline;
use crate::targets::exchange::{Compilation, Exchange};
use crate::targets::globals::{Globals, leaves_word};
use crate::targets::interface::{Controls, Pace, Target, Trial};
use crate::targets::noise::PassedOver;

/// A start that takes this long costs about as much as running a hundred programs.
const SLOW_START: Duration = Duration::from_millis(60);

impl Command {
    /// The call of `bigstep check` that sends `program` to this target again. A driver has no shell command
    /// of its own. `check -e` reads `plai` and `json` as they are, and any other syntax of the core as
    /// `simpl`. `self.again` holds the call up to the `-e`.
    fn check_command(&self, program: &Expr) -> String {
        let writer = self.writer();
        let program = writer.respelled(program).unwrap_or(program.clone());
        let text = match writer.dialect.native {
            Some(syntax @ (Syntax::Plai | Syntax::Json)) => syntax.write(&program),
            _ => writer.dialect.language().store(&program),
        };
        format!("{} -e {}", self.again, quote(&text))
    }

    /// The programs to send to one process, ending with `last`. Where globals outlive a program, names are replaced
    /// to keep the programs apart. If a name cannot be replaced, the programs before that clash are dropped.
    fn kept_apart(&self, earlier: &[Expr], last: &Expr) -> Vec<Expr> {
        let all = earlier.iter().chain([last]);
        if !self.keeps_globals() {
            return all.cloned().collect();
        }
        let language = self.writer().dialect.language();
        let mut globals = Globals::default();
        let mut apart = Vec::new();
        for program in all {
            if globals.clashes_with(language, program) {
                globals = Globals::default();
                apart.clear();
            }
            apart.push(globals.admit(language, program).program);
        }
        apart
    }

    /// What the last of `requests` gives when it is not compiled, if there is a compiler.
    fn without_compiler(&mut self, requests: &[Request]) -> Option<Compilation> {
        let command = self.launcher.launch.compiler_line()?;
        let through = self.launcher.launch.through.take();
        let uncompiled = self.runs_uncompiled_text().then(|| self.run_fresh(requests).reply);
        self.launcher.launch.through = through;
        // The examiner compares the reply with the rules, and sets `passes_uncompiled`.
        Some(Compilation { command, uncompiled, passes_uncompiled: false })
    }

    /// Whether the target can run programs that the compiler has not changed, as the plainest one shows. The
    /// caller has switched the compiler off.
    fn runs_uncompiled_text(&self) -> bool {
        // Style 0 is expressions, in which the controls are sent.
        let passes = |Trial { program, expected }: &Trial| {
            let Some(text) = self.launcher.text(program, 0) else { return true };
            self.run_fresh(&[Request::new(text, 0, Some(expected))]).reply
                == Reply::Answer(expected.clone().into())
        };
        let plainest = self.shared.calibration.get().and_then(|known| known.plainest.as_ref());
        *self.shared.runs_uncompiled_text.get_or_init(|| plainest.is_none_or(passes))
    }
}

impl Target for Command {
    fn pace(&self) -> Pace {
        self.current_pace()
    }

    fn writer(&self) -> &Writer {
        &self.launcher.writer
    }

    fn deadline(&self) -> Deadline {
        self.launcher.deadline
    }

    fn set_deadline(&mut self, deadline: Deadline) {
        self.launcher.deadline = deadline;
    }

    fn styles(&self) -> usize {
        if self.unsent_style().is_some() { 1 } else { self.writer().dialect.styles().len() }
    }

    fn unsent_style(&self) -> Option<String> {
        self.shared.calibration.get()?.unsent_style.clone()
    }

    fn ask(&mut self, trials: &[Trial], style: Style) -> Vec<Reply> {
        match self.pace() {
            _ if trials.is_empty() => Vec::new(),
            Pace::Each => self.ask_each(trials, style),
            _ => self.ask_together(trials, style),
        }
    }

    fn fresh(&mut self, earlier: &[Expr], trial: &Trial, style: Style) -> Exchange {
        let mut programs = self.kept_apart(earlier, &trial.program);
        let Some(text) = programs.pop().and_then(|last| self.launcher.text(&last, style)) else {
            return Reply::Unsent.into();
        };
        let earlier_texts = programs.iter().filter_map(|program| self.launcher.text(program, style));
        let mut requests: Vec<Request> = earlier_texts.map(|text| Request::new(text, style, None)).collect();
        requests.push(Request::new(text, style, Some(&trial.expected)));
        // The command line with which a person can repeat this exchange.
        let repeat = match self.protocol {
            Protocol::Driver => earlier.is_empty().then(|| self.check_command(&trial.program)),
            _ => {
                let texts: Vec<&str> = requests.iter().map(|request| request.text.as_str()).collect();
                let input = self.transport.input(&self.launcher, &texts, style);
                self.launcher.launch.repeat(
                    &input,
                    &self.writer().dialect.extension,
                    self.launcher.shape().has_exact_layout(),
                )
            }
        };
        let exchange = self.run_fresh(&requests);
        Exchange { repeat, compilation: self.without_compiler(&requests), ..exchange }
    }

    fn send(&mut self, text: &str, expected: Option<&Outcome>, style: Style) -> Option<Exchange> {
        let request = Request::new(self.launcher.finished(text.to_owned(), style)?, style, expected);
        Some(self.send_request(request))
    }

    fn calibrate(&mut self, controls: &Controls) -> Result<(), Error> {
        self.calibrate_once(controls)
    }

    fn passed_over(&self) -> PassedOver {
        self.shared.passed_over().clone()
    }

    fn has_sentinels(&self) -> bool {
        self.protocol.has_sentinels()
    }

    fn has_exit_statuses(&self) -> bool {
        match self.protocol {
            Protocol::Each => true,
            Protocol::Driver => self.decoder.conventions.fails_with_statuses(),
            Protocol::Stream(_) | Protocol::Batch(_) | Protocol::Jsonl => false,
        }
    }

    fn takes_lines(&self) -> bool {
        self.launcher.takes_lines()
    }

    fn hurry(&mut self, timeout: Option<Duration>) {
        self.launcher.short_timeout = timeout;
    }

    fn isolate(&mut self, on: bool) {
        self.is_isolated = on;
    }

    fn widen(&mut self, jobs: usize) {
        self.width = jobs;
    }

    fn starts_beside_others(&mut self, controls: &Controls) -> bool {
        // The first control is sent in style 0, as expressions. A void reply says nothing of the target.
        let plainest = &controls.numbers[..controls.numbers.len().min(1)];
        self.pace() != Pace::Stream
            || self.ask(plainest, 0).iter().all(|reply| reply.is_value() || reply.is_void())
    }

    fn end_process(&mut self) {
        self.transport.end_process();
        self.shared.cache.forget();
    }

    fn is_slow_to_start(&self) -> bool {
        let launch = &self.launcher.launch;
        let is_slow = self.shared.calibration.get().is_some_and(|known| known.quickest_start >= SLOW_START);
        self.pace() == Pace::Each && (is_slow || launch.through.is_some() || launch.mode == Mode::Batch)
    }

    fn timeout(&self) -> Duration {
        self.launcher.launch.timeout
    }

    fn restarts_for(&self, program: &Expr) -> bool {
        self.keeps_globals() && leaves_word(self.writer().dialect.language(), program)
    }

    fn narrow(&mut self, names: NameClass) {
        self.launcher.writer.narrow(names);
    }

    fn is_unquoted(&self) -> bool {
        self.writer().dialect.looks_like_code()
            && self.launcher.launch.driver.as_ref().is_some_and(|(.., call)| !is_quoted(call))
    }

    fn advice(&self) -> &'static str {
        self.launcher.launch.advice()
    }
}
