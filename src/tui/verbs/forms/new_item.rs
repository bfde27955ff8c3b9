//! The form for a new user, group, userrole or role.

use super::domains::new_domain_form;
use super::labels::{
    DESCRIPTION, GROUPS, IMPLIED_ROLES, IMPLIES, MEMBERS, NAME, PRIVILEGES, USER_TEXTS, USERROLES,
};
use super::passwords::{has_new_password, new_password_fields, password_intent};
use crate::edit::{Content, Intent, NodeRef, Op};
use crate::model::{Kind, prop};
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

pub fn new_item_form(gated: &GatedModel, kind: Kind) -> Form {
    let name = Field::text(NAME, "").required();
    let description = Field::text(DESCRIPTION, "");
    let userroles = Field::names(USERROLES, Kind::Userrole);
    let fields = match kind {
        Kind::User => {
            let mut fields = vec![name];
            fields.extend(USER_TEXTS.map(|(label, _)| Field::text(label, "")));
            fields.extend([Field::names(GROUPS, Kind::Group), userroles]);
            fields.extend(new_password_fields());
            fields
        }
        Kind::Group => vec![
            name,
            description,
            Field::names(MEMBERS, Kind::User),
            userroles,
        ],
        Kind::Userrole => vec![
            name.with_hint("By convention <prefix>.<feature>.<function>, such as acme.news.editor"),
            description,
            Field::names(IMPLIES, Kind::Userrole),
        ],
        Kind::Role => vec![
            name,
            description,
            Field::privileges(PRIVILEGES),
            Field::names(IMPLIED_ROLES, Kind::Role),
        ],
        Kind::Domain => return new_domain_form(gated),
    };
    Form::new(format!("New {kind}"), "preview", fields, move |_, form| {
        creation_intents(form, kind).map(Outcome::propose).into()
    })
}

/// The fields that this kind lacks read as empty, and an empty value writes nothing.
fn creation_intents(form: &Form, kind: Kind) -> session::Result<Vec<Intent>> {
    let name = form.trimmed_text(NAME);
    let mut values = Vec::new();
    for (label, property) in USER_TEXTS {
        values.push((property, Content::text(&form.text(label))));
    }
    values.push((prop::DESCRIPTION, Content::text(&form.text(DESCRIPTION))));
    for (label, property) in LISTS {
        values.push((property, Content::list(form.names(label))));
    }
    let mut intents = vec![Intent::Create {
        handle: NodeRef::item(kind, &name),
        values,
    }];
    if has_new_password(form) {
        intents.push(password_intent(form, &name)?);
    }
    intents.extend(Intent::memberships(&name, form.names(GROUPS), Op::Add));
    Ok(intents)
}
