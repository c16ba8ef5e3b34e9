//! What a dialect can write, in either style.

use bigstep_spec::concrete::{Template, template_for};
use bigstep_spec::signature::Signature;
use bigstep_spec::{Feature, Op, Syntax};

use super::definition::Dialect;
use crate::settings::Capabilities;

impl Dialect {
    /// What a target with this dialect can be sent.
    pub fn capabilities(&self) -> Capabilities {
        let all = self.language().features;
        let writes = |feature: &Feature| self.as_expression(*feature) || self.as_statement(*feature);
        // `within` also drops each feature that needs one which cannot be written.
        let writable = all.within(all.iter().filter(writes).collect());
        // A dialect may take away a template that it has inherited, for a feature or for the one that the
        // feature needs. Its statements may still write that feature, but the target probably lacks it. A
        // refusal of such a doubtful feature is no finding.
        let is_doubtful = |feature: &Feature| {
            let keys = [Some(*feature), feature.base()].map(|feature| feature.map_or("", Feature::name));
            !self.as_expression(*feature) && keys.iter().any(|key| self.removed.contains(key))
        };
        Capabilities {
            syntax: self.name.clone(),
            writable,
            statements_only: writable
                .beyond(all.within(all.iter().filter(|f| self.as_expression(*f)).collect())),
            doubtful: all.iter().filter(is_doubtful).collect(),
            computing: Op::ALL.into_iter().filter(|op| self.computes(*op)).map(Op::feature).collect(),
            type_notation: self.types.clone(),
            has_annotations: self.is_typed(),
            ..Capabilities::whole(self.language())
        }
    }

    /// Whether it can write a declared construct. A `native` syntax has a writer in Rust, and those of
    /// `simpl` and JSON can write any. A construct that only says how a program is laid out needs no
    /// template.
    pub fn writes(&self, signature: &Signature) -> bool {
        matches!(self.native, Some(Syntax::Simpl | Syntax::Json))
            || signature.is_layout()
            || self.expressions.contains_key(signature.name.as_str())
    }

    /// Whether it has a template for the construct `base` with `count` bindings, parameters or arguments.
    fn takes(&self, base: &str, count: usize) -> bool {
        template_for(&self.expressions, base, count).is_some()
    }

    /// Whether style 0 can write `feature`.
    fn as_expression(&self, feature: Feature) -> bool {
        match feature {
            Feature::Declared(..) => self
                .language()
                .grammar
                .declared()
                .all(|signature| !signature.features.has(feature) || self.writes(signature)),
            _ if self.native.is_some() => true,
            Feature::Fun => self.takes("fun", 1) && self.takes("call", 1),
            Feature::MultiArg => [0, 2].iter().all(|n| self.takes("fun", *n) && self.takes("call", *n)),
            Feature::MultiLet => self.takes("let", 2),
            Feature::MultiRec => self.takes("letrec", 2),
            other => self.expressions.contains_key(other.name()),
        }
    }

    /// Whether its statements can write `feature`.
    fn as_statement(&self, feature: Feature) -> bool {
        // A plural template takes any number of parameters. `function` is the template for a named function,
        // and `fun` that for one with no name. A dialect with no `fun` names each function, so a missing
        // template sets no limit. Loading a dialect has checked that its statements have the other templates
        // that are needed here.
        let plural = |key: &str| self.statements.get(key).is_none_or(Template::is_plural);
        let has_variables = self.expressions.contains_key("var");
        !self.statements.is_empty()
            && match feature {
                Feature::If | Feature::Seq => true,
                Feature::Let | Feature::MultiLet | Feature::Assign => has_variables,
                Feature::Fun | Feature::Letrec | Feature::MultiRec => has_variables && self.takes("call", 1),
                Feature::MultiArg => {
                    plural("function") && plural("fun") && self.takes("call", 0) && self.takes("call", 2)
                }
                _ => false,
            }
    }

    /// Whether the template for `op` does arithmetic of its own, as `-($left, -(0, $right))` does for `+`. That could
    /// overflow where the program does not. A further operator shows it, and so does a number unless `op` compares.
    fn computes(&self, op: Op) -> bool {
        let tokens = self.expressions.get(op.feature().name()).map(Template::tokens).unwrap_or_default();
        let operators = tokens.iter().filter(|token| token.chars().all(|c| "+-*/".contains(c))).count();
        match op {
            Op::Eq | Op::Lt | Op::Gt => operators > 0,
            _ => operators > 1 || tokens.iter().any(|token| token.ends_with(|c: char| c.is_ascii_digit())),
        }
    }
}
