//! Runs the rules: all of them on a project, or those that find errors on a change.

use super::checker::Checker;
use super::finding::{Finding, remove_pairs};
use super::policy::CheckPolicy;
use super::rule::Severity;
use super::rules::{
    content, deletions, domains, editors, escaped_names, groups, loading, node_types, odd_one_out,
    references, users,
};
use super::server::ServerCheckInput;
use crate::content::ContentTree;
use crate::diff::{ChangedNode, ModelDiff};
use crate::hcm::DiagnosticKind;
use crate::model::Model;

/// Finds all that is wrong with a project. Errors come first, and then findings go by place.
pub fn check(
    model: &Model,
    tree: &ContentTree,
    server: Option<&ServerCheckInput>,
    policy: CheckPolicy<'_>,
) -> Vec<Finding> {
    let mut checker = Checker::new(model, policy);
    loading::check(
        &mut checker,
        model.config.diagnostics_of_every_source(|_| true),
    );
    node_types::check(&mut checker);
    references::check(&mut checker);
    users::check(&mut checker);
    groups::check(&mut checker);
    content::check(&mut checker, tree);
    domains::check(&mut checker);
    escaped_names::check(&mut checker);
    odd_one_out::check(&mut checker);
    deletions::check(&mut checker);
    editors::check(&mut checker, tree);

    let mut findings = checker.findings;
    if let Some(server) = server {
        server.update_findings(&mut findings);
    }
    findings.retain(|finding| !policy.silences(finding));
    findings.sort_by(|a, b| {
        (a.severity(), &a.location, a.rule).cmp(&(b.severity(), &b.location, b.rule))
    });
    findings
}

/// Finds the errors that a change brings.
pub fn new_errors(diff: &ModelDiff) -> Vec<Finding> {
    let mut old = errors_around(&diff.before, &diff.changes);
    let mut new = errors_around(&diff.after, &diff.changes);
    // The place does not count: an error that moves with a renamed node or file is not new.
    remove_pairs(&mut old, &mut new, |error| (error.rule, error.name.clone()));
    new
}

/// Runs the rules that can find an error. Only the changed nodes are held against their types.
fn errors_around(model: &Model, changes: &[ChangedNode]) -> Vec<Finding> {
    let policy = CheckPolicy::default();
    let mut checker = Checker::new(model, policy);
    loading::check(
        &mut checker,
        model.config.diagnostics(DiagnosticKind::is_fatal_to_brxm),
    );
    for change in changes {
        node_types::check_node_at(&mut checker, &change.node.path);
    }
    domains::check(&mut checker);

    let mut findings = checker.findings;
    findings.retain(|finding| finding.severity() == Severity::Error);
    findings
}
