//! Recognises faults in how a target reads programs or words its errors. Such a fault breaks no rule of
//! evaluation. It shows when a witness passes once it is written more plainly, as with brackets or short
//! names.

use bigstep_spec::binding::respell_unless;
use bigstep_spec::text::Source;
use bigstep_spec::{Expr, Language, Limits, Name};

use crate::answer::{Answer, Finish, Reply};
use crate::bounds::NameClass;
use crate::diagnosis::tactics::Tactics;
use crate::judge::{Examiner, Observation, probes};

/// The texts of the finding for one such fault.
pub(in crate::diagnosis) struct Misreading {
    /// The name of the finding.
    pub cause: &'static str,
    /// What should hold.
    pub sentence: &'static str,
    /// What the experiment has shown, and where to look.
    pub evidence: &'static str,
}

const GROUPING: Misreading = Misreading {
    cause: "parser-grouping",
    sentence: "Operators group by their precedence, and then to the left.",
    evidence: "With every part in brackets, the same program gives the right answer, so look at the parser.",
};

/// `GROUPING`, as it is worded for a language that has brackets and blocks among its constructs.
const NESTING: Misreading = Misreading {
    sentence: "Operators group by their precedence, and an `else` goes with the nearest `if`.",
    ..GROUPING
};

const SPELLING: Misreading = Misreading {
    cause: "parser-names",
    sentence: "A name is a whole word, even if it starts like a keyword.",
    evidence: "With names of one letter, the same program gives the right answer, so look at how names are read.",
};

/// `SPELLING`, as it is worded where any long name may be at fault, and not only one that starts like a keyword.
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
    respell_unless(program, |name| is_plain(language, name), |name| NameClass::OneLetter.stand_ins(name))
}

/// The fault of this kind that explains the witness `seen`, if an experiment shows one.
pub(in crate::diagnosis) fn misreading(
    examiner: &mut Examiner,
    seen: &Observation,
) -> Option<&'static Misreading> {
    let tactics = Tactics::of(examiner.contract.language());
    if tactics.always_tries_plain_names && needs_spelling(examiner, seen) {
        return Some(&NAMES);
    }
    if seen.reply.is_hang() {
        return None;
    }
    if seen.reply.is_error() && seen.expected.is_error() {
        // The target has the error, so only --strict-errors can have made this a failure.
        // `None` is an error whose kind the target has not named.
        if seen.reply == Reply::Answer(Answer::Error(None)) {
            return Some(&KINDLESS);
        }
        if tactics.shows_wrong_line && seen.wrong_line.is_none() {
            // `Finish::Error` is an error that the exit status does not show to be static or at run time.
            let has_no_status = seen.reply.printed().is_some_and(|(_, finish)| finish == Finish::Error);
            return has_no_status.then_some(&STATUS);
        }
    }
    if seen.program.construct().is_some_and(|construct| construct.signature().is_layout()) {
        // The root only says how the program inside it is laid out.
        let with_usual_layout = examiner.ask_one(seen.program.children().next()?)?;
        return with_usual_layout.passed.then_some(&LAYOUT);
    }
    if let Some(misreading) = misgrouping(examiner, seen) {
        Some(misreading)
    } else if !seen.reply.is_error() {
        None
    } else if misreads_name(examiner, seen) {
        Some(&SPELLING)
    } else {
        is_refused_unreached(examiner, seen).then_some(&REFUSAL)
    }
}

/// The fault in grouping, if the witness passes with every part in brackets.
fn misgrouping(examiner: &mut Examiner, seen: &Observation) -> Option<&'static Misreading> {
    let contract = examiner.contract;
    let language = contract.language();
    let bracketed = examiner.writer().bracketed()?.write(&seen.program, seen.style)?;
    let as_sent = examiner.writer().write(&seen.program, seen.style);
    if Some(&bracketed) == as_sent.as_ref() || seen.expected.is_static_error() {
        return None;
    }
    // Where brackets are constructs of the language, the text is a program in its own right.
    let reread = match examiner.writer().dialect.base_syntax() {
        Some(_) => language.read_any(None, &Source::raw("", &bracketed), &Limits::DEFAULT).ok(),
        None => None,
    };
    let (reply, misreading) = match reread {
        Some(program) if program != seen.program => (examiner.ask_one(&program)?.reply, &NESTING),
        _ => (examiner.send_rewritten(&bracketed, seen)?.reply, &GROUPING),
    };
    contract.accepts(&seen.program, &seen.expected, &reply).then_some(misreading)
}

/// Whether the target also fails a program that holds the witness in a place which never runs.
fn is_refused_unreached(examiner: &mut Examiner, seen: &Observation) -> bool {
    let contract = examiner.contract;
    let mut passes = |program: &Expr| {
        let expected = contract.admit(program).ok()?;
        let text = examiner.writer().write(program, seen.style)?;
        let reply = examiner.send(&text, seen.style)?.reply;
        (reply.is_value() || reply.is_error()).then(|| contract.accepts(program, &expected, &reply))
    };
    // A frame is a program with a place that never runs.
    let empty_frames = probes::unreached(contract.language(), &Expr::num(0));
    let mut is_refused = false;
    for (empty, filled) in empty_frames.into_iter().zip(probes::unreached(contract.language(), &seen.program))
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
