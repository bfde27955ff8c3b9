//! The form for a new user, group, userrole or role.

use super::domains::new_domain_form;
use super::labels::{
    DESCRIPTION, GROUPS, IMPLIED_ROLES, IMPLIES, MEMBERS, NAME, PRIVILEGES, USER_TEXTS, USERROLES,
};
use super::passwords::{has_new_password, new_password_fields, password_intent};
use crate::edit::{Intent, NewValue, NodeRef, PropertyEdit};
use crate::model::{ItemKind, prop};
use crate::session::{self, GatedModel};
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
        ItemKind::User => {
            let mut fields = vec![name];
            fields.extend(USER_TEXTS.map(|(label, _)| Field::text(label, "")));
            fields.extend([Field::names(GROUPS, ItemKind::Group), userroles]);
            fields.extend(new_password_fields());
            fields
        }
        ItemKind::Group => vec![
            name,
            description,
            Field::names(MEMBERS, ItemKind::User),
            userroles,
        ],
        ItemKind::Userrole => vec![
            name.with_hint("By convention <prefix>.<feature>.<function>, such as acme.news.editor"),
            description,
            Field::names(IMPLIES, ItemKind::Userrole),
        ],
        ItemKind::Role => vec![
            name,
            description,
            Field::privileges(PRIVILEGES),
            Field::names(IMPLIED_ROLES, ItemKind::Role),
        ],
        ItemKind::Domain => return new_domain_form(gated),
    };
    Form::new(format!("New {kind}"), "preview", fields, move |_, form| {
        creation_intents(form, kind).map(Outcome::propose).into()
    })
}

/// The fields that this kind lacks read as empty, and an empty value writes nothing.
fn creation_intents(form: &Form, kind: ItemKind) -> session::Result<Vec<Intent>> {
    let name = form.trimmed_text(NAME);
    let mut values = Vec::new();
    for (label, property) in USER_TEXTS {
        values.push((property, NewValue::text(&form.text(label))));
    }
    values.push((prop::DESCRIPTION, NewValue::text(&form.text(DESCRIPTION))));
    for (label, property) in LISTS {
        values.push((property, NewValue::list(form.names(label))));
    }
    let mut intents = vec![Intent::Create {
        node: NodeRef::item(kind, &name),
        values,
    }];
    if has_new_password(form) {
        intents.push(password_intent(form, &name)?);
    }
    intents.extend(Intent::memberships(
        &name,
        form.names(GROUPS),
        PropertyEdit::Add,
    ));
    Ok(intents)
}
