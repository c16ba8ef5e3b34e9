//! Any bytes are read as a case or refused, and a case that is written is read back the same.

#![no_main]

use bigstep::corpus::Case;
use bigstep_spec::text::Source;
use bigstep_spec::{Language, Syntax};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::from_bytes("input", bytes);
    let core = Language::core();
    for syntax in Syntax::ALL {
        if let Ok(case) = Case::parse("input", &source, syntax, core) {
            let again =
                Case::parse("input", &Source::new("written", &case.to_text(syntax, core)), syntax, core)
                    .unwrap();
            assert_eq!((again.program, again.expected), (case.program, case.expected));
        }
    }
});
