use crate::text::Source;
use crate::{Expr, Language, Limits};

fn lox() -> &'static Language {
    Language::open("lox", "".as_ref()).unwrap()
}

fn read(text: &str) -> Result<Expr, String> {
    lox().read_any(None, &Source::raw("in", text), &Limits::DEFAULT).map_err(|error| error.to_string())
}

/// The tree of one expression, in the notation that has no precedence.
fn tree(text: &str) -> String {
    read(text)
        .unwrap()
        .children()
        .next()
        .unwrap()
        .to_string()
        .replace(['@', ' '], "")
        .replace("variable", "")
        .replace("number_literal", "")
}

#[test]
fn operators_are_read_by_their_precedence() {
    assert_eq!(tree("a - b - c * -d"), "subtract(subtract((a),(b)),multiply((c),negate((d))))");
    assert_eq!(tree("a = b.x = !c(d) or e"), "assign(a,set((b),x,or(logical_not(call((c),[(d)])),(e))))");
    assert!(tree("if (a) if (b) c; else d;").starts_with("if((a),if_else("));
}

#[test]
fn what_is_read_is_written_with_no_more_brackets() {
    for text in [
        "print (1 + 2) * --3 < 4 == !nil;\n",
        "for (; ; ) a.b(1, \"x\ny\").c = 010;\n",
        "class A < B { m(a, b) { return; } }\n",
    ] {
        assert_eq!(lox().store(&read(text).unwrap()), text);
    }
}

#[test]
fn an_else_stays_with_its_if() {
    let inner = "@if(@true_literal, @block([]))";
    let program = format!("@program([@if_else(@nil_literal, {inner}, @block([]))])");
    let program = lox().read(crate::Syntax::Simpl, &Source::new("", &program), &Limits::DEFAULT).unwrap();
    assert_eq!(lox().store(&program), "if (nil) { if (true) {} } else {}\n");
}

#[test]
fn an_error_names_the_place_and_what_could_stand_there() {
    for (text, cause, place) in [
        ("print 1;\nprint 2", "expected `;`", "in:2:8"),
        ("var 1;", "expected a name", "in:1:5"),
        ("print \"a;", "never closed", "in:1:7"),
        ("var a; (a) = 1;", "`=`", "in:1:12"),
    ] {
        let said = read(text).unwrap_err();
        assert!(said.contains(cause) && said.contains(place), "{said}");
    }
}

#[test]
fn any_text_can_be_kept_exactly() {
    for text in ["print\t1 ;// note", "print 1 +", "\"", "print .5;\n", ""] {
        assert_eq!(lox().store(&lox().parse(text).unwrap()), text);
    }
}

#[test]
fn deep_nesting_is_refused_and_a_common_start_takes_no_exponential_time() {
    let limits = Limits { nesting: 500, ..Limits::DEFAULT };
    let nested = |depth: usize| Source::raw("in", &format!("{}print 1;", "if (a) ".repeat(depth)));
    assert_eq!(lox().read_any(None, &nested(200), &limits).unwrap().size(), 403);
    assert!(lox().read_any(None, &nested(600), &limits).unwrap_err().to_string().contains("nesting limit"));
}
