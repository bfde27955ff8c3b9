//! What each action needs, as measured on brXM's workflows. The workflow writes as `workflowuser`,
//! so a person needs a write privilege only where one is named here.

use super::action::{Action, Holds};
use super::nodes::{ASKED, Document, ImageOrAsset, Nodes, PlaceId};
use super::ordinary::State;
use super::workflows::{Workflow, Workflows};
use crate::access::effective::EffectiveAccess;
use crate::access::evaluator::HolderRef;
use crate::hcm::{NodePath, Origin};
use crate::model::Verdict;
use crate::model::privilege::{
    ADD_CHILD_NODES, ADMIN, AUTHOR, EDITOR, MODIFY_PROPERTIES, Privileges, READ,
};

/// Whether some needs are met, with the one that decides it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Outcome<'m> {
    pub verdict: Verdict,
    pub place: PlaceId,
    /// `None` where the project has deleted every workflow that offers the action.
    pub privilege: Option<&'m str>,
    /// Where a workflow node of the project demands the privilege.
    pub demanded_at: Option<Origin>,
}

impl Outcome<'_> {
    /// The first that fails decides. If none does, it is the first that asks for more than reading.
    pub fn and(self, other: Self) -> Self {
        let says_more = other.verdict == Verdict::Yes && self.privilege == Some(READ);
        if other.verdict < self.verdict || (self.verdict == Verdict::Yes && says_more) {
            other
        } else {
            self
        }
    }

    fn or(self, other: Self) -> Self {
        if other.verdict > self.verdict {
            other
        } else {
            self
        }
    }

    /// One of the two applies, and it is not known which.
    pub fn either(self, other: Self) -> Self {
        let worse = if other.verdict < self.verdict {
            other
        } else {
            self
        };
        Self {
            verdict: self.verdict.either(other.verdict),
            ..worse
        }
    }

    fn at_least(self, verdict: Verdict) -> Self {
        Self {
            verdict: self.verdict.or(verdict),
            ..self
        }
    }
}

/// Privileges that someone is supposed to get on a folder and all below it.
#[derive(Clone, Copy)]
pub(super) struct SupposedGrant<'a> {
    pub folder: &'a NodePath,
    pub privileges: &'a Privileges<'a>,
}

/// One holder's access to each of the nodes, against which the needs are tried.
pub(super) struct Needs<'a, 'm> {
    nodes: &'a Nodes<'m>,
    workflows: &'a Workflows<'m>,
    /// For each of the places.
    access: Vec<EffectiveAccess>,
    supposed_grant: Option<SupposedGrant<'a>>,
}

impl<'a, 'm> Needs<'a, 'm> {
    pub fn new(nodes: &'a Nodes<'m>, workflows: &'a Workflows<'m>, holder: HolderRef<'_>) -> Self {
        let places = nodes.places.iter();
        let access = places.map(|place| place.evaluator.access_of(holder));
        Self {
            nodes,
            workflows,
            access: access.collect(),
            supposed_grant: None,
        }
    }

    pub fn supposing(self, supposed_grant: Option<SupposedGrant<'a>>) -> Self {
        Self {
            supposed_grant,
            ..self
        }
    }

    fn has(&self, place: PlaceId, privilege: &str) -> Verdict {
        let evaluator = &self.nodes.places[place].evaluator;
        if let Some(grant) = self.supposed_grant
            && evaluator.node().path.is_within(grant.folder)
            && grant.privileges.contains(privilege)
        {
            return Verdict::Yes;
        }
        self.access[place].has(privilege, evaluator.context.model)
    }

    pub fn read(&self, place: PlaceId) -> Outcome<'m> {
        Outcome {
            verdict: self.has(place, READ),
            place,
            privilege: Some(READ),
            demanded_at: None,
        }
    }

    /// The folder comes first, so that it is named where it cannot be read either.
    fn read_handle(&self, handle: PlaceId) -> Outcome<'m> {
        self.read(ASKED).and(self.read(handle))
    }

    /// Every privilege also needs reading.
    fn privilege(&self, place: PlaceId, privilege: &'m str) -> Outcome<'m> {
        let read = self.read(place);
        read.and(Outcome {
            verdict: self.has(place, privilege),
            privilege: Some(privilege),
            ..read
        })
    }

    /// A workflow that refuses someone falls through to the next.
    fn any_workflow<'w>(
        &self,
        place: PlaceId,
        workflows: impl IntoIterator<Item = &'w Workflow<'m>>,
    ) -> Outcome<'m>
    where
        'm: 'w,
    {
        let outcomes = workflows.into_iter().map(|workflow| {
            let mut outcome = self.read(place);
            for &privilege in &workflow.privileges {
                outcome = outcome.and(Outcome {
                    demanded_at: workflow.demanded_at,
                    ..self.privilege(place, privilege)
                });
            }
            outcome
        });
        outcomes.reduce(Outcome::or).unwrap_or(Outcome {
            verdict: Verdict::No,
            place,
            privilege: None,
            demanded_at: None,
        })
    }

    /// In a folder, `View` is about an ordinary document in it. The action must be one that applies.
    pub fn of(&self, action: Action) -> Outcome<'m> {
        match action {
            Action::AddDocument
            | Action::AddFolder
            | Action::RenameFolder
            | Action::DeleteFolder => self.on_folder(),
            _ => match &self.nodes.image_or_asset {
                Some(item) => self.on_image_or_asset(item, action),
                None => {
                    let documents = self.nodes.documents.iter();
                    let outcomes = documents.map(|document| self.on_document(document, action));
                    outcomes.reduce(Outcome::either).unwrap_or(self.read(ASKED))
                }
            },
        }
    }

    fn on_folder(&self) -> Outcome<'m> {
        self.privilege(ASKED, AUTHOR)
            .and(self.any_workflow(ASKED, &self.workflows.folder))
    }

    /// What moving or copying something into this folder needs.
    pub fn as_target(&self) -> Outcome<'m> {
        match self.nodes.holds {
            Holds::Images | Holds::Assets => self.any_workflow(ASKED, &self.workflows.gallery),
            Holds::Documents | Holds::Other => self.on_folder(),
        }
    }

    fn on_image_or_asset(&self, item: &ImageOrAsset, action: Action) -> Outcome<'m> {
        let view = self.read_handle(item.handle).and(self.read(item.variant));
        let workflow = || view.and(self.any_workflow(item.variant, &self.workflows.default));
        let write = || self.privilege(item.variant, MODIFY_PROPERTIES);
        match action {
            Action::View => view,
            Action::EditImage => workflow().and(write()),
            Action::Upload => {
                let mut outcome = self.as_target().and(view).and(write());
                if self.nodes.holds == Holds::Images {
                    outcome = outcome.and(self.privilege(item.variant, ADD_CHILD_NODES));
                }
                outcome.and(self.read(item.file))
            }
            _ => workflow(),
        }
    }

    pub fn on_document(&self, document: &Document, action: Action) -> Outcome<'m> {
        use State::{Draft, Published, Unpublished};

        let variants = document.variants.iter().map(|variant| self.read(*variant));
        let any_variant = variants.reduce(Outcome::or).unwrap_or(self.read(ASKED));
        let view = self.read_handle(document.handle).and(any_variant);
        if action == Action::View || view.verdict == Verdict::No {
            return view;
        }
        let on = |state, privilege| self.privilege(document.variant(state), privilege);
        let author_on_first = |states| self.privilege(document.first_existing(states), AUTHOR);
        let offered = self.document_workflow(document, &self.workflows.default);
        let own_need = match action {
            Action::Edit => offered.and(self.editing(document)),
            Action::Publish => on(Unpublished, EDITOR),
            Action::TakeOffline if document.has(Unpublished) => {
                on(Published, EDITOR).and(on(Unpublished, EDITOR))
            }
            Action::TakeOffline => on(Published, EDITOR),
            Action::Delete | Action::Rename | Action::Move => {
                author_on_first([Unpublished, Published, Draft])
            }
            Action::Copy => author_on_first([Published, Unpublished, Draft]),
            Action::Unlock => on(Draft, ADMIN),
            _ => offered,
        };
        view.and(own_need).and(offered)
    }

    fn editing(&self, document: &Document) -> Outcome<'m> {
        let mut outcome = self
            .document_workflow(document, &self.workflows.editing)
            .and(self.privilege(document.held_draft, MODIFY_PROPERTIES));
        // Editing adds variants and changes them. Any of them may then be the first that is read,
        // and a rule about the state can give the workflow on one and not on another.
        let after_editing = State::ALL.map(|state| match state {
            State::Draft => document.held_draft,
            State::Unpublished | State::Published => document.variant(state),
        });
        for variant in after_editing {
            let workflow = self.workflow_on_variant(document, variant, &self.workflows.editing);
            outcome = outcome.and(workflow.at_least(Verdict::Maybe));
        }
        outcome
    }

    /// brXM checks a document's workflow on the first variant that the user can read.
    fn document_workflow(&self, document: &Document, workflows: &[Workflow<'m>]) -> Outcome<'m> {
        let mut outcome: Option<Outcome<'m>> = None;
        for &variant in &document.variants {
            let is_readable = self.has(variant, READ);
            if is_readable == Verdict::No {
                continue;
            }
            let on_this = self.workflow_on_variant(document, variant, workflows);
            outcome = Some(outcome.map_or(on_this, |earlier| earlier.either(on_this)));
            if is_readable == Verdict::Yes && document.is_order_known {
                break;
            }
        }
        outcome.unwrap_or(self.read(document.variants[0]))
    }

    fn workflow_on_variant(
        &self,
        document: &Document,
        variant: PlaceId,
        workflows: &[Workflow<'m>],
    ) -> Outcome<'m> {
        let fits = |workflow: &&Workflow<'m>| {
            let only_for = workflow.only_for;
            only_for.is_none_or(|ty| self.nodes.is_a(document, ty) == Verdict::Yes)
        };
        self.any_workflow(variant, workflows.iter().filter(fits))
    }
}
