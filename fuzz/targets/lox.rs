//! The two Lox interpreters against the rules: on the program that the bytes stand for, and on the bytes as source text.

#![no_main]

use std::sync::LazyLock;

use bigstep::corpus::Case;
use bigstep::{Answer, Check, Finish};
use bigstep_impls::lox::{Lox, MACHINE_NAME, NAME, Stop};
use bigstep_spec::text::Source;
use bigstep_spec::{Language, Limits, Rules};

static CHECK: LazyLock<Check> = LazyLock::new(|| Check::new().language("lox").strict_errors());
static RULES: LazyLock<Rules> =
    LazyLock::new(|| Rules::compose(Language::open("lox", "".as_ref()).unwrap(), &[]).unwrap());

struct BuiltIn(Lox);

impl bigstep::Interpreter for BuiltIn {
    type Input = str;

    fn run(&mut self, source: &str) -> Answer {
        let (output, stop) = self.0.run(source);
        Answer::Printed(
            output,
            stop.map_or(Finish::Normal, |stop| {
                if stop == Stop::Static { Finish::StaticError } else { Finish::RuntimeError }
            }),
        )
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The length of the input chooses between the tree walker and the machine.
    let lox = Lox::named([NAME, MACHINE_NAME][bytes.len() % 2]).unwrap();
    CHECK.assert_bytes(BuiltIn(lox), bytes);
    let language = RULES.language();
    let source = Source::exact("input", &String::from_utf8_lossy(bytes));
    let Ok(case) = Case::parse_marked("input", &source, language, true) else { return };
    assert_eq!(language.store(&case.program), source.text());
    let limits = Limits { steps: 20_000, depth: 300, heap_megabytes: 1, ..Limits::DEFAULT };
    let is_sent = language.usual_features().allows(case.program.features())
        && case.program.size() < 300
        && !source.text().contains('\u{fffe}');
    if let Some(run) =
        RULES.run(&case.program, &limits).ok().filter(|run| is_sent && !run.outcome.is_unspecified())
    {
        assert_eq!(
            Answer::from(run.outcome),
            bigstep::Interpreter::run(&mut BuiltIn(lox), source.text()),
            "{}",
            source.text()
        );
    }
});
