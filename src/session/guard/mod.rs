//! Judges a plan by its effect, so that no kind of edit can forget a rule.

mod domain_route;
mod judge;
mod protection;
mod server;

pub use judge::{Guards, require_userrole};

use super::error::{Result, denied};
use crate::diff::{Change, ModelDiff, Right, SnapshotDiff};
use crate::edit::{Intent, NodeRef, Request};
use crate::hcm::Node;
use crate::model::Snapshot;
use crate::model::userrole::{ADMINISTRATIVE, APPLICATION_ADMIN, USER_ADMIN};
use crate::model::{Item, Kind, Model, NodeKind, names, prop};
use judge::MANY_USERS;

impl Guards<'_> {
    fn lacking(&self) -> impl Iterator<Item = &'static str> {
        ADMINISTRATIVE
            .into_iter()
            .filter(|userrole| !self.viewer.holds(userrole))
    }

    /// An administrative userrole that a user holds and the viewer lacks.
    fn outranks(&self, model: &Model, user: &str) -> Option<&'static str> {
        self.lacking().next()?;
        let subject = model.subject(Kind::User, &model.users.named(user)?.name);
        self.lacking()
            .find(|userrole| model.holds(&subject, userrole))
    }

    fn outranking(&self, userrole: &str) -> String {
        format!("it holds {userrole}, which {} lacks", self.viewer.name)
    }

    /// What `judge` would say of a change to one reference, so that a delete can leave that one behind.
    pub fn obstacle(
        &self,
        base: &Snapshot,
        kind: NodeKind,
        holder: &Item,
        property: &str,
    ) -> Option<String> {
        let owner = kind.owner()?;
        if !self.viewer.holds(owner.administrator()) {
            return Some(format!("that needs {}", owner.administrator()));
        }
        self.protection(&base.all, owner, holder, Some(property))
            .or_else(|| {
                let mut views = [&base.all, base.production()]
                    .into_iter()
                    .filter(|_| owner == Kind::User);
                let outranks = |model: &std::sync::Arc<Model>| {
                    self.lacking()
                        .next()
                        .inspect(|_| model.prepare_for_many_questions())?;
                    self.outranks(model, &holder.name)
                };
                views
                    .find_map(outranks)
                    .map(|userrole| self.outranking(userrole))
            })
    }

    /// Refuses early what `judge` would refuse anyway. Otherwise the validators would tell the viewer
    /// whether a guess is the password of someone who outranks them.
    pub fn forestall(&self, base: &Snapshot, request: &Request) -> Result<()> {
        for intent in request.intents.iter().filter(|it| {
            !matches!(
                it,
                Intent::Create { .. } | Intent::Clone { .. } | Intent::Copy { .. }
            )
        }) {
            let property = if let Intent::Amend { property, .. } = intent {
                Some(property.as_str())
            } else {
                None
            };
            self.require_unprotected(&base.all, &intent.handle(), property)?;
            if let Intent::SetPassword { user, .. } = intent {
                self.require_no_higher_rank(base, user)?;
                for model in [&base.all, base.production()] {
                    domain_route::judge_takeover(self, model, &[user])?;
                }
            }
        }
        Ok(())
    }

    /// The same for what the server has and the YAML may not.
    pub fn forestall_on_server(
        &self,
        server: &Model,
        base: &Snapshot,
        request: &Request,
    ) -> Result<()> {
        for intent in request.intents.iter().filter(|it| {
            !matches!(
                it,
                Intent::Create { .. } | Intent::Clone { .. } | Intent::Copy { .. }
            )
        }) {
            let NodeRef::Item(kind, name) = intent.handle() else {
                continue;
            };
            if base.all.item(kind, &name).is_none() {
                let property = if let Intent::Amend { property, .. } = intent {
                    Some(property.as_str())
                } else {
                    None
                };
                self.require_unprotected(server, &intent.handle(), property)?;
            }
            if let Some(userrole) = self.outranks(server, &name).filter(|_| kind == Kind::User) {
                return denied(format!(
                    "user {name} cannot be changed: on the server {}",
                    self.outranking(userrole)
                ));
            }
        }
        Ok(())
    }

    pub fn require_no_higher_rank(&self, base: &Snapshot, user: &str) -> Result<()> {
        if user == self.viewer.name || self.lacking().next().is_none() {
            return Ok(());
        }
        match [&base.all, base.production()]
            .into_iter()
            .find_map(|model| self.outranks(model, user))
        {
            Some(userrole) => denied(format!(
                "user {user} cannot be changed: {}",
                self.outranking(userrole)
            )),
            None => Ok(()),
        }
    }

    pub fn judge(&self, review: &SnapshotDiff) -> Result<()> {
        for (view, place) in review.views().zip(["", "in production, "]) {
            let changes = view.changes.iter();
            let verdict = (changes
                .clone()
                .try_for_each(|change| self.node(view, change)))
            .and_then(|()| {
                changes
                    .clone()
                    .try_for_each(|change| self.protected(view, change))
            })
            .and_then(|()| self.rights(view));
            verdict.or_else(|error| denied(format!("{place}{error}")))?;
        }
        self.what_only_the_server_holds(review)?;
        // What was asked of a protected item is refused above; a deleted name may leave any list of the server.
        let on_server = |view: &ModelDiff| {
            view.changes
                .iter()
                .try_for_each(|change| self.node(view, change))
                .and_then(|()| self.rights(view))
        };
        review
            .server
            .iter()
            .try_for_each(on_server)
            .or_else(|error| denied(format!("on the server, {error}")))
    }

    fn rights(&self, view: &ModelDiff) -> Result<()> {
        self.administrative_userroles(view)?;
        domain_route::judge(self, view)?;
        self.last_administrators(view)
    }

    /// A changed node, as far as the viewer may know it.
    fn subject(&self, view: &ModelDiff, change: &Change) -> String {
        let sees = self
            .gated
            .sees(change.kind.owner().unwrap_or(Kind::Userrole));
        if sees {
            view.describe(change)
        } else {
            format!("a {}", change.kind.name())
        }
    }

    fn protected(&self, view: &ModelDiff, change: &Change) -> Result<()> {
        let reason = self
            .protection_from(view, change)
            .or_else(|| self.protection_of_members(view, change));
        reason.map_or(Ok(()), |reason| {
            denied(format!(
                "{} cannot be changed: {reason}",
                self.subject(view, change)
            ))
        })
    }

    fn node(&self, view: &ModelDiff, change: &Change) -> Result<()> {
        let is_mere_ancestor = |node: &std::sync::Arc<Node>| node.properties.is_empty();
        if change.kind == NodeKind::Other && change.node.either().all(is_mere_ancestor) {
            return Ok(());
        }
        // What lies outside the five folders is a feature gate, which goes with the userroles.
        let owner = change.kind.owner().unwrap_or(Kind::Userrole);
        let subject = || self.subject(view, change);
        if let Err(error) = require_userrole(self.viewer, owner) {
            return denied(format!("this changes {}, and {error}", subject()));
        }
        let refuse = |reason: String| denied(format!("{} cannot be changed: {reason}", subject()));
        if change.kind == NodeKind::Item(Kind::User) {
            let name = names::decode(&change.node.path.name().into());
            for model in [&view.before, &view.after] {
                if view.changes.len() > MANY_USERS && self.lacking().next().is_some() {
                    model.prepare_for_many_questions();
                }
                match self.outranks(model, &name) {
                    Some(userrole) if std::ptr::eq(model, &view.after) => {
                        return self.escalation(&subject(), "gain", userrole);
                    }
                    Some(userrole) => return refuse(self.outranking(userrole)),
                    None => {}
                }
            }
        }
        Ok(())
    }

    fn escalation(&self, subject: &str, verb: &str, userrole: &str) -> Result<()> {
        denied(format!(
            "escalation guard: {subject} would {verb} {userrole}, which {} lacks",
            self.viewer.name
        ))
    }

    fn administrative_userroles(&self, view: &ModelDiff) -> Result<()> {
        let lacking: Vec<_> = self
            .lacking()
            .map(|name| (name, Right::Userrole(name.into())))
            .collect();
        for change in &view.access {
            for (verb, rights) in [("gain", &change.delta.gained), ("lose", &change.delta.lost)] {
                let among = |(_, right): &&(_, Right)| {
                    rights.binary_search_by(|it| (**it).cmp(right)).is_ok()
                };
                if let Some((userrole, _)) = lacking.iter().find(among) {
                    let (kind, name) = (change.principal.kind, &change.principal.name);
                    return self.escalation(
                        &format!("{kind} {}", self.gated.name_of(kind, name)),
                        verb,
                        userrole,
                    );
                }
            }
        }
        Ok(())
    }

    fn last_administrators(&self, view: &ModelDiff) -> Result<()> {
        let flags_a_user = |change: &Change| {
            change.kind == NodeKind::Item(Kind::User)
                && change
                    .node
                    .properties()
                    .iter()
                    .any(|(name, ..)| *name == prop::SYSTEM)
        };
        let takes_nothing = view
            .access
            .iter()
            .all(|change| change.delta.lost.is_empty())
            && view.reach.is_empty();
        if takes_nothing && !view.changes.iter().any(flags_a_user) {
            return Ok(());
        }
        for (userrole, must_write, what) in [
            (USER_ADMIN, false, "administer users"),
            (APPLICATION_ADMIN, false, "administer userroles"),
            (
                USER_ADMIN,
                true,
                "write the users and groups that they administer",
            ),
        ] {
            let has_one = |model| self.has_administrator(model, userrole, must_write);
            if !has_one(&view.after) && has_one(&view.before) {
                return denied(format!(
                    "last administrator guard: nobody would be left who can sign in and {what} ({userrole})"
                ));
            }
        }
        Ok(())
    }

    fn has_administrator(&self, model: &Model, userrole: &str, must_write: bool) -> bool {
        let qualifies = |user: &Item| {
            let subject = model.subject(Kind::User, &user.name);
            model.holds(&subject, userrole)
                && model.sign_in_barrier(user, &subject).is_none()
                && (!must_write || domain_route::writes_accounts(model, subject))
        };
        // The likely ones first, which spares a pass over all users.
        [&*self.viewer.name, "admin"]
            .into_iter()
            .filter_map(|name| model.users.named(name))
            .any(qualifies)
            || model
                .holders(userrole)
                .users
                .ones()
                .any(|position| qualifies(&model.users[position]))
    }
}
