//! The forms for a new user, and for one who moves to another team.

use super::labels::{GROUPS, USER_TEXTS, USERROLES};
use super::passwords::{new_password_fields, optional_password};
use crate::edit::{Job, NewAccess, NewUser, NewValue, PeopleJob};
use crate::hcm::Name;
use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, prop};
use crate::session::{self, GatedModel};
use crate::tui::dialogs::{Field, FieldOption, Form, Outcome};

const USERNAME: &str = "Username";
const LIKE: &str = "Access like";
const MOVE_TO: &str = "How to move";
const OLD_GROUPS: &str = "Old groups";
const NEW_GROUPS: &str = "New groups";
const COLLEAGUE: &str = "Colleague";

/// The options of the field `MOVE_TO`.
const OTHER_GROUPS: usize = 0;
const LIKE_A_COLLEAGUE: usize = 1;

fn details_fields() -> Vec<Field> {
    let name = Field::text(USERNAME, "").required();
    let mut fields = vec![name.with_hint("The name to log in with")];
    fields.extend(USER_TEXTS.map(|(label, _)| Field::text(label, "")));
    fields
}

fn like_field() -> Field {
    Field::one_name(LIKE, ItemKind::User)
        .with_hint("The new user gets this colleague's groups, userroles and authroles")
}

pub(super) fn new_user_form() -> Form {
    let mut fields = details_fields();
    fields.push(Field::names(GROUPS, ItemKind::Group).with_hint("The usual way to give access"));
    fields.push(
        Field::names(USERROLES, ItemKind::Userrole)
            .with_hint("Only for access that no group gives"),
    );
    fields.extend(new_password_fields().map(Field::optional));
    fields.push(like_field());
    Form::new("New user", "preview", fields, |_, form| {
        create_user(form).into()
    })
}

/// Without a colleague, the form asks for one.
pub fn joiner_form(colleague: Option<Name>) -> Form {
    let mut fields = details_fields();
    fields.push(like_field().with_names(colleague).required());
    fields.extend(new_password_fields().map(Field::optional));
    Form::new("New colleague", "preview", fields, |_, form| {
        create_user(form).into()
    })
}

fn create_user(form: &Form) -> session::Result<Outcome> {
    let mut user = NewUser::named(&form.trimmed_text(USERNAME));
    for (label, property) in USER_TEXTS {
        user.values
            .push((property, NewValue::text(&form.trimmed_text(label))));
    }
    user.values
        .push((prop::USERROLES, NewValue::list(form.names(USERROLES))));
    user.groups = form.names(GROUPS).to_vec();
    user.password = optional_password(form)?;
    Ok(match form.names(LIKE).first() {
        Some(colleague) => Outcome::propose_job(Job::People(PeopleJob::Join {
            user,
            colleague: colleague.clone(),
        })),
        None => Outcome::propose(user.intents()),
    })
}

/// It starts with all the groups that the user can leave. Someone without any can only be moved like a colleague.
pub fn mover_form(gated: &GatedModel, user: Name) -> Form {
    let mut groups = gated.groups_of(&user);
    groups.retain(|group| can_be_left(group));
    let groups: Vec<_> = groups.iter().map(|group| group.name.clone()).collect();
    let options = vec![
        FieldOption::new(
            "swap groups",
            "The user leaves the old groups and joins the new groups. Press space to copy a colleague's access instead",
        ),
        FieldOption::new(
            "copy a colleague's access",
            "The user gets what the colleague has, and loses all other access",
        ),
    ];
    let first_option = if groups.is_empty() {
        LIKE_A_COLLEAGUE
    } else {
        OTHER_GROUPS
    };
    let fields = vec![
        Field::select(MOVE_TO, options, first_option),
        Field::names(OLD_GROUPS, ItemKind::Group)
            .with_names(groups.clone())
            .offering_only(groups)
            .with_hint("The user leaves all of these. Backspace takes a group off this list, and the user then stays in it")
            .required()
            .shown_if(MOVE_TO, OTHER_GROUPS),
        Field::names(NEW_GROUPS, ItemKind::Group)
            .with_hint("The groups of the new team")
            .required()
            .shown_if(MOVE_TO, OTHER_GROUPS),
        Field::one_name(COLLEAGUE, ItemKind::User)
            .with_hint("Someone in the new team")
            .required()
            .shown_if(MOVE_TO, LIKE_A_COLLEAGUE),
    ];
    let title = format!("Move {user} to another team");
    Form::new(title, "preview", fields, move |_, form| {
        Outcome::propose_job(Job::People(PeopleJob::Move {
            user: user.clone(),
            to: new_access_in(form),
        }))
    })
}

fn can_be_left(group: &Item) -> bool {
    !group.is_system() && !group.is_external() && !group.lists(prop::MEMBERS, EVERYONE)
}

fn new_access_in(form: &Form) -> NewAccess {
    if form.selected(MOVE_TO) == LIKE_A_COLLEAGUE {
        return NewAccess::Like(form.text(COLLEAGUE).into());
    }
    NewAccess::Groups {
        from: form.names(OLD_GROUPS).to_vec(),
        to: form.names(NEW_GROUPS).to_vec(),
    }
}
