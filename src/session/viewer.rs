//! Who is looking, with the userroles that they had when they signed in.

use std::collections::BTreeSet;
use std::fmt;

use super::error::{Result, denied};
use crate::hcm::Name;
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{Feature, Item, ItemKind, Model, Subject, SystemPanel};

#[derive(Debug, Clone)]
pub struct Viewer {
    pub name: Name,
    userroles: BTreeSet<Name>,
    /// Those that they had before they first switched to another environment. No switch gives more.
    first_userroles: Option<BTreeSet<Name>>,
    /// The gates as they were at sign-in. A file that breaks later must not open a panel by hiding
    /// its gate.
    gates: [Feature; 5],
    /// Whether they gave the password that the YAML has for them, and so may change it.
    pub by_password: bool,
}

impl Viewer {
    pub(super) fn sign_in(model: &Model, name: &str) -> Result<Self> {
        let Some(user) = model.users.named(name) else {
            return denied(format!("there is no user {name}"));
        };
        let subject = model.subject(ItemKind::User, &user.name);
        match model.sign_in_barrier(user, &subject) {
            Some(barrier) => denied(format!("{name} cannot sign in: {barrier}")),
            None => Ok(Self::of(model, user, &subject)),
        }
    }

    pub(super) fn of(model: &Model, user: &Item, subject: &Subject<'_>) -> Self {
        let userroles = model.effective_userroles(subject);
        Self {
            name: user.name.clone(),
            userroles: userroles.map(|userrole| userrole.name.clone()).collect(),
            first_userroles: None,
            gates: SystemPanel::ALL.map(|panel| model.panel_feature(panel)),
            by_password: false,
        }
    }

    /// The viewer with only the userroles that they still have.
    pub(super) fn as_of_now(&self, model: &Model) -> Result<Self> {
        let now = Self::sign_in(model, &self.name)?;
        Ok(Self {
            userroles: &self.userroles & &now.userroles,
            ..self.clone()
        })
    }

    /// Takes away what the same person did not have when they signed in, before any switch of the environment.
    pub(super) fn limit_to_first_sign_in(&mut self, earlier: Self) {
        let first_userroles = earlier.first_userroles.unwrap_or(earlier.userroles);
        self.userroles = &self.userroles & &first_userroles;
        self.first_userroles = Some(first_userroles);
        self.by_password = earlier.by_password;
    }

    /// Whoever can edit the YAML can put a password there. So such a password brings no
    /// administrative userrole, and none that implies one, unless the YAML gives that too. This says
    /// whether it took any away.
    pub(super) fn limit_to_yaml(&mut self, yaml: &Model, server: &Model) -> bool {
        let count = self.userroles.len();
        let in_yaml = yaml.subject(ItemKind::User, &self.name);
        let only_on_server: Vec<_> = ADMINISTRATIVE
            .into_iter()
            .filter(|userrole| !yaml.has_userrole(&in_yaml, userrole))
            .collect();
        self.userroles.retain(|userrole| {
            let implied = server.subject(ItemKind::Userrole, userrole);
            !only_on_server
                .iter()
                .any(|administrative| server.has_userrole(&implied, administrative))
        });
        self.userroles.len() < count
    }

    pub fn holds(&self, userrole: &str) -> bool {
        self.userroles.contains(userrole)
    }

    /// The viewer as the evaluator takes them, without any userrole gained since the sign-in.
    pub(super) fn subject_in<'m>(&'m self, model: &'m Model) -> Subject<'m> {
        let mut subject = model.subject(ItemKind::User, &self.name);
        subject.userroles = subject
            .userroles
            .ones()
            .filter(|position| self.holds(&model.userroles[*position].name))
            .collect();
        subject
    }

    /// What it would take to open a panel, if the viewer cannot.
    pub(super) fn lock_on(&self, panel: SystemPanel, gate_now: &Feature) -> Option<String> {
        let mut lacking = Vec::new();
        for gate in [&self.gates[panel as usize], gate_now] {
            if gate.removed_at.is_some() {
                return Some("its plugin, which the project deletes".to_owned());
            }
            for (userrole, _) in gate.required_userroles.iter().rev() {
                if !self.holds(userrole) && !lacking.contains(&userrole.as_str()) {
                    lacking.push(userrole.as_str());
                }
            }
        }
        (!lacking.is_empty()).then(|| lacking.join(" and "))
    }

    pub fn kind(&self) -> ViewerKind {
        let sees_a_panel = SystemPanel::ALL
            .into_iter()
            .any(|panel| self.lock_on(panel, &self.gates[panel as usize]).is_none());
        if !sees_a_panel {
            return ViewerKind::OrdinaryUser;
        }
        let edits_users = self.holds(ItemKind::User.administrator_userrole());
        let edits_userroles = self.holds(ItemKind::Userrole.administrator_userrole());
        match (edits_users, edits_userroles) {
            (true, true) => ViewerKind::FullAdministrator,
            (true, false) => ViewerKind::UserAdministrator,
            (false, true) => ViewerKind::ApplicationAdministrator,
            (false, false) => ViewerKind::Auditor,
        }
    }
}

/// What a viewer may do in xmadmin, from most to least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ViewerKind {
    FullAdministrator,
    UserAdministrator,
    ApplicationAdministrator,
    Auditor,
    OrdinaryUser,
}

impl fmt::Display for ViewerKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::FullAdministrator => "edits everything",
            Self::UserAdministrator => "edits users, groups",
            Self::ApplicationAdministrator => "edits userroles, domains",
            Self::Auditor => "reads only",
            Self::OrdinaryUser => "sees own userroles",
        })
    }
}
