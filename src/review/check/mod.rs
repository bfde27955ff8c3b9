//! What is wrong with a project, or worth knowing about it.

mod accounts;
mod content;
mod domains;
mod references;
mod server;
mod shapes;

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

pub use server::{ServerFacts, dropped_on_server};

use super::{Difference, Rule, Severity};
use crate::content::Tree;
use crate::hcm::{Location, Name, NodePath, NoteKind, Origin, Provenance, Remark};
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
    pub fn insert(&mut self, kind: Kind, name: &str) {
        let names = [&mut self.users, &mut self.groups, &mut self.userroles, &mut self.roles];
        names.into_iter().skip(kind as usize).take(1).for_each(|names| _ = names.insert(name.to_owned()));
    }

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
    /// That of the rule, unless this case is harmless.
    severity: Severity,
    /// The name at fault.
    pub name: Name,
    pub message: String,
    pub location: Location,
    /// The node concerned, which is also the one that the fix changes.
    pub node: Option<NodePath>,
    pub fix: Option<Fix>,
}

impl Finding {
    fn new(rule: Rule, name: Name, message: String, location: Location) -> Self {
        Self { rule, severity: rule.severity(), name, message, location, node: None, fix: None }
    }

    pub fn severity(&self) -> Severity {
        self.severity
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
        self.findings.push_mut(Finding::new(rule, name.into(), message, location))
    }

    fn remarks(&mut self, remarks: Vec<Remark>) {
        for remark in remarks {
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
                NoteKind::DeletesSystemList => Rule::DeletedSystemList,
                NoteKind::Doubtful => Rule::DoubtfulDefinition,
                NoteKind::Skipped => Rule::SkippedDefinition,
                NoteKind::RepeatedKey => Rule::RepeatedKey,
                NoteKind::ListReplaced => Rule::ListReplaced,
                NoteKind::NeverRead => Rule::UnreadFile,
                NoteKind::OldRelease => Rule::OldRelease,
                NoteKind::UnreadablePom => Rule::UnreadablePom,
                NoteKind::OtherCms => Rule::OtherCms,
                NoteKind::UnplacedModule => Rule::UnplacedModule,
                NoteKind::StalePin => Rule::StalePin,
            };
            self.findings.push(Finding::new(rule, remark.name, remark.message, remark.location));
        }
    }
}

/// Errors first, then by place. Errors cannot be silenced: brXM would not start, or would lock people out.
pub fn check(model: &Model, tree: &Tree, server: Option<&ServerFacts>, policy: Policy<'_>) -> Vec<Finding> {
    let mut checker = Checker { model, known: policy.known, findings: Vec::new() };
    model.prepare_for_many_questions();
    checker.remarks(model.config.remarks_of_every_source(|_| true));
    checker.shapes();
    checker.references();
    checker.accounts();
    checker.content(tree);
    checker.domains();
    let mut findings = checker.findings;
    server.into_iter().for_each(|server| server.amend(&mut findings));
    findings.retain(|finding| {
        let silenced = policy.silence.get(&finding.rule);
        finding.severity() == Severity::Error
            || !silenced.is_some_and(|names| names.contains("*") || names.contains(&*finding.name))
    });
    findings.sort_by(|a, b| (a.severity(), &a.location, a.rule).cmp(&(b.severity(), &b.location, b.rule)));
    findings
}

/// The errors that a change brings. It looks only at what changed, so its cost does not follow the project's size.
pub fn new_errors(difference: &Difference) -> Vec<Finding> {
    let known = Known::default();
    let [old, mut new] = [&difference.before, &difference.after].map(|model| {
        let mut checker = Checker { model, known: &known, findings: Vec::new() };
        checker.remarks(model.config.remarks(NoteKind::is_fatal_to_brxm));
        difference.changes.iter().for_each(|change| checker.shape_at(&change.node.path));
        checker.domains();
        checker.findings.retain(|finding| finding.severity() == Severity::Error);
        checker.findings
    });
    // By rule and name alone: an error that moves with a renamed node or file is not new.
    let mut allowed: BTreeMap<_, usize> = BTreeMap::new();
    old.into_iter().for_each(|finding| *allowed.entry((finding.rule, finding.name)).or_default() += 1);
    new.retain(|finding| match allowed.get_mut(&(finding.rule, finding.name.clone())) {
        Some(left @ 1..) => {
            *left -= 1;
            false
        }
        _ => true,
    });
    new
}
