//! For the survey of `init`: tells a construct that is not in the target's language from one that is there but
//! broken. The program is sent once with its keyword and once with a made-up one. If the target does not have the
//! construct, both get the same error.

use bigstep_generate::small_programs;
use bigstep_spec::{Expr, Feature, Features};

use super::questions::plainest_probe;
use super::session::Session;
use crate::judge::probes::{self, with_keyword};
use crate::targets::{ErrorWords, Exchange};

/// So many programs that end well, and as many that do not, may show that a parser has read a construct.
const TELLING_PROGRAMS: usize = 6;

/// A word and a symbol that no language has. They are as long as `keyword`, so that an error message gives the same
/// column, and cuts a quotation at the same point. The word keeps the `!` of `set!`, which a lexer may refuse by
/// itself.
fn made_up(keyword: &str) -> [String; 2] {
    let length = keyword.chars().count();
    let is_word = keyword.starts_with(char::is_alphabetic);
    let letters = keyword.chars().zip("zqjkwvy".chars().cycle());
    let word =
        letters.map(|(letter, other)| if is_word && !letter.is_alphanumeric() { letter } else { other });
    [word.collect(), "@".repeat(length)]
}

/// Whether the `real` program and its copy with a made-up keyword, the `control`, got the same reply. Error
/// messages may differ in the `keywords` themselves.
fn is_same(real: &Exchange, control: &Exchange, keywords: &[&str]) -> bool {
    if real.reply.is_integer() || control.reply.is_integer() {
        return real.reply == control.reply;
    }
    ErrorWords::of(real).repeats(&ErrorWords::of(control), keywords)
}

/// What the target says of `program`, and of the same text after `change`.
fn both(
    session: &mut Session,
    program: &Expr,
    change: &dyn Fn(&str) -> String,
) -> Option<(Exchange, Exchange)> {
    let (text, style) = session.writer().write_somehow(program)?;
    session.send(&text, None, style).zip(session.send(&change(&text), None, style))
}

/// Whether the target has the construct of `keyword`: it replies to `programs` otherwise than with a made-up
/// keyword, and does not merely reserve the word.
pub(super) fn knows(session: &mut Session, keyword: &str, programs: &[Expr]) -> bool {
    !is_like_made_up(session, keyword, programs)
        && !programs.iter().all(|program| is_only_reserved(session, keyword, program))
}

/// Whether the target replies to all `programs` as it does with a made-up keyword in the place of `keyword`.
pub(super) fn is_like_made_up(session: &mut Session, keyword: &str, programs: &[Expr]) -> bool {
    made_up(keyword).iter().any(|other| {
        programs.iter().all(|program| {
            let said = both(session, program, &|text| with_keyword(text, keyword, other));
            said.is_none_or(|(real, control)| is_same(&real, &control, &[keyword, other]))
        })
    })
}

/// Whether the target answers a text that makes no sense: the plainest program twice, with a made-up symbol between. A
/// parser does so if it stops at the first token that it does not know.
fn takes_nonsense(session: &mut Session) -> bool {
    let plainest = plainest_probe(session.contract.language());
    let Some((text, style)) = plainest.and_then(|probe| session.writer().write_somehow(&probe)) else {
        return false;
    };
    let text = text.trim();
    session.send(&format!("{text} @@ {text}"), None, style).is_some_and(|said| said.reply.is_value())
}

/// Whether the target passes over the text of `feature`, so that a right answer to its probes is an accident. The
/// programs that show otherwise have the `usable` features beside it.
pub(super) fn ignores(session: &mut Session, feature: Feature, usable: Features) -> bool {
    if !takes_nonsense(session) {
        return false;
    }
    let small = small_programs(session.contract.language(), usable.with(feature));
    let has_feature_at_root =
        |program: &&Expr| program.construct().is_some_and(|root| root.signature().features.has(feature));
    let outcome = |program: &Expr| session.contract.admit(program).ok();
    let ends_well = |program: &Expr| outcome(program).is_some_and(|outcome| outcome.ends_well());
    let can_be_cut = |program: &&Expr| program.children().next().is_none_or(|first| outcome(first).is_some());
    let (correct, failing): (Vec<&Expr>, Vec<&Expr>) =
        small.iter().filter(has_feature_at_root).filter(can_be_cut).partition(|program| ends_well(program));
    // Nothing can be shown of a feature with no construct, or with none whose first part is a program by itself.
    if correct.is_empty() {
        return false;
    }
    let differs_from_first_part = |program: &&Expr| {
        program.children().next().is_none_or(|first| ends_well(first) && outcome(first) != outcome(program))
    };
    let some_of = |all: &[&Expr]| -> Vec<Expr> {
        all.iter().copied().filter(differs_from_first_part).take(TELLING_PROGRAMS).cloned().collect()
    };
    let telling = [some_of(&correct), some_of(&failing)].concat();
    // A target that lacks the construct may refuse it, which would be right for every failing program.
    let runs_construct = correct.iter().take(TELLING_PROGRAMS).any(|program| session.is_right(program));
    !(runs_construct && telling.iter().any(|program| reads_past_first_part(session, program)))
}

/// Whether the target is right on `program`, and not by answering as it does for the first part alone.
fn reads_past_first_part(session: &mut Session, program: &Expr) -> bool {
    let mut output = |program: &Expr| session.send_program(program).map(|said| said.stdout);
    program.children().next().is_none_or(|first| output(first) != output(program))
        && session.is_right(program)
}

/// Whether the target gives one refusal that names the keyword, whatever follows the keyword, as in "`rec` is not
/// supported". The program is sent with too many parts, and with none. A likeness of 1 means the same words.
fn is_only_reserved(session: &mut Session, keyword: &str, program: &Expr) -> bool {
    // The text up to the keyword, with its brackets closed.
    let bare = |text: &str| {
        let head = &text[..text.find(keyword).map_or(0, |at| at + keyword.len())];
        let mut open = Vec::new();
        head.chars().for_each(|c| match c {
            '(' => open.push(')'),
            '{' => open.push('}'),
            ')' | '}' => _ = open.pop(),
            _ => {}
        });
        head.chars().chain(open.into_iter().rev()).collect()
    };
    let padded = |text: &str| with_keyword(text, keyword, &format!("{keyword} 1 1 1 1"));
    [&padded as &dyn Fn(&str) -> String, &bare].into_iter().all(|change| {
        both(session, program, change).is_some_and(|(real, changed)| {
            let error_words = ErrorWords::of(&real);
            let is_value = real.reply.is_value();
            !is_value
                && error_words.mentions(keyword)
                && error_words.likeness(&ErrorWords::of(&changed)) == 1.0
        })
    })
}

/// Whether the parser takes `keyword` where it is never run, and refuses a made-up one there. This tells even where
/// all errors read the same. `has` says which programs use only features that work.
pub(super) fn parses(
    session: &mut Session,
    keyword: &str,
    program: &Expr,
    has: &dyn Fn(&Expr) -> bool,
) -> bool {
    let language = session.contract.language();
    // A frame is a sample with a place that never runs. Filled with `0`, it shows the features of the frame alone.
    let mut frames =
        probes::unreached(language, program).into_iter().zip(probes::unreached(language, &Expr::num(0)));
    let Some((unreached, _)) = frames.find(|(_, frame)| has(frame)) else { return false };
    made_up(keyword).iter().all(|other| {
        let said = both(session, &unreached, &|text| with_keyword(text, keyword, other));
        said.is_some_and(|(real, control)| real.reply.is_integer() && !control.reply.is_value())
    })
}
