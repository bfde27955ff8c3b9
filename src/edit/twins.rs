//! Names that an authrole binds only with their escaped twin beside them.

use rustc_hash::FxHashSet;

use super::{Intent, NodeRef, Op};
use crate::diff::SnapshotDiff;
use crate::hcm::{Name, NodePath};
use crate::model::{Domain, Kind, names, prop};

/// A name that an edit leaves in an authrole, and by which brXM does not find the domain at login.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unbound {
    pub name: Name,
    pub twin: Name,
    pub kind: Kind,
    pub domain: Name,
    authrole: NodePath,
    property: &'static str,
}

impl Unbound {
    /// An authrole has room for one userrole only.
    pub fn has_room_for_twin(&self) -> bool {
        self.kind != Kind::Userrole
    }

    fn mend(&self) -> Option<Intent> {
        let op = Op::AddBeside {
            original: self.name.clone(),
            twin: self.twin.clone(),
        };
        self.has_room_for_twin()
            .then(|| Intent::amend(NodeRef::Node(self.authrole.clone()), self.property, op))
    }
}

fn unbound_in(domain: &Domain) -> Vec<Unbound> {
    let mut unbound = Vec::new();
    for (kind, property) in [
        (Kind::User, prop::USERS),
        (Kind::Group, prop::GROUPS),
        (Kind::Userrole, prop::USERROLE),
    ] {
        let listed: FxHashSet<_> = domain
            .authroles
            .iter()
            .flat_map(|authrole| authrole.names(property))
            .collect();
        for authrole in &domain.authroles {
            for name in authrole
                .names(property)
                .filter(|name| !names::originals(name).any(|it| listed.contains(&*it)))
            {
                let Some(twin) = names::escaped_twin(name).filter(|twin| !listed.contains(&**twin))
                else {
                    continue;
                };
                let (domain, authrole) = (domain.item.name.clone(), authrole.path());
                unbound.push(Unbound {
                    name: name.into(),
                    twin: twin.into(),
                    kind,
                    domain,
                    authrole,
                    property,
                });
            }
        }
    }
    unbound
}

/// Also for a name that the request binds where it was bound already.
pub(super) fn mends(review: &SnapshotDiff, intents: &[Intent]) -> Vec<Intent> {
    let mut unbound = newly_unbound(review);
    for intent in intents {
        if let Intent::Amend {
            handle: NodeRef::Authrole { domain, .. },
            op: Op::Add(names),
            ..
        } = intent
        {
            let in_domain = review
                .all
                .after
                .domain(domain)
                .map(unbound_in)
                .unwrap_or_default();
            unbound.extend(in_domain.into_iter().filter(|it| names.contains(&it.name)));
        }
    }
    unbound.sort();
    unbound.dedup();
    unbound.iter().filter_map(Unbound::mend).collect()
}

pub(super) fn newly_unbound(review: &SnapshotDiff) -> Vec<Unbound> {
    let mut found = Vec::new();
    for view in review.views() {
        for path in &view.domains {
            let [mut old, new] = [&view.before, &view.after]
                .map(|model| model.domains.at(path).map(unbound_in).unwrap_or_default());
            old.sort();
            found.extend(
                new.into_iter()
                    .filter(|unbound| old.binary_search(unbound).is_err()),
            );
        }
    }
    found.sort();
    found.dedup();
    found
}
