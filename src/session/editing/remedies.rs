//! The edits that a remedy comes to, and whether the viewer may make them.

use crate::access::{Remedy, RemedyStep};
use crate::edit::{Intent, Job, NewValue, NewValues, NodeRef, PropertyEdit, Request};
use crate::hcm::Name;
use crate::model::names::escaped_twin;
use crate::model::{ItemKind, Principal, prop};
use crate::session::Session;

pub enum RemedyPermit {
    /// Nobody is signed in, so it is not known who would make the change.
    NoViewer,
    Allowed,
    /// The YAML has the change, and the server does not have it yet.
    AlreadyWritten,
    /// The group is external, so its members are set in a directory such as LDAP.
    InDirectory,
    /// The viewer lacks these userroles.
    Lacks(Vec<&'static str>),
    /// For this other reason.
    Refused(String),
}

/// In order. All changes to users and groups are in the first, and each grant has its own.
pub fn remedy_requests(principal: &Principal, remedy: &Remedy) -> Vec<Request> {
    let item = NodeRef::item(principal.kind, &principal.name);
    let mut intents = Vec::new();
    let mut requests = Vec::new();
    for step in &remedy.steps {
        match step {
            RemedyStep::Activate => {
                let change = PropertyEdit::Set(NewValue::flag(true));
                intents.push(Intent::amend(item.clone(), prop::ACTIVE, change));
            }
            RemedyStep::GrantUserroles(userroles) => {
                let change = PropertyEdit::Add(userroles.clone());
                intents.push(Intent::amend(item.clone(), prop::USERROLES, change));
            }
            RemedyStep::CreateGroup(group) => {
                let group = NodeRef::item(ItemKind::Group, group);
                intents.push(Intent::create(group, NewValues::new()));
            }
            RemedyStep::Join(group) => {
                let groups = std::slice::from_ref(group);
                let user = &principal.name;
                intents.extend(Intent::memberships(user, groups, PropertyEdit::Add));
            }
            RemedyStep::GrantFolder {
                folder,
                group,
                role,
            } => requests.push(Request {
                job: Some(Job::GrantFolder {
                    folder: folder.clone(),
                    group: group.clone(),
                    role: Name::new_static(role),
                    domain: None,
                }),
                escaped_twins: escaped_twin(group).is_some(),
                ..Request::default()
            }),
        }
    }
    if !intents.is_empty() {
        requests.insert(0, Request::new(intents));
    }
    requests
}

/// The administrative userroles that it takes to carry a remedy out.
pub fn userroles_for_remedy(remedy: &Remedy) -> Vec<&'static str> {
    let mut userroles = remedy.gains.administrative.clone();
    for step in &remedy.steps {
        let kind = match step {
            RemedyStep::GrantFolder { .. } => ItemKind::Domain,
            _ => ItemKind::User,
        };
        userroles.push(kind.administrator_userrole());
    }
    userroles.sort_unstable();
    userroles.dedup();
    userroles
}

impl Session {
    /// Plans the remedy's first edit and holds it against the guards. It writes and logs nothing.
    pub fn permit_for(&self, principal: &Principal, remedy: &Remedy) -> RemedyPermit {
        let Some(viewer) = self.viewer() else {
            return RemedyPermit::NoViewer;
        };
        let mut lacking = userroles_for_remedy(remedy);
        lacking.retain(|userrole| !viewer.holds(userrole));
        if !lacking.is_empty() {
            return RemedyPermit::Lacks(lacking);
        }
        let Some(request) = remedy_requests(principal, remedy).into_iter().next() else {
            return RemedyPermit::AlreadyWritten;
        };
        match self.require_writable().and_then(|()| self.plan(request)) {
            Ok(proposal) if proposal.changes_files() => RemedyPermit::Allowed,
            Ok(_) => RemedyPermit::AlreadyWritten,
            Err(error) => RemedyPermit::Refused(self.without_locked_data(error).to_string()),
        }
    }
}
