//! Grades cases by the mistakes that they catch, and proposes cases for the rest.

use std::path::Path;
use std::sync::Arc;

use bigstep_spec::rules::RuleFile;
use bigstep_spec::{Error, Expr, Outcome, Syntax};

use super::selection::Suite;
use crate::corpus::{self, Case};
use crate::diagnosis::catalogue::{Catalogue, check_mistakes};
use crate::judge::shrink_offline;
use crate::stored;
use crate::wording::inline;

impl Suite {
    /// `save` is a folder for the proposed cases.
    pub fn grade(&self, mistakes: &[Arc<RuleFile>], save: Option<&Path>) -> Result<String, Error> {
        let Suite { cases, contract, writer, .. } = self;
        check_mistakes(contract.language(), mistakes)?;
        let catalogue = Catalogue::new(contract, mistakes, true);
        save.map(stored::check_folder).transpose()?;
        let random = (0..3000).map(|number| contract.profile.numbered(0, number));
        let stock: Vec<Expr> = corpus::built_in(contract.language())
            .into_iter()
            .map(|case| case.program)
            .chain(random)
            .collect();
        let (mut caught, mut missed, mut also) = (0, Vec::new(), Vec::new());
        for (candidate, single) in catalogue.candidates.iter().zip(&catalogue.singles) {
            let Some(file) = &candidate.file else { continue };
            let shows = |e: &Expr, expected: &Outcome| {
                single.predict(contract, e).is_some_and(|own| contract.tells_apart(e, expected, &own))
            };
            let admitted_shows = |e: &Expr| contract.admit(e).is_ok_and(|expected| shows(e, &expected));
            if cases.iter().any(|(case, expected)| shows(&case.program, expected)) {
                caught += 1;
            } else if let Some(found) = stock.iter().find(|e| admitted_shows(e)) {
                if let Some(earlier) = missed.iter().position(|case: &Case| admitted_shows(&case.program)) {
                    also.push((earlier, candidate.name.as_str()));
                    continue;
                }
                let program = shrink_offline(contract, found, 3000, &admitted_shows);
                let expected = vec![(contract.rules.name(), contract.admit(&program).ok())];
                missed.push(Case {
                    name: candidate.name.clone(),
                    sentence: format!("Catches this mistake. {}", writer.dialect.reword(&file.says)),
                    program,
                    expected,
                });
            }
        }
        let mut out = format!(
            "They catch {caught} of the {} mistakes and variants that this level can show.\n",
            caught + missed.len() + also.len()
        );
        for (index, case) in missed.iter().enumerate() {
            let others = also.iter().filter(|(earlier, _)| *earlier == index).map(|(_, name)| *name);
            let names: Vec<&str> = [case.name.as_str()].into_iter().chain(others).collect();
            let (language, expected) = (contract.language(), case.expected[0].1.as_ref());
            let marked = expected
                .filter(|_| language.concrete.is_some())
                .map(|own| Case { sentence: String::new(), ..case.clone() }.to_marked(own, &[], language));
            let plain = || {
                format!(
                    "{}\nexpect: {}",
                    writer.write(&case.program, 0).unwrap_or_default(),
                    expected.map(Outcome::to_string).unwrap_or_default()
                )
            };
            let lines: String = marked
                .clone()
                .unwrap_or_else(plain)
                .lines()
                .map(|line| format!("    {}\n", inline(line, 4000)))
                .collect();
            out += &format!("\nNot caught: {}. Add:\n{lines}", inline(&names.join(", "), 1000));
            if let Some(folder) = save {
                let syntax = self.headed().unwrap_or(Syntax::Simpl);
                let (extension, text) = match expected.filter(|_| marked.is_some()) {
                    Some(own) => (writer.dialect.extension.as_str(), case.to_marked(own, &[], language)),
                    None => (syntax.name(), case.to_text(syntax, language)),
                };
                stored::write(&folder.join(format!("{}.{extension}", case.name)), &text)?;
            }
        }
        Ok(out)
    }
}
