use bigstep_spec::binding::free_variables;
use bigstep_spec::{Expr, Language};

use super::{Pair, Stock, Varier};

fn lox() -> &'static Language {
    Language::open("lox", "".as_ref()).unwrap()
}

fn pairs_of(program: &Expr) -> Vec<String> {
    Pair::all_in(program, &lox().grammar).map(|pair| pair.to_string()).collect()
}

#[test]
fn the_pairs_of_a_program_name_each_part_and_what_stands_in_it() {
    let expected =
        ["program(body: print_statement)", "print_statement(value: negate)", "negate(operand: nil_literal)"];
    assert_eq!(pairs_of(&lox().parse("print -nil;\n").unwrap()), expected);
}

#[test]
fn a_pair_is_legal_only_if_its_sorts_fit() {
    let legal: Vec<String> = Pair::legal(lox(), lox().features).iter().map(Pair::to_string).collect();
    let is_legal = |pair: &str| legal.iter().any(|other| other == pair);
    assert!(is_legal("call(callee: or)") && is_legal("if(then: while)"));
    assert!(
        !is_legal("if(then: var)") && !is_legal("add(left: block)") && !is_legal("add(left: leading_point)")
    );
}

#[test]
fn a_graft_has_its_pair_and_uses_the_variables_of_the_host() {
    let donors = ["var a; print -a;\n", "var b; print b or b;\n"].map(|text| lox().parse(text).unwrap());
    let donors = donors.map(|donor| donor.children().next().unwrap().clone());
    let stock = Stock::new(lox(), lox().features, &donors, &[]);
    let pair = *stock.missing_pairs.iter().find(|pair| pair.to_string() == "negate(operand: or)").unwrap();
    let host = lox().parse("var c;\nprint 1;\n").unwrap();
    let grafts: Vec<Expr> =
        (0..20).filter_map(|index| Varier::new(lox(), 0, index).graft(&host, pair, &stock)).collect();
    assert!(!grafts.is_empty());
    for graft in grafts {
        assert_eq!(lox().store(&graft), "var c;\nprint -(c or c);\n");
        assert!(free_variables(&graft).is_empty());
    }
}
