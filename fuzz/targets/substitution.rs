//! The rules `substitution` and `lexical` agree, on open and ill-typed programs too.

#![no_main]

use std::sync::LazyLock;

use bigstep_generate::Profile;
use bigstep_spec::{Feature, Features, Limits, Rules};
use libfuzzer_sys::arbitrary::Unstructured;

static SUBSTITUTION: LazyLock<Rules> = LazyLock::new(|| Rules::named("substitution").unwrap());
const LIMITS: Limits = Limits { steps: 20_000, depth: 500, integer_bits: 1024, ..Limits::DEFAULT };

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let features = Features::ALL.disable(Feature::Assign);
    let profile = Profile { features, error_percent: 30, untyped: true, ..Profile::default() };
    let program = profile.generate(&mut Unstructured::new(bytes));
    if let (Ok(a), Ok(b)) = (SUBSTITUTION.run(&program, &LIMITS), Rules::lexical().run(&program, &LIMITS)) {
        assert_eq!(a.outcome, b.outcome, "{program}");
    }
});
