use bigstep::Check;
use calculator::Calculator;

#[test]
fn it_follows_the_rules() {
    Check::new().level("funs").integers(64).assert(Calculator);
}

#[test]
fn a_panic_is_a_finding() {
    // The calculator has no assignment, and panics on one.
    let report =
        Check::new().level("funs").with("assign").integers(64).programs(100).run(Calculator).unwrap();
    let findings = report.findings();
    assert!(
        findings[0].program().contains(":=") && findings[0].actual().contains("no other form"),
        "{report}"
    );
}
