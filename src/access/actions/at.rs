//! Answers what a holder can do in one folder, or with one document, image or asset.

use super::abilities::Abilities;
use super::action::{Action, ActionSet, Holds};
use super::needs::{Needs, Outcome};
use super::nodes::{ASKED, Nodes};
use super::workflows::Workflows;
use crate::access::context::AccessContext;
use crate::access::evaluator::{HolderRef, PathEvaluator};
use crate::access::everyone::AllHolders;
use crate::access::holder::Holder;
use crate::hcm::NodePath;
use crate::model::{ItemKind, Verdict};

const ON_ANY_ITEM: ActionSet = ActionSet::of(&[
    Action::View,
    Action::Delete,
    Action::Rename,
    Action::Move,
    Action::Copy,
]);
const ON_DOCUMENT: ActionSet = ActionSet::of(&[
    Action::Edit,
    Action::RequestPublication,
    Action::Publish,
    Action::TakeOffline,
    Action::Unlock,
]);
/// The depth of `/content/documents`, which the CMS does not offer to rename or delete.
const ROOT_FOLDER_DEPTH: usize = 2;

/// The actions at one path. Making it tries the domains, and each answer after that is cheap.
///
/// The answers are about rights in the repository. `ActionQuestion` also asks for the login.
pub struct ActionsAt<'m> {
    pub(super) nodes: Nodes<'m>,
    pub(super) workflows: Workflows<'m>,
}

/// Groups, or users, that can do the same.
pub struct SharedAbilities<'a> {
    pub kind: ItemKind,
    /// Positions in the table of that kind, in order.
    pub positions: &'a [u32],
    pub abilities: Abilities,
}

impl<'m> ActionsAt<'m> {
    pub fn new(context: AccessContext<'m>, path: &NodePath) -> Self {
        Self::with(PathEvaluator::for_anyone(context), path)
    }

    /// It tries only the domains of these holders. Ask it about no others.
    pub fn for_holders(
        context: AccessContext<'m>,
        path: &NodePath,
        holders: &[Holder<'_>],
    ) -> Self {
        Self::with(PathEvaluator::for_holders(context, holders), path)
    }

    /// For many paths in order. The evaluator does not try the domains again at the folders above.
    pub fn continuing(evaluator: &mut PathEvaluator<'m>, path: &NodePath) -> Self {
        Self::with(evaluator.go_to(path).clone(), path)
    }

    fn with(evaluator: PathEvaluator<'m>, path: &NodePath) -> Self {
        let nodes = Nodes::at(evaluator, path);
        let workflows = Workflows::for_nodes(&nodes);
        Self { nodes, workflows }
    }

    /// The path that was asked about, or the document that it lies in.
    pub fn path(&self) -> &NodePath {
        &self.nodes.asked().node().path
    }

    pub fn holds(&self) -> Holds {
        self.nodes.holds
    }

    /// Otherwise it is one document, image or asset.
    pub fn is_folder(&self) -> bool {
        self.nodes.is_folder
    }

    /// The actions that exist here. Nobody can do any other.
    pub fn applicable(&self) -> ActionSet {
        let (mut actions, adding) = match self.holds() {
            Holds::Other => return ActionSet::of(&[Action::View]),
            Holds::Documents => (ON_ANY_ITEM | ON_DOCUMENT, Action::AddDocument),
            Holds::Images | Holds::Assets => (
                ON_ANY_ITEM | ActionSet::of(&[Action::EditImage]),
                Action::Upload,
            ),
        };
        if self.is_folder() {
            actions = actions | ActionSet::of(&[adding, Action::AddFolder]);
            if self.path().depth() > ROOT_FOLDER_DEPTH {
                actions = actions | ActionSet::of(&[Action::RenameFolder, Action::DeleteFolder]);
            }
        }
        actions
    }

    /// Here `View` at a folder asks for the folder itself.
    pub fn verdict(&self, holder: &Holder<'_>, action: Action) -> Verdict {
        if !self.applicable().contains(action) {
            return Verdict::No;
        }
        self.outcome(&self.needs(holder.into()), action).verdict
    }

    /// Whether the CMS surely offers an upload here, and saving it surely fails.
    pub fn offers_upload_that_fails(&self, holder: &Holder<'_>) -> bool {
        let needs = self.needs(holder.into());
        self.applicable().contains(Action::Upload)
            && needs.as_target().verdict == Verdict::Yes
            && needs.of(Action::Upload).verdict == Verdict::No
    }

    pub(super) fn outcome(&self, needs: &Needs<'_, 'm>, action: Action) -> Outcome<'m> {
        if action == Action::View && self.is_folder() {
            needs.read(ASKED)
        } else {
            needs.of(action)
        }
    }

    pub(super) fn needs(&self, holder: HolderRef<'_>) -> Needs<'_, 'm> {
        Needs::new(&self.nodes, &self.workflows, holder)
    }

    pub fn abilities(&self, holder: &Holder<'_>) -> Abilities {
        self.abilities_of(holder.into())
    }

    fn abilities_of(&self, holder: HolderRef<'_>) -> Abilities {
        let mut abilities = Abilities {
            sure: ActionSet::default(),
            possible: ActionSet::default(),
            can_browse: self.nodes.asked().access_of(holder).is_readable,
            holds: self.holds(),
        };
        if abilities.can_browse == Verdict::No {
            return abilities;
        }
        let needs = self.needs(holder);
        for action in self.applicable().iter() {
            let verdict = needs.of(action).verdict;
            if verdict != Verdict::No {
                abilities.possible.insert(action);
            }
            if verdict == Verdict::Yes {
                abilities.sure.insert(action);
            }
        }
        abilities
    }

    /// This must have been made with `new`, on the same model as the holders.
    pub fn everyone<'a>(&self, holders: &'a AllHolders) -> Vec<SharedAbilities<'a>> {
        let mut places = self.nodes.places.iter();
        let depends_on_asker = places.any(|place| place.evaluator.depends_on_asker());
        let model = self.nodes.asked().context.model;
        holders.ask(model, depends_on_asker, |kind, positions, holder| {
            SharedAbilities {
                kind,
                positions,
                abilities: self.abilities_of(holder),
            }
        })
    }
}
