//! Who is looking, with the userroles that they held when they signed in.

use std::collections::BTreeSet;

use super::error::{Result, denied};
use crate::hcm::Name;
use crate::model::{Feature, Item, Kind, Model, Subject, SystemPanel};

#[derive(Debug, Clone)]
pub struct Viewer {
    pub name: Name,
    userroles: BTreeSet<Name>,
    /// The gates as they were at sign-in. A file that breaks later must not open a panel by hiding its gate.
    gates: [Feature; 5],
    /// Whether they gave their brXM password, and so may change it.
    pub by_password: bool,
}

impl Viewer {
    pub(super) fn sign_in(model: &Model, name: &str) -> Result<Self> {
        let Some(user) = model.users.named(name) else {
            return denied(format!("there is no user {name}"));
        };
        let subject = model.subject(Kind::User, &user.name);
        match model.sign_in_barrier(user, &subject) {
            Some(barrier) => denied(format!("{name} cannot sign in: {barrier}")),
            None => Ok(Self::of(model, user, &subject)),
        }
    }

    pub(super) fn of(model: &Model, user: &Item, subject: &Subject<'_>) -> Self {
        let userroles = model
            .effective_userroles(subject)
            .map(|userrole| userrole.name.clone())
            .collect();
        Self {
            name: user.name.clone(),
            userroles,
            gates: SystemPanel::ALL.map(|it| model.panel_gate(it)),
            by_password: false,
        }
    }

    /// With only what they still hold.
    pub(super) fn as_of_now(&self, model: &Model) -> Result<Self> {
        let now = Self::sign_in(model, &self.name)?;
        Ok(Self {
            userroles: &self.userroles & &now.userroles,
            ..self.clone()
        })
    }

    pub fn holds(&self, userrole: &str) -> bool {
        self.userroles.contains(userrole)
    }

    /// What it would take to open a panel, if they cannot.
    pub(super) fn lock_on(&self, panel: SystemPanel, gate_now: &Feature) -> Option<String> {
        let gates = [&self.gates[panel as usize], gate_now];
        if gates.iter().any(|gate| gate.removed_at.is_some()) {
            return Some("its plugin, which the project deletes".to_owned());
        }
        let needs = gates
            .into_iter()
            .flat_map(|gate| gate.needs.iter().rev())
            .map(|(userrole, _)| userrole.as_str());
        let mut lacking: Vec<_> = Vec::new();
        for userrole in needs.filter(|userrole| !self.holds(userrole)) {
            if !lacking.contains(&userrole) {
                lacking.push(userrole);
            }
        }
        (!lacking.is_empty()).then(|| lacking.join(" and "))
    }

    pub fn standing(&self) -> Standing {
        let sees =
            |panel: &SystemPanel| self.lock_on(*panel, &self.gates[*panel as usize]).is_none();
        match [Kind::User, Kind::Userrole].map(|kind| self.holds(kind.administrator())) {
            _ if !SystemPanel::ALL.iter().any(sees) => Standing::Own,
            [true, true] => Standing::Everything,
            [true, false] => Standing::Users,
            [false, true] => Standing::Application,
            [false, false] => Standing::Reader,
        }
    }
}

/// What a viewer may do, from most to least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Everything,
    Users,
    Application,
    Reader,
    Own,
}

impl std::fmt::Display for Standing {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let words = [
            "edits everything",
            "edits users, groups",
            "edits userroles, domains",
            "reads only",
            "sees own userroles",
        ];
        formatter.write_str(words[*self as usize])
    }
}
