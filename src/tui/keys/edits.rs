//! What the editing keys mean on each row.

use super::forms;
use crate::edit::{Content, Intent, Migrate, NodeRef, Op, Request};
use crate::hcm::Name;
use crate::model::{Kind, Model, NodeKind, prop};
use crate::session;
use crate::text::count;
use crate::tui::action::Action;
use crate::tui::dialogs::{Choice, Outcome, Picker, Tag, choices};
use crate::tui::rows::{Branch, Entry, item_of};
use crate::tui::state::State;

/// A list that names can be added to and taken from, as seen from one node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Relation {
    label: &'static str,
    branch: Branch,
    /// What the names are; `None` for privileges.
    kind: Option<Kind>,
    property: &'static str,
    /// Whether the property is the named item's, and lists the node.
    is_inverse: bool,
}

const fn own(label: &'static str, branch: Branch, kind: Kind, property: &'static str) -> Relation {
    Relation {
        label,
        branch,
        kind: Some(kind),
        property,
        is_inverse: false,
    }
}

const fn inverse(
    label: &'static str,
    branch: Branch,
    kind: Kind,
    property: &'static str,
) -> Relation {
    Relation {
        is_inverse: true,
        ..own(label, branch, kind, property)
    }
}

fn relations(owner: NodeKind) -> &'static [Relation] {
    const GRANT: Relation = own(
        "Grant userroles",
        Branch::Userroles,
        Kind::Userrole,
        prop::USERROLES,
    );
    match owner {
        NodeKind::Item(Kind::User) => {
            const {
                &[
                    GRANT,
                    inverse("Add to groups", Branch::Groups, Kind::Group, prop::MEMBERS),
                ]
            }
        }
        NodeKind::Item(Kind::Group) => {
            const {
                &[
                    own("Add members", Branch::Members, Kind::User, prop::MEMBERS),
                    GRANT,
                ]
            }
        }
        NodeKind::Item(Kind::Userrole) => {
            const {
                &[
                    inverse(
                        "Grant to groups",
                        Branch::Holders,
                        Kind::Group,
                        prop::USERROLES,
                    ),
                    inverse(
                        "Grant to users",
                        Branch::Holders,
                        Kind::User,
                        prop::USERROLES,
                    ),
                    own(
                        "Imply userroles",
                        Branch::Userroles,
                        Kind::Userrole,
                        prop::USERROLES,
                    ),
                    inverse(
                        "Have other userroles imply it",
                        Branch::ImpliedBy,
                        Kind::Userrole,
                        prop::USERROLES,
                    ),
                ]
            }
        }
        NodeKind::Item(Kind::Role) => {
            const {
                &[
                    Relation {
                        kind: None,
                        ..own(
                            "Add privileges",
                            Branch::Privileges,
                            Kind::Role,
                            prop::PRIVILEGES,
                        )
                    },
                    own("Imply roles", Branch::Roles, Kind::Role, prop::ROLES),
                ]
            }
        }
        NodeKind::Authrole => {
            const {
                &[
                    own("Add groups", Branch::Bound, Kind::Group, prop::GROUPS),
                    own("Add users", Branch::Bound, Kind::User, prop::USERS),
                    own(
                        "Set the userrole",
                        Branch::Bound,
                        Kind::Userrole,
                        prop::USERROLE,
                    ),
                ]
            }
        }
        _ => &[],
    }
}

impl Relation {
    /// The node whose property changes, and the value in it.
    fn sides(self, owner: &NodeRef, name: &str) -> (NodeRef, Name) {
        match self.kind.filter(|_| self.is_inverse) {
            Some(kind) => (NodeRef::item(kind, name), owner.name().into()),
            None => (owner.clone(), name.into()),
        }
    }

    fn adding(self, owner: &NodeRef, name: &str) -> Intent {
        let (handle, value) = self.sides(owner, name);
        Intent::amend(
            handle,
            self.property,
            if self.property == prop::USERROLE {
                Op::text(&value)
            } else {
                Op::Add(vec![value])
            },
        )
    }

    fn holds(self, model: &Model, owner: &NodeRef, name: &str) -> bool {
        let (handle, value) = self.sides(owner, name);
        item_of(model, &handle).is_some_and(|item| item.lists(self.property, &value))
    }
}

#[derive(Debug, Clone)]
pub enum Addition {
    Names(Relation, Vec<NodeRef>),
    Rule(Name),
    Facet { domain: Name, rule: Name },
    Authrole(Name),
    Item(Kind),
}

impl Addition {
    fn label(&self) -> String {
        match self {
            Self::Names(relation, _) => relation.label.to_owned(),
            Self::Rule(_) => "Add a rule: more nodes".to_owned(),
            Self::Facet { .. } => "Add a condition".to_owned(),
            Self::Authrole(_) => "Add an authrole: who holds which role".to_owned(),
            Self::Item(kind) => format!("New {kind}"),
        }
    }

    fn open(&self, state: &State) -> Outcome {
        match self {
            Self::Names(relation, owners) => name_picker(state, *relation, owners.clone()).into(),
            Self::Rule(domain) => forms::new_rule(domain).into(),
            Self::Facet { domain, rule } => forms::new_facet(domain, rule).into(),
            Self::Authrole(domain) => forms::new_authrole(domain).into(),
            Self::Item(kind) => forms::new_item(state, *kind).into(),
        }
    }
}

fn owner_of(entry: &Entry) -> Option<NodeRef> {
    entry
        .handle()
        .or_else(|| entry.listing().map(|listing| listing.owner.clone()))
}

/// What `a` can add here, each with whether the viewer may. It looks at one row however many are marked.
pub fn additions(state: &State) -> Vec<(Addition, session::Result<()>)> {
    let (session, entry) = (&state.session, state.selection().next());
    let Some(owner) = entry.and_then(owner_of) else {
        let kinds = state.tree().kinds().iter().filter(|kind| match entry {
            Some(Entry::Section(section)) => section.kind() == **kind,
            other => other.is_none(),
        });
        return kinds
            .map(|kind| (Addition::Item(*kind), session.may_change(*kind)))
            .collect();
    };
    let branch = entry.and_then(Entry::listing).map(|it| {
        if it.branch == Branch::Implied {
            Branch::Userroles
        } else {
            it.branch
        }
    });
    let on = |wanted| branch.is_none_or(|branch| branch == wanted);
    let lists = relations(owner.kind())
        .iter()
        .filter(|relation| on(relation.branch))
        .map(|relation| {
            let visible = state.gated.require(relation.kind.as_slice());
            let allowed = match relation.kind.filter(|_| relation.is_inverse) {
                Some(kind) if relation.property == prop::MEMBERS => session
                    .may_change(kind)
                    .and_then(|()| session.may_change_node(&owner, Some(prop::USERROLES))),
                Some(kind) => session.may_change(kind),
                None => session.may_change_node(&owner, Some(relation.property)),
            };
            (
                Addition::Names(*relation, vec![owner.clone()]),
                allowed.and(visible),
            )
        });
    let parts = match &owner {
        NodeRef::Item(Kind::Domain, name) => [
            on(Branch::Authroles).then(|| Addition::Authrole(name.clone())),
            on(Branch::Rules).then(|| Addition::Rule(name.clone())),
        ],
        NodeRef::Rule { domain, name: rule } | NodeRef::Facet { domain, rule, .. } => [
            Some(Addition::Facet {
                domain: domain.clone(),
                rule: rule.clone(),
            }),
            None,
        ],
        _ => [None, None],
    };
    lists
        .chain(
            parts
                .into_iter()
                .flatten()
                .map(|part| (part, session.may_change(Kind::Domain))),
        )
        .collect()
}

/// A row that names an item stands for that item when it is marked with others.
fn marked_owners(state: &State, like: &NodeRef) -> Vec<NodeRef> {
    let mut owners: Vec<_> = state
        .selection()
        .filter_map(owner_of)
        .filter(|owner| owner.kind() == like.kind())
        .collect();
    owners.sort_by(|a, b| a.name().cmp(b.name()));
    owners.dedup();
    owners
}

fn menu(state: &State, title: String, mut options: Vec<Addition>) -> Outcome {
    if let [only] = &mut options[..] {
        return only.open(state);
    }
    let choices = options
        .iter()
        .enumerate()
        .map(|(index, option)| Choice::new(&option.label(), Tag::Option(index)))
        .collect();
    Picker::new(title, choices, move |state, picked| match picked[0].tag {
        Tag::Option(index) => options[index].open(state),
        _ => Outcome::Nothing,
    })
    .into()
}

fn describe(owners: &[NodeRef]) -> String {
    match owners {
        [only] => format!("{} {}", only.kind().name(), only.name()),
        _ => count(
            owners.len(),
            owners.first().map_or("item", |first| first.kind().name()),
        ),
    }
}

fn name_picker(state: &State, relation: Relation, owners: Vec<NodeRef>) -> Picker {
    let (model, mut choices) = (
        &state.gated.model,
        choices(state, relation.kind, relation.property == prop::USERS),
    );
    if let Some(kind) = relation.kind.filter(|_| relation.is_inverse) {
        let open = |name: &str| {
            model
                .item(kind, name)
                .is_some_and(|it| !it.is_system() && !it.is_external())
                || state
                    .session
                    .may_change_node(&NodeRef::item(kind, name), Some(relation.property))
                    .is_ok()
        };
        choices.retain(|choice| kind == Kind::User || open(&choice.text));
    }
    if let [owner] = &owners[..] {
        let listed: rustc_hash::FxHashSet<_> = item_of(model, owner)
            .into_iter()
            .flat_map(|it| it.names(relation.property))
            .collect();
        let is_there = |name: &str| {
            if relation.is_inverse {
                relation.holds(model, owner, name)
            } else {
                listed.contains(name)
            }
        };
        let is_itself = |name: &str| {
            relation.kind.map(NodeKind::Item) == Some(owner.kind()) && name == owner.name()
        };
        choices.retain(|choice| !is_there(&choice.text) && !is_itself(&choice.text));
    }
    let mut picker = Picker::new(
        format!("{}: {}", relation.label, describe(&owners)),
        choices,
        move |_, picked| {
            Outcome::propose(owners.iter().flat_map(|owner| {
                picked
                    .iter()
                    .map(|choice| relation.adding(owner, &choice.text))
            }))
        },
    );
    (picker.takes_many, picker.takes_typed) =
        (relation.property != prop::USERROLE, !relation.is_inverse);
    picker
}

/// What `d` does to a row. `None` for one that only follows from another.
pub fn removal(model: &Model, entry: &Entry) -> Option<Intent> {
    let (listing, kind, name) = match entry {
        Entry::Link(listing, kind, name) => (listing, Some(*kind), name),
        Entry::Word(listing, name) => (listing, None, name),
        other => return other.handle().map(Intent::Delete),
    };
    let relation = relations(listing.owner.kind())
        .iter()
        .find(|it| it.branch == listing.branch && it.kind == kind)?;
    let (handle, value) = relation.sides(&listing.owner, name);
    relation
        .holds(model, &listing.owner, name)
        .then(|| Intent::amend(handle, relation.property, Op::Remove(vec![value])))
}

pub fn fixes(entry: &Entry) -> impl Iterator<Item = Intent> {
    let findings = if let Entry::Problem(problem) = entry {
        &problem.0[..]
    } else {
        &[]
    };
    findings
        .iter()
        .filter_map(|finding| Intent::mending(finding))
}

pub fn permitted(state: &State, intent: &Intent) -> session::Result<()> {
    let property = if let Intent::Amend { property, .. } = intent {
        Some(property.as_str())
    } else {
        None
    };
    match intent.handle() {
        NodeRef::Node(path) => {
            let around = state
                .gated
                .model
                .item_around(&path)
                .map(|(kind, item)| NodeRef::item(kind, &item.name));
            around.map_or_else(
                || state.session.may_change(Kind::Userrole),
                |handle| state.session.may_change_node(&handle, property),
            )
        }
        handle => state.session.may_change_node(&handle, property),
    }
}

/// In an order that does not depend on how the marks are stored.
fn for_selection<I: IntoIterator<Item = Intent>>(
    state: &State,
    intents: impl Fn(&Entry) -> I,
) -> Outcome {
    let mut intents: Vec<_> = state.selection().flat_map(intents).collect();
    intents.sort_by_cached_key(|intent| (matches!(intent, Intent::Delete(_)), intent.summary()));
    intents.dedup();
    Outcome::propose(intents)
}

pub fn outcome_of(state: &State, action: Action) -> Option<Outcome> {
    let (model, node) = (&state.gated.model, state.current().and_then(Entry::handle));
    Some(match action {
        Action::Add => {
            let allowed = additions(state)
                .into_iter()
                .filter(|(_, allowed)| allowed.is_ok());
            let for_all = allowed.map(|(addition, _)| match addition {
                Addition::Names(relation, owners) => {
                    Addition::Names(relation, marked_owners(state, &owners[0]))
                }
                other => other,
            });
            let owners = state
                .selection()
                .next()
                .and_then(owner_of)
                .map(|first| marked_owners(state, &first));
            menu(
                state,
                format!("Add to {}", describe(&owners.unwrap_or_default())),
                for_all.collect(),
            )
        }
        Action::New => menu(
            state,
            "New".to_owned(),
            state
                .tree()
                .kinds()
                .iter()
                .copied()
                .map(Addition::Item)
                .collect(),
        ),
        Action::NewOf(kind) => Addition::Item(kind).open(state),
        Action::Remove => for_selection(state, |entry| removal(model, entry)),
        Action::Fix => for_selection(state, |entry| fixes(entry).collect::<Vec<_>>()),
        Action::Migrate => Outcome::of_request(Request {
            migrate: Migrate::All,
            ..Request::default()
        }),
        Action::ToggleActive => {
            let user = |entry: &Entry| {
                entry
                    .handle()
                    .filter(|handle| handle.kind() == NodeKind::Item(Kind::User))
            };
            let any_active = state
                .selection()
                .filter_map(user)
                .any(|it| item_of(model, &it).is_some_and(|user| user.is_active()));
            for_selection(state, |entry| {
                Some(Intent::amend(
                    user(entry)?,
                    prop::ACTIVE,
                    Op::Set(Content::flag(!any_active)),
                ))
            })
        }
        Action::Edit => forms::edit(state, &node?)?.into(),
        Action::Rename => forms::rename(model, node?, false).into(),
        Action::Clone => forms::rename(model, node?, true).into(),
        Action::Password => forms::password(node?.name()).into(),
        Action::OwnPassword => forms::own_password().into(),
        _ => return None,
    })
}

/// Plans the request again, for the module that is picked.
pub fn module_picker(state: &State, request: Request) -> Picker {
    let modules = state.session.writable_modules();
    let (names, labels): (Vec<_>, Vec<_>) = modules
        .map(|module| {
            (
                Some(module.name.clone()),
                format!(
                    "{}{}",
                    module.label,
                    if module.ships { "" } else { " (does not ship)" }
                ),
            )
        })
        .chain([(None, "Choose for me".to_owned())])
        .unzip();
    let choices = labels
        .iter()
        .enumerate()
        .map(|(index, label)| Choice::new(label, Tag::Option(index)))
        .collect();
    Picker::new(
        "Write to which module?",
        choices,
        move |_, picked| match picked[0].tag {
            Tag::Option(index) => Outcome::of_request(Request {
                module: names[index].clone(),
                ..request.clone()
            }),
            _ => Outcome::Nothing,
        },
    )
}
