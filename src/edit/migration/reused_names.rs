//! Keeps a new item from inheriting what a server holds for an earlier item of the same name.
//!
//! brXM refers to users, groups, userroles and roles by name, and a deployment never takes a name out of a system
//! list. If one release deletes an item and creates another of that name, the server even keeps the old node.

use std::collections::{BTreeMap, BTreeSet};

use crate::diff::{DeletedItem, StepChanges};
use crate::edit::{Intent, NodeRef};
use crate::hcm::{ConfigNode, Name, NodePath, node_changes, values_missing_from};
use crate::model::{ItemKind, Model, NodeKind, prop};
use crate::server::{MigrationStep, Release, Server, Updater};

type ItemName = (ItemKind, Name);

/// The names that an edit brings into the YAML.
#[derive(Default)]
pub struct NewNames {
    of_new_items: BTreeSet<ItemName>,
    /// An item that is renamed to a name that it had before is still the same item.
    given_back: BTreeSet<ItemName>,
}

impl NewNames {
    pub fn is_of_new_item(&self, kind: ItemKind, name: &Name) -> bool {
        self.of_new_items.contains(&(kind, name.clone()))
    }

    pub fn is_given_back(&self, kind: ItemKind, name: &Name) -> bool {
        self.given_back.contains(&(kind, name.clone()))
    }
}

pub fn new_names(before: &Release, after: &Model, intents: &[Intent]) -> NewNames {
    let mut names = NewNames::default();
    // Seen backwards, a new item is a deleted one.
    for DeletedItem { kind, name, .. } in DeletedItem::all_between(after, &before.model) {
        if kind == ItemKind::Domain || before.model.item(kind, &name).is_some() {
            continue;
        }
        let is_given_back = renamed_from(intents, kind, &name)
            .is_some_and(|current| former_names(before, kind, current).contains(&&name));
        if is_given_back {
            names.given_back.insert((kind, name));
        } else {
            names.of_new_items.insert((kind, name));
        }
    }
    names
}

fn renamed_from<'i>(intents: &'i [Intent], kind: ItemKind, new_name: &Name) -> Option<&'i Name> {
    intents.iter().find_map(|intent| match intent {
        Intent::Rename {
            node: NodeRef::Item(renamed_kind, old_name),
            name,
        } if *renamed_kind == kind && name == new_name => Some(old_name),
        _ => None,
    })
}

/// The names that an item had before, as far as the migrations of its renames tell.
fn former_names<'r>(release: &'r Release, kind: ItemKind, mut name: &'r Name) -> Vec<&'r Name> {
    let mut former = Vec::new();
    for step in release.updaters.iter().flat_map(Updater::known_steps).rev() {
        let MigrationStep::Replace {
            property,
            value,
            by,
            ..
        } = step
        else {
            continue;
        };
        if ItemKind::named_by(property) != Some(kind) {
            continue;
        }
        if by.as_ref() == Some(name) {
            name = value;
            former.push(value);
        } else if value == name && by.is_none() {
            // Whatever had the name before this step was deleted, so it was another item.
            break;
        }
    }
    former
}

/// What the items of an edit would inherit on a server.
#[derive(Default)]
pub struct LeftoversOnServer {
    /// A migration that the server has yet to run was to remove these values, so they must still go.
    pub required_steps: Vec<MigrationStep>,
    /// The deployed release left these values behind, and nobody has asked for a migration.
    pub optional_steps: Vec<MigrationStep>,
    pub warnings: Vec<String>,
}

/// An edit, and the server that it is deployed to.
pub struct NameReuse<'a> {
    pub intents: &'a [Intent],
    pub before: &'a Release,
    pub after: &'a Model,
    pub step_changes: &'a StepChanges,
    pub server: &'a Server,
    /// The server after the edit, without a new migration.
    pub deployed: &'a Model,
}

impl NameReuse<'_> {
    pub fn inheritance(&self) -> LeftoversOnServer {
        let new_names = new_names(self.before, self.after, self.intents);
        let no_longer_removed = removed_by(&self.step_changes.dropped);
        let was_to_be_removed = removed_by(&self.step_changes.withdrawn);
        let mut names = new_names.of_new_items;
        for (kind, name) in no_longer_removed.difference(&new_names.given_back) {
            if self.after.item(*kind, name).is_some() {
                names.insert((*kind, name.clone()));
            }
        }
        names.retain(|(kind, name)| !self.is_as_deployed_again(*kind, name));

        let mut mentions = self.mentions_beyond_yaml(&names);
        let mut inheritance = LeftoversOnServer::default();
        for item_name in &names {
            let (kind, name) = (item_name.0, &item_name.1);
            let mut steps = mentions.remove(item_name).unwrap_or_default();
            let is_deployed = self.server.baseline.model.item(kind, name).is_some();
            if is_deployed || no_longer_removed.contains(item_name) {
                let is_new = self.before.model.item(kind, name).is_none();
                inheritance.warnings.push(if is_new {
                    reuse_warning(kind, name)
                } else {
                    warning_of_cancelled_sweep(kind, name)
                });
                steps.extend(self.own_values_beyond_yaml(kind, name));
            } else if !steps.is_empty() && !self.is_on_server(kind, name) {
                inheritance.warnings.push(format!(
                    "Warning: the server still lists the name {name}, although it has no such {kind}. The new \
                     {kind} inherits the access that goes with that name."
                ));
            }
            if was_to_be_removed.contains(item_name) {
                inheritance.required_steps.extend(steps);
            } else if is_deployed {
                inheritance.optional_steps.extend(steps);
            }
        }
        inheritance
    }

    /// Whether the edit undoes a rename that was made without a migration.
    fn is_as_deployed_again(&self, kind: ItemKind, name: &Name) -> bool {
        let baseline = &self.server.baseline.model;
        let (Some(old), Some(new)) = (baseline.item(kind, name), self.after.item(kind, name))
        else {
            return false;
        };
        renamed_from(self.intents, kind, name)
            .is_some_and(|current| baseline.item(kind, current).is_none())
            && self.step_changes.dropped.is_empty()
            && node_changes(&new.path(), Some(&old.node), Some(&new.node)).is_empty()
    }

    fn is_on_server(&self, kind: ItemKind, name: &Name) -> bool {
        let item = self.deployed.item(kind, name);
        item.is_some_and(|item| self.server.root.descendant(&item.path()).is_some())
    }

    /// For each name, the steps that take it out of the lists that have it on the server and not in the YAML.
    fn mentions_beyond_yaml(
        &self,
        names: &BTreeSet<ItemName>,
    ) -> BTreeMap<ItemName, Vec<MigrationStep>> {
        let mut mentions = BTreeMap::<_, Vec<_>>::new();
        let kinds: BTreeSet<_> = names.iter().map(|(kind, _)| *kind).collect();
        for kind in kinds {
            for (holder_kind, holder, property) in self.deployed.properties_naming(kind) {
                if holder_kind == NodeKind::Other {
                    continue;
                }
                let path = holder.path();
                for name in self.values_beyond_yaml(&path, &holder.node, property) {
                    let item_name = (kind, name.clone());
                    if names.contains(&item_name) {
                        let step = MigrationStep::remove(&path, property, name);
                        mentions.entry(item_name).or_default().push(step);
                    }
                }
            }
        }
        mentions
    }

    /// The steps that take from the item's own node what the server has kept of the earlier item.
    fn own_values_beyond_yaml(&self, kind: ItemKind, name: &Name) -> Vec<MigrationStep> {
        let Some(item) = self.deployed.item(kind, name) else {
            return Vec::new();
        };
        let path = item.path();
        let mut steps = Vec::new();
        for property in [
            prop::MEMBERS,
            prop::USERROLES,
            prop::ROLES,
            prop::PRIVILEGES,
        ] {
            for value in self.values_beyond_yaml(&path, &item.node, property) {
                steps.push(MigrationStep::remove(&path, property, value));
            }
        }
        steps
    }

    fn values_beyond_yaml<'n>(
        &self,
        path: &NodePath,
        on_server: &'n ConfigNode,
        property: &str,
    ) -> Vec<&'n Name> {
        let in_yaml = self.after.config.node(path);
        let in_yaml = in_yaml.map(|node| node.values(property));
        let values = values_missing_from(on_server.values(property), in_yaml.unwrap_or_default());
        values.into_iter().map(|value| &value.text).collect()
    }
}

fn removed_by(steps: &[MigrationStep]) -> BTreeSet<ItemName> {
    steps
        .iter()
        .filter_map(MigrationStep::removed_item)
        .collect()
}

/// The item may be a leaver who comes back, or a new item that got an old name in an earlier edit.
fn warning_of_cancelled_sweep(kind: ItemKind, name: &Name) -> String {
    format!(
        "Warning: this cancels a migration's step that removes the {kind} {name} from every list on the server. If \
         that step is not released yet, the {kind} can inherit access that was given in the CMS and is not known here."
    )
}

fn reuse_warning(kind: ItemKind, name: &Name) -> String {
    let examples = match kind {
        ItemKind::User => "the password, groups and userroles",
        ItemKind::Group => "the members and userroles",
        ItemKind::Userrole => "the users and groups that have it",
        ItemKind::Role | ItemKind::Domain => "the authroles that give it",
    };
    format!(
        "Warning: an earlier {kind} had the name {name}. On a server that still has that {kind}, the new one can \
         inherit what was set there, such as {examples}. To be safe, choose another name, or release the removal \
         first."
    )
}
