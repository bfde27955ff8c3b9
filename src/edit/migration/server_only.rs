//! Parts a request into what the YAML can do, and what only a migration can.

use crate::check::Known;
use crate::edit::{Context, Intent, NodeRef, Op, Request, Result, find, impossible};
use crate::hcm::{Name, Node, Unwritten, Value};
use crate::model::Snapshot;
use crate::model::{Item, Kind, Model, NodeKind, prop};

/// A request as far as it concerns the YAML, with the names in it that the server has.
pub struct YamlPart {
    pub request: Request,
    pub known: Known,
    pub members_to_carry: usize,
}

impl YamlPart {
    /// `server` is the server once the checkout is deployed.
    pub fn of(
        request: &Request,
        yaml: &Snapshot,
        server: &Model,
        context: &Context<'_>,
    ) -> Result<Self> {
        let (mut intents, mut members_to_carry) = (Vec::new(), 0);
        for intent in &request.intents {
            let handle = intent.handle();
            let in_yaml = find(&yaml.all, &handle).or_else(|_| find(yaml.production(), &handle));
            match (find(server, &handle), in_yaml) {
                _ if matches!(intent, Intent::Create { .. }) => intents.push(intent.clone()),
                (Ok(held), Ok(written)) => {
                    intents.extend(for_both(intent, held, written));
                    if let Intent::Rename {
                        handle: NodeRef::Item(Kind::Group, _),
                        name,
                    } = intent
                    {
                        let members = members_only_on_server(&held.node, &written.node);
                        members_to_carry += members.len();
                        let is_wanted = request.carry_members && !members.is_empty();
                        intents.extend(is_wanted.then(|| {
                            Intent::amend(handle.renamed(name), prop::MEMBERS, Op::Add(members))
                        }));
                    }
                }
                (Ok(held), Err(_)) => intents.extend(for_server_only(intent, held, yaml, context)?),
                (Err(_), Ok(_)) => intents.push(intent.clone()),
                // The nearest name may be one that only the server has.
                (Err(missing), Err(_))
                    if request.intents.len() == 1 && handle.kind() != NodeKind::Other =>
                {
                    return impossible(missing);
                }
                (Err(_), Err(_)) => intents.push(intent.clone()),
            }
        }
        let mut known = context.known.clone();
        for (kind, name) in intents
            .iter()
            .flat_map(names_in)
            .filter(|(kind, name)| server.item(*kind, name).is_some())
        {
            known.insert(kind, name);
        }
        Ok(Self {
            request: Request {
                intents,
                ..request.clone()
            },
            known,
            members_to_carry,
        })
    }
}

/// The members that the server has and the YAML lacks.
fn members_only_on_server(held: &Node, written: &Node) -> Vec<Name> {
    let written: rustc_hash::FxHashSet<_> = written
        .values(prop::MEMBERS)
        .iter()
        .map(|it| &it.text)
        .collect();
    let is_added_there = |member: &&Value| {
        !written.contains(&member.text)
            && Unwritten::of(member.origin.source) != Some(Unwritten::Dropped)
    };
    held.values(prop::MEMBERS)
        .iter()
        .filter(is_added_there)
        .map(|member| member.text.clone())
        .collect()
}

fn for_both(intent: &Intent, held: &Item, written: &Item) -> Option<Intent> {
    match intent {
        Intent::Amend {
            handle,
            property,
            op: Op::Remove(names),
        } => {
            let is_for_yaml =
                |name: &&Name| written.lists(property, name) || !held.lists(property, name);
            let names: Vec<_> = names.iter().filter(is_for_yaml).cloned().collect();
            (!names.is_empty()).then(|| Intent::amend(handle.clone(), property, Op::Remove(names)))
        }
        _ => Some(intent.clone()),
    }
}

/// Of a delete, the YAML's part is to stop naming the item.
fn for_server_only(
    intent: &Intent,
    held: &Item,
    yaml: &Snapshot,
    context: &Context<'_>,
) -> Result<Vec<Intent>> {
    match intent {
        Intent::Delete(NodeRef::Item(kind, _)) => {
            let slots =
                yaml.all
                    .reference_slots(*kind)
                    .filter(|(holder_kind, holder, property)| {
                        holder.lists(property, &held.name)
                            && *property != prop::ROLE
                            && *holder_kind != NodeKind::Other
                            && (context.obstacle)(*holder_kind, holder, property).is_none()
                    });
            let remove = |(_, holder, property): (_, &Item, _)| {
                Intent::amend(
                    NodeRef::Node(holder.path()),
                    property,
                    Op::Remove(vec![held.name.clone()]),
                )
            };
            Ok(slots.map(remove).collect())
        }
        Intent::Delete(_)
        | Intent::Amend {
            op: Op::Remove(_) | Op::Unset,
            ..
        } => Ok(Vec::new()),
        Intent::Amend {
            op: Op::Set(content),
            ..
        } if !content.is_list => Ok(Vec::new()),
        _ => impossible(format!(
            "{} {} exists only on the server. From here it can be deleted, lose what it holds, or have a single value \
             such as `active` set; for anything else use the CMS, or create it in the YAML first",
            intent.handle().kind().name(),
            held.name
        )),
    }
}

fn names_in(intent: &Intent) -> Vec<(Kind, &Name)> {
    let lists: Vec<(&str, &[Name])> = match intent {
        Intent::Create { values, .. } => values
            .iter()
            .map(|(property, it)| (*property, &it.items[..]))
            .collect(),
        Intent::Amend {
            property,
            op: Op::Add(names),
            ..
        } => vec![(property, names)],
        Intent::Amend {
            property,
            op: Op::Set(content),
            ..
        } => vec![(property, &content.items)],
        _ => Vec::new(),
    };
    let named = lists
        .into_iter()
        .filter_map(|(property, names)| Some((Kind::named_by(property)?, names)));
    named
        .flat_map(|(kind, names)| names.iter().map(move |name| (kind, name)))
        .collect()
}
