//! The reason of an edit: whether one is needed, where it is kept, and how it stands in a commit message.

use itertools::Itertools;

use crate::edit::{Intent, Reason, Request};
use crate::project::REASON_TRAILER;
use crate::session::{Error, Result, Session};
use crate::text::escape_for_terminal;

/// What the log and the commit say of a change.
pub(in crate::behind_the_gate::session) struct ChangeDescription {
    summary: String,
    /// A line for each part, if there are several.
    parts: Vec<String>,
    pub reason: Option<Reason>,
}

impl ChangeDescription {
    pub fn new(summary: String, reason: Option<Reason>) -> Self {
        Self {
            summary,
            parts: Vec::new(),
            reason,
        }
    }

    pub fn of_request(request: &Request, reason: Option<Reason>) -> Self {
        let mut description = Self::new(request.summary(), reason);
        if request.intents.len() > 1 {
            description.parts = request.intents.iter().map(Intent::summary).collect();
        }
        description
    }

    /// The summary, and below it the parts. A line break in a name is escaped, so no name can forge a trailer.
    pub fn what(&self) -> String {
        let summary = escape_for_terminal(&self.summary);
        if self.parts.is_empty() {
            return summary.into_owned();
        }
        let mut parts = self.parts.iter().map(|part| escape_for_terminal(part));
        format!("{summary}\n\n{}", parts.join("\n"))
    }

    pub fn commit_message(&self) -> String {
        match &self.reason {
            Some(reason) => {
                let reason = escape_for_terminal(reason.as_str());
                format!("{}\n\n{REASON_TRAILER}: {reason}", self.what())
            }
            None => self.what(),
        }
    }
}

impl Session {
    /// The request's own reason, or else the one that the program was started with.
    pub fn reason_for<'a>(&'a self, request: &'a Request) -> Option<&'a Reason> {
        request.reason.as_ref().or(self.options.reason.as_ref())
    }

    pub fn requires_reason(&self) -> bool {
        self.loaded.settings.require_reason
    }

    /// A reason is kept in the commit and in the log, and nowhere else.
    pub fn keeps_reasons(&self) -> bool {
        self.options.commit || self.options.log.is_some()
    }

    pub(super) fn checked_reason(&self, request: &Request) -> Result<Option<Reason>> {
        let reason = self.reason_for(request);
        if reason.is_none() && self.requires_reason() {
            return Err(Error::Invalid(
                "this project requires a reason for every edit (`require-reason` in .xmadmin.yaml), so nothing \
                 was changed. Give one, such as a ticket number, with --reason TEXT or in the console's preview"
                    .into(),
            ));
        }
        Ok(reason.cloned())
    }

    pub(super) fn warning_of_unkept_reason(&self, request: &Request) -> Option<String> {
        let reason = self.reason_for(request).filter(|_| !self.keeps_reasons())?;
        Some(format!(
            "The reason is kept nowhere, because neither --commit nor --log is used. \
             To keep it, end your commit message with the line \"{REASON_TRAILER}: {reason}\"."
        ))
    }
}
