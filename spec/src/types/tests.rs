use super::Inferred;
use crate::{Language, Limits};

fn type_of(text: &str) -> String {
    let Language { typing, type_notation, .. } = Language::core();
    let program = text.parse().unwrap();
    match typing.infer(&program, &Limits::DEFAULT).unwrap() {
        Inferred::Type(ty) => type_notation.show(&ty.with_default(typing.default_type)),
        _ => {
            let wrong = typing.first_error(&program, type_notation).unwrap();
            format!("{}: {}", wrong.node, wrong.about("this"))
        }
    }
}

#[test]
fn what_a_program_does_not_say_is_inferred() {
    assert_eq!(type_of("fun f, x => f(x + 1)(x)"), "((int) -> (int) -> int, int) -> int");
    assert_eq!(type_of("letrec f = fun => g(1) and g = fun n => fun => n in f end"), "() -> () -> int");
    assert_eq!(type_of("let x = fun => 1 in let x = x() and y = x in y end end"), "() -> int");
}

#[test]
fn the_first_part_that_does_not_fit_is_named() {
    assert_eq!(type_of("1 + (fun => 2)"), "2: this has the type () -> int, where int is needed");
    assert_eq!(type_of("(fun a => a)(1, 2)"), "0: this has a list of length 2, where the types call for 1");
    assert_eq!(type_of("let x = 1 in x end + x"), "4: this needs the variable `x`, which is not bound");
    assert!(type_of("fun f => f(f)").ends_with("a type that contains itself"));
}

#[test]
fn needless_brackets_do_not_change_a_type() {
    let notation = &Language::open("ml", "".as_ref()).unwrap().type_notation;
    for (text, plain) in
        [("((int * bool) -> int)", "int * bool -> int"), ("(t1 list) -> (t1)", "'a list -> 'a")]
    {
        assert_eq!(notation.show(&notation.read(text).unwrap()), plain);
    }
}
