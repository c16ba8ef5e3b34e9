//! A program written against the second release, for languages beyond `simpl`. It must compile and pass as it stands.

use bigstep::{Answer, Check, Finish, Interpreter};

const TINY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/2/tiny");

struct Tiny {
    swaps_branches: bool,
}

impl Tiny {
    fn sum(&self, words: &mut Vec<&str>) -> i64 {
        let mut total = self.term(words);
        while words.pop_if(|word| *word == "plus").is_some() {
            total += self.term(words);
        }
        total
    }

    fn term(&self, words: &mut Vec<&str>) -> i64 {
        let first = words.pop().unwrap();
        let mut up_to_keyword = || {
            let value = self.sum(words);
            words.pop();
            value
        };
        match first {
            "(" => up_to_keyword(),
            "when" => {
                let [condition, yes, no] = [(); 3].map(|()| up_to_keyword());
                if (condition != 0) != self.swaps_branches { yes } else { no }
            }
            number => number.parse().unwrap(),
        }
    }
}

impl Interpreter for Tiny {
    type Input = str;

    fn run(&mut self, text: &str) -> Answer {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        let mut words: Vec<&str> = spaced.split_whitespace().skip(1).collect();
        words.reverse();
        Answer::Printed(format!("{}\n", self.sum(&mut words)), Finish::Normal)
    }
}

#[test]
fn a_language_folder_is_checked_from_its_text() {
    let check = Check::new().language(TINY).programs(200);
    check.assert(Tiny { swaps_branches: false });
    let report = check.run(Tiny { swaps_branches: true }).unwrap();
    assert!(!report.passed() && report.findings()[0].program().starts_with("show when "), "{report}");
}

/// It reports each error of Lox as this kind.
struct Lox(Option<Finish>);

impl Interpreter for Lox {
    type Input = str;

    fn run(&mut self, text: &str) -> Answer {
        use bigstep_impls::lox::{Faults, Stop, run};
        let (output, stop) = run(text, Faults::named("").unwrap());
        let finish = match stop {
            None => Finish::Normal,
            Some(Stop::Static) => self.0.unwrap_or(Finish::StaticError),
            Some(_) => self.0.unwrap_or(Finish::RuntimeError),
        };
        Answer::Printed(output, finish)
    }
}

#[test]
fn the_kinds_of_finish_count_only_when_errors_are_strict() {
    let check = || Check::new().language("lox").level("resolving").without("for").programs(100);
    check().strict_errors().assert(Lox(None));
    check().assert(Lox(Some(Finish::Error)));
    assert!(!check().strict_errors().run(Lox(Some(Finish::Error))).unwrap().passed());
    assert_eq!(Answer::Value("(1, 2)".into()).to_string(), "(1, 2)");
}
