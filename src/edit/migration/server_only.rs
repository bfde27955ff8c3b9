//! Takes out of a request what only a migration can do, because it is about something that only the server has.

use rustc_hash::FxHashSet;

use crate::check::KnownNames;
use crate::edit::{
    Intent, NodeRef, PlanContext, PropertyEdit, Request, Result, cannot_plan, find_item,
};
use crate::hcm::{ConfigNode, Name, ServerOrigin};
use crate::model::{Item, ItemKind, Model, NodeKind, Snapshot, prop};

/// A request as far as it concerns the YAML.
pub struct RequestForYaml {
    pub request: Request,
    /// The names that count as existing, with those in the request that the server has.
    pub known: KnownNames,
    /// How many members the renamed groups have on the server alone.
    pub members_to_carry: usize,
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
        };
        part.request.intents.clear();
        for intent in &request.intents {
            if matches!(intent, Intent::Create { .. }) {
                part.request.intents.push(intent.clone());
                continue;
            }
            let node = intent.node();
            let in_yaml =
                find_item(&yaml.all, &node).or_else(|_| find_item(yaml.production(), &node));
            match (find_item(server, &node), in_yaml) {
                (Ok(on_server), Ok(in_yaml)) => {
                    part.add_for_shared_item(intent, on_server, in_yaml)
                }
                (Ok(on_server), Err(_)) => {
                    let intents = for_server_only_item(intent, on_server, yaml, context)?;
                    part.request.intents.extend(intents);
                }
                // The server's error is the better one, since it can suggest a name that only the server has.
                (Err(not_on_server), Err(_))
                    if request.intents.len() == 1 && node.kind() != NodeKind::Other =>
                {
                    return cannot_plan(not_on_server);
                }
                (Err(_), _) => part.request.intents.push(intent.clone()),
            }
        }
        for (kind, name) in part.request.intents.iter().flat_map(names_written_by) {
            if server.item(kind, name).is_some() {
                part.known.insert(kind, name);
            }
        }
        Ok(part)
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
                for name in in_yaml.names(property) {
                    only_on_server.remove(name);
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

/// The YAML's part of an intent about an item that only the server has. It fails if no step can do the rest.
fn for_server_only_item(
    intent: &Intent,
    on_server: &Item,
    yaml: &Snapshot,
    context: &PlanContext<'_>,
) -> Result<Vec<Intent>> {
    match intent {
        Intent::Delete(NodeRef::Item(kind, _)) => Ok(remove_references(
            &yaml.all,
            *kind,
            &on_server.name,
            context,
        )),
        Intent::Delete(_)
        | Intent::Amend {
            change: PropertyEdit::Remove(_) | PropertyEdit::Unset,
            ..
        } => Ok(Vec::new()),
        Intent::Amend {
            change: PropertyEdit::Set(content),
            ..
        } if !content.is_list => Ok(Vec::new()),
        Intent::Create { .. }
        | Intent::Amend { .. }
        | Intent::SetPassword { .. }
        | Intent::Rename { .. }
        | Intent::Clone { .. }
        | Intent::CopyForTeam { .. } => cannot_plan(format!(
            "{} {} exists only on the server. From here it can be deleted, lose what it holds, or have a single value \
             such as `active` set; for anything else use the CMS, or first create it in the YAML with nothing but its name",
            intent.node().kind().name(),
            on_server.name
        )),
    }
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
