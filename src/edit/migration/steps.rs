//! The steps that make an edit take on a server, and those of earlier migrations that it takes back.

use rustc_hash::FxHashSet;

use crate::diff::{Deletion, DeployWarning, Hazard};
use crate::edit::{Intent, NodeRef, Op, find};
use crate::hcm::{Name, NodePath};
use crate::model::{Kind, Model, NodeKind, prop};
use crate::server::{Server, Step, is_server_owned, survives_full};

/// An edit, as it ships and as it arrives.
pub struct Arrival<'a> {
    pub intents: &'a [Intent],
    pub before: &'a Model,
    pub after: &'a Model,
    pub server: &'a Server,
    /// The server after the edit, without a new migration.
    pub deployed: &'a Model,
    pub warnings: &'a [DeployWarning],
}

impl Arrival<'_> {
    /// For what was asked and the YAML cannot say, since it is only on the server.
    pub fn steps_beyond_yaml(&self) -> Vec<Step> {
        let warned: FxHashSet<_> = self.cures().collect();
        let mut steps: Vec<_> = self
            .intents
            .iter()
            .flat_map(|intent| self.unmet(intent))
            .collect();
        steps.retain(|step| !warned.contains(step));
        steps
    }

    /// For what the YAML says and a deployment ignores, or may.
    pub fn steps_for_yaml(&self) -> Vec<Step> {
        let deletions = Deletion::all_between(self.before, self.after);
        let mut steps: Vec<_> = deletions
            .iter()
            .flat_map(|deletion| self.mend(deletion))
            .collect();
        steps.extend(self.cures());
        steps.extend(
            self.intents
                .iter()
                .flat_map(|intent| self.uncertain(intent)),
        );
        steps
    }

    /// What was asked, and neither a deployment nor a step brings about.
    pub fn beyond_help(&self) -> Vec<String> {
        let note = |intent: &Intent| {
            let item = find(self.deployed, &intent.handle())
                .ok()
                .filter(|it| self.server.is_exported(&it.path()))?;
            let (path, node) = (item.path(), self.deployed.describe(&item.path()));
            match intent {
                Intent::Create { .. } if self.server.held.descendant(&path).is_some() => Some(
                    format!("The server has {node} already; it keeps its system values."),
                ),
                Intent::Amend {
                    property,
                    op: Op::Add(names),
                    ..
                } => {
                    let is_warned = self
                        .warnings
                        .iter()
                        .any(|it| it.hazard == Hazard::NotAdded && it.path == path);
                    let ships = |name: &&Name| {
                        self.after.config.node(&path).is_some_and(|it| {
                            it.values(property).iter().any(|it| it.text == **name)
                        })
                    };
                    let missing: Vec<_> = names
                        .iter()
                        .filter(|it| !item.lists(property, it))
                        .filter(ships)
                        .cloned()
                        .collect();
                    let (list, missing) = (prop::short(property), missing.join(", "));
                    (!is_warned && !missing.is_empty()).then(|| {
                        format!("Warning: on the server, {missing} was taken out of the {list} of {node}; only the CMS can add it again.")
                    })
                }
                _ => None,
            }
        };
        self.intents.iter().filter_map(note).collect()
    }

    fn cures(&self) -> impl Iterator<Item = Step> {
        self.warnings.iter().flat_map(DeployWarning::cure)
    }

    /// The server's lists follow a delete or rename, and a delete takes under `full` too.
    fn mend(&self, Deletion { kind, name, path }: &Deletion) -> Vec<Step> {
        let renamed_to = self.intents.iter().find_map(|intent| match intent {
            Intent::Rename {
                handle: NodeRef::Item(renamed, old),
                name: new,
            } if renamed == kind && old == name => Some(new),
            _ => None,
        });
        let delete =
            survives_full(&self.after.config, path).then(|| Step::Delete { path: path.clone() });
        let has_only_moved = self.after.item(*kind, name).is_some();
        delete
            .into_iter()
            .chain(
                Step::sweeps(*kind, name, renamed_to)
                    .into_iter()
                    .filter(|_| !has_only_moved),
            )
            .collect()
    }

    fn unmet(&self, intent: &Intent) -> Vec<Step> {
        let Ok(item) = find(self.deployed, &intent.handle()) else {
            return Vec::new();
        };
        let path = item.path();
        let is_warned = |hazard| {
            self.warnings
                .iter()
                .any(|it| it.hazard == hazard && path.is_within(&it.path))
        };
        match intent {
            Intent::Delete(_)
                if is_warned(Hazard::Survives) || self.after.config.node(&path).is_some() =>
            {
                Vec::new()
            }
            Intent::Delete(handle) => {
                let sweeps = match handle.kind() {
                    NodeKind::Item(kind) => [
                        Step::sweeps(kind, &item.name, None),
                        self.mentions(kind, &item.name),
                    ]
                    .concat(),
                    _ => Vec::new(),
                };
                [Step::Delete { path }].into_iter().chain(sweeps).collect()
            }
            Intent::Amend { property, op, .. } => {
                let remove = |value: &str| removal(&path, property, value);
                match op {
                    Op::Remove(names) => names
                        .iter()
                        .filter(|it| item.lists(property, it))
                        .map(|it| remove(it))
                        .collect(),
                    Op::Unset => item.names(property).map(remove).collect(),
                    Op::Set(content) if !content.is_list => {
                        let differs = |value: &&Name| item.node.text(property) != Some(value);
                        let set = |value: &Name| Step::Set {
                            path: path.clone(),
                            property: property.clone(),
                            value: value.clone(),
                        };
                        content.items.iter().filter(differs).map(set).collect()
                    }
                    _ => Vec::new(),
                }
            }
            _ => Vec::new(),
        }
    }

    /// One step for each list that is known to name an item, for a viewer who may not sweep them all.
    fn mentions(&self, kind: Kind, name: &str) -> Vec<Step> {
        let slots = self
            .deployed
            .reference_slots(kind)
            .filter(|(holder, _, it)| *holder != NodeKind::Other && *it != prop::ROLE);
        let naming = slots.filter(|(_, holder, property)| holder.lists(property, name));
        naming
            .map(|(_, holder, property)| removal(&holder.path(), property, name))
            .collect()
    }

    /// Where no export shows the node, the server may have a value that the YAML never had.
    fn uncertain(&self, intent: &Intent) -> Vec<Step> {
        let handle = intent.handle();
        let (Ok(old), Ok(new)) = (find(self.before, &handle), find(self.after, &handle)) else {
            return Vec::new();
        };
        let path = new.path();
        match intent {
            _ if self.server.is_exported(&path) => Vec::new(),
            Intent::Amend {
                property,
                op: Op::Remove(names),
                ..
            } => names
                .iter()
                .filter(|it| !old.lists(property, it))
                .map(|it| removal(&path, property, it))
                .collect(),
            Intent::SetPassword { .. }
                if is_server_owned(handle.kind(), &new.node, prop::PASSWORD) =>
            {
                let hash = new
                    .node
                    .text(prop::PASSWORD)
                    .filter(|hash| old.node.text(prop::PASSWORD) != Some(hash));
                let set = |hash: &str| Step::Set {
                    path,
                    property: prop::PASSWORD.into(),
                    value: hash.into(),
                };
                hash.map(set).into_iter().collect()
            }
            _ => Vec::new(),
        }
    }
}

fn removal(path: &NodePath, property: &str, value: &str) -> Step {
    Step::Remove {
        path: path.clone(),
        property: property.into(),
        value: value.into(),
    }
}

/// Whether an edit gives back what a step takes. `server` knows the nodes that the YAML does not.
pub fn is_taken_back(
    step: &Step,
    intents: &[Intent],
    [before, after]: [&Model; 2],
    server: &Model,
) -> bool {
    let is_about = |handle: &NodeRef, path: &NodePath| {
        find(server, handle).is_ok_and(|item| item.path() == *path)
    };
    let is_undone = match step {
        Step::Replace {
            property, value, ..
        } => Kind::named_by(property)
            .is_some_and(|it| after.item(it, value).is_some() && before.item(it, value).is_none()),
        Step::Set {
            path,
            property,
            value,
        } => intents.iter().any(|intent| {
            matches!(intent, Intent::Amend { handle, property: other, op: Op::Set(content) }
                if other == property && !content.items.contains(value) && is_about(handle, path))
        }),
        Step::Remove { .. } | Step::Delete { .. } => false,
    };
    is_undone || (step.contradicts(after) && !step.contradicts(before))
}
