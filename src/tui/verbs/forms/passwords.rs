//! The forms that ask for a password.

use crate::edit::{Intent, NewPassword};
use crate::hcm::Name;
use crate::model::password::Password;
use crate::session::{self, Session};
use crate::tui::dialogs::{Field, Form, Outcome};

const USER: &str = "Username";
const OLD_PASSWORD: &str = "Old password";
const PASSWORD: &str = "Password";
const PASSWORD_AGAIN: &str = "Password again";
const PASSWORD_RULE: &str = "8 or more characters, with three of: A-Z, a-z, 0-9, and ! $ # %. If this project has other rules, they are checked instead";

pub fn sign_in_form() -> Form {
    let fields = vec![
        Field::text(USER, "").required(),
        Field::secret(PASSWORD).required(),
    ];
    Form::new("Sign in", "sign in", fields, |_, form| {
        Outcome::SignInWithPassword {
            user: form.text(USER),
            password: Password::new(&form.text(PASSWORD)),
        }
    })
}

pub(super) fn new_password_fields() -> [Field; 2] {
    [
        Field::secret(PASSWORD).with_hint(PASSWORD_RULE),
        Field::secret(PASSWORD_AGAIN),
    ]
}

/// `None` if both fields were left empty.
pub(super) fn optional_password(form: &Form) -> session::Result<Option<NewPassword>> {
    if form.text(PASSWORD).is_empty() && form.text(PASSWORD_AGAIN).is_empty() {
        return Ok(None);
    }
    Session::new_password(new_password(form)?).map(Some)
}

fn new_password(form: &Form) -> session::Result<Password> {
    if form.text(PASSWORD) != form.text(PASSWORD_AGAIN) {
        return Err(session::Error::Invalid(
            "the two passwords differ".to_owned(),
        ));
    }
    Ok(Password::new(&form.text(PASSWORD)))
}

fn password_intent(form: &Form, user: &str) -> session::Result<Intent> {
    Ok(Intent::SetPassword {
        user: user.into(),
        password: Session::new_password(new_password(form)?)?,
    })
}

pub fn password_form(user: &str) -> Form {
    let user = Name::new(user);
    let title = format!("Set the password of {user}");
    let fields = new_password_fields().map(Field::required);
    Form::new(title, "preview", fields.into(), move |_, form| {
        let intent = password_intent(form, &user);
        intent.map(|intent| Outcome::propose([intent])).into()
    })
}

pub fn own_password_form() -> Form {
    let mut fields = vec![Field::secret(OLD_PASSWORD).required()];
    fields.extend(new_password_fields().map(Field::required));
    Form::new("Change my password", "change", fields, |_, form| {
        let old = Password::new(&form.text(OLD_PASSWORD));
        let new = new_password(form);
        new.map(|new| Outcome::ChangeOwnPassword { old, new })
            .into()
    })
}
