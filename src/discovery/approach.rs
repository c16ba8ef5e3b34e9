//! The two ways in which `init` comes to know a target.
//!
//! A language with a syntax of its own is recognised by its signs: programs that no other language would run. Any
//! other language comes in many syntaxes, and prints its one value in many ways. It is recognised by a
//! sum, such as `500 - 127`, and its syntax and its way of printing are searched for. A `Draft` is the target file
//! so far.

use bigstep_spec::{Error, Expr, Language};

use super::draft::Draft;
use super::questions::{self, Question};
use super::session::Session;
use super::{modes, patterns};

/// The steps of `init` that differ between the two ways.
pub(super) trait Approach: Sync {
    /// Whether the language is recognised by its signs. Only such languages are tried when the user has named none,
    /// beside `simpl`.
    fn goes_by_signs(&self) -> bool;

    /// The sums to try, in each of `syntaxes`.
    fn sums(&self, draft: &Draft, syntaxes: &[&str]) -> Result<Vec<Question>, Error>;

    /// Harder questions, which rank a driver's calls if several answer the first question. Each inner list holds
    /// one question in all its spellings.
    fn further_questions(&self, draft: &Draft) -> Result<Vec<Vec<Question>>, Error>;

    /// Adopts `draft`, and learns how to read the target's replies. `given` holds only what the user has given, and
    /// `first` is the program that the target has already answered.
    fn learn_to_read(
        &self,
        session: &mut Session,
        draft: Draft,
        given: &Draft,
        first: &Expr,
    ) -> Result<(), Error>;
}

pub(super) fn approach(language: &Language) -> &'static dyn Approach {
    if language.has_core() && !language.prints { &BySums } else { &BySigns }
}

struct BySigns;

impl Approach for BySigns {
    fn goes_by_signs(&self) -> bool {
        true
    }

    fn sums(&self, _: &Draft, _: &[&str]) -> Result<Vec<Question>, Error> {
        Ok(Vec::new())
    }

    fn further_questions(&self, draft: &Draft) -> Result<Vec<Vec<Question>>, Error> {
        let language = draft.settings.language();
        let probes = language
            .usual_features()
            .iter()
            .filter_map(|feature| language.probes(feature).into_iter().next());
        probes.map(|probe| Ok(Question::about(draft, probe)?.into_iter().collect())).collect()
    }

    fn learn_to_read(
        &self,
        session: &mut Session,
        mut draft: Draft,
        _: &Draft,
        first: &Expr,
    ) -> Result<(), Error> {
        if draft.mode.is_none() && draft.driver.is_none() {
            draft.prompt = modes::prompt(session, first);
        }
        session.adopt_with_form(draft, first.features())?;
        patterns::learn_values(session, first)
    }
}

struct BySums;

impl Approach for BySums {
    fn goes_by_signs(&self) -> bool {
        false
    }

    fn sums(&self, draft: &Draft, syntaxes: &[&str]) -> Result<Vec<Question>, Error> {
        questions::sums(draft, syntaxes)
    }

    fn further_questions(&self, draft: &Draft) -> Result<Vec<Vec<Question>>, Error> {
        questions::with_names(draft)
    }

    fn learn_to_read(
        &self,
        session: &mut Session,
        draft: Draft,
        given: &Draft,
        first: &Expr,
    ) -> Result<(), Error> {
        session.adopt_with_form(draft, first.features())?;
        patterns::learn_values(session, first)?;
        questions::reconsider_syntax(session, given, first)
    }
}
