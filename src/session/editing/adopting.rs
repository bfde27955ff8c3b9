//! Plans `adopt`: all that the viewer may write of what only the server has.

use crate::edit::{
    Adoption, ExpectedServer, JobPreview, LeftOut, NodeRef, Plan, PlanContext, Request,
    ServerOnlyItem, look_up,
};
use crate::hcm::ServerOrigin;
use crate::model::{ItemKind, NodeKind};
use crate::server::{Server, Updater};
use crate::session::guard::Guards;
use crate::session::{Error, Result, Session, denied};
use crate::text::capitalised;

impl Session {
    /// Whether a node was made on the server, and the YAML does not have it. This is quick, and plans nothing.
    pub fn is_adoptable(&self, node: &NodeRef) -> bool {
        let (Some(kind), Some(server)) = (node.kind().owner(), self.server.states()) else {
            return false;
        };
        let is_made_there = look_up(server.now(), node).is_some_and(|item| {
            let origin = item.node.origin();
            !item.is_external()
                && origin.and_then(|origin| ServerOrigin::of(origin.source))
                    == Some(ServerOrigin::Server)
        });
        is_made_there
            && matches!(node, NodeRef::Item(..) | NodeRef::Authrole { .. })
            && self.gated().sees(kind)
            && look_up(&self.loaded.snapshot.all, node).is_none()
    }

    /// Adopts the node that is `named`, or else everything.
    pub(super) fn plan_adoption(
        &self,
        named: Option<&NodeRef>,
        request: &Request,
        guards: &Guards<'_>,
        context: &PlanContext<'_>,
    ) -> Result<(Plan, JobPreview)> {
        let may_change = |kind| self.require_administrator(guards.viewer, kind);
        match named.and_then(|node| node.kind().owner()) {
            Some(kind) => may_change(kind)?,
            None => may_change(ItemKind::Group).or_else(|_| may_change(ItemKind::Domain))?,
        }
        self.require_server_data()?;
        let yaml = &self.loaded.snapshot;
        let server = self.deployed_server()?;
        let server_with =
            |bootstrap| Server::new(server.baseline.clone(), &self.server.exports, bootstrap);
        let expected = ExpectedServer::new(server_with, &self.release(&self.loaded, None)?);
        let now = server.model();
        let mut adoption = Adoption::new(yaml, &server, &now, &expected.after_release, context);
        match named {
            Some(node) => adoption.take_named(node)?,
            None => adoption.take_everything(),
        }

        let planner = AdoptionPlanner {
            session: self,
            request,
            guards,
            context,
            server: &server,
            expected: &expected,
            updaters: &self.project.updaters_on_disk(yaml.config()),
        };
        let mut choice = planner.choose(std::mem::take(&mut adoption.items))?;
        if named.is_some()
            && !choice.taken.iter().any(|item| item.is_asked_for)
            && let Some(asked) = choice
                .refused
                .iter()
                .position(|(item, _)| item.is_asked_for)
        {
            return Err(choice.refused.swap_remove(asked).1);
        }
        adoption.items = choice.taken;
        for (refused, error) in choice.refused {
            adoption.left_out.push(LeftOut {
                path: refused.item.path(),
                reason: capitalised(&self.without_locked_data(error).to_string()),
            });
        }
        let mut preview = adoption.preview(&choice.plan);
        if named.is_none() && !context.sees_everything() {
            preview.notes.push(note_on_locked_kinds(context));
        }
        Ok((choice.plan, preview))
    }
}

fn note_on_locked_kinds(context: &PlanContext<'_>) -> String {
    let kind = if (context.may_see)(ItemKind::Group) {
        ItemKind::Domain
    } else {
        ItemKind::Group
    };
    format!(
        "What is on a screen that is locked to you was left out. Someone who has {} can adopt it.",
        kind.administrator_userrole()
    )
}

/// The items that can be adopted together, with their plan, and why the others cannot.
struct Choice {
    taken: Vec<ServerOnlyItem>,
    plan: Plan,
    refused: Vec<(ServerOnlyItem, Error)>,
}

struct AdoptionPlanner<'a> {
    session: &'a Session,
    request: &'a Request,
    guards: &'a Guards<'a>,
    context: &'a PlanContext<'a>,
    server: &'a Server,
    expected: &'a ExpectedServer,
    updaters: &'a [Updater],
}

impl AdoptionPlanner<'_> {
    /// One item that is refused must not hold up the rest.
    fn choose(&self, items: Vec<ServerOnlyItem>) -> Result<Choice> {
        let mut choice = Choice {
            taken: Vec::new(),
            // This fails for what is wrong with the request itself, such as its module.
            plan: self.plan(&[])?,
            refused: Vec::new(),
        };
        let mut permitted = Vec::new();
        for item in items {
            match self.require_permitted(&item) {
                Ok(()) => permitted.push(item),
                Err(error) => choice.refused.push((item, error)),
            }
        }
        if !permitted.is_empty() {
            self.take_as_many_as_possible(&permitted, &mut choice);
        }
        Ok(choice)
    }

    /// Halves a set that is refused until the items at fault are found.
    fn take_as_many_as_possible(&self, items: &[ServerOnlyItem], choice: &mut Choice) {
        let together = [&choice.taken[..], items].concat();
        match (self.plan(&together), items) {
            (Ok(plan), _) => (choice.taken, choice.plan) = (together, plan),
            (Err(error), [only]) => choice.refused.push((only.clone(), error)),
            (Err(_), _) => {
                let (first, second) = items.split_at(items.len() / 2);
                self.take_as_many_as_possible(first, choice);
                self.take_as_many_as_possible(second, choice);
            }
        }
    }

    fn require_permitted(&self, adopted: &ServerOnlyItem) -> Result<()> {
        let viewer = self.guards.viewer;
        let userrole = adopted.administered_as().administrator_userrole();
        if !viewer.holds(userrole) {
            return denied(format!("someone who has {userrole} can adopt this"));
        }
        // The YAML may not define all that the item gives, so the guards would not see it there.
        if let NodeKind::Item(kind @ (ItemKind::Group | ItemKind::Userrole)) = adopted.kind
            && !(self.context.may_give)(&self.expected.after_release, kind, &adopted.item.name)
        {
            return denied(format!(
                "on the server this gives administrative rights that {} does not have. An administrator who has \
                 them can adopt it",
                viewer.name
            ));
        }
        Ok(())
    }

    /// The server has all this already, so the plan gets no migration.
    fn plan(&self, items: &[ServerOnlyItem]) -> Result<Plan> {
        let session = self.session;
        let yaml = &session.loaded.snapshot;
        let items: Vec<_> = items.iter().map(|each| (each.kind, &each.item)).collect();
        let mut plan = Plan::of_adoption(yaml, &items, self.request, self.context)?;
        if items.is_empty() {
            return Ok(plan);
        }
        // An old step must not take away on a new server what the YAML now has again.
        plan.take_back_steps(yaml, self.request, self.updaters, session.model_for_edits())?;
        plan.predict_deployment(yaml, session.target_server(self.server), self.updaters);
        session.judge(&plan, self.guards)?;
        session.require_loaded_once(&plan.files)?;
        let adopted = plan.release(self.updaters);
        self.expected.require_unchanged_by(&adopted, self.context)?;
        Ok(plan)
    }
}
