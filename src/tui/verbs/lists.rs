//! The verbs whose meaning depends most on the row: add, remove and fix.

use rustc_hash::FxHashSet;

use super::items::propose_sorted;
use super::relation::Relation;
use super::verb::{Action, Offer, Refusal, edit_not_here, require_any};
use super::{content, forms};
use crate::edit::{Intent, NodeRef};
use crate::hcm::Name;
use crate::model::{ItemKind, NodeKind, prop};
use crate::session::{self, GatedModel};
use crate::text::count_of;
use crate::tui::dialogs::{Choice, Outcome, Picker, choices_for_list, menu};
use crate::tui::rows::{ListKind, Row};
use crate::tui::screens::Screen;
use crate::tui::state::State;

/// Something that can be added at a row.
enum Addition {
    Names {
        relation: &'static Relation,
        owner: NodeRef,
    },
    Rule {
        domain: Name,
    },
    Facet {
        domain: Name,
        rule: Name,
    },
    Authrole {
        domain: Name,
    },
    Item(ItemKind),
}

impl Addition {
    fn label(&self) -> String {
        match self {
            Self::Names { relation, .. } => relation.label.to_owned(),
            Self::Rule { .. } => "Add a rule, so that the domain covers more nodes".to_owned(),
            Self::Facet { .. } => "Add a condition".to_owned(),
            Self::Authrole { .. } => "Add an authrole, which gives someone a role here".to_owned(),
            Self::Item(kind) => format!("New {kind}"),
        }
    }

    fn require_permitted(&self, state: &State) -> session::Result<()> {
        let session = &state.session;
        match self {
            Self::Names { relation, owner } => {
                match relation.inverse_kind() {
                    None => session.may_change_node(owner, Some(relation.property))?,
                    Some(kind) => session.may_change(kind)?,
                }
                if relation.is_inverse && relation.property == prop::MEMBERS {
                    // Joining a group changes the userroles that the user has.
                    session.may_change_node(owner, Some(prop::USERROLES))?;
                }
                state.gated().require(relation.kind.as_slice())
            }
            Self::Rule { .. } | Self::Facet { .. } | Self::Authrole { .. } => {
                session.may_change(ItemKind::Domain)
            }
            Self::Item(kind) => session.may_change(*kind),
        }
    }

    fn open_dialog(&self, state: &State) -> Outcome {
        match self {
            Self::Names { relation, owner } => {
                name_picker(state, relation, selected_owners(state, owner)).into()
            }
            Self::Rule { domain } => forms::new_rule_form(domain.clone()).into(),
            Self::Facet { domain, rule } => {
                forms::new_facet_form(domain.clone(), rule.clone()).into()
            }
            Self::Authrole { domain } => forms::new_authrole_form(domain.clone()).into(),
            Self::Item(kind) => forms::new_item_form(state.gated(), *kind).into(),
        }
    }
}

/// The node that a row is, or whose list it is in.
fn owner_of(row: &Row) -> Option<NodeRef> {
    row.node().or_else(|| Some(row.list()?.owner.clone()))
}

/// The owners of all selected rows that are of the same kind as this one.
fn selected_owners(state: &State, like: &NodeRef) -> Vec<NodeRef> {
    let mut owners: Vec<_> = state.selection().filter_map(owner_of).collect();
    owners.retain(|owner| owner.kind() == like.kind());
    owners.sort_by(|one, other| one.name().cmp(other.name()));
    owners.dedup();
    owners
}

fn describe(owners: &[NodeRef]) -> String {
    match owners {
        [] => count_of(0, "item"),
        [only] => format!("{} {}", only.kind().name(), only.name()),
        [first, ..] => count_of(owners.len(), first.kind().name()),
    }
}

/// On a node, anything that it can have. In one of its lists, only what that list shows.
fn additions_at(row: &Row) -> Vec<Addition> {
    if let Row::Section(section) = row {
        return vec![Addition::Item(section.kind())];
    }
    let Some(owner) = owner_of(row) else {
        return Vec::new();
    };
    let fits = |wanted: ListKind| match row.list().map(|list| list.kind) {
        None => true,
        Some(ListKind::ImpliedUserroles) => wanted == ListKind::Userroles,
        Some(list) => wanted == list,
    };
    let mut additions = Vec::new();
    for relation in Relation::all_of(&owner) {
        if fits(relation.list) {
            let owner = owner.clone();
            additions.push(Addition::Names { relation, owner });
        }
    }
    match owner {
        NodeRef::Item(ItemKind::Domain, domain) => {
            if fits(ListKind::Authroles) {
                let domain = domain.clone();
                additions.push(Addition::Authrole { domain });
            }
            if fits(ListKind::Rules) {
                additions.push(Addition::Rule { domain });
            }
        }
        NodeRef::Rule { domain, name: rule } | NodeRef::Facet { domain, rule, .. } => {
            additions.push(Addition::Facet { domain, rule });
        }
        NodeRef::Item(..) | NodeRef::Authrole { .. } | NodeRef::Node(_) => {}
    }
    additions
}

/// One of the selected rows decides what is offered, and the addition then goes to all of them.
pub(super) fn add(state: &State) -> Offer<'_> {
    if let Some(row) = state.current_content_row() {
        return content::grant(state, row);
    }
    let row = state.selection().next();
    let mut additions = match row {
        Some(row) => additions_at(row),
        None => Vec::from_iter(state.screen.kinds().iter().copied().map(Addition::Item)),
    };
    require_any(
        additions
            .iter()
            .map(|addition| addition.require_permitted(state)),
        edit_not_here(
            state,
            "Nothing can be added to this row. Move to a user, a group or one of their lists.",
        ),
    )?;
    let action = Action::new(move || {
        additions.retain(|addition| addition.require_permitted(state).is_ok());
        if let [only] = &additions[..] {
            return only.open_dialog(state);
        }
        let owner = row.and_then(owner_of);
        let owners = owner.map(|owner| selected_owners(state, &owner));
        let title = format!("Add to {}", describe(&owners.unwrap_or_default()));
        let entries = additions
            .into_iter()
            .map(|addition| (addition.label(), addition));
        menu(title, entries.collect(), |state, addition| {
            addition.open_dialog(state)
        })
        .into()
    });
    let has_marks = !state.outline().marks.is_empty();
    Ok(match row {
        Some(Row::Item(ItemKind::User, _)) if state.session.may_change(ItemKind::Group).is_ok() => {
            action.with_hint(if has_marks {
                "add all marked to group"
            } else {
                "add to group"
            })
        }
        _ if has_marks => action.with_hint("add to all marked"),
        Some(Row::Item(ItemKind::Group, _)) if state.gated().sees(ItemKind::User) => {
            action.with_hint("add member")
        }
        _ => action,
    })
}

pub fn can_add(state: &State) -> bool {
    add(state).is_ok()
}

fn name_picker(state: &State, relation: &'static Relation, owners: Vec<NodeRef>) -> Picker {
    let with_system_users = relation.property == prop::USERS;
    let mut choices = choices_for_list(state.gated(), relation.kind, with_system_users);
    if let Some(kind) = relation.inverse_kind() {
        choices.retain(|choice| !is_protected(state, kind, &choice.text, relation.property));
    }
    if let [owner] = &owners[..] {
        drop_listed_names(&mut choices, state.gated(), relation, owner);
    }
    let title = format!("{}: {}", relation.label, describe(&owners));
    let mut picker = Picker::new(title, choices, move |_, picked| {
        let mut intents = Vec::new();
        for owner in &owners {
            intents.extend(picked.iter().map(|name| relation.adding(owner, &name.text)));
        }
        Outcome::propose(intents)
    });
    picker.takes_many = relation.takes_many();
    picker.takes_typed = !relation.is_inverse;
    picker
}

/// Whether a system or external item is closed to the viewer. The preview judges the users.
fn is_protected(state: &State, kind: ItemKind, name: &str, property: &str) -> bool {
    if kind == ItemKind::User {
        return false;
    }
    let item = state.gated().find_item(kind, name);
    if item.is_some_and(|item| !item.is_system() && !item.is_external()) {
        return false;
    }
    let node = NodeRef::item(kind, name);
    state
        .session
        .may_change_node(&node, Some(property))
        .is_err()
}

/// Drops the names that the list has already, and that of the owner itself.
fn drop_listed_names(
    choices: &mut Vec<Choice>,
    gated: &GatedModel,
    relation: &Relation,
    owner: &NodeRef,
) {
    if relation.kind.map(NodeKind::Item) == Some(owner.kind()) {
        choices.retain(|choice| choice.text != owner.name());
    }
    if relation.is_inverse {
        choices.retain(|choice| !relation.lists(gated, owner, &choice.text));
    } else if let Some(item) = gated.find_node(owner) {
        let listed: FxHashSet<_> = item.names(relation.property).collect();
        choices.retain(|choice| !listed.contains(choice.text.as_str()));
    }
}

/// `None` for a row that only follows from another.
fn removal_of(row: &Row, gated: &GatedModel) -> Option<Intent> {
    if let Some(node) = row.node() {
        return Some(Intent::Delete(node));
    }
    let (kind, name) = if let Row::Privilege(_, name) = row {
        (None, name)
    } else {
        let (kind, name) = row.named_item()?;
        (Some(kind), name)
    };
    let list = row.list()?;
    let mut relations = Relation::all_of(&list.owner).iter();
    let relation =
        relations.find(|relation| relation.list == list.kind && relation.kind == kind)?;
    let is_listed = relation.lists(gated, &list.owner, name);
    is_listed.then(|| relation.removing(&list.owner, name))
}

pub(super) fn remove(state: &State) -> Offer<'_> {
    if let Some(row) = state.current_content_row() {
        return content::revoke_folder(state, row);
    }
    let mut removals = state.selection().map(|row| removal_of(row, state.gated()));
    let Some(first) = removals.next().flatten() else {
        let is_inherited = matches!(
            state.current_row(),
            Some(Row::Reference(..) | Row::Permission(_))
        );
        let advice = if is_inherited {
            "This row comes from a group, userrole or domain. Remove it there; the details say where."
        } else {
            "This row cannot be removed. Move to an item, or to a name in a list."
        };
        return Err(edit_not_here(state, advice));
    };
    require_permitted(state, &first)?;
    let is_deletion = matches!(first, Intent::Delete(_));
    let action = Action::new(|| propose_sorted(removals.flatten().chain([first]).collect()));
    if is_deletion {
        return Ok(action.with_hint("delete"));
    }
    Ok(action)
}

/// Applies the ready-made fixes of the selected problems.
pub(super) fn fix(state: &State) -> Offer<'_> {
    if state.screen != Screen::Problems {
        return Err(Refusal::NoEffect);
    }
    let findings = state.selection().flat_map(Row::findings);
    let mut fixes = findings.filter_map(|finding| Intent::fix_for(finding));
    let Some(first) = fixes.next() else {
        return Err(Refusal::NotHere(
            "xmadmin has no fix for this problem. The advice in the details says what to do.",
        ));
    };
    require_permitted(state, &first)?;
    Ok(Action::new(|| {
        propose_sorted(fixes.chain([first]).collect())
    }))
}

/// Only decides whether a key is offered. The guards judge the whole edit when it is planned.
fn require_permitted(state: &State, intent: &Intent) -> session::Result<()> {
    let mut changed_property = None;
    if let Intent::Amend { property, .. } = intent {
        changed_property = Some(property.as_str());
    }
    let mut node = intent.node();
    if let NodeRef::Node(path) = &node {
        let Some((kind, item)) = state.gated().item_around(path) else {
            return state.session.may_change(ItemKind::Userrole);
        };
        node = NodeRef::item(kind, &item.name);
    }
    state.session.may_change_node(&node, changed_property)
}
