//! Any bytes are read as a program or refused, and what is read survives each syntax.

#![no_main]

use bigstep_spec::text::Source;
use bigstep_spec::{Limits, Syntax};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::from_bytes("input", bytes);
    for syntax in Syntax::ALL {
        match syntax.read(&source, &Limits::DEFAULT) {
            Err(error) => assert!(!error.to_string().is_empty()),
            Ok(program) => {
                let text = Source::new("written", &syntax.write(&program));
                assert_eq!(syntax.read(&text, &Limits::DEFAULT).unwrap(), program);
            }
        }
    }
});
