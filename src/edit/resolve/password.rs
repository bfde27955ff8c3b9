//! Resolves a new password into the properties that the CMS would write.

use super::Resolver;
use crate::edit::{NewPassword, NewValue, NodeRef, PropertyEdit, Result, cannot_plan};
use crate::hcm::ValueType;
use crate::model::password::{self, Password, StoredForm};
use crate::model::{Item, ItemKind, PasswordValidators, prop};

impl Resolver<'_> {
    pub(super) fn set_password(&mut self, name: &str, new: &NewPassword) -> Result<()> {
        let user = self.item(&NodeRef::item(ItemKind::User, name))?;
        let path = user.path();
        let module = self
            .placement
            .module_for_property(&path, prop::PASSWORD, None)?;
        let model = self.placement.model_for(module);
        let user = model.users.named(name).unwrap_or(user);

        let validation = PasswordValidators::of(&model.config).validate(&new.password, user);
        if !validation.objections.is_empty() {
            let objections = validation.objections.join("; ");
            return cannot_plan(format!("that password is not accepted: {objections}"));
        }
        for demand in &validation.unchecked {
            self.notes.push(format!(
                "Only the CMS can check this rule for passwords: {demand}."
            ));
        }

        if let Some(history) = history_with_current_password(user, new) {
            self.changes.amend(
                path.clone(),
                prop::PREVIOUS_PASSWORDS,
                PropertyEdit::Set(history),
            );
        }
        let modified = NewValue {
            value_type: ValueType::Date,
            ..NewValue::text(&format!("{:.3}", new.at))
        };
        self.changes.amend(
            path.clone(),
            prop::PASSWORD_MODIFIED,
            PropertyEdit::Set(modified),
        );
        let hash = new.password.hash(&new.salt);
        self.changes
            .amend(path, prop::PASSWORD, PropertyEdit::set_text(&hash));
        Ok(())
    }
}

/// `None` if the user has no password yet.
fn history_with_current_password(user: &Item, new: &NewPassword) -> Option<NewValue> {
    let current = user
        .node
        .text(prop::PASSWORD)
        .filter(|text| !text.is_empty())?;
    // A password in plain text must not live on in the history.
    let stored = if password::classify(current) == StoredForm::PlainText {
        let other_salt = new.salt.map(|byte| !byte);
        Password::new(current).hash(&other_salt)
    } else {
        current.to_owned()
    };
    let mut history = vec![stored.as_str()];
    history.extend(user.names(prop::PREVIOUS_PASSWORDS));
    Some(NewValue::list(history))
}
