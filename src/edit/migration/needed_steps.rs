//! Works out the steps that make an edit take effect on a server.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diff::{DeletedItem, DeployEffect, DeployWarning};
use crate::edit::{Intent, NewValue, NodeRef, PropertyEdit, look_up};
use crate::hcm::Name;
use crate::model::{Item, ItemKind, Model, NodeKind, prop};
use crate::server::{MigrationStep, Server, is_server_owned, survives_full_bootstrap};

/// An edit: the YAML that ships before and after it, and what a server makes of it.
pub struct DeployedEdit<'a> {
    pub intents: &'a [Intent],
    pub before: &'a Model,
    pub after: &'a Model,
    pub server: &'a Server,
    /// The server after the edit, without a new migration.
    pub deployed: &'a Model,
    pub warnings: &'a [DeployWarning],
}

impl DeployedEdit<'_> {
    /// The steps for what was asked and the YAML cannot say, because it is only on the server.
    pub fn steps_beyond_yaml(&self) -> Vec<MigrationStep> {
        let mut steps = Vec::new();
        for intent in self.intents {
            let Some(on_server) = look_up(self.deployed, &intent.node()) else {
                continue;
            };
            match intent {
                Intent::Delete(node) => steps.extend(self.delete_on_server(node.kind(), on_server)),
                Intent::Amend {
                    property,
                    change: op,
                    ..
                } => {
                    steps.extend(amend_on_server(on_server, property, op));
                }
                Intent::Create { .. }
                | Intent::SetPassword { .. }
                | Intent::Rename { .. }
                | Intent::Clone { .. }
                | Intent::CopyForTeam { .. } => {}
            }
        }
        let for_yaml: FxHashSet<_> = self.steps_for_warnings().collect();
        steps.retain(|step| !for_yaml.contains(step));
        steps
    }

    /// The steps for what the YAML says and a deployment ignores, or may ignore.
    pub fn steps_for_yaml(&self) -> Vec<MigrationStep> {
        let mut new_names = FxHashMap::default();
        for intent in self.intents {
            if let Intent::Rename {
                node: NodeRef::Item(kind, old_name),
                name,
            } = intent
            {
                new_names.insert((*kind, old_name), name);
            }
        }
        let mut steps = Vec::new();
        for DeletedItem { kind, name, path } in &DeletedItem::all_between(self.before, self.after) {
            if survives_full_bootstrap(&self.after.config, path) {
                steps.push(MigrationStep::Delete { path: path.clone() });
            }
            let has_only_moved = self.after.item(*kind, name).is_some();
            if !has_only_moved {
                let new_name = new_names.get(&(*kind, name)).copied();
                steps.extend(MigrationStep::sweeps(*kind, name, new_name));
            }
        }
        steps.extend(self.steps_for_warnings());
        for intent in self.intents {
            steps.extend(self.steps_for_unknown_values(intent));
        }
        steps
    }

    /// The steps that deactivate or reactivate users whose `active` is a system property.
    ///
    /// No deployment changes such a flag, so without its step the edit would do nothing on a server.
    pub fn steps_for_active_flags(&self) -> Vec<MigrationStep> {
        let mut steps = Vec::new();
        for intent in self.intents {
            if let Intent::Amend {
                node: handle,
                property,
                change: PropertyEdit::Set(content),
            } = intent
                && property == prop::ACTIVE
            {
                steps.extend(self.set_active_flag(handle, content));
            }
        }
        // A user can also be created inactive under the name of an account that the server has.
        for warning in self.warnings {
            if warning.effect == DeployEffect::NotSet
                && warning.property.as_deref() == Some(prop::ACTIVE)
                && warning.values == ["false"]
            {
                steps.extend(warning.fixing_steps());
            }
        }
        steps
    }

    /// The sweeps that take leavers out of the groups and authroles that no export shows.
    pub fn sweeps_for_leavers(&self, leavers: &[Name]) -> Vec<MigrationStep> {
        let is_unknown = |sweep: &MigrationStep| {
            let kind = sweep.node_kind(self.deployed).owner();
            kind.is_some_and(|kind| !self.server.is_exported(&kind.folder()))
        };
        let mut sweeps = Vec::new();
        for name in leavers {
            if self.deployed.users.named(name).is_some() {
                sweeps.extend(MigrationStep::sweeps(ItemKind::User, name, None));
            }
        }
        sweeps.retain(is_unknown);
        sweeps
    }

    /// Notes on what was asked, and neither a deployment nor a step can bring about.
    pub fn notes_on_what_cannot_arrive(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for intent in self.intents {
            let Some(on_server) = look_up(self.deployed, &intent.node()) else {
                continue;
            };
            let path = on_server.path();
            if !self.server.is_exported(&path) {
                continue;
            }
            match intent {
                Intent::Create { .. } if self.server.root.descendant(&path).is_some() => {
                    let node = self.deployed.describe(&path);
                    notes.push(format!(
                        "The server has {node} already. What was set there, such as a password or members, stays."
                    ));
                }
                Intent::Amend {
                    property,
                    change: PropertyEdit::Add(names),
                    ..
                } => notes.extend(self.note_on_addition(on_server, property, names)),
                Intent::Create { .. }
                | Intent::Amend { .. }
                | Intent::SetPassword { .. }
                | Intent::Delete(_)
                | Intent::Rename { .. }
                | Intent::Clone { .. }
                | Intent::CopyForTeam { .. } => {}
            }
        }
        notes
    }

    fn steps_for_warnings(&self) -> impl Iterator<Item = MigrationStep> {
        self.warnings.iter().flat_map(DeployWarning::fixing_steps)
    }

    fn set_active_flag(&self, user: &NodeRef, flag: &NewValue) -> Option<MigrationStep> {
        let in_yaml = look_up(self.after, user)?;
        if !is_server_owned(user.kind(), &in_yaml.node, prop::ACTIVE) {
            return None;
        }
        let (path, wanted) = (in_yaml.path(), flag.items.first()?);
        let is_as_wanted = |model: &Model| {
            let node = model.config.node(&path);
            node.and_then(|node| node.text(prop::ACTIVE)) == Some(wanted)
        };
        // Without an export, nothing tells whether the flag was changed in the CMS.
        let is_known_on_server =
            self.server.is_exported(&path) || self.server.root.descendant(&path).is_none();
        if is_as_wanted(self.before) && is_known_on_server && is_as_wanted(self.deployed) {
            return None;
        }
        Some(MigrationStep::set(&path, prop::ACTIVE, wanted))
    }

    /// A deployment adds to a system list only the values that its baseline lacks.
    fn note_on_addition(&self, on_server: &Item, property: &str, names: &[Name]) -> Option<String> {
        let path = on_server.path();
        let listed_on_server: FxHashSet<_> = on_server.names(property).collect();
        let in_yaml = self.after.config.node(&path)?.values(property);
        let in_yaml: FxHashSet<_> = in_yaml.iter().map(|value| &value.text).collect();
        let missing: Vec<_> = names
            .iter()
            .filter(|name| in_yaml.contains(name) && !listed_on_server.contains(name.as_str()))
            .map(Name::as_str)
            .collect();
        let is_warning_of_it = |warning: &DeployWarning| {
            warning.effect == DeployEffect::NotAdded && warning.path == path
        };
        if missing.is_empty() || self.warnings.iter().any(is_warning_of_it) {
            return None;
        }
        Some(format!(
            "Warning: on the server, {} was removed from the {} of {}, and a release will not undo that. Add it \
             again in the CMS.",
            missing.join(", "),
            prop::short(property),
            self.deployed.describe(&path)
        ))
    }

    fn delete_on_server(&self, kind: NodeKind, on_server: &Item) -> Vec<MigrationStep> {
        let path = on_server.path();
        let is_deleted_in_yaml = self.warnings.iter().any(|warning| {
            warning.effect == DeployEffect::Survives && path.is_within(&warning.path)
        });
        if is_deleted_in_yaml || self.after.config.node(&path).is_some() {
            return Vec::new();
        }
        let mut steps = vec![MigrationStep::Delete { path }];
        if let NodeKind::Item(kind) = kind {
            steps.extend(MigrationStep::sweeps(kind, &on_server.name, None));
            steps.extend(self.remove_from_known_lists(kind, &on_server.name));
        }
        steps
    }

    /// One step for each list that is known to name an item, for a viewer who may not sweep them all.
    fn remove_from_known_lists(&self, kind: ItemKind, name: &str) -> Vec<MigrationStep> {
        let mut steps = Vec::new();
        for (holder_kind, holder, property) in self.deployed.properties_naming(kind) {
            let can_be_removed = holder_kind != NodeKind::Other && property != prop::ROLE;
            if can_be_removed && holder.lists(property, name) {
                steps.push(MigrationStep::remove(&holder.path(), property, name));
            }
        }
        steps
    }

    /// Where no export shows the node, the server may have a value that the YAML never had.
    fn steps_for_unknown_values(&self, intent: &Intent) -> Vec<MigrationStep> {
        let node = intent.node();
        let (Some(old), Some(new)) = (look_up(self.before, &node), look_up(self.after, &node))
        else {
            return Vec::new();
        };
        let path = new.path();
        if self.server.is_exported(&path) {
            return Vec::new();
        }
        match intent {
            Intent::Amend {
                property,
                change: PropertyEdit::Remove(names),
                ..
            } => {
                let was_listed: FxHashSet<_> = old.names(property).collect();
                names
                    .iter()
                    .filter(|name| !was_listed.contains(name.as_str()))
                    .map(|name| MigrationStep::remove(&path, property, name))
                    .collect()
            }
            Intent::SetPassword { .. }
                if is_server_owned(node.kind(), &new.node, prop::PASSWORD) =>
            {
                match new.node.text(prop::PASSWORD) {
                    Some(hash) if old.node.text(prop::PASSWORD) != Some(hash) => {
                        vec![MigrationStep::set(&path, prop::PASSWORD, hash)]
                    }
                    _ => Vec::new(),
                }
            }
            Intent::Create { .. }
            | Intent::Amend { .. }
            | Intent::SetPassword { .. }
            | Intent::Delete(_)
            | Intent::Rename { .. }
            | Intent::Clone { .. }
            | Intent::CopyForTeam { .. } => Vec::new(),
        }
    }
}

/// No step can add to a list, so only removals and single values have steps.
fn amend_on_server(on_server: &Item, property: &str, op: &PropertyEdit) -> Vec<MigrationStep> {
    let path = on_server.path();
    let remove = |value: &str| MigrationStep::remove(&path, property, value);
    match op {
        PropertyEdit::Remove(names) => {
            let listed: FxHashSet<_> = on_server.names(property).collect();
            let names = names.iter().map(Name::as_str);
            names
                .filter(|name| listed.contains(name))
                .map(remove)
                .collect()
        }
        PropertyEdit::Unset => on_server.names(property).map(remove).collect(),
        PropertyEdit::Set(content) if !content.is_list => match content.items.first() {
            Some(value) if on_server.node.text(property) != Some(value) => {
                vec![MigrationStep::set(&path, property, value)]
            }
            _ => Vec::new(),
        },
        PropertyEdit::Add(_)
        | PropertyEdit::AddBeside { .. }
        | PropertyEdit::Replace { .. }
        | PropertyEdit::RemoveRepeats
        | PropertyEdit::Set(_)
        | PropertyEdit::Withdraw(_)
        | PropertyEdit::DeclareConfig
        | PropertyEdit::DeclareSystem => Vec::new(),
    }
}
