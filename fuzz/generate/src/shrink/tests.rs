use bigstep_spec::{Expr, Form, Language, Op, Rules};

use super::{Judge, Pass, Shrinker};

/// Judges by a test of the tree, and notes each program that it is asked about.
struct ByShape<'t> {
    fails: &'t dyn Fn(&Expr) -> bool,
    asked: Vec<Expr>,
    most_questions: usize,
}

impl Judge for ByShape<'_> {
    fn first_failure(&mut self, candidates: &[Expr]) -> Option<usize> {
        candidates.iter().position(|candidate| {
            self.asked.push(candidate.clone());
            (self.fails)(candidate)
        })
    }

    fn budget(&self) -> usize {
        self.most_questions.saturating_sub(self.asked.len())
    }
}

fn by_shape(fails: &dyn Fn(&Expr) -> bool) -> ByShape<'_> {
    ByShape { fails, asked: Vec::new(), most_questions: 5000 }
}

fn shrink(language: &str, passes: &[Pass], text: &str, judge: &mut ByShape) -> String {
    let language = Language::open(language, "".as_ref()).unwrap();
    let rules = Rules::compose(language, &[]).unwrap();
    let program = language.parse(text).unwrap();
    let smallest = Shrinker::new(&rules, language.usual_features(), judge).run(passes, &program);
    language.store(&smallest).trim_end().to_owned()
}

fn has_product(program: &Expr) -> bool {
    program.nodes().any(|node| matches!(node.form(), Form::Binary(Op::Mul, ..)))
}

fn has_negation(program: &Expr) -> bool {
    program
        .nodes()
        .filter_map(Expr::construct)
        .any(|construct| construct.signature().name.as_str() == "negate")
}

const WITH_PRODUCT: &str = "let f = fun n => 7 + n * 12 in if f(3) then 4 else 5 end end";
const WITH_NEGATION: &str = "var a = 1;\nprint 2 + -a;\nprint \"done\";";

#[test]
fn a_descent_keeps_only_what_the_failure_needs() {
    assert_eq!(shrink("simpl", &Pass::DESCENT, WITH_PRODUCT, &mut by_shape(&has_product)), "0 * 0");
}

#[test]
fn dropping_items_leaves_the_other_items_whole() {
    assert_eq!(
        shrink("lox", &[Pass::DropItems], WITH_NEGATION, &mut by_shape(&has_negation)),
        "print 2 + -a;"
    );
}

#[test]
fn no_program_that_has_passed_is_asked_about_again() {
    let mut judge = by_shape(&has_negation);
    shrink("lox", &[&Pass::DESCENT[..], &Pass::EXPLORATION].concat(), WITH_NEGATION, &mut judge);
    let passes: Vec<&Expr> = judge.asked.iter().filter(|program| !has_negation(program)).collect();
    let distinct: rustc_hash::FxHashSet<&Expr> = passes.iter().copied().collect();
    assert!(passes.len() > 3);
    assert_eq!(distinct.len(), passes.len());
}

#[test]
fn with_no_budget_the_program_stays_as_it_is() {
    let mut judge = ByShape { most_questions: 0, ..by_shape(&has_negation) };
    assert_eq!(shrink("lox", &Pass::DESCENT, WITH_NEGATION, &mut judge), WITH_NEGATION);
    assert_eq!(judge.asked, []);
}
