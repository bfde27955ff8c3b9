//! What joining a group gives besides the action that was asked for.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::action::{Action, ActionSet, Holds};
use super::at::ActionsAt;
use super::question::ActionQuestion;
use crate::access::holder::Holder;
use crate::hcm::{Name, NodePath, Provenance};
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{Feature, Item, ItemKind, prop};

const CONTENT: &str = "/content";
const ROOT_FOLDERS: [&str; 3] = ["/content/documents", "/content/gallery", "/content/assets"];
/// A folder counts for this many times as much as one of its subfolders.
const SUBFOLDERS_PER_FOLDER: u64 = 8;
/// Folders at this depth and below count the same.
const DEEPEST_WEIGHED: usize = 8;
/// A root folder has neither, so every folder below it would seem to gain them on its own.
const ON_THE_FOLDER_ITSELF: ActionSet =
    ActionSet::of(&[Action::RenameFolder, Action::DeleteFolder]);

#[derive(Debug, Clone, Default)]
pub struct Gains {
    pub administrative: Vec<&'static str>,
    /// Those of documents come first. A subfolder is listed only if it gains more than its parent.
    pub folders: Vec<FolderGain>,
    /// Entries of the CMS menu.
    pub menus: Vec<String>,
    /// Each role with its domain, where that is about no folder of content.
    pub other_roles: Vec<(Name, Name)>,
    /// The project's own userroles that only a site or a plugin can give a meaning to.
    pub other_userroles: Vec<Name>,
    /// They could not log in before, so all the access that they already had becomes usable.
    pub login: bool,
    /// The role admin on the folder.
    pub full_control: bool,
    /// How many other people get the same, because it is given to their group.
    pub other_members: usize,
}

#[derive(Debug, Clone)]
pub struct FolderGain {
    pub folder: NodePath,
    pub holds: Holds,
    pub actions: ActionSet,
    /// Write access that no action in the CMS shows, and that the Console can use.
    pub writes_directly: bool,
    /// Whether it is the folder that was asked about.
    pub is_asked: bool,
}

impl Gains {
    /// Whether they reach to all documents, images or assets, or to administration.
    pub fn is_wide(&self) -> bool {
        let mut folders = self.folders.iter();
        !self.administrative.is_empty() || folders.any(|gain| gain.folder.depth() <= 2)
    }

    /// For putting the least first.
    pub(super) fn size(&self) -> impl Ord + use<> {
        let weight = |gain: &FolderGain| {
            let height = DEEPEST_WEIGHED.saturating_sub(gain.folder.depth());
            (gain.actions.len() as u64 + u64::from(gain.writes_directly))
                * SUBFOLDERS_PER_FOLDER.pow(height as u32)
        };
        (
            self.administrative.len(),
            self.folders.iter().map(weight).sum::<u64>(),
            self.menus.len() + self.other_roles.len() + self.other_userroles.len(),
        )
    }
}

/// Compares one holder with the same holder as a member of each of several groups.
pub(super) struct GainsFinder<'a, 'm> {
    question: &'a ActionQuestion<'m>,
    before: &'a Holder<'m>,
    /// If not, they also gain the use of the roles that they had already.
    opened_content_before: bool,
    as_members: &'a [Holder<'m>],
    features: Vec<Feature>,
    /// The groups mostly share their folders.
    folders: BTreeMap<NodePath, ActionsAt<'m>>,
}

impl<'a, 'm> GainsFinder<'a, 'm> {
    pub fn new(
        question: &'a ActionQuestion<'m>,
        before: &'a Holder<'m>,
        as_members: &'a [Holder<'m>],
    ) -> Self {
        Self {
            question,
            before,
            opened_content_before: question.model().opens_content(&before.subject),
            as_members,
            features: question.model().features(),
            folders: BTreeMap::new(),
        }
    }

    /// `after` is one of `as_members`.
    pub fn gains_from(&mut self, group: &Item, after: &Holder<'m>) -> Gains {
        let model = self.question.model();
        let is_new = |userrole: &str| {
            model.has_userrole(&after.subject, userrole)
                && !model.has_userrole(&self.before.subject, userrole)
        };
        let mut gains = Gains::default();
        gains.administrative.extend(ADMINISTRATIVE);
        gains.administrative.retain(|userrole| is_new(userrole));
        for name in group.names(prop::USERROLES) {
            let mut binding = model.domains.permissions_listing(ItemKind::Userrole, name);
            let implies_none = model
                .subject(ItemKind::Userrole, name)
                .userroles
                .count_ones(..)
                == 1;
            if is_new(name) && !name.starts_with("xm.") && implies_none && binding.next().is_none()
            {
                gains.other_userroles.push(name.into());
            }
        }
        gains.menus = self.new_menus(after);

        let mut folders = BTreeSet::from(ROOT_FOLDERS.map(NodePath::from_static));
        for bound in after.authroles.not_in(&self.before.authroles) {
            let permission = bound.permission(model);
            let rules = permission.domain.effective_rules();
            let paths = rules.flat_map(|rule| rule.required_paths()).collect_vec();
            let in_content = paths.iter().filter(|path| path.is_within(CONTENT));
            let in_content = in_content.copied().cloned().collect_vec();
            let origin = permission.domain.item.node.origin();
            let module = origin.map(|origin| model.config.module(origin.module()));
            // What the platform's own domains give shows in the menu.
            let is_own = module.is_some_and(|module| module.provenance != Provenance::Platform);
            if in_content.is_empty() && !paths.is_empty() && is_own {
                let domain = permission.domain.item.name.clone();
                gains.other_roles.push((permission.role().into(), domain));
            }
            folders.extend(in_content.into_iter().filter(|path| path.depth() > 1));
        }
        if !self.opened_content_before {
            let paths = self.before.rule_paths(model).into_iter();
            let in_content = paths.filter(|path| path.is_within(CONTENT) && path.depth() > 1);
            folders.extend(in_content.cloned());
        }
        for folder in folders {
            let gain = self.gain_in(folder, after, &gains.folders);
            gains.folders.extend(gain);
        }
        gains.folders.retain_mut(|gain| {
            if gain.is_asked {
                gain.actions = gain.actions - with_companions(self.question.action);
            }
            !gain.actions.is_empty() || gain.writes_directly
        });
        gains.folders.sort_by_key(|gain| gain.holds);
        gains
    }

    fn gain_in(
        &mut self,
        folder: NodePath,
        after: &Holder<'m>,
        above: &[FolderGain],
    ) -> Option<FolderGain> {
        let asked = &self.question.at;
        let context = asked.nodes.asked().context;
        let at = self
            .folders
            .entry(folder)
            .or_insert_with_key(|folder| ActionsAt::for_holders(context, folder, self.as_members));
        let possible = at.abilities(after).possible;
        let mut actions = possible;
        if self.opened_content_before {
            actions = actions - at.abilities(self.before).sure;
        }
        let mut writes_directly = at.writes_directly(after) > at.writes_directly(self.before)
            && !possible.contains(Action::EditImage);
        let folder = at.path();
        for gain in above.iter().filter(|gain| folder.is_within(&gain.folder)) {
            actions = actions - gain.actions - ON_THE_FOLDER_ITSELF;
            writes_directly &= !gain.writes_directly;
        }
        let is_folder_of_document =
            !asked.is_folder() && asked.path().parent().as_ref() == Some(folder);
        (!actions.is_empty() || writes_directly).then(|| FolderGain {
            folder: folder.clone(),
            holds: at.holds(),
            actions,
            writes_directly,
            is_asked: asked.path() == folder || is_folder_of_document,
        })
    }

    /// Home and Content go without saying, and so do the entries below another.
    fn new_menus(&self, after: &Holder<'m>) -> Vec<String> {
        let model = self.question.model();
        let mut menus: Vec<String> = Vec::new();
        for feature in &self.features {
            let name = &feature.name;
            let is_new = feature.is_open_to(model, &after.subject)
                && !feature.is_open_to(model, &self.before.subject);
            let goes_without_saying = ["Home", "Content"].contains(&name.as_str())
                || menus.iter().any(|menu| name.starts_with(menu));
            if is_new && !goes_without_saying {
                menus.push(name.clone());
            }
        }
        menus
    }
}

/// The action, with those that nobody would be surprised to get with it.
fn with_companions(action: Action) -> ActionSet {
    let all: ActionSet = Action::ALL.into_iter().collect();
    let of_editor = all - ActionSet::of(&[Action::Unlock]);
    match action {
        Action::View | Action::Unlock => ActionSet::of(&[action, Action::View]),
        Action::Publish | Action::TakeOffline => of_editor,
        _ => of_editor - ActionSet::of(&[Action::Publish, Action::TakeOffline]),
    }
}
