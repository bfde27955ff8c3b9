//! The form for a new group, userrole or role.

use super::domains::new_domain_form;
use super::labels::{DESCRIPTION, IMPLIED_ROLES, IMPLIES, MEMBERS, NAME, PRIVILEGES, USERROLES};
use super::people::new_user_form;
use crate::edit::{Intent, NewValue, NodeRef};
use crate::model::{ItemKind, prop};
use crate::session::GatedModel;
use crate::tui::dialogs::{Field, Form, Outcome};

/// The fields of names, by label and property.
const LISTS: [(&str, &str); 5] = [
    (USERROLES, prop::USERROLES),
    (IMPLIES, prop::USERROLES),
    (MEMBERS, prop::MEMBERS),
    (PRIVILEGES, prop::PRIVILEGES),
    (IMPLIED_ROLES, prop::ROLES),
];

pub fn new_item_form(gated: &GatedModel, kind: ItemKind) -> Form {
    let name = Field::text(NAME, "").required();
    let description = Field::text(DESCRIPTION, "");
    let userroles = Field::names(USERROLES, ItemKind::Userrole);
    let fields = match kind {
        ItemKind::User => return new_user_form(),
        ItemKind::Group => vec![
            name,
            description,
            Field::names(MEMBERS, ItemKind::User),
            userroles.with_hint("Every member gets these userroles"),
        ],
        ItemKind::Userrole => vec![
            name.with_hint("Usually project.feature.job, such as acme.news.editor"),
            description,
            Field::names(IMPLIES, ItemKind::Userrole)
                .with_hint("Whoever has the new userrole also gets these userroles"),
        ],
        ItemKind::Role => vec![
            name,
            description,
            Field::privileges(PRIVILEGES),
            Field::names(IMPLIED_ROLES, ItemKind::Role)
                .with_hint("The new role also gives the privileges of these roles"),
        ],
        ItemKind::Domain => return new_domain_form(gated),
    };
    Form::new(format!("New {kind}"), "preview", fields, move |_, form| {
        Outcome::propose([creation(form, kind)])
    })
}

/// The fields that this kind lacks read as empty, and an empty value writes nothing.
fn creation(form: &Form, kind: ItemKind) -> Intent {
    let mut values = vec![(prop::DESCRIPTION, NewValue::text(&form.text(DESCRIPTION)))];
    for (label, property) in LISTS {
        values.push((property, NewValue::list(form.names(label))));
    }
    Intent::create(NodeRef::item(kind, &form.trimmed_text(NAME)), values)
}
