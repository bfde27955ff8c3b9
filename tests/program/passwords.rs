//! The validators that a new password must pass are those that the project configures.

use crate::support::{Project, Run};

const PACKAGE: &str = "org.hippoecm.frontend.plugins.cms.admin.password.validation";

fn passwd(validators: &str, password: &str) -> Run {
    let project = Project::with(&format!(
        "~/frontend/cms/cms-services/passwordValidationService: {{{validators}}}"
    ));
    Run::of(
        project.command("--as admin user passwd admin --password-stdin --dry-run"),
        &format!("{password}\n"),
    )
}

#[test]
fn shipped_validators_are_amended_and_deleted() {
    for (validators, password, objection) in [
        (
            "/minimalLengthValidator: {minimallength: 12}",
            "Eleven#long",
            "at least 12",
        ),
        (
            "/minimalLengthValidator: {minimallength: '12'}",
            "Eleven#long",
            "at least 12",
        ),
        ("password.strength: 4", "NoSpecial1", "4 of these"),
        (
            "/containsDigitValidator: {.meta:delete: true}",
            "NoSpecial1",
            "3 of these: a capital, a small letter, one of",
        ),
    ] {
        passwd("", password).exits(0);
        passwd(validators, password).exits(2).says(objection);
    }
    for (validators, password) in [
        ("/minimalLengthValidator: {.meta:delete: true}", "Ab1"),
        (
            "/minimalLengthValidator: {minimallength: {operation: delete}}",
            "Ab12",
        ),
        (
            "/containsNoNameValidator: {.meta:delete: true}",
            "MyAdmin#12",
        ),
        (".meta:delete: true", "weak"),
    ] {
        passwd("", password).exits(2);
        passwd(validators, password).exits(0);
    }
}

#[test]
fn added_validators_count_and_unknown_ones_are_named() {
    let pattern = |more: &str| {
        format!("/own: {{validator.class: {PACKAGE}.RegexpPasswordValidator, {more}}}")
    };
    passwd(&pattern("pattern: '[@&]'"), "Plain#long1")
        .exits(2)
        .says("a match of [@&]");
    passwd(&pattern("pattern: '[@&]'"), "Plain&long1")
        .exits(0)
        .never_says("Only the CMS can check");
    passwd(&pattern("pattern: '[@&]', optional: true"), "plain&long1").exits(0);
    passwd(&pattern(r"pattern: '(.)\1'"), "Plain#long1")
        .exits(0)
        .says("Only the CMS can check");
    let breached = "/own: {validator.class: org.example.BreachedPasswordValidator}";
    passwd(breached, "Plain#long1")
        .exits(0)
        .says("Only the CMS can check")
        .says("org.example.BreachedPasswordValidator");
    passwd(breached, "plainlong").exits(2).says("3 of these");
}
