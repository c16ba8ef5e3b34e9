//! A user's interpreter under coverage guidance. Copy this file to fuzz your own.

#![no_main]

use std::sync::LazyLock;

use bigstep::Check;

static CHECK: LazyLock<Check> = LazyLock::new(|| Check::new().level("funs").integers(64));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| CHECK.assert_bytes(calculator::Calculator, bytes));
