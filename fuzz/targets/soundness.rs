//! A well-typed program has a value of its type, or divides by zero.

#![no_main]

use bigstep::Program;
use bigstep_spec::types::Inferred;
use bigstep_spec::{ErrorKind, Halt, Language, Limits, Outcome, Rules};

const LIMITS: Limits = Limits { steps: 20_000, depth: 500, integer_bits: 1024, ..Limits::DEFAULT };

libfuzzer_sys::fuzz_target!(|input: (u64, Program)| {
    let seed = input.0;
    let program = input.1.expr();
    assert!(Language::core().typing.is_well_typed(program), "{program}");
    // Mutants are well typed only by chance, so they test the typing rules and not the generator.
    for e in bigstep_generate::neighbours(Rules::lexical(), program, seed).take(4).chain([program.clone()]) {
        let Language { typing, type_notation, .. } = Language::core();
        let Ok(Inferred::Type(ty)) = typing.infer(&e, &Limits::DEFAULT) else { continue };
        let ty = type_notation.show(&ty.with_default(typing.default_type));
        match Rules::lexical().run(&e, &LIMITS).map(|run| run.outcome) {
            Ok(Outcome::Int(_)) => assert!(!ty.contains("->"), "{e}"),
            Ok(Outcome::Function) => assert!(ty.contains("->"), "{e}"),
            Ok(Outcome::Error(ErrorKind::DivisionByZero)) | Err(Halt::Limit(..)) => {}
            other => panic!("{e}: {other:?}"),
        }
    }
});
