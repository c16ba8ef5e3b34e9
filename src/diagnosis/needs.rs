//! What a failure needs in order to show. In a large language one rule says too little: most programs use it, and a
//! fault in the scanner is in no rule at all.

use bigstep_spec::signature::Kind;
use bigstep_spec::{Expr, Item, Limits};

use super::symptom::Symptom;
use crate::answer::Trouble;
use crate::judge::{Contract, Observation};

/// For each rule, each construct and each kind of token, whether a program has it. The last is for a syntax error.
pub(super) type Marks = Vec<bool>;

const TOKENS: [fn(Kind, &Item) -> bool; 7] = [
    |_, item| matches!(item, Item::Decimal(_, text) if text.as_str().contains('.')),
    |_, item| matches!(item, Item::Decimal(0, _)),
    |_, item| matches!(item, Item::Decimal(_, text) if text.as_str().len() > 7),
    |kind, item| kind == Kind::String && matches!(item, Item::String(text) if text.as_str().is_empty()),
    |kind, item| {
        kind == Kind::String
            && matches!(item, Item::String(text) if text.as_str().contains(|c: char| !c.is_ascii_alphanumeric()))
    },
    |_, item| matches!(item, Item::Name(name) if name.as_str().len() > 4),
    |_, item| matches!(item, Item::Name(name) if name.as_str().contains(|c: char| !c.is_ascii_alphabetic())),
];
/// A node with more items than this tries the limits of a parser.
const LONG_LIST: usize = 100;

/// How often a run of `program` involves each rule.
pub(super) fn rule_counts(contract: &Contract, program: &Expr) -> Vec<u32> {
    // Helpers count as steps and levels here, so the contract's limits would be too tight.
    contract.rules.involves(program, &Limits::DEFAULT).unwrap_or_default()
}

pub(super) fn marks(contract: &Contract, program: &Expr) -> Marks {
    marks_by(contract, program, &rule_counts(contract, program))
}

/// `counts` says how often the program involves each rule.
pub(super) fn marks_by(contract: &Contract, program: &Expr, counts: &[u32]) -> Marks {
    let (rules, constructs) = (contract.rules.iter().len(), contract.language().grammar.declared().count());
    let mut marks = vec![false; rules + constructs + TOKENS.len() + 2];
    marks.iter_mut().zip(counts).for_each(|(mark, count)| *mark = *count > 0);
    for (node, construct) in program.nodes().filter_map(|node| Some((node, node.construct()?))) {
        marks[rules + construct.signature().order()] = true;
        marks[rules + constructs + TOKENS.len()] |= node.count() > LONG_LIST;
        marks[rules + constructs + TOKENS.len() + 1] |= construct.signature().is_wrong;
        for (part, items) in
            construct.signature().parts.iter().zip(construct.parts()).filter(|(part, _)| !part.is_tree())
        {
            for (mark, holds) in marks[rules + constructs..].iter_mut().zip(TOKENS) {
                *mark |= items.iter().any(|item| holds(part.kind, item));
            }
        }
    }
    marks
}

/// The marks of `witness` that all the other `failures` for its cause have too. The rest are there by chance.
pub(super) fn essential<'o>(
    contract: &Contract,
    witness: &Expr,
    failures: impl Iterator<Item = &'o Observation>,
) -> Marks {
    let both = |all: Marks, own: Marks| all.into_iter().zip(own).map(|(a, b)| a && b).collect();
    failures.map(|seen| marks(contract, &seen.program)).fold(marks(contract, witness), both)
}

/// Indices of marks.
#[derive(Clone, Default)]
pub(super) struct Needs(Vec<usize>);

/// The programs that needs are measured against.
pub(super) struct Background {
    passes: Vec<Marks>,
    /// Generated ones, which say what is rare before the target has passed many.
    usual: Vec<Marks>,
}

/// The shares of those that may have all that a failure needs.
const OF_PASSES: f64 = 0.01;
const OF_USUAL: f64 = 0.3;

impl Background {
    pub fn new(contract: &Contract, passes: &[Observation]) -> Background {
        let sample = passes.iter().step_by(passes.len() / 600 + 1);
        let usual =
            (0..300).map(|number| contract.profile.numbered(0, number)).filter(|e| contract.admit(e).is_ok());
        Background {
            passes: sample.map(|seen| marks(contract, &seen.program)).collect(),
            usual: usual.map(|e| marks(contract, &e)).collect(),
        }
    }

    fn shares(&self, needs: &Needs) -> [f64; 2] {
        [&self.passes, &self.usual]
            .map(|all| all.iter().filter(|own| needs.are_in(own)).count() as f64 / (all.len() + 1) as f64)
    }

    /// Whether next to no program with `needs` has passed.
    pub fn is_telling(&self, needs: &Needs) -> bool {
        self.shares(needs)[0] <= OF_PASSES && self.passes.len() >= 50
    }

    /// The fewest of the essential marks of a `witness` that set it apart from the programs that pass.
    pub fn needs(&self, witness: &Marks, symptom: &Symptom) -> Needs {
        if *symptom == Symptom::Trouble(Trouble::Hang) && witness.last() == Some(&true) {
            // A parser recovers from all its errors in one place, and each further kind would cost time-outs.
            return Needs(vec![witness.len() - 1]);
        }
        let mut needs = Needs::default();
        let mut shares = [1.0; 2];
        while shares[0] > OF_PASSES || shares[1] > OF_USUAL {
            let with = |mark: usize| Needs([&needs.0[..], &[mark]].concat());
            let options =
                (0..witness.len()).filter(|mark| witness[*mark]).map(|mark| (self.shares(&with(mark)), mark));
            let weight = |[passes, usual]: [f64; 2]| 10.0 * passes + usual;
            let best = options
                .min_by(|a, b| weight(a.0).total_cmp(&weight(b.0)))
                .filter(|(own, _)| weight(*own) < weight(shares));
            let Some((narrower, mark)) = best else { break };
            (needs, shares) = (with(mark), narrower);
        }
        needs
    }
}

impl Needs {
    pub fn are_in(&self, marks: &Marks) -> bool {
        self.0.iter().all(|mark| marks[*mark])
    }
}
