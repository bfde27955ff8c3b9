//! Takes out of a request what only a migration can do, because it is about something that only the server has.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::other_ways::why_no_release_can;
use crate::check::KnownNames;
use crate::edit::grants::GrantIndex;
use crate::edit::resolve::written_values;
use crate::edit::{
    Intent, NewValue, NewValues, NodeRef, Plan, PlanContext, PropertyEdit, Request, Result,
    cannot_plan, find_item, look_up,
};
use crate::hcm::{ConfigNode, Name, ServerOrigin};
use crate::model::{Item, ItemKind, Model, NodeKind, Snapshot, names, prop};

/// A request as far as it concerns the YAML.
pub struct RequestForYaml {
    request: Request,
    /// The names that count as existing, with those in the request that the server has.
    known: KnownNames,
    /// How many members the renamed groups have on the server alone.
    members_to_carry: usize,
    /// The groups that only the server has, and that the YAML must declare in order to add members.
    groups_to_declare: BTreeMap<Name, NewValues>,
    notes: Vec<String>,
}

impl RequestForYaml {
    /// `server` is the server once the checkout is deployed.
    pub fn of(
        request: &Request,
        yaml: &Snapshot,
        server: &Model,
        context: &PlanContext<'_>,
    ) -> Result<Self> {
        let mut part = Self {
            request: request.clone(),
            known: context.known.clone(),
            members_to_carry: 0,
            groups_to_declare: BTreeMap::new(),
            notes: Vec::new(),
        };
        part.request.intents.clear();
        for intent in &request.intents {
            if matches!(intent, Intent::Create { .. }) {
                part.request.intents.push(intent.clone());
                continue;
            }
            let node = intent.node();
            let in_yaml = look_up(&yaml.all, &node).or_else(|| look_up(yaml.production(), &node));
            match (look_up(server, &node), in_yaml) {
                (Some(on_server), Some(in_yaml)) => {
                    part.add_for_shared_item(intent, on_server, in_yaml);
                    part.notes
                        .extend(note_on_clone(intent, yaml, server, context));
                }
                (Some(on_server), None) => {
                    part.add_for_server_only_item(intent, on_server, yaml, server, context)?;
                }
                (None, None) if request.intents.len() == 1 && node.kind() != NodeKind::Other => {
                    // The server's error is the better one, since it can suggest a name that only the server has.
                    find_item(server, &node).or_else(cannot_plan)?;
                }
                (None, _) => part.request.intents.push(intent.clone()),
            }
        }
        part.declare_groups();
        for (kind, name) in part.request.intents.iter().flat_map(names_written_by) {
            if server.item(kind, name).is_some() {
                part.known.insert(kind, name);
            }
        }
        Ok(part)
    }

    pub fn plan(mut self, yaml: &Arc<Snapshot>, context: &PlanContext<'_>) -> Result<Plan> {
        let context = PlanContext {
            known: &self.known,
            ..*context
        };
        let mut plan = Plan::new(yaml, &self.request, &context)?;
        plan.members_to_carry = self.members_to_carry;
        plan.notes.append(&mut self.notes);
        Ok(plan)
    }

    /// Adds the YAML's part of an intent about an item that only the server has. It fails if no step can do the rest.
    fn add_for_server_only_item(
        &mut self,
        intent: &Intent,
        on_server: &Item,
        yaml: &Snapshot,
        server: &Model,
        context: &PlanContext<'_>,
    ) -> Result<()> {
        match intent {
            Intent::Delete(NodeRef::Item(kind, _)) => {
                let removals = remove_references(&yaml.all, *kind, &on_server.name, context);
                self.request.intents.extend(removals);
            }
            Intent::Delete(_)
            | Intent::Amend {
                change: PropertyEdit::Remove(_) | PropertyEdit::Unset,
                ..
            } => {}
            Intent::Amend {
                change: PropertyEdit::Set(content),
                ..
            } if !content.is_list => {}
            Intent::Amend {
                node: NodeRef::Item(ItemKind::Group, name),
                property,
                change: PropertyEdit::Add(_),
            } if property == prop::MEMBERS && can_declare_group(on_server, &yaml.all) => {
                // A full bootstrap wipes a description that the YAML does not declare.
                let description = NewValue::text(on_server.description().unwrap_or_default());
                let values = vec![(prop::DESCRIPTION, description)];
                self.groups_to_declare.insert(name.clone(), values);
                self.request.intents.push(intent.clone());
            }
            Intent::Create { .. }
            | Intent::Amend { .. }
            | Intent::SetPassword { .. }
            | Intent::Rename { .. }
            | Intent::Clone { .. }
            | Intent::CopyForTeam { .. } => {
                return cannot_plan(why_no_release_can(
                    intent, on_server, &yaml.all, server, context,
                ));
            }
        }
        Ok(())
    }

    /// No step can add to a list, but a release adds to the members of a group that the YAML declares.
    fn declare_groups(&mut self) {
        let mut creations = Vec::new();
        for (name, values) in std::mem::take(&mut self.groups_to_declare) {
            creations.push(Intent::create(
                NodeRef::item(ItemKind::Group, &name),
                values,
            ));
            self.notes.push(format!(
                "The group {name} keeps its other members and its userroles. It exists only on the server, so the \
                 YAML now names it too, which lets a release add members."
            ));
        }
        self.request.intents.splice(..0, creations);
    }

    /// Adds the YAML's part of an intent about an item that both the YAML and the server have.
    fn add_for_shared_item(&mut self, intent: &Intent, on_server: &Item, in_yaml: &Item) {
        let intents = &mut self.request.intents;
        match intent {
            Intent::Amend {
                node,
                property,
                change: PropertyEdit::Remove(names),
            } => {
                let mut only_on_server: FxHashSet<_> = on_server.names(property).collect();
                for name in written_values(in_yaml, property) {
                    only_on_server.remove(name.as_str());
                }
                let mut names = names.clone();
                names.retain(|name| !only_on_server.contains(name.as_str()));
                if !names.is_empty() {
                    intents.push(Intent::amend(
                        node.clone(),
                        property,
                        PropertyEdit::Remove(names),
                    ));
                }
            }
            Intent::Rename {
                node: group @ NodeRef::Item(ItemKind::Group, _),
                name,
            } => {
                intents.push(intent.clone());
                let members = members_added_on_server(&on_server.node, &in_yaml.node);
                self.members_to_carry += members.len();
                if self.request.carry_members && !members.is_empty() {
                    let renamed = group.renamed(name);
                    intents.push(Intent::amend(
                        renamed,
                        prop::MEMBERS,
                        PropertyEdit::Add(members),
                    ));
                }
            }
            Intent::Create { .. }
            | Intent::Amend { .. }
            | Intent::SetPassword { .. }
            | Intent::Delete(_)
            | Intent::Rename { .. }
            | Intent::Clone { .. }
            | Intent::CopyForTeam { .. } => intents.push(intent.clone()),
        }
    }
}

/// A member that the YAML dropped is left out, though the server still has them too.
fn members_added_on_server(on_server: &ConfigNode, in_yaml: &ConfigNode) -> Vec<Name> {
    let in_yaml: FxHashSet<_> = in_yaml.values(prop::MEMBERS).texts().collect();
    let mut members = Vec::new();
    for member in on_server.values(prop::MEMBERS) {
        let is_dropped = ServerOrigin::of(member.origin.source) == Some(ServerOrigin::Dropped);
        if !is_dropped && !in_yaml.contains(member.text.as_str()) {
            members.push(member.text.clone());
        }
    }
    members
}

/// Whether a new group of this name in the YAML would be the very group that the server has.
pub fn can_declare_group(on_server: &Item, yaml: &Model) -> bool {
    let dirlevels = yaml.dirlevels(ItemKind::Group, on_server.provider());
    on_server.provider() == "internal"
        && !on_server.is_external()
        && !on_server.is_system()
        && on_server.path() == names::path_of(ItemKind::Group, &on_server.name, dirlevels)
}

/// A clone copies the YAML, so it lacks what the original was given on the server.
fn note_on_clone(
    intent: &Intent,
    yaml: &Snapshot,
    server: &Model,
    context: &PlanContext<'_>,
) -> Option<String> {
    let Intent::Clone {
        node: NodeRef::Item(ItemKind::User, original),
        ..
    } = intent
    else {
        return None;
    };
    let in_yaml = GrantIndex::of(&yaml.all).grants_of(original);
    let on_server = GrantIndex::of(server).grants_of(original);
    let missing = on_server.difference(&in_yaml);
    let missing = missing.map(|grant| grant.in_words(context)).join(", ");
    (!missing.is_empty()).then(|| {
        format!(
            "Not copied, because {original} has this only on the server: {missing}. To copy that too, create the \
             user like {original} instead, with `user create --like` (N in the console)."
        )
    })
}

/// The intents that make the YAML stop naming an item, wherever the viewer may change that.
fn remove_references(
    yaml: &Model,
    kind: ItemKind,
    name: &Name,
    context: &PlanContext<'_>,
) -> Vec<Intent> {
    let mut intents = Vec::new();
    for (holder_kind, holder, property) in yaml.properties_naming(kind) {
        let can_be_removed = holder_kind != NodeKind::Other && property != prop::ROLE;
        if can_be_removed
            && holder.lists(property, name)
            && (context.why_protected)(holder_kind, holder, property).is_none()
        {
            let holder = NodeRef::Node(holder.path());
            intents.push(Intent::amend(
                holder,
                property,
                PropertyEdit::Remove(vec![name.clone()]),
            ));
        }
    }
    intents
}

/// The items that an intent writes into a property.
fn names_written_by(intent: &Intent) -> Vec<(ItemKind, &Name)> {
    let lists: Vec<(&str, &[Name])> = match intent {
        Intent::Create { values, .. } => values
            .iter()
            .map(|(property, content)| (*property, content.items.as_slice()))
            .collect(),
        Intent::Amend {
            property,
            change: PropertyEdit::Add(names),
            ..
        } => vec![(property, names)],
        Intent::Amend {
            property,
            change: PropertyEdit::Set(content),
            ..
        } => vec![(property, &content.items)],
        Intent::Amend { .. }
        | Intent::SetPassword { .. }
        | Intent::Delete(_)
        | Intent::Rename { .. }
        | Intent::Clone { .. }
        | Intent::CopyForTeam { .. } => Vec::new(),
    };
    let mut written = Vec::new();
    for (property, names) in lists {
        if let Some(kind) = ItemKind::named_by(property) {
            written.extend(names.iter().map(|name| (kind, name)));
        }
    }
    written
}
