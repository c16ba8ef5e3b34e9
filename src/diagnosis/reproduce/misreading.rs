//! Faults in how a target reads programs or words its errors.

use bigstep_spec::binding::respell_unless;
use bigstep_spec::text::Source;
use bigstep_spec::{Expr, Language, Limits, Name};

use crate::answer::{Answer, Finish, Reply};
use crate::bounds::Names;
use crate::judge::{Examiner, Observation, probes};

/// A fault in how the target reads programs or words its answers, which breaks no rule of evaluation.
pub(in crate::diagnosis) struct Misreading {
    pub cause: &'static str,
    pub sentence: &'static str,
    pub evidence: &'static str,
}

const GROUPING: Misreading = Misreading {
    cause: "parser-grouping",
    sentence: "Operators group by their precedence, and then to the left.",
    evidence: "With every part in brackets, the same program gives the right answer, so look at the parser.",
};

const NESTING: Misreading = Misreading {
    sentence: "Operators group by their precedence, and an `else` goes with the nearest `if`.",
    ..GROUPING
};

const SPELLING: Misreading = Misreading {
    cause: "parser-names",
    sentence: "A name is a whole word, even if it starts like a keyword.",
    evidence: "With names of one letter, the same program gives the right answer, so look at how names are read.",
};

const NAMES: Misreading = Misreading {
    sentence: "Any word that is no keyword is a name like any other.",
    evidence: "With names of one letter, the same program gives the right answer, so look at how names are read and stored.",
    ..SPELLING
};

const REFUSAL: Misreading = Misreading {
    cause: "parser-refusal",
    sentence: "A well-formed program must not be refused.",
    evidence: "The target refuses this even where it never runs, so look at the parser, or at a pass before evaluation.",
};

const LAYOUT: Misreading = Misreading {
    cause: "parser-layout",
    sentence: "White space and comments may stand between any two tokens, and change nothing.",
    evidence: "With the usual spaces and no comment, the same program gives the right answer, so look at the scanner.",
};

const STATUS: Misreading = Misreading {
    cause: "exit-status",
    sentence: "With --strict-errors, the exit status says whether an error was found before the program ran.",
    evidence: "The target reports an error, but not by that status. If it is not meant to, leave out --strict-errors.",
};

const KINDLESS: Misreading = Misreading {
    cause: "error-kinds",
    sentence: "With --strict-errors, an error names its kind.",
    evidence: "The target reports an error, but not as `error: KIND`. If it is not meant to, leave out --strict-errors.",
};

/// Whether `name` is one letter, or else a name that the language has itself.
fn is_plain(language: &Language, name: &str) -> bool {
    name.len() == 1 || language.predefined.iter().any(|predefined| predefined.as_str() == name)
}

pub(in crate::diagnosis) fn long_names(language: &Language, program: &Expr) -> impl Iterator<Item = Name> {
    program.nodes().flat_map(Expr::own_names).filter(|name| !is_plain(language, name.as_str()))
}

fn only_long_name(language: &Language, program: &Expr) -> Option<Name> {
    long_names(language, program)
        .next()
        .filter(|name| long_names(language, program).all(|other| other == *name))
}

fn with_plain_names(language: &Language, program: &Expr) -> Option<Expr> {
    respell_unless(program, |name| is_plain(language, name), |name| Names::OneLetter.stand_ins(name))
}

/// Asks whether the witness passes when it is written more plainly.
pub(in crate::diagnosis) fn misreading(
    examiner: &mut Examiner,
    seen: &Observation,
) -> Option<&'static Misreading> {
    if examiner.contract.language().prints && needs_spelling(examiner, seen) {
        return Some(&NAMES);
    } else if seen.reply.is_hang() {
        return None;
    } else if seen.reply == Reply::Answer(Answer::Error(None)) && seen.expected.is_error() {
        return Some(&KINDLESS);
    }
    let contract = examiner.contract;
    let program = &seen.program;
    if seen.reply.is_error()
        && seen.expected.is_error()
        && seen.wrong_line.is_none()
        && contract.language().prints
    {
        let is_unmarked = seen.reply.printed().is_some_and(|(_, finish)| finish == Finish::Error);
        return is_unmarked.then_some(&STATUS);
    } else if program.construct().is_some_and(|construct| construct.signature().is_layout()) {
        return examiner.ask_one(program.children().next()?).filter(|plain| plain.passed).map(|_| &LAYOUT);
    }
    let bracketed = examiner.writer().bracketed().and_then(|writer| writer.write(program, seen.style));
    let bracketed = bracketed.filter(|text| {
        Some(text) != examiner.writer().write(program, seen.style).as_ref()
            && !seen.expected.is_static_error()
    });
    let reply = bracketed.and_then(|text| match contract.language().concrete {
        Some(_) => Some(
            examiner
                .ask_one(
                    &contract.language().read_any(None, &Source::raw("", &text), &Limits::DEFAULT).ok()?,
                )?
                .reply,
        ),
        None => Some(examiner.send(&text, seen.style)?.reply),
    });
    if reply.is_some_and(|reply| contract.accepts(program, &seen.expected, &reply)) {
        Some(if contract.language().has_core() { &GROUPING } else { &NESTING })
    } else if !seen.reply.is_error() {
        None
    } else if misreads_name(examiner, seen) {
        Some(&SPELLING)
    } else {
        is_refused_unreached(examiner, seen).then_some(&REFUSAL)
    }
}

/// Whether the witness also brings down a program that never runs it.
fn is_refused_unreached(examiner: &mut Examiner, seen: &Observation) -> bool {
    let contract = examiner.contract;
    let mut passes = |program: &Expr| {
        let expected = contract.admit(program).ok()?;
        let text = examiner.writer().write(program, seen.style)?;
        let reply = examiner.send(&text, seen.style)?.reply;
        (reply.is_value() || reply.is_error()).then(|| contract.accepts(program, &expected, &reply))
    };
    let mut is_refused = false;
    for (empty, filled) in probes::unreached(&Expr::num(0)).into_iter().zip(probes::unreached(&seen.program))
    {
        match passes(&filled) {
            Some(true) => return false,
            // A frame that fails even when it is empty says nothing.
            _ if passes(&empty) != Some(true) => {}
            Some(false) => is_refused = true,
            None => return false,
        }
    }
    is_refused
}

/// Whether a correct witness passes with one letter for each variable.
fn needs_spelling(examiner: &mut Examiner, seen: &Observation) -> bool {
    let language = examiner.contract.language();
    // A wrong value may also come of two names that are confused, or of printing one.
    let is_wrong_value = seen.reply.is_value();
    if !seen.expected.ends_well() || (is_wrong_value && only_long_name(language, &seen.program).is_none()) {
        return false;
    }
    let plain = with_plain_names(language, &seen.program).filter(|plain| *plain != seen.program);
    plain.and_then(|plain| examiner.ask_one(&plain)).is_some_and(|again| {
        again.passed
            && if is_wrong_value { again.expected == seen.expected } else { again.expected.ends_well() }
    })
}

/// Whether the witness has one long name, which starts with a keyword, and passes with a short one in its place.
fn misreads_name(examiner: &mut Examiner, seen: &Observation) -> bool {
    let language = examiner.contract.language();
    let program = &seen.program;
    let plain = with_plain_names(language, program);
    // Two long names may be confused with each other, which is no matter of reading.
    let (Some(name), Some(plain)) = (only_long_name(language, program), plain) else { return false };
    let starts_with_keyword =
        examiner.writer().dialect.words().iter().any(|word| name.as_str().starts_with(word));
    let passes_plainly = || {
        let (again, _) = examiner.fresh(&Observation { program: plain, ..seen.clone() });
        again.passed && !again.reply.is_void()
    };
    starts_with_keyword && passes_plainly()
}
