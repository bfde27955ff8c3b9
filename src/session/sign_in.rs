//! Becoming the viewer: by name, or by password.

use std::time::{Duration, Instant};

use super::audit::Event;
use super::viewer::Standing;
use super::{Error, Result, Session, Viewer, denied};
use crate::model::password::Password;
use crate::model::{Barrier, Item, Kind, Table, prop};

pub const MAX_ATTEMPTS: usize = 3;
/// Every failure takes this long, whatever its cause.
const FAILURE_TAKES: Duration = Duration::from_secs(1);
const WRONG: &str = "Wrong user name or password.";

/// A user as the picker shows them.
pub enum Candidate {
    Viewer(Standing),
    Barred(Barrier),
}

impl Session {
    pub fn sign_in(&mut self, name: &str) -> Result<()> {
        if self.terms.remote && self.viewer.is_some() {
            return denied("the viewer is fixed for this connection");
        }
        let viewer = self
            .require_sound_for_sign_in()
            .and_then(|()| Viewer::sign_in(self.identities_for(name), name));
        let viewer = viewer.map_err(|error| self.explain(name, error));
        self.admit(
            viewer.inspect_err(|error| self.log.refusal(Some(name), "sign in", error))?,
            "by name",
        )
    }

    fn explain(&self, name: &str, error: Error) -> Error {
        let all = &self.loaded.snapshot.all;
        // What the viewer lacks may stand in the very file that does not load.
        if let Err(unsound) = self.require_sound() {
            return unsound;
        }
        match error {
            Error::Denied(reason) if self.terms.remote && Viewer::sign_in(all, name).is_ok() => {
                Error::Denied(format!(
                    "{reason} (over SSH, only modules that ship to production count)"
                ))
            }
            Error::Denied(_)
                if !self.terms.remote && self.identities_for(name).users.named(name).is_none() =>
            {
                Error::Denied(self.shown().not_found(Kind::User, name))
            }
            other => other,
        }
    }

    fn admit(&mut self, viewer: Viewer, how: &str) -> Result<()> {
        self.log
            .append(Event::SignIn, Some(&viewer.name), how, &[])?;
        self.viewer = Some(viewer);
        self.history = super::undo::UndoStacks::default();
        Ok(())
    }

    /// For a client who has not said who they are: a broken project is refused without a word about it.
    pub fn require_open_for_passwords(&self) -> Result<()> {
        self.require_sound_for_sign_in().map_err(|error| {
            self.log.refusal(None, "sign in", &error);
            Error::Invalid(
                "the project does not load, so nobody can sign in; `xmadmin check` on the host says why".into(),
            )
        })
    }

    pub fn sign_in_with_password(&mut self, name: &str, password: &Password) -> Result<()> {
        if self.viewer.is_some() {
            return denied("the viewer is fixed for this connection");
        }
        // The screen may have been waiting since before the account was closed.
        self.refresh()?;
        self.require_open_for_passwords()?;
        let mut viewer = self.check_password(name.trim(), password, "sign in")?;
        viewer.by_password = true;
        self.admit(viewer, "by password")
    }

    pub(super) fn check_password(
        &self,
        name: &str,
        password: &Password,
        purpose: &str,
    ) -> Result<Viewer> {
        // Only a hash in the YAML counts: an export has none left.
        let (started, model) = (Instant::now(), self.yaml_identities());
        let user = model.users.named(name);
        let matches = password.matches_hash(
            user.and_then(|user| user.node.text(prop::PASSWORD))
                .unwrap_or_default(),
        );
        let verdict = match user {
            None => Err("no such user".to_owned()),
            Some(_) if !matches => Err("wrong password, or none stored as a hash".to_owned()),
            Some(_) if password.is_shipped_default() => {
                Err("the password that brXM ships".to_owned())
            }
            Some(user) if user.provider() != "internal" => {
                Err("another provider checks this user's password".to_owned())
            }
            Some(user) if model.password_expired(user, jiff::Timestamp::now()) => {
                Err("the password has expired".to_owned())
            }
            Some(_) => {
                Viewer::sign_in(self.identities_for(name), name).map_err(|error| error.to_string())
            }
        };
        verdict.or_else(|reason| {
            // A name that is nobody's may be a password typed in the wrong field.
            self.log.refusal(user.map(|_| name), purpose, &reason);
            std::thread::sleep(FAILURE_TAKES.saturating_sub(started.elapsed()));
            denied(WRONG)
        })
    }

    /// Whom one can be locally. Nobody over SSH.
    pub fn candidates(&self) -> &Table {
        if self.terms.remote {
            Table::empty()
        } else {
            &self.shown().users
        }
    }

    pub fn candidate(&self, user: &Item) -> Candidate {
        let model = self.identities_for(&user.name);
        let subject = model.subject(Kind::User, &user.name);
        match model.sign_in_barrier(user, &subject) {
            Some(barrier) => Candidate::Barred(barrier),
            None => Candidate::Viewer(Viewer::of(model, user, &subject).standing()),
        }
    }
}
