//! The forms that edit, rename and clone a node that exists.

use super::domains::{facet_fields, facet_spec};
use super::labels::{
    ACTIVE, DESCRIPTION, EQUALS, FACET, FILTER, PROPERTY, ROLE, SYSTEM, TYPE, USER_TEXTS, USERROLE,
    VALUE,
};
use crate::edit::{Intent, NewValue, NodeRef, PropertyEdit};
use crate::hcm::Name;
use crate::model::{Item, ItemKind, names, prop, userrole};
use crate::session::{DomainPart, GatedModel};
use crate::tui::dialogs::{Field, Form, Outcome};
use crate::tui::state::State;

const NEW_NAME: &str = "New name";

/// The fields that hold one text, besides those of a user, by label and property.
const OTHER_TEXTS: [(&str, &str); 4] = [
    (DESCRIPTION, prop::DESCRIPTION),
    (ROLE, prop::ROLE),
    (USERROLE, prop::USERROLE),
    (VALUE, prop::VALUE),
];
const TOGGLES: [(&str, &str); 3] = [
    (ACTIVE, prop::ACTIVE),
    (EQUALS, prop::EQUALS),
    (FILTER, prop::FILTER),
];

fn title(verb: &str, node: &NodeRef) -> String {
    format!("{verb} {} {}", node.kind().name(), node.name())
}

pub fn edit_form(state: &State, node: NodeRef) -> Option<Form> {
    let item = state.gated().find_node(&node)?;
    let mut fields = fields_of(state.gated(), &node, item);
    let viewer = state.session.viewer();
    let may_set_system_flag = viewer.is_some_and(|viewer| viewer.holds(userrole::SYSTEM_ADMIN));
    if may_set_system_flag && matches!(node, NodeRef::Item(kind, _) if kind != ItemKind::Domain) {
        let field = Field::toggle(SYSTEM, item.is_system());
        fields
            .push(field.with_hint(
                "Yes hides a user or group in the CMS, and protects a userrole or role",
            ));
    }
    let title = title("Edit", &node);
    Some(Form::new(title, "preview", fields, move |_, form| {
        Outcome::propose(changes_in(form, &node))
    }))
}

fn fields_of(gated: &GatedModel, node: &NodeRef, item: &Item) -> Vec<Field> {
    let text_field =
        |label, property| Field::text(label, item.node.text(property).unwrap_or_default());
    if matches!(node, NodeRef::Item(ItemKind::User, _)) {
        let mut fields = Vec::from(USER_TEXTS.map(|(label, property)| text_field(label, property)));
        fields.push(
            Field::toggle(ACTIVE, item.is_active()).with_hint("Only an active user can log in"),
        );
        return fields;
    }
    let mut fields = match gated.domain_part(node) {
        Some(DomainPart::Facet(_, facet)) => facet_fields(Some(facet)),
        Some(DomainPart::Authrole(_)) => {
            let role = item.names(prop::ROLE).map(Name::new);
            let userrole = item.names(prop::USERROLE).map(Name::new);
            vec![
                Field::one_name(ROLE, ItemKind::Role).with_names(role),
                Field::one_name(USERROLE, ItemKind::Userrole).with_names(userrole),
            ]
        }
        Some(DomainPart::Rule(..)) | None => Vec::new(),
    };
    fields.push(text_field(DESCRIPTION, prop::DESCRIPTION));
    fields
}

/// Only the fields that were changed become intents, so that the rest of the file stays as it is.
fn changes_in(form: &Form, node: &NodeRef) -> Vec<Intent> {
    let mut intents = Vec::new();
    for (label, property) in USER_TEXTS.into_iter().chain(OTHER_TEXTS) {
        if form.is_changed(label) {
            let change = PropertyEdit::set_text(&form.text(label));
            intents.push(Intent::amend(node.clone(), property, change));
        }
    }
    for (label, property) in TOGGLES {
        if form.is_changed(label) {
            let change = PropertyEdit::Set(NewValue::flag(form.is_on(label)));
            intents.push(Intent::amend(node.clone(), property, change));
        }
    }
    if form.is_changed(FACET) || form.is_changed(PROPERTY) || form.is_changed(TYPE) {
        for (property, content) in facet_spec(form).values() {
            if property == prop::FACET || property == prop::TYPE {
                intents.push(Intent::amend(
                    node.clone(),
                    property,
                    PropertyEdit::Set(content),
                ));
            }
        }
    }
    if form.is_changed(SYSTEM) {
        intents.push(Intent::set_system(node.clone(), form.is_on(SYSTEM)));
    }
    intents
}

/// It starts with the present name.
fn new_name_field(gated: &GatedModel, node: &NodeRef) -> Field {
    let name = gated
        .find_node(node)
        .map(|item| names::decode(&item.node.name));
    Field::text(NEW_NAME, &name.unwrap_or_default()).required()
}

pub fn rename_form(gated: &GatedModel, node: NodeRef) -> Form {
    let field = new_name_field(gated, &node)
        .with_hint("Everything that refers to the old name is updated too");
    let title = title("Rename", &node);
    Form::new(title, "preview", vec![field], move |_, form| {
        Outcome::propose([Intent::Rename {
            node: node.clone(),
            name: form.trimmed_text(NEW_NAME).into(),
        }])
    })
}

pub fn clone_form(gated: &GatedModel, node: NodeRef) -> Form {
    let hint = match node {
        NodeRef::Item(ItemKind::User, _) => {
            "The copy gets the same access, but no name, email or password"
        }
        NodeRef::Item(ItemKind::Group, _) => {
            "The copy gets the same members, userroles and authroles"
        }
        _ => "The name of the copy",
    };
    let field = new_name_field(gated, &node).with_hint(hint);
    let title = title("Clone", &node);
    Form::new(title, "preview", vec![field], move |_, form| {
        Outcome::propose([Intent::Clone {
            node: node.clone(),
            name: form.trimmed_text(NEW_NAME).into(),
        }])
    })
}
