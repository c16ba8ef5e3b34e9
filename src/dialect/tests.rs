//! Where templates get brackets.

use std::path::Path;

use bigstep_generate::Profile;
use bigstep_spec::Expr;

use crate::dialect::{Dialect, Writer};

fn writer(text: &str) -> Result<Writer, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("d.toml"), text).unwrap();
    let dialect = Dialect::load("./d.toml", Path::new(folder.path()), bigstep_spec::Language::core())
        .map_err(|error| error.to_string())?;
    Ok(Writer::new(dialect.clone(), &dialect.bounds))
}

const SIMPL: &str = r#"
    extends = "simpl"
    [expressions]
    negative = "$value"
    add = "$left + $right"
    sub = "$left - $right"
    mul = "$left * $right"
    div = "$left / $right"
    eq = "$left == $right"
    lt = "$left < $right"
    gt = "$left > $right"
    fun = "fun$[ $param|,] => $body"
    call = "$callee($[$arg|, ])"
    assign = "$name := $value"
    [precedence]
    levels = ["right fun assign", "none eq lt gt", "left add sub", "left mul div", "right negative", "left call"]
"#;

fn written(dialect: &str, program: &str) -> String {
    writer(dialect).unwrap().write(&program.parse().unwrap(), 0).unwrap()
}

#[test]
fn only_the_brackets_that_are_needed_are_written() {
    for text in [
        "1 - 2 - 3",
        "1 - (2 - 3)",
        "1 + 2 * 3",
        "(1 + 2) * 3",
        "(1 < 2) < 3",
        "1 < (2 < 3)",
        "f(1 + 2)(fun x => x)",
        "(fun x => y := x + 1)(2)",
        "if 1 < 2 then fun => 1 else -1 end * -2",
    ] {
        assert_eq!(written(SIMPL, text), text);
    }
}

#[test]
fn a_parser_with_that_precedence_reads_back_what_is_written() {
    let plain = writer(SIMPL).unwrap();
    let profile = Profile { error_percent: 30, untyped: true, ..Profile::default() };
    for program in (0..500).map(|number| profile.numbered(5, number)) {
        for writer in [plain.clone(), plain.bracketed().unwrap()] {
            let text = writer.write(&program, 0).unwrap();
            assert_eq!(text.parse::<Expr>().unwrap(), program, "{text}");
        }
    }
}

#[test]
fn two_signs_do_not_meet() {
    assert_eq!(written(&SIMPL.replace("$left - $right", "$left-$right"), "1 - -2 * 3"), "1-(-2 * 3)");
}

#[test]
fn an_inner_hole_can_be_an_operand() {
    let python = SIMPL
        .replace("[precedence]", "if = '$then if $(cond) else $else'\n[precedence]\nbrackets = '[$inner]'");
    let python = python.replace("right fun", "right if fun");
    let nested = "if if 1 then 2 else 3 end then if 4 then 5 else 6 end else if 7 < 8 then 9 else 0 end end";
    assert_eq!(written(&python, nested), "[5 if 4 else 6] if [2 if 1 else 3] else 9 if 7 < 8 else 0");
}

#[test]
fn a_call_by_juxtaposition_brackets_its_argument() {
    assert_eq!(
        written(&SIMPL.replace("$callee($[$arg|, ])", "$callee$[ $arg]"), "f(1)(g(2))(-3) + 4"),
        "f 1 (g 2) (-3) + 4"
    );
}

#[test]
fn statements_bracket_only_inside_expressions() {
    let dialect = "extends = 'lua'\n[expressions]\nadd = '$left + $right'\nmul = '$left * $right'\n\
                   [precedence]\nlevels = ['left add', 'left mul']";
    let text =
        writer(dialect).unwrap().write(&"let x = 1 + 2 in (x + 3) * x end".parse().unwrap(), 1).unwrap();
    assert!(text.contains("x = 1 + 2") && text.contains("return (x + 3) * x"), "{text}");
}

#[test]
fn a_faulty_table_is_refused_at_its_place() {
    for (old, new, cause) in [
        ("left add sub", "add sub", "unknown grouping `add`"),
        ("left add sub", "left plus", "unknown template `plus`"),
        ("left mul div", "left mul add", "`add` is in two levels"),
        ("[precedence]", "[precedence]\nbrackets = '()'", "`$inner`"),
    ] {
        let said = writer(&SIMPL.replace(old, new)).err().unwrap();
        assert!(said.contains(cause) && said.contains("d.toml:16:"), "{said}");
    }
}
