//! For the survey of `init`: tells a construct that is not in the target's language from one that is there but
//! broken. The program is sent once with its keyword and once with a made-up one. If the target does not have the
//! construct, both get the same error.

use bigstep_generate::small_programs;
use bigstep_spec::{Expr, Feature, Features, Outcome};

use super::questions::plainest_probe;
use super::session::Session;
use crate::answer::Reply;
use crate::judge::probes::{self, with_keyword};
use crate::targets::{ErrorWords, Exchange};

/// So many programs may show that a parser which refuses nothing has read a construct.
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

/// The reply to a text that is no program in any language: the plainest one twice, with a made-up symbol between.
fn reply_to_nonsense(session: &mut Session) -> Option<Reply> {
    let (text, style) = session.writer().write_somehow(&plainest_probe(session.contract.language())?)?;
    let text = text.trim();
    session.send(&format!("{text} @@ {text}"), None, style).map(|said| said.reply)
}

/// Whether the target may be passing over the text of `feature`, as a parser does that stops at the first token which
/// it does not know. Only a right answer that the construct's first part would not give shows otherwise. The programs
/// for that have the `usable` features beside it.
pub(super) fn ignores(session: &mut Session, feature: Feature, usable: Features) -> bool {
    if !reply_to_nonsense(session).is_some_and(|reply| reply.is_value()) {
        return false;
    }
    let outcome = |program: &Expr| session.contract.admit(program).ok();
    let has_feature_at_root =
        |program: &&Expr| program.construct().is_some_and(|root| root.signature().features.has(feature));
    let is_telling = |program: &&Expr| {
        let whole = outcome(program);
        whole.as_ref().is_some_and(Outcome::ends_well)
            && program.children().next().is_none_or(|first| outcome(first) != whole)
    };
    let small = small_programs(session.contract.language(), usable.with(feature));
    let mut rooted = small.iter().filter(has_feature_at_root).peekable();
    // A feature with no construct of its own has no text to pass over.
    let has_construct = rooted.peek().is_some();
    let telling: Vec<&Expr> = rooted.filter(is_telling).take(TELLING_PROGRAMS).collect();
    let mut is_read = |program: &Expr| {
        let mut output = |program: &Expr| session.send_program(program).map(|said| said.stdout);
        program.children().next().is_none_or(|first| output(first) != output(program))
            && session.is_right(program)
    };
    has_construct && !telling.into_iter().any(&mut is_read)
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
