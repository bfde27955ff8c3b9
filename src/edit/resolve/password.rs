//! Resolves a new password into the properties that the CMS would write.

use super::Resolver;
use crate::edit::{Content, NewPassword, NodeRef, Op, Result, impossible};
use crate::hcm::ValueType;
use crate::model::password::{self, Password, Stored};
use crate::model::{Item, Kind, Validators, prop};

impl Resolver<'_> {
    pub(super) fn set_password(&mut self, name: &str, new: &NewPassword) -> Result<()> {
        let user = self.item(&NodeRef::item(Kind::User, name))?;
        let path = user.path();
        let module = self
            .placement
            .module_for_property(&path, prop::PASSWORD, None)?;
        let model = self.placement.view_of(module);
        let user = model.users.named(name).unwrap_or(user);

        let validation = Validators::of(&model.config).judge(&new.password, user);
        if !validation.objections.is_empty() {
            let objections = validation.objections.join("; ");
            return impossible(format!("that password is not accepted: {objections}"));
        }
        for demand in &validation.unchecked {
            self.notes
                .push(format!("Unchecked, since only the CMS can: {demand}."));
        }

        if let Some(history) = history_with_current_password(user, new) {
            self.goal
                .amend(path.clone(), prop::PREVIOUS_PASSWORDS, Op::Set(history));
        }
        let modified = Content {
            ty: ValueType::Date,
            ..Content::text(&format!("{:.3}", new.at))
        };
        self.goal
            .amend(path.clone(), prop::PASSWORD_MODIFIED, Op::Set(modified));
        let hash = new.password.hash(&new.salt);
        self.goal.amend(path, prop::PASSWORD, Op::text(&hash));
        Ok(())
    }
}

/// `None` if the user has no password yet.
fn history_with_current_password(user: &Item, new: &NewPassword) -> Option<Content> {
    let current = user
        .node
        .text(prop::PASSWORD)
        .filter(|text| !text.is_empty())?;
    // A password in plain text must not live on in the history.
    let stored = if password::classify(current) == Stored::PlainText {
        let other_salt = new.salt.map(|byte| !byte);
        Password::new(current).hash(&other_salt)
    } else {
        current.to_owned()
    };
    let mut history = vec![stored.as_str()];
    history.extend(user.names(prop::PREVIOUS_PASSWORDS));
    Some(Content::list(history))
}
