//! Becoming the viewer, by name or by password, and which model says what the viewer has.

use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::audit::AuditEvent;
use super::error::require_no_load_errors;
use super::undo::UndoStacks;
use super::viewer::ViewerKind;
use super::{Error, Result, Session, Viewer, denied};
use crate::hcm::DiagnosticKind;
use crate::model::password::Password;
use crate::model::{Item, ItemKind, LoginBarrier, Model, Table, prop};

pub const MAX_SIGN_IN_ATTEMPTS: usize = 3;
/// Every failure takes this long, whatever its cause.
const FAILURE_TAKES: Duration = Duration::from_secs(1);
const WRONG_PASSWORD: &str = "Wrong user name or password.";
const VIEWER_IS_FIXED: &str = "you cannot become another user on this connection";

/// A user as the picker of viewers shows them.
pub enum ViewerCandidate {
    Viewer(ViewerKind),
    Barred(LoginBarrier),
}

impl Session {
    pub fn sign_in(&mut self, name: &str) -> Result<()> {
        if self.options.remote && self.viewer.is_some() {
            return denied(VIEWER_IS_FIXED);
        }
        let viewer = self
            .require_every_source_over_ssh()
            .and_then(|()| Viewer::sign_in(self.model_of_user(name), name));
        match viewer {
            Ok(viewer) => self.admit(viewer, "by name"),
            Err(error) => {
                let error = self.explain_refusal(name, error);
                self.log.refusal(Some(name), "sign in", &error);
                Err(error)
            }
        }
    }

    fn explain_refusal(&self, name: &str, error: Error) -> Error {
        // What the viewer lacks may stand in the very file that does not load.
        if let Err(load_errors) = self.require_no_load_errors() {
            return load_errors;
        }
        let Error::Denied(reason) = &error else {
            return error;
        };
        if self.options.remote {
            if Viewer::sign_in(&self.loaded.snapshot.all, name).is_ok() {
                return Error::Denied(format!(
                    "{reason} (over SSH, only modules that ship to production count)"
                ));
            }
        } else if self.model_of_user(name).users.named(name).is_none() {
            return Error::Denied(
                self.model_for_edits()
                    .not_found_message(ItemKind::User, name),
            );
        }
        error
    }

    fn admit(&mut self, viewer: Viewer, how: &str) -> Result<()> {
        self.log
            .append(AuditEvent::SignIn, Some(&viewer.name), how, &[])?;
        self.viewer = Some(viewer);
        self.undo_stacks = UndoStacks::default();
        Ok(())
    }

    /// Over SSH nobody gets in unless every source can be read.
    fn require_every_source_over_ssh(&self) -> Result<()> {
        if !self.options.remote {
            return Ok(());
        }
        self.require_no_load_errors()?;
        let config = self.loaded.snapshot.config();
        require_no_load_errors(&config.diagnostics_of_every_source(|kind| {
            matches!(kind, DiagnosticKind::Syntax | DiagnosticKind::Format)
        }))
    }

    /// A client who has not said who they are is refused a broken project without any detail.
    pub fn require_open_for_passwords(&self) -> Result<()> {
        self.require_every_source_over_ssh().map_err(|error| {
            self.log.refusal(None, "sign in", &error);
            Error::Invalid(
                "the project does not load, so nobody can sign in; `xmadmin check` on the host says why"
                    .into(),
            )
        })
    }

    pub fn sign_in_with_password(&mut self, name: &str, password: &Password) -> Result<()> {
        if self.viewer.is_some() {
            return denied(VIEWER_IS_FIXED);
        }
        // The screen may have been waiting since before the account was closed.
        self.catch_up_again()?;
        self.refresh()?;
        self.require_open_for_passwords()?;
        let mut viewer = self.check_password(name.trim(), password, "sign in")?;
        viewer.by_password = true;
        viewer.limit_to_yaml(self.yaml_of_viewers(), self.model_of_user(name.trim()));
        self.admit(viewer, "by password")
    }

    /// The log gets the reason of a failure, and the client only that it failed.
    pub(super) fn check_password(
        &self,
        name: &str,
        password: &Password,
        purpose: &str,
    ) -> Result<Viewer> {
        let started = Instant::now();
        self.viewer_with_password(name, password).or_else(|reason| {
            // A name that is nobody's may be a password typed in the wrong field.
            let user = self.yaml_of_viewers().users.named(name).map(|_| name);
            self.log.refusal(user, purpose, &reason);
            std::thread::sleep(FAILURE_TAKES.saturating_sub(started.elapsed()));
            denied(WRONG_PASSWORD)
        })
    }

    /// Only a hash in the YAML counts, since an export has none left.
    fn viewer_with_password(&self, name: &str, password: &Password) -> Result<Viewer> {
        let yaml = self.yaml_of_viewers();
        let Some(user) = yaml.users.named(name) else {
            return denied("no such user");
        };
        if !password.matches_hash(user.node.text(prop::PASSWORD).unwrap_or_default()) {
            return denied("wrong password, or none stored as a hash");
        }
        if password.is_shipped_default() {
            return denied("the password that brXM ships");
        }
        if user.provider() != "internal" {
            return denied("another provider checks this user's password");
        }
        if yaml.password_expired(user, Timestamp::now()) {
            return denied("the password has expired");
        }
        Viewer::sign_in(self.model_of_user(name), name)
    }

    /// The viewer with only what they had at sign-in and still have.
    pub(super) fn viewer_as_of_now(&self) -> Result<Viewer> {
        let mut viewer = self.require_viewer()?.as_of_now(self.viewer_model())?;
        if !self.only_yaml_gives_administrative_rights(&viewer) {
            return Ok(viewer);
        }
        let had_more = viewer.limit_to_yaml(self.yaml_of_viewers(), self.viewer_model());
        if had_more && !viewer.by_password {
            return denied(format!(
                "{} has an administrative userrole only on the server, and a commit may have taken \
                 it away; the host must name the deployed revision with --deployed",
                viewer.name
            ));
        }
        Ok(viewer)
    }

    /// A password in the YAML proves nothing about the server. And where each commit counts as
    /// deployed, a right that a commit revoked looks like one that was given on the server.
    pub(super) fn only_yaml_gives_administrative_rights(&self, viewer: &Viewer) -> bool {
        viewer.by_password || (self.options.remote && self.commits_count_as_deployed())
    }

    pub(super) fn require_viewer(&self) -> Result<&Viewer> {
        match &self.viewer {
            Some(viewer) => Ok(viewer),
            None => denied(
                "to make a change, say which CMS user you are: add --as USER, or set XMADMIN_AS",
            ),
        }
    }

    /// The model that says what the viewer has.
    pub(super) fn viewer_model(&self) -> &Model {
        match &self.viewer {
            Some(viewer) => self.model_of_user(&viewer.name),
            None => self.yaml_of_viewers(),
        }
    }

    /// The server decides for the users that it has, unless the YAML closes their account.
    fn model_of_user(&self, name: &str) -> &Model {
        let yaml = self.yaml_of_viewers();
        let is_closed = yaml.users.named(name).is_some_and(|user| !user.is_active());
        match &self.server.view {
            Some(view) if !is_closed && view.without_removals.users.named(name).is_some() => {
                &view.without_removals
            }
            _ => yaml,
        }
    }

    /// Over SSH, only the modules that ship say who a viewer is.
    pub(super) fn yaml_of_viewers(&self) -> &Model {
        if self.options.remote {
            self.loaded.snapshot.production()
        } else {
            &self.loaded.snapshot.all
        }
    }

    /// The users whom one can choose to be. Over SSH there are none.
    pub fn viewer_candidates(&self) -> &Table {
        if self.options.remote {
            Table::empty()
        } else {
            &self.model_for_edits().users
        }
    }

    pub fn viewer_candidate(&self, user: &Item) -> ViewerCandidate {
        let model = self.model_of_user(&user.name);
        let subject = model.subject(ItemKind::User, &user.name);
        match model.sign_in_barrier(user, &subject) {
            Some(barrier) => ViewerCandidate::Barred(barrier),
            None => ViewerCandidate::Viewer(Viewer::of(model, user, &subject).kind()),
        }
    }
}
