use super::catalogue::Catalogue;
use super::fitting::{FitSearch, promising};
use crate::answer::Reply;
use crate::diagnosis::evidence::Evidence;
use crate::judge::{Contract, Observation};
use crate::settings::{Capabilities, Settings};

/// Division rounds down, and a function sees its caller's variables.
const ROUNDS_DOWN: (&str, &str) = ("(0 - 7) / 2", "0 - 4");
const SEES_CALLER: (&str, &str) = ("let x = 1 in let f = fun a => x in let x = 2 in f(0) end end end", "2");
const ROUNDS_RIGHTLY: (&str, &str) = ("(0 - 9) / 2", "0 - 4");
const ADDS_WRONGLY: (&str, &str) = ("20 + 3", "777");

struct Scene {
    contract: Contract,
    catalogue: Catalogue,
    evidence: Evidence,
}

/// Each row has a program, and another whose value the target has given for it.
fn having_seen(rows: &[(&str, &str)]) -> Scene {
    let settings = Settings::default();
    let contract = Contract::new(&settings, &Capabilities::whole(settings.language())).unwrap();
    let trial = |text: &str| contract.trial(&text.parse().unwrap()).unwrap();
    let mut evidence = Evidence::default();
    for (program, answer) in rows {
        let reply = Reply::Answer(trial(answer).expected.into());
        evidence.keep(Observation::new(&contract, trial(program), reply, 0));
    }
    Scene { catalogue: Catalogue::new(&contract, &[], false), contract, evidence }
}

impl Scene {
    fn name(&self, member: usize) -> &str {
        &self.catalogue.candidates[member].name
    }

    fn fits(&self) -> Vec<Vec<&str>> {
        let fits = FitSearch::default().smallest_fits(&self.contract, &self.catalogue, &self.evidence);
        fits.iter().map(|fit| fit.members.iter().map(|member| self.name(*member)).collect()).collect()
    }

    fn promising(&self) -> Vec<&str> {
        let scores = promising(&self.contract, &self.catalogue, &self.evidence, &|_| true);
        scores.iter().map(|score| self.name(score.member)).collect()
    }
}

#[test]
fn one_candidate_that_predicts_every_answer_is_enough() {
    let scene = having_seen(&[ROUNDS_DOWN, ("1 + 2", "3")]);
    assert!(scene.fits().contains(&vec!["floor-division"]));
    assert!(scene.fits().iter().all(|fit| fit.len() == 1));
}

#[test]
fn a_pass_refutes_a_candidate_that_predicts_a_failure_for_it() {
    let scene = having_seen(&[ROUNDS_DOWN, ROUNDS_RIGHTLY]);
    assert!(!scene.fits().concat().contains(&"floor-division"));
}

#[test]
fn two_faults_get_a_pair() {
    let scene = having_seen(&[ROUNDS_DOWN, SEES_CALLER]);
    assert!(scene.fits().iter().any(|fit| fit.contains(&"dynamic") && fit.contains(&"floor-division")));
    assert!(scene.fits().iter().all(|fit| fit.len() == 2));
}

#[test]
fn beside_an_unknown_fault_no_set_fits_and_a_candidate_still_promises_a_part() {
    let scene = having_seen(&[ROUNDS_DOWN, ADDS_WRONGLY]);
    assert_eq!(scene.fits(), Vec::<Vec<&str>>::new());
    assert!(scene.promising().contains(&"floor-division"));
    assert!(!scene.promising().contains(&"dynamic"));
}
