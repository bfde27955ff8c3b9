//! Whether someone can do one action, from the login on, and the first thing that is missing.

use super::action::{Action, Holds};
use super::at::ActionsAt;
use super::needs::{Outcome, SupposedGrant};
use super::nodes::{ASKED, NodeRole, PlaceId};
use super::workflows::OwnWorkflow;
use crate::access::context::AccessContext;
use crate::access::evaluator::PathEvaluator;
use crate::access::explanation::ExplainedAccess;
use crate::access::holder::Holder;
use crate::content::PropertyLookup;
use crate::hcm::{Name, NodePath, Origin};
use crate::model::privilege::Privileges;
use crate::model::{ANY_CHILD, App, Feature, LoginBarrier, Model, Subject, Verdict};

const TEMPLATE_QUERIES: &str = "/hippo:configuration/hippo:queries/hippo:templates";
const ANY_PROTOTYPE: &str = "/hippo:namespaces/*/*/hipposysedit:prototypes/hipposysedit:prototype";

pub struct ActionQuestion<'m> {
    pub action: Action,
    pub at: ActionsAt<'m>,
    /// The folder to move or copy to. Without one, what it needs is left out of the answer.
    pub target: Option<ActionsAt<'m>>,
    /// The places of `at` that must be readable to make something new.
    templates: Vec<PlaceId>,
    content_menu: Feature,
}

pub struct ActionAnswer<'m> {
    pub verdict: Verdict,
    pub reason: Reason<'m>,
}

/// The first thing that is missing or in doubt. For a yes, the privilege that matters most.
pub enum Reason<'m> {
    Login(LoginBarrier),
    /// The userrole that the Content menu demands. `None` if the project has removed the menu.
    ContentMenu(Option<Name>),
    /// The project has deleted every workflow that offers the action.
    NoWorkflow,
    Privilege(Box<DecidingPrivilege<'m>>),
}

pub struct DecidingPrivilege<'m> {
    pub name: &'m str,
    pub node: NodeRole,
    /// Of the folder or document, or of the template.
    pub path: NodePath,
    pub is_in_target: bool,
    /// Where a workflow node of the project demands it.
    pub demanded_at: Option<Origin>,
    /// A folder above that cannot be read, and so makes the holder's role here useless.
    pub unreadable_above: Option<NodePath>,
    /// What the holder has on the node.
    pub access: ExplainedAccess<'m>,
}

impl Model {
    /// Whether someone with these groups and userroles can log in and has the Content menu.
    pub fn opens_content(&self, subject: &Subject<'_>) -> bool {
        self.subject_barrier(subject, App::Cms).is_none()
            && self.content_menu().is_open_to(self, subject)
    }
}

impl<'m> ActionQuestion<'m> {
    pub fn new(
        context: AccessContext<'m>,
        action: Action,
        path: &NodePath,
        target: Option<&NodePath>,
    ) -> Self {
        let mut at = ActionsAt::new(context, path);
        let target = target.map(|target| ActionsAt::new(context, target));
        let mut templates = Vec::new();
        for path in template_paths(action, target.as_ref().unwrap_or(&at), target.is_some()) {
            let mut evaluator = PathEvaluator::for_anyone(context);
            evaluator.go_to(&path);
            templates.push(at.nodes.add(evaluator, NodeRole::Template));
        }
        Self {
            action,
            at,
            target,
            templates,
            content_menu: context.model.content_menu(),
        }
    }

    pub(super) fn model(&self) -> &'m Model {
        self.at.nodes.asked().context.model
    }

    pub fn verdict(&self, holder: &Holder<'_>) -> Verdict {
        if !self.lets_in(holder) {
            return Verdict::No;
        }
        self.verdict_of_rights(holder)
    }

    /// Whether the holder can log in and open Content.
    pub fn lets_in(&self, holder: &Holder<'_>) -> bool {
        self.barrier(&holder.subject).is_none()
    }

    /// As `verdict_of_rights`, if the holder also had these privileges at and below a folder.
    pub(super) fn verdict_given(
        &self,
        holder: &Holder<'_>,
        folder: &NodePath,
        privileges: &Privileges<'_>,
    ) -> Verdict {
        let grant = SupposedGrant { folder, privileges };
        self.outcome(holder, Some(grant)).0.verdict
    }

    /// As if the holder could log in and open Content.
    pub fn verdict_of_rights(&self, holder: &Holder<'_>) -> Verdict {
        if !self.at.applicable().contains(self.action) {
            return Verdict::No;
        }
        self.outcome(holder, None).0.verdict
    }

    /// The action must be one that applies.
    pub fn answer(&self, holder: &Holder<'m>) -> ActionAnswer<'m> {
        if let Some(reason) = self.barrier(&holder.subject) {
            return ActionAnswer {
                verdict: Verdict::No,
                reason,
            };
        }
        let (outcome, at) = self.outcome(holder, None);
        let place = &at.nodes.places[outcome.place];
        let path = match place.role {
            NodeRole::Template => &place.evaluator.node().path,
            _ => at.path(),
        };
        let reason = outcome.privilege.map_or(Reason::NoWorkflow, |name| {
            Reason::Privilege(Box::new(DecidingPrivilege {
                name,
                node: place.role,
                path: path.clone(),
                is_in_target: !std::ptr::eq(at, &self.at),
                demanded_at: outcome.demanded_at,
                unreadable_above: place.evaluator.unreadable_above(holder),
                access: place.evaluator.explain(holder),
            }))
        });
        ActionAnswer {
            verdict: outcome.verdict,
            reason,
        }
    }

    /// What keeps someone from the Content menu. Passwords are left to the server.
    fn barrier(&self, subject: &Subject<'_>) -> Option<Reason<'m>> {
        let model = self.model();
        let account = subject.user.and_then(|name| model.users.named(name));
        let barrier = account.and_then(|user| model.account_barrier(user));
        barrier
            .map(Reason::Login)
            .or_else(|| self.menu_barrier(subject))
    }

    /// As `barrier`, whatever the account is like.
    pub(super) fn menu_barrier(&self, subject: &Subject<'_>) -> Option<Reason<'m>> {
        let model = self.model();
        if let Some(barrier) = model.subject_barrier(subject, App::Cms) {
            return Some(Reason::Login(barrier));
        }
        if self.content_menu.is_open_to(model, subject) {
            return None;
        }
        let mut required = self.content_menu.required_userroles.iter();
        let missing = required.find(|(userrole, _)| !model.has_userrole(subject, userrole));
        let missing = missing.filter(|_| self.content_menu.removed_at.is_none());
        Some(Reason::ContentMenu(
            missing.map(|(userrole, _)| userrole.clone()),
        ))
    }

    /// The outcome comes with the nodes that its place belongs to.
    fn outcome(
        &self,
        holder: &Holder<'_>,
        grant: Option<SupposedGrant<'_>>,
    ) -> (Outcome<'m>, &ActionsAt<'m>) {
        let needs = self.at.needs(holder.into()).supposing(grant);
        let mut outcome = self.at.outcome(&needs, self.action);
        for &template in &self.templates {
            outcome = outcome.and(needs.read(template));
        }
        if let Some(target) = &self.target {
            let in_target = target.needs(holder.into()).supposing(grant).as_target();
            if in_target.verdict < outcome.verdict {
                return (in_target, target);
            }
        }
        (outcome, &self.at)
    }

    /// Each document type with its verdict, if they differ. `None` stands for all other types.
    pub fn verdicts_by_type(&self, holder: &Holder<'_>) -> Vec<(Option<Name>, Verdict)> {
        let nodes = &self.at.nodes;
        let needs = self.at.needs(holder.into());
        let is_about_folder = self.at.outcome(&needs, self.action).place == ASKED;
        let mut verdicts = Vec::new();
        for document in &nodes.documents {
            let verdict = needs.on_document(document, self.action).verdict;
            let names = &document.types.names;
            verdicts.extend(names.iter().map(|name| (Some(name.clone()), verdict)));
            if names.is_empty() {
                verdicts.push((None, verdict));
            }
        }
        if is_about_folder || verdicts.iter().all(|(_, each)| *each == verdicts[0].1) {
            verdicts.clear();
        }
        verdicts
    }

    /// The project's own code that takes part, so that the answer may not hold.
    pub fn own_workflows(&self) -> Vec<OwnWorkflow<'m>> {
        self.at.workflows.own_code(self.action, &self.at.nodes)
    }
}

/// What must be readable to add a document or folder to `folder`.
fn template_paths(action: Action, folder: &ActionsAt<'_>, is_target: bool) -> Vec<NodePath> {
    let adds_document =
        action == Action::AddDocument || (is_target && folder.holds() == Holds::Documents);
    if !adds_document && action != Action::AddFolder {
        return Vec::new();
    }
    let node = folder.nodes.asked().node().known.node;
    let offered = match node.map(|node| node.property("hippostd:foldertype")) {
        Some(PropertyLookup::Present(_, queries)) => queries,
        _ => Default::default(),
    };
    let mut queries = offered.into_iter();
    let query = queries.find(|query| query.contains("folder") != adds_document);
    let mut paths = vec![NodePath::new(TEMPLATE_QUERIES).child(query.unwrap_or(ANY_CHILD))];
    if adds_document {
        paths.push(NodePath::new(ANY_PROTOTYPE));
    }
    paths
}
