//! What is wrong with a project, or worth knowing about it.

mod accounts;
mod domains;
mod references;
mod shapes;

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::{Rule, Severity};
use crate::hcm::{Location, Name, NodePath, NoteKind, Origin, Provenance};
use crate::security::{Kind, Model};

/// Names that exist only outside the checkout.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Known {
    users: BTreeSet<String>,
    groups: BTreeSet<String>,
    userroles: BTreeSet<String>,
    roles: BTreeSet<String>,
}

impl Known {
    pub fn has(&self, kind: Kind, name: &str) -> bool {
        match kind {
            Kind::User => self.users.contains(name),
            Kind::Group => self.groups.contains(name),
            Kind::Userrole => self.userroles.contains(name),
            Kind::Role => self.roles.contains(name),
            Kind::Domain => false,
        }
    }
}

/// For each rule, the names not to report. `*` stands for all.
pub type Silence = BTreeMap<Rule, BTreeSet<String>>;

#[derive(Debug, Clone, Copy)]
pub struct Policy<'a> {
    pub known: &'a Known,
    pub silence: &'a Silence,
}

/// A change to one property that mends a finding.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fix {
    Replace { property: &'static str, old: Name, new: Name },
    Remove { property: &'static str, value: Name },
    RemoveRepeats { property: &'static str },
    Set { property: &'static str, value: Name },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub rule: Rule,
    /// The name at fault.
    pub name: Name,
    pub message: String,
    pub location: Location,
    /// The node concerned, which is also the one that the fix changes.
    pub node: Option<NodePath>,
    pub fix: Option<Fix>,
}

impl Finding {
    pub fn severity(&self) -> Severity {
        self.rule.severity()
    }

    fn on(&mut self, node: NodePath) -> &mut Self {
        self.node = Some(node);
        self
    }
}

struct Checker<'m> {
    model: &'m Model,
    known: &'m Known,
    findings: Vec<Finding>,
}

impl Checker<'_> {
    /// Nothing is reported against files that the project cannot change.
    fn is_ours(&self, origin: Origin) -> bool {
        self.model.config.module(origin.module()).provenance == Provenance::Project
    }

    fn ships(&self, origin: Origin) -> bool {
        self.model.config.module(origin.module()).ships
    }

    fn report(&mut self, rule: Rule, origin: Origin, name: &str, message: String) -> &mut Finding {
        let location = self.model.config.locate(origin);
        self.findings.push_mut(Finding { rule, name: name.into(), message, location, node: None, fix: None })
    }

    fn remarks(&mut self) {
        for remark in self.model.config.remarks_of_every_source(|_| true) {
            if !remark.kind.is_fatal_to_brxm() && remark.origin.is_some_and(|origin| !self.is_ours(origin)) {
                continue;
            }
            let rule = match remark.kind {
                NoteKind::Syntax => Rule::YamlSyntax,
                NoteKind::Format => Rule::InvalidDefinition,
                NoteKind::Conflict => Rule::MergeConflict,
                NoteKind::Module => Rule::InvalidModule,
                NoteKind::NoSuchSibling => Rule::OrderBefore,
                NoteKind::SiblingUnknown => Rule::UnknownSibling,
                NoteKind::CoreReachesSite => Rule::CoreReachesSite,
                NoteKind::Utf16 => Rule::Utf16,
                NoteKind::Skipped => Rule::SkippedDefinition,
                NoteKind::RepeatedKey => Rule::RepeatedKey,
                NoteKind::ListReplaced => Rule::ListReplaced,
                NoteKind::NeverRead => Rule::UnreadFile,
            };
            let (name, message, location) = (remark.name, remark.message, remark.location);
            self.findings.push(Finding { rule, name, message, location, node: None, fix: None });
        }
    }
}

/// Errors first, then by place. Errors cannot be silenced: brXM would not start.
pub fn check(model: &Model, policy: Policy<'_>) -> Vec<Finding> {
    let mut checker = Checker { model, known: policy.known, findings: Vec::new() };
    model.prepare_for_many_questions();
    checker.remarks();
    checker.shapes();
    checker.references();
    checker.accounts();
    checker.domains();
    let mut findings = checker.findings;
    findings.retain(|finding| {
        let silenced = policy.silence.get(&finding.rule);
        finding.severity() == Severity::Error
            || !silenced.is_some_and(|names| names.contains("*") || names.contains(&*finding.name))
    });
    findings.sort_by(|a, b| (a.severity(), &a.location, a.rule).cmp(&(b.severity(), &b.location, b.rule)));
    findings
}
