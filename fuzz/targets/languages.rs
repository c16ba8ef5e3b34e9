//! Any bytes, in the place of one file of the example language, load or are refused. A language that loads is checked,
//! and programs are read in it, with no panic and no hang.

#![no_main]

use std::path::Path;
use std::sync::LazyLock;

use bigstep_spec::Language;

const FILES: [(&str, &str); 5] = [
    ("boxes.rules", include_str!("../../examples/own-language/boxes.rules")),
    ("language.toml", include_str!("../../examples/own-language/language.toml")),
    ("syntax.toml", include_str!("../../examples/own-language/syntax.toml")),
    ("booleans.rules", include_str!("../../examples/own-language/booleans.rules")),
    ("pairs.rules", include_str!("../../examples/own-language/pairs.rules")),
];

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

fn write_example() {
    FILES.iter().for_each(|(name, text)| std::fs::write(FOLDER.path().join(name), text).unwrap());
}

static EXAMPLE: LazyLock<&Language> = LazyLock::new(|| {
    write_example();
    Language::open(".", FOLDER.path()).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(program) = EXAMPLE.parse(&text) {
        assert_eq!(EXAMPLE.parse(&program.to_string()).unwrap(), program);
    }
    // A path could lead out of the folder.
    if text.contains("..") || text.contains("\"/") || text.contains("'/") || text.contains('\\') {
        return;
    }
    let (name, _) = FILES
        [["syntax ", "constructs", "[expressions]"].iter().position(|mark| text.contains(mark)).unwrap_or(0)];
    write_example();
    std::fs::write(FOLDER.path().join(name), bytes).unwrap();
    _ = bigstep::languages::open(&FOLDER.path().to_string_lossy(), Path::new(""));
});
