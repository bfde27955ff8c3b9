//! Finds the names that an authrole binds only if their escaped form is listed beside them.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::diff::SnapshotDiff;
use crate::edit::{Intent, NodeRef, PropertyEdit};
use crate::hcm::{Name, NodePath};
use crate::model::{Domain, ItemKind, Model, names, prop};

/// A name that an edit leaves in an authrole, and by which brXM does not find the domain at login.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct UnboundName {
    pub name: Name,
    pub escaped_twin: Name,
    pub kind: ItemKind,
    pub domain: Name,
    authrole: NodePath,
    property: &'static str,
}

impl UnboundName {
    /// An authrole has room for one userrole only.
    pub fn has_room_for_twin(&self) -> bool {
        self.kind != ItemKind::Userrole
    }

    fn intent_to_add_twin(self) -> Intent {
        let change = PropertyEdit::AddBeside {
            original: self.name,
            added: self.escaped_twin,
        };
        Intent::amend(NodeRef::Node(self.authrole), self.property, change)
    }
}

/// The intents for `--escaped-twins`. They also cover a name that the request adds to an authrole
/// which listed it already.
pub fn intents_to_add(diff: &SnapshotDiff, intents: &[Intent]) -> Vec<Intent> {
    let mut unbound = BTreeSet::from_iter(newly_unbound(diff));
    for intent in intents {
        if let Intent::Amend {
            node: NodeRef::Authrole { domain, .. },
            change: PropertyEdit::Add(added),
            ..
        } = intent
            && let Some(domain) = diff.all_modules.after.domain(domain)
        {
            let in_domain = unbound_in(domain).into_iter();
            unbound.extend(in_domain.filter(|unbound| added.contains(&unbound.name)));
        }
    }
    unbound.retain(UnboundName::has_room_for_twin);
    unbound
        .into_iter()
        .map(UnboundName::intent_to_add_twin)
        .collect()
}

pub fn newly_unbound(diff: &SnapshotDiff) -> Vec<UnboundName> {
    let mut found = BTreeSet::new();
    for view in diff.views() {
        for path in &view.changed_domains {
            let unbound =
                |model: &Model| model.domains.at(path).map(unbound_in).unwrap_or_default();
            found.extend(&unbound(&view.after) - &unbound(&view.before));
        }
    }
    found.into_iter().collect()
}

fn unbound_in(domain: &Domain) -> BTreeSet<UnboundName> {
    let mut unbound = BTreeSet::new();
    for (kind, property) in [
        (ItemKind::User, prop::USERS),
        (ItemKind::Group, prop::GROUPS),
        (ItemKind::Userrole, prop::USERROLE),
    ] {
        let authroles = domain.authroles.iter();
        let listed: FxHashSet<_> = authroles
            .flat_map(|authrole| authrole.names(property))
            .collect();
        for authrole in &domain.authroles {
            for name in authrole.names(property) {
                let is_itself_a_twin =
                    names::originals_of_twin(name).any(|original| listed.contains(&*original));
                if !is_itself_a_twin
                    && let Some(twin) = names::escaped_twin(name)
                    && !listed.contains(&*twin)
                {
                    unbound.insert(UnboundName {
                        name: name.into(),
                        escaped_twin: twin.into(),
                        kind,
                        domain: domain.item.name.clone(),
                        authrole: authrole.path(),
                        property,
                    });
                }
            }
        }
    }
    unbound
}
