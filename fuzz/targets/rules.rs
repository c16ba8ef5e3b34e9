//! Any bytes are read as a rule file or refused, and rules that load run without a panic.

#![no_main]

use std::sync::LazyLock;

use bigstep_spec::rules::RuleFile;
use bigstep_spec::text::Source;
use bigstep_spec::{Expr, Limits, Rules};

const LIMITS: Limits =
    Limits { steps: 2000, depth: 100, integer_bits: 512, heap_megabytes: 16, ..Limits::DEFAULT };

static PROGRAMS: LazyLock<[Expr; 3]> = LazyLock::new(|| {
    [
        "letrec f = fun n, m => if n < 1 then m else f(n - 1, m * 2) + 1 end in f(2, -7 / 2) end",
        "let x = 1 and g = fun => y in (x := x > 0; x == g()) end",
        "(fun x => x(x))(3)",
    ]
    .map(|text| text.parse().unwrap())
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::from_bytes("input.rules", bytes);
    // This would read other files.
    if source.text().contains("extends") {
        return;
    }
    let Ok(file) = RuleFile::parse("input", &source) else { return };
    let Ok(rules) = Rules::lexical().with(&[file.into()]) else { return };
    for program in PROGRAMS.iter() {
        let run = rules.run(program, &LIMITS);
        let derivation = rules.derive(program, &LIMITS);
        if let (Ok(run), Ok(derivation)) = (run, derivation) {
            let is_open = run.outcome.is_unspecified();
            assert!(is_open || run.outcome.is_error() == derivation.steps[0].result.is_err(), "{program}");
        }
    }
});
