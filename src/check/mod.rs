//! What is wrong with a project, or worth knowing about it.

mod accounts;
mod bindings;
mod checker;
mod content;
mod domains;
mod expect;
mod finding;
mod references;
mod rule;
mod server;
mod shapes;
mod siblings;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use checker::Known;
pub use finding::{Finding, Fix};
pub use server::{ServerFacts, dropped_on_server};

use crate::content::Tree;
use crate::diff::ModelDiff;
use crate::hcm::{DiagnosticKind, LoadDiagnostic};
use crate::model::Model;
use checker::Checker;
pub use expect::{Expectation, ExpectationChecker, StatedExpectation, Written};
pub use rule::{Rule, Severity};

/// For each rule, the names not to report. `*` stands for all.
pub type Silence = BTreeMap<Rule, BTreeSet<String>>;

#[derive(Debug, Clone, Copy)]
pub struct Policy<'a> {
    pub known: &'a Known,
    pub silence: &'a Silence,
    /// Those that git ignores and the checkout lacks.
    pub absent_sources: &'a [String],
}

impl Checker<'_> {
    fn remarks(&mut self, remarks: Vec<LoadDiagnostic>) {
        for remark in remarks {
            if !remark.kind.is_fatal_to_brxm()
                && remark.origin.is_some_and(|origin| !self.is_ours(origin))
            {
                continue;
            }
            let rule = match remark.kind {
                DiagnosticKind::Syntax => Rule::YamlSyntax,
                DiagnosticKind::Format => Rule::InvalidDefinition,
                DiagnosticKind::Conflict => Rule::MergeConflict,
                DiagnosticKind::Module => Rule::InvalidModule,
                DiagnosticKind::NoSuchSibling => Rule::OrderBefore,
                DiagnosticKind::SiblingUnknown => Rule::UnknownSibling,
                DiagnosticKind::CoreReachesSite => Rule::CoreReachesSite,
                DiagnosticKind::Utf16 => Rule::Utf16,
                DiagnosticKind::DeletesSystemList => Rule::DeletedSystemList,
                DiagnosticKind::Doubtful => Rule::DoubtfulDefinition,
                DiagnosticKind::Skipped => Rule::SkippedDefinition,
                DiagnosticKind::RepeatedKey => Rule::RepeatedKey,
                DiagnosticKind::ListReplaced => Rule::ListReplaced,
                DiagnosticKind::NeverRead => Rule::UnreadFile,
                DiagnosticKind::OldRelease => Rule::OldRelease,
                DiagnosticKind::UnreadablePom => Rule::UnreadablePom,
                DiagnosticKind::OtherCms => Rule::OtherCms,
                DiagnosticKind::UnplacedModule => Rule::UnplacedModule,
                DiagnosticKind::StalePin => Rule::StalePin,
            };
            self.findings.push(Finding::new(
                rule,
                remark.name,
                remark.message,
                remark.location,
            ));
        }
    }
}

/// Errors first, then by place. Errors cannot be silenced: brXM would not start, or would lock people out.
pub fn check(
    model: &Model,
    tree: &Tree,
    server: Option<&ServerFacts>,
    policy: Policy<'_>,
) -> Vec<Finding> {
    let mut checker = Checker {
        model,
        known: policy.known,
        absent_sources: policy.absent_sources,
        wants_only_errors: false,
        findings: Vec::new(),
    };
    model.prepare_for_many_questions();
    checker.remarks(model.config.remarks_of_every_source(|_| true));
    checker.shapes();
    checker.references();
    checker.accounts();
    checker.content(tree);
    checker.domains();
    checker.bindings();
    checker.siblings();
    let mut findings = checker.findings;
    server
        .into_iter()
        .for_each(|server| server.amend(&mut findings));
    findings.retain(|finding| {
        let silenced = policy.silence.get(&finding.rule);
        finding.severity() == Severity::Error
            || !silenced.is_some_and(|names| names.contains("*") || names.contains(&*finding.name))
    });
    findings.sort_by(|a, b| {
        (a.severity(), &a.location, a.rule).cmp(&(b.severity(), &b.location, b.rule))
    });
    findings
}

/// The errors that a change brings. It looks only at what changed, so its cost does not follow the project's size.
pub fn new_errors(difference: &ModelDiff) -> Vec<Finding> {
    let known = Known::default();
    let (before, after) = (&difference.before, &difference.after);
    let domains_are_alike =
        Arc::ptr_eq(&before.domains, &after.domains) && Arc::ptr_eq(&before.roles, &after.roles);
    let [mut old, mut new] = [before, after].map(|model| {
        let mut checker = Checker {
            model,
            known: &known,
            absent_sources: &[],
            wants_only_errors: true,
            findings: Vec::new(),
        };
        checker.remarks(model.config.remarks(DiagnosticKind::is_fatal_to_brxm));
        difference
            .changes
            .iter()
            .for_each(|change| checker.shape_at(&change.node.path));
        if !domains_are_alike {
            checker.domains();
        }
        checker
            .findings
            .retain(|finding| finding.severity() == Severity::Error);
        checker.findings
    });
    // By rule and name alone: an error that moves with a renamed node or file is not new.
    finding::cancel_out(&mut old, &mut new, |finding| {
        (finding.rule, finding.name.clone())
    });
    new
}
