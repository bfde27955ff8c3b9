//! Where a deployment does not come out as the YAML intends: what the server ignores, and what it loses.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::warning::{BY_CUSTOM, DeployWarning, Hazard, NEVER_REMOVED, few};
use crate::hcm::{
    Name, Node, NodeChange, NodePath, Property, Provenance, listed_among, node_changes, only_in,
};
use crate::model::{Kind, Model, NodeKind, names, prop};
use crate::server::{
    Bootstrap, Deployment, Overwrite, Step, describe, is_server_owned, survives_full,
};

/// They change only with the password, which has its own warning; or the repository keeps them up itself.
const BOOKKEEPING: [&str; 4] = [
    prop::PASSWORD_MODIFIED,
    prop::PREVIOUS_PASSWORDS,
    prop::LAST_LOGIN,
    "jcr:uuid",
];

/// An item that one configuration has and the next has not.
#[derive(Debug, Clone)]
pub struct Deletion {
    pub kind: Kind,
    pub name: Name,
    pub path: NodePath,
}

impl Deletion {
    pub fn all_between(before: &Model, after: &Model) -> Vec<Self> {
        let changes = node_changes(
            &NodePath::root(),
            Some(&before.config.root),
            Some(&after.config.root),
        );
        changes
            .iter()
            .filter_map(|change| Self::of(change, before, after))
            .collect()
    }

    fn of(change: &NodeChange, before: &Model, after: &Model) -> Option<Self> {
        let (NodeKind::Item(kind), node) =
            is_deletion(change, after).then(|| before.kind_at(&change.path))??
        else {
            return None;
        };
        Some(Self {
            kind,
            name: names::decode(&node.name),
            path: change.path.clone(),
        })
    }
}

/// Rather than the end of an amendment to a node that a missing dependency creates.
fn is_deletion(change: &NodeChange, after: &Model) -> bool {
    change.after.is_none()
        && change
            .before
            .as_ref()
            .is_some_and(|it| !it.is_partial() || after.config.root.is_told_to_delete(&change.path))
}

fn texts<'n>(
    node: Option<&'n Arc<Node>>,
    property: &str,
) -> impl Iterator<Item = &'n Name> + Clone + use<'n> {
    node.map(|node| node.values(property))
        .unwrap_or_default()
        .iter()
        .map(|value| &value.text)
}

/// In the order of the first, each once.
fn without<'n>(
    all: impl Iterator<Item = &'n Name>,
    others: impl Iterator<Item = &'n Name>,
) -> Vec<Name> {
    let mut seen: FxHashSet<_> = others.collect();
    all.filter(|name| !name.is_empty() && seen.insert(name))
        .cloned()
        .collect()
}

/// Holds a deployment against what its YAML intends. What is wiped comes first.
pub fn warnings(deployment: &Deployment<'_>) -> Vec<DeployWarning> {
    let (baseline, new) = (
        &*deployment.server.baseline.model,
        &*deployment.release.model,
    );
    let changes = node_changes(
        &NodePath::root(),
        Some(&baseline.config.root),
        Some(&new.config.root),
    );
    let creates_user = changes
        .iter()
        .any(|it| it.before.is_none() && it.path.is_within(&Kind::User.folder()));
    let mut reader = Reader {
        deployment,
        baseline,
        new,
        creates_user,
        found: Vec::new(),
    };
    changes.iter().for_each(|change| reader.change(change));
    deployment
        .overwrites
        .iter()
        .for_each(|overwrite| reader.overwrite(overwrite));
    let deleted: Vec<_> = changes
        .iter()
        .filter_map(|change| Deletion::of(change, baseline, new))
        .collect();
    reader.leftovers(&deleted);
    let mut found = reader.found;
    found.sort_by(|a, b| a.key().cmp(&b.key()));
    found.dedup_by(|later, earlier| {
        let is_same = later.key() == earlier.key();
        earlier.values.extend(without(
            later.values.iter().filter(|_| is_same),
            earlier.values.iter(),
        ));
        is_same
    });
    found
}

struct Reader<'d> {
    deployment: &'d Deployment<'d>,
    baseline: &'d Model,
    new: &'d Model,
    creates_user: bool,
    found: Vec<DeployWarning>,
}

impl<'d> Reader<'d> {
    fn held(&self, path: &NodePath) -> Option<&'d Arc<Node>> {
        self.deployment.server.held.descendant(path)
    }

    fn deployed(&self, path: &NodePath) -> Option<&'d Arc<Node>> {
        self.deployment.root.descendant(path)
    }

    fn kind(&self, path: &NodePath) -> NodeKind {
        let roots = [
            &self.new.config.root,
            &self.deployment.server.held,
            &self.baseline.config.root,
        ];
        roots
            .into_iter()
            .find_map(|root| NodeKind::at(root, path))
            .map_or(NodeKind::Other, |(kind, _)| kind)
    }

    fn warn(
        &mut self,
        hazard: Hazard,
        path: &NodePath,
        property: Option<&str>,
        values: Vec<Name>,
        reason: &'static str,
    ) {
        let (kind, new) = (self.kind(path), self.new.config.node(path));
        let roots = [
            &self.new.config.root,
            &self.deployment.server.held,
            &self.baseline.config.root,
        ];
        let has_value = || {
            new.zip(property)
                .and_then(|(node, name)| node.property(name)?.values())
                .is_some()
        };
        self.found.push(DeployWarning {
            yields_to_config: matches!(hazard, Hazard::Kept | Hazard::NotAdded | Hazard::NotSet)
                && new.zip(property).is_some_and(|(node, name)| {
                    node.property(name).is_some_and(Property::is_system)
                })
                && has_value(),
            node_in_words: describe(&roots, path),
            is_exported: self.deployment.server.is_exported(path),
            has_new_value: has_value(),
            path: path.clone(),
            property: property.map(Name::new),
            hazard,
            kind,
            values,
            reason,
        });
    }

    fn change(&mut self, change: &NodeChange) {
        let (path, kind) = (&change.path, self.kind(&change.path));
        let parent = path.parent().unwrap_or_else(NodePath::root);
        match self.deployed(path) {
            _ if kind == NodeKind::Other => {}
            Some(_) if is_deletion(change, self.new) && self.new.config.node(&parent).is_none() => {
            }
            Some(_) if is_deletion(change, self.new) => {
                let reason = match self.deployment.server.bootstrap {
                    Bootstrap::Full => {
                        "with repo.bootstrap=full, a deleted node of this kind survives"
                    }
                    Bootstrap::True => "brXM removes nothing below /hst:hst",
                };
                self.warn(Hazard::Survives, path, None, Vec::new(), reason);
            }
            Some(deployed) => self.properties(change, kind, deployed),
            None if change.after.is_some()
                && (change.before.is_some() || self.baseline.config.node(&parent).is_some()) =>
            {
                let reason = match self
                    .deployment
                    .steps()
                    .any(|step| step.path().is_some_and(|it| path.is_within(it)))
                {
                    true => "a migration deletes it",
                    false => "it was deleted there, and only repo.bootstrap=full brings it back",
                };
                self.warn(Hazard::Skipped, path, None, Vec::new(), reason);
            }
            None => {}
        }
    }

    fn properties(&mut self, change: &NodeChange, kind: NodeKind, deployed: &Arc<Node>) {
        let path = &change.path;
        let is_from_platform = |it: &Property| {
            self.new.config.module(it.origin.module()).provenance == Provenance::Platform
        };
        let mut properties = change.properties();
        properties.retain(|(name, _, after)| {
            let is_own_wording = *name == prop::DESCRIPTION && after.is_some_and(is_from_platform);
            !is_own_wording && !BOOKKEEPING.contains(name)
        });
        for (name, before, after) in properties {
            self.change_of_owner(change, kind, name);
            let is_list = before.into_iter().chain(after).any(Property::is_list);
            let (kept, missing) = unapplied(change, name, is_list, deployed);
            let hazards = [
                (Hazard::Kept, kept),
                (
                    if is_list {
                        Hazard::NotAdded
                    } else {
                        Hazard::NotSet
                    },
                    missing,
                ),
            ];
            for (hazard, values) in hazards.into_iter().filter(|(_, values)| !values.is_empty()) {
                self.warn(
                    hazard,
                    path,
                    Some(name),
                    values,
                    why_unapplied(change, kind, name, after),
                );
            }
        }
    }

    /// Where the property is overwritten at once and nothing more is known, that warning says it all.
    fn change_of_owner(&mut self, change: &NodeChange, kind: NodeKind, name: &str) {
        let (path, Some(old), Some(new)) = (&change.path, &change.before, &change.after) else {
            return;
        };
        let is_this = |it: &Overwrite| it.path == *path && it.property.as_deref() == Some(name);
        let is_said = || {
            self.deployment.overwrites.iter().any(is_this)
                && !self.deployment.server.is_exported(path)
        };
        if is_server_owned(kind, old, name) && !is_server_owned(kind, new, name) && !is_said() {
            let reason = "with repo.bootstrap=full, or whenever a release changes the value";
            self.warn(Hazard::BecomesConfig, path, Some(name), Vec::new(), reason);
        }
    }

    fn overwrite(&mut self, Overwrite { path, property }: &Overwrite) {
        let (kind, is_exported) = (self.kind(path), self.deployment.server.is_exported(path));
        let Some(name) = property else {
            return self.deletion(path, kind);
        };
        if kind == NodeKind::Other || BOOKKEEPING.contains(&name.as_str()) {
            return;
        }
        let [old, new] = [self.baseline, self.new].map(|model| model.config.node(path));
        let lost = without(
            texts(self.held(path), name),
            texts(self.deployed(path), name).chain(texts(old, name)),
        );
        let was_owned = old.is_some_and(|old| is_server_owned(kind, old, name));
        let is_changed = texts(old, name).ne(texts(new, name)) || was_owned;
        let may_hold_more = !is_exported && is_changed && (was_owned || is_set_in_cms(kind, name));
        let reason = match (
            new.and_then(|node| node.property(name)),
            self.deployment.server.bootstrap,
        ) {
            (None, Bootstrap::Full) if !is_changed => {
                "repo.bootstrap=full removes what the YAML does not declare"
            }
            (None, _) => "the YAML no longer declares it, so it is removed",
            (Some(_), _) => "it is a config property",
        };
        if may_hold_more || !lost.is_empty() {
            self.warn(Hazard::Overwritten, path, Some(name), lost, reason);
        }
    }

    fn deletion(&mut self, path: &NodePath, kind: NodeKind) {
        let is_exported = self.deployment.server.is_exported(path);
        let (Some(held), old) = (self.held(path), self.baseline.config.node(path)) else {
            return;
        };
        // Only a rename would have kept it, and that looks like a delete beside a create.
        let loses_password =
            self.creates_user && is_exported && held.text(prop::PASSWORD).is_some();
        let mut lost: Vec<Name> = loses_password
            .then(|| "the password".into())
            .into_iter()
            .collect();
        held.walk(path, &mut |path, node| {
            for list in node
                .properties
                .iter()
                .filter(|property| Kind::named_by(property.name.as_str()).is_some())
            {
                let values = without(
                    texts(Some(node), list.name.as_str()),
                    texts(self.baseline.config.node(path), list.name.as_str()),
                );
                lost.extend((!values.is_empty()).then(|| {
                    format!("{} {}", prop::short(list.name.as_str()), few(&values)).into()
                }));
            }
        });
        let is_deleted_by_step = self
            .deployment
            .steps()
            .any(|step| *step == Step::Delete { path: path.clone() });
        let reason = match (old, kind) {
            (None, _) if self.new.config.is_complete() => "the YAML does not have it",
            (None, _) => "the YAML does not have it, unless a dependency that is not loaded does",
            (_, NodeKind::Item(Kind::Domain)) | (_, NodeKind::Authrole)
                if !survives_full(&self.new.config, path) =>
            {
                ""
            }
            _ if is_deleted_by_step => "",
            (_, NodeKind::Item(Kind::Domain)) => "with repo.bootstrap=full it would survive",
            _ => {
                "its name stays in the server's own lists, and with repo.bootstrap=full the node would survive"
            }
        };
        let may_hold_more = !is_exported && matches!(kind, NodeKind::Item(_) | NodeKind::Authrole);
        if kind != NodeKind::Other && (may_hold_more || old.is_none() || !lost.is_empty()) {
            self.warn(Hazard::Deleted, path, None, lost, reason);
        }
    }

    /// The server's lists that still name a deleted item, though the YAML's do not.
    fn leftovers(&mut self, deleted: &[Deletion]) {
        let is_gone = |it: &&Deletion| self.new.item(it.kind, &it.name).is_none();
        let gone: FxHashSet<_> = deleted
            .iter()
            .filter(is_gone)
            .map(|it| (it.kind, &it.name))
            .collect();
        for root in self
            .deployment
            .server
            .exported()
            .iter()
            .filter(|_| !gone.is_empty())
        {
            let Some(top) = self.deployed(root) else {
                continue;
            };
            top.walk(root, &mut |path, node| {
                for list in node.properties.iter() {
                    let Some(kind) = Kind::named_by(list.name.as_str()) else {
                        continue;
                    };
                    let named = list
                        .items()
                        .iter()
                        .map(|it| &it.text)
                        .filter(|name| gone.contains(&(kind, name)));
                    if named.clone().next().is_some() {
                        let kept = without(named, texts(self.new.config.node(path), list.name.as_str()));
                        if !kept.is_empty() {
                            let reason = if list.name == prop::ROLE {
                                "an authrole must have a role, so remove the authrole or give it another role"
                            } else {
                                NEVER_REMOVED
                            };
                            self.warn(Hazard::Kept, path, Some(list.name.as_str()), kept, reason);
                        }
                    }
                }
            });
        }
    }
}

/// The values that the YAML took away and the server keeps, and those that it gave and the server does not get.
fn unapplied(
    change: &NodeChange,
    name: &str,
    is_list: bool,
    deployed: &Arc<Node>,
) -> (Vec<Name>, Vec<Name>) {
    let [had, has] = [&change.before, &change.after].map(|node| {
        node.as_ref()
            .map(|node| node.values(name))
            .unwrap_or_default()
    });
    let (removed, added) = (only_in(had, has), only_in(has, had));
    let on_server = listed_among(
        removed.iter().chain(&added).map(|it| &*it.text),
        deployed.values(name),
    );
    let is_there = |value: &&Name| on_server.contains(value.as_str());
    let is_cleared = !had.is_empty() && has.iter().all(|value| value.text.is_empty());
    let kept = match (is_list, is_cleared) {
        (true, _) => without(
            removed.iter().map(|it| &it.text).filter(is_there),
            [].iter(),
        ),
        // Whichever single value the server has was meant to go.
        (false, true) => without(texts(Some(deployed), name), [].iter()),
        (false, false) => Vec::new(),
    };
    (
        kept,
        without(
            added.iter().map(|it| &it.text).filter(|it| !is_there(it)),
            [].iter(),
        ),
    )
}

fn why_unapplied(
    change: &NodeChange,
    kind: NodeKind,
    name: &str,
    written: Option<&Property>,
) -> &'static str {
    let node = change.either().next();
    let is_owned = node.is_some_and(|node| is_server_owned(kind, node, name));
    let is_guessed = node.is_some_and(|node| node.is_partial())
        && written.is_none_or(|it| it.category.is_none());
    match (is_owned, is_guessed) {
        (false, true) => "what it becomes is up to a dependency that is not loaded",
        (false, false) => "a migration or the node's type has it so",
        (true, true) => BY_CUSTOM,
        (true, false) if written.is_some_and(|it| it.adds_new_values) => NEVER_REMOVED,
        (true, false) => "a system property is applied only where the server has none",
    }
}

/// What people set in the CMS and would miss, beyond the value that the YAML means to replace.
fn is_set_in_cms(kind: NodeKind, property: &str) -> bool {
    kind.has_system_list(property)
        || matches!(
            (kind, property),
            (NodeKind::Item(Kind::Userrole), prop::USERROLES) | (_, prop::PASSWORD)
        )
}
