//! Sums a request up in one line, for a title, the log or a commit. The line holds no secret.

use itertools::Itertools;

use super::{Intent, Job, MigrationChoice, NewValue, NodeRef, PropertyEdit, Request};
use crate::hcm::Name;
use crate::model::{NodeKind, prop};
use crate::text::count_of;

const MOST_NAMES_LISTED: usize = 3;

impl Request {
    pub fn summary(&self) -> String {
        if let Some(job) = &self.job {
            return job.summary();
        }
        match &self.intents[..] {
            [] if self.migrate == MigrationChoice::All => {
                "Write a migration for changes that a release would skip".to_owned()
            }
            [] => "Change nothing".to_owned(),
            [first @ Intent::Create { .. }, ..] | [first] => first.summary(),
            [first, rest @ ..] => self
                .summary_as_one_edit()
                .unwrap_or_else(|| format!("{} (and {} more)", first.summary(), rest.len())),
        }
    }

    /// The summary of the same edit to several nodes of one kind, or with several names.
    fn summary_as_one_edit(&self) -> Option<String> {
        let (first, rest) = self.intents.split_first()?;
        let kind = first.node().kind();
        if kind == NodeKind::Other {
            return None;
        }
        let mut combined = first.clone();
        for intent in rest {
            if intent.node().kind() != kind || !combine(&mut combined, intent) {
                return None;
            }
        }
        if let Intent::Amend {
            change: PropertyEdit::Add(names) | PropertyEdit::Remove(names),
            ..
        } = &mut combined
        {
            names.sort();
            names.dedup();
        }
        let node_count = self.intents.iter().map(Intent::node).unique().count();
        if node_count == 1 {
            Some(combined.summary())
        } else {
            Some(combined.summary_about(&count_of(node_count, kind.name())))
        }
    }
}

/// Adds the names of `next` to `combined`. Returns false if the two are different edits.
fn combine(combined: &mut Intent, next: &Intent) -> bool {
    match (combined, next) {
        (Intent::Delete(_), Intent::Delete(_)) => true,
        (
            Intent::Amend {
                property, change, ..
            },
            Intent::Amend {
                property: next_property,
                change: next_change,
                ..
            },
        ) if property == next_property => match (change, next_change) {
            (PropertyEdit::Add(names), PropertyEdit::Add(more))
            | (PropertyEdit::Remove(names), PropertyEdit::Remove(more)) => {
                names.extend_from_slice(more);
                true
            }
            (change, next_change) => change == next_change,
        },
        _ => false,
    }
}

impl Intent {
    pub fn summary(&self) -> String {
        let node = self.node();
        let subject = match &node {
            NodeRef::Item(kind, name) => format!("{kind} {name}"),
            NodeRef::Authrole { domain, name }
            | NodeRef::Rule { domain, name }
            | NodeRef::Facet { domain, name, .. } => {
                format!("{} {name} of domain {domain}", node.kind().name())
            }
            NodeRef::Node(path) => path
                .trim_start_matches("/hippo:configuration/hippo:")
                .to_owned(),
        };
        self.summary_about(&subject)
    }

    fn summary_about(&self, subject: &str) -> String {
        match self {
            Self::Create { .. } => format!("Create {subject}"),
            Self::Delete(_) => format!("Delete {subject}"),
            Self::Rename { name, .. } => format!("Rename {subject} to {name}"),
            Self::Clone { name, .. } | Self::CopyForTeam { name, .. } => {
                format!("Clone {subject} as {name}")
            }
            Self::SetPassword { .. } => format!("Set the password of {subject}"),
            Self::Amend {
                property, change, ..
            } => summary_of_change(subject, property, change),
        }
    }
}

fn summary_of_change(subject: &str, property: &str, change: &PropertyEdit) -> String {
    let short = prop::short(property);
    match (property, change) {
        (prop::USERROLES, PropertyEdit::Add(names)) => {
            format!("Grant {} to {subject}", listed(names))
        }
        (prop::USERROLES, PropertyEdit::Remove(names)) => {
            format!("Revoke {} from {subject}", listed(names))
        }
        (prop::MEMBERS, PropertyEdit::Add(names)) => format!("Add {} to {subject}", listed(names)),
        (prop::MEMBERS, PropertyEdit::Remove(names)) => {
            format!("Remove {} from {subject}", listed(names))
        }
        (prop::ACTIVE, PropertyEdit::Set(value)) if *value == NewValue::flag(true) => {
            format!("Activate {subject}")
        }
        (prop::ACTIVE, PropertyEdit::Set(_)) => format!("Deactivate {subject}"),
        (prop::SYSTEM, PropertyEdit::Set(_)) => format!("Set the system flag of {subject}"),
        (prop::SYSTEM, PropertyEdit::Unset) => format!("Clear the system flag of {subject}"),
        (_, PropertyEdit::Add(names)) => {
            format!("Add {} to the {short} of {subject}", listed(names))
        }
        (_, PropertyEdit::Remove(names)) => {
            format!("Remove {} from the {short} of {subject}", listed(names))
        }
        (_, PropertyEdit::Replace { old, new }) => format!("Replace {old} with {new} in {subject}"),
        (_, PropertyEdit::AddBeside { added, .. }) => {
            format!("Add {added} to the {short} of {subject}")
        }
        (_, PropertyEdit::RemoveRepeats) => format!("Remove repeats from the {short} of {subject}"),
        (_, PropertyEdit::DeclareSystem) => format!("Leave the {short} of {subject} to the server"),
        (_, PropertyEdit::Set(_) | PropertyEdit::DeclareConfig) => {
            format!("Set the {short} of {subject}")
        }
        (_, PropertyEdit::Unset | PropertyEdit::Withdraw(_)) => {
            format!("Clear the {short} of {subject}")
        }
    }
}

fn listed(names: &[Name]) -> String {
    if names.len() > MOST_NAMES_LISTED {
        format!("{} names", names.len())
    } else {
        names.join(", ")
    }
}

impl Job {
    pub fn summary(&self) -> String {
        match self {
            Self::GrantFolder {
                folder,
                group,
                role,
                ..
            } => format!("Give group {group} the role {role} on {folder}"),
            Self::RevokeFolder {
                folder,
                domain: Some(domain),
                ..
            } => format!("Take {folder} out of domain {domain}"),
            Self::RevokeFolder { folder, group, .. } => {
                format!(
                    "Take {folder} away from group {}",
                    group.as_deref().unwrap_or_default()
                )
            }
            Self::CloneTeam { old, new, .. } => format!("Clone team {old} as {new}"),
            Self::RenameTeam { old, new, .. } => format!("Rename team {old} to {new}"),
            Self::DeleteTeam { word, .. } => format!("Delete team {word}"),
            Self::Adopt(Some(node)) => format!("Adopt {} {}", node.kind().name(), node.name()),
            Self::Adopt(None) => "Adopt what exists only on the server".to_owned(),
            Self::Expect(expectation) => format!("Expect that {expectation}"),
            Self::People(job) => job.summary(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ItemKind;

    #[test]
    fn a_bulk_edit_is_summed_up_as_one() {
        let off = |name| {
            Intent::amend(
                NodeRef::item(ItemKind::User, name),
                prop::ACTIVE,
                PropertyEdit::Set(NewValue::flag(false)),
            )
        };
        let joins = |user| Intent::memberships(user, &["g", "h"], PropertyEdit::Add);
        let delete = |kind| Intent::Delete(NodeRef::item(kind, "x"));
        assert_eq!(Request::new([off("a")]).summary(), "Deactivate user a");
        assert_eq!(
            Request::new([off("a"), off("b")]).summary(),
            "Deactivate 2 users"
        );
        assert_eq!(
            Request::new([joins("a"), joins("b")].concat()).summary(),
            "Add a, b to 2 groups"
        );
        assert_eq!(
            Request::new([ItemKind::User, ItemKind::Group].map(delete)).summary(),
            "Delete user x (and 1 more)"
        );
    }
}
