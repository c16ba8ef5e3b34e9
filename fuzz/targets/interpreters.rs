//! Each hand-written interpreter against its rules.

#![no_main]

use std::sync::LazyLock;

use bigstep::{Answer, Check, Expr};
use bigstep_impls::{INTERPRETERS, Interpreter};

static CHECKS: LazyLock<[Check; INTERPRETERS.len()]> =
    LazyLock::new(|| INTERPRETERS.map(|interpreter| Check::new().rules(interpreter.rules).strict_errors()));

struct BuiltIn(Interpreter);

impl bigstep::Interpreter for BuiltIn {
    type Input = Expr;

    fn run(&mut self, program: &Expr) -> Answer {
        (self.0.run)(program).expect("it has fuel for all that is sent").into()
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (check, interpreter) in CHECKS.iter().zip(INTERPRETERS) {
        check.assert_bytes(BuiltIn(interpreter), bytes);
    }
});
