//! Chooses among the typing rules of one form. The first rule that fits is used. Where it fits only by deciding an
//! unknown, and a later rule would fit too, a checker could choose either, so the program is unspecified.

use super::premises::Frame;
use super::solver::{Breach, Reason, Solver, Stop, Waiver};
use super::typing::FormRules;
use super::unifier::{Type, UndoPoint};
use crate::Name;

const AMBIGUOUS: &str = "which typing rule applies depends on a type that is not known yet";

/// A state of the solver to go back to.
#[derive(Clone, Copy)]
struct Checkpoint {
    types: UndoPoint,
    records: usize,
}

impl Solver<'_> {
    /// The result of the judgment about `form` with these `parts`.
    pub fn choose_rule(&mut self, context: Type, form: Name, parts: &[Type]) -> Result<Type, Stop> {
        let typing = self.typing;
        let of_form = typing.by_form.get(&form).ok_or(self.broken(Reason::NoRule))?;
        let forced = self.holes.as_mut().and_then(|holes| holes.first_rule.take());
        if let Some(only) = forced.or((of_form.rules.len() == 1).then(|| of_form.rules[0])) {
            return self.apply_rule(only, &mut Frame::new(context, parts, &[]));
        }
        self.note_rule(of_form.rules[0]);
        let judge = |part: &usize| Ok((parts[*part], self.judge(context, parts[*part])?));
        let judged: Vec<(Type, Type)> = of_form.shared_parts.iter().map(judge).collect::<Result<_, _>>()?;
        let frame = || Frame::new(context, parts, &judged);

        // If all failures were waived, the first rule would always fit. So a rule that needs no waiver is sought first.
        let waiver = self.waiver;
        if waiver == Waiver::All {
            self.waiver = Waiver::None;
        }
        let chosen = self.first_fitting(of_form, &frame);
        self.waiver = waiver;
        match chosen? {
            Ok(result) => Ok(result),
            // Running the nearest rule again leaves the journal and the types as they were at its failure.
            Err((nearest, _)) if self.journal.is_some() || waiver == Waiver::All => {
                self.apply_rule(nearest, &mut frame())
            }
            Err((_, breach)) => Err(Stop::Broken(breach)),
        }
    }

    /// The result of the first rule that fits. If none does, the inner error has the one that has come furthest.
    fn first_fitting<'f>(
        &mut self,
        of_form: &FormRules,
        frame: &impl Fn() -> Frame<'f>,
    ) -> Result<Result<Type, (usize, Breach)>, Stop> {
        let start = self.checkpoint();
        let mut nearest: Option<(usize, usize, Breach)> = None;
        let mut has_met_unknown = false;
        for (index, rule) in of_form.rules.iter().enumerate() {
            let mut attempt = frame();
            match self.apply_rule(*rule, &mut attempt) {
                Ok(result) => {
                    self.refuse_ambiguity(start, &of_form.rules[index + 1..], frame)?;
                    self.note_rule(*rule);
                    return Ok(Ok(result));
                }
                Err(Stop::Broken(breach)) => {
                    if nearest.is_none_or(|(furthest, ..)| attempt.progress > furthest) {
                        nearest = Some((attempt.progress, *rule, breach));
                    }
                    has_met_unknown |= attempt.has_met_unknown;
                    self.go_back(start);
                }
                Err(stop) => return Err(stop),
            }
        }
        match nearest {
            Some((_, rule, breach)) if !has_met_unknown => Ok(Err((rule, breach))),
            _ => Err(Stop::Unspecified(Name::new(AMBIGUOUS))),
        }
    }

    /// An error if the rule that has been applied since `start` has decided an unknown, and one of the `later` rules
    /// would fit in its place.
    fn refuse_ambiguity<'f>(
        &mut self,
        start: Checkpoint,
        later: &[usize],
        frame: &impl Fn() -> Frame<'f>,
    ) -> Result<(), Stop> {
        if later.is_empty()
            || self.holes.is_some()
            || self.is_unifying
            || !self.unifier.has_decided_since(start.types)
        {
            return Ok(());
        }
        let decisions = self.unifier.set_aside(start.types);
        let before = self.checkpoint();
        let rules = self.typing.rules();
        for rule in later.iter().filter(|rule| !rules[**rule].is_fallback) {
            match self.apply_rule(*rule, &mut frame()) {
                Err(Stop::Broken(_)) => self.go_back(before),
                Err(Stop::Limit(limit)) => return Err(Stop::Limit(limit)),
                _ => return Err(Stop::Unspecified(Name::new(AMBIGUOUS))),
            }
        }
        self.unifier.restore(decisions);
        Ok(())
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            types: self.unifier.mark(),
            records: self.journal.as_ref().map_or(0, |journal| journal.records.len()),
        }
    }

    fn go_back(&mut self, point: Checkpoint) {
        self.unifier.undo(point.types);
        if let Some(journal) = &mut self.journal {
            journal.records.truncate(point.records);
        }
        if let Some(holes) = &mut self.holes {
            holes.forget_since(point.types);
        }
    }

    /// Writes into the journal that the present judgment is by this rule.
    pub fn note_rule(&mut self, rule: usize) {
        if let Some(journal) = &mut self.journal
            && let Some(open) = journal.open
        {
            journal.records[open].rule = Some(rule);
        }
    }
}
