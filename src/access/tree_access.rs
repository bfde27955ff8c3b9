//! Access across the known tree, to which the paths that rules name are added as folders.

use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use itertools::{EitherOrBoth, Itertools};

use super::action_level::FolderAccess;
use super::actions::ActionsAt;
use super::context::{AccessContext, is_folder_type};
use super::effective::EffectiveAccess;
use super::evaluator::PathEvaluator;
use super::everyone::{AllHolders, HoldersAtLevel};
use super::holder::{Holder, HolderFactory};
use crate::content::{ContentNode, ContentTree, PropertyLookup};
use crate::hcm::NodePath;
use crate::model::{ItemKind, Model, RulePathTree, TreeKnowledge, Verdict};

/// With more users than this, evaluating all of them would make a key press slow.
const MAX_LISTED_USERS: usize = 5000;
const DISPLAY_NAME: &str = "hippo:name";

/// A model with the known tree, for `reach`, the report and the Content screen.
#[derive(Debug)]
pub struct TreeAccess {
    pub model: Arc<Model>,
    pub tree: Arc<ContentTree>,
    all_holders: OnceLock<AllHolders>,
    users_who_open_content: OnceLock<FixedBitSet>,
}

#[derive(Debug, Clone, Copy)]
pub struct ChildNode<'t> {
    pub name: &'t str,
    /// `None` where only a rule names it.
    pub node: Option<&'t ContentNode>,
}

/// A node at which some holder's access differs from that at the parent, or a folder in which their
/// actions may differ: one that a rule names, or one of another type than its parent.
pub struct AccessBoundary<'t> {
    pub path: &'t NodePath,
    /// `None` where only a rule names it.
    pub node: Option<&'t ContentNode>,
    /// The handle that is at this path or above it.
    pub document: Option<&'t NodePath>,
    pub has_other_type: bool,
    /// One for each holder.
    pub access: &'t [EffectiveAccess],
    /// `None` at the node where the walk starts.
    pub parent_access: Option<&'t [EffectiveAccess]>,
}

impl TreeAccess {
    /// This is cheap, so after an edit make a new one with the same tree.
    pub fn new(model: Arc<Model>, tree: Arc<ContentTree>) -> Self {
        Self {
            model,
            tree,
            all_holders: OnceLock::new(),
            users_who_open_content: OnceLock::new(),
        }
    }

    pub fn context(&self) -> AccessContext<'_> {
        AccessContext::for_folders(&self.model, &self.tree)
    }

    /// Whether the tree has the path, or a rule names it or a path below it.
    pub fn has_node(&self, path: &NodePath) -> bool {
        self.tree.node(path).is_some() || self.model.domains.rule_paths().at(path).is_some()
    }

    /// The name that the CMS shows, if it is more than another spelling of the node's own.
    pub fn display_name(&self, path: &NodePath) -> Option<&str> {
        let PropertyLookup::Present(_, values) = self.tree.node(path)?.property(DISPLAY_NAME)
        else {
            return None;
        };
        let letters = |name: &str| -> String {
            let letters = name.chars().filter(|letter| letter.is_alphanumeric());
            letters.flat_map(char::to_lowercase).collect()
        };
        let shown = *values.first()?;
        (!shown.trim().is_empty() && letters(shown) != letters(path.name())).then_some(shown)
    }

    pub fn is_folder(&self, path: &NodePath) -> bool {
        is_folder(self.context().target_at(path).known)
    }

    /// The handle that is at this path or above it.
    pub fn document_at(&self, path: &NodePath) -> Option<NodePath> {
        let mut way_up = std::iter::once(path.clone()).chain(path.ancestors());
        way_up.find(|path| self.tree.node(path).is_some_and(ContentNode::is_handle))
    }

    /// In order of name.
    pub fn children<'t>(
        &'t self,
        path: &NodePath,
    ) -> impl Iterator<Item = ChildNode<'t>> + use<'t> {
        let rule_paths = self.model.domains.rule_paths().at(path);
        children_of(self.tree.node(path), rule_paths)
    }

    /// A user, or any member of a group.
    pub fn holder<'t>(&'t self, kind: ItemKind, name: &'t str) -> Holder<'t> {
        HolderFactory::of(&self.model).holder(self.model.subject_as_member(kind, name))
    }

    /// Whether `holders_by_level` lists the users as well as the groups.
    pub fn lists_users(&self) -> bool {
        self.model.users.len() <= MAX_LISTED_USERS
    }

    /// The first call goes through all groups and users, so make it off the thread that draws.
    pub fn all_holders(&self) -> &AllHolders {
        let kinds: &[ItemKind] = if self.lists_users() {
            &[ItemKind::Group, ItemKind::User]
        } else {
            &[ItemKind::Group]
        };
        self.all_holders
            .get_or_init(|| AllHolders::of(&self.model, kinds))
    }

    /// The positions of the active users who can log in to the CMS and open Content.
    pub fn users_who_open_content(&self) -> &FixedBitSet {
        self.users_who_open_content.get_or_init(|| {
            let model = &self.model;
            let mut found = FixedBitSet::with_capacity(model.users.len());
            for (position, user) in model.users.iter().enumerate() {
                let can_enter = model.account_barrier(user).is_none()
                    && model.opens_content(&model.subject(ItemKind::User, &user.name));
                found.set(position, can_enter);
            }
            found
        })
    }

    pub fn access_at(&self, holder: &Holder<'_>, path: &NodePath) -> FolderAccess {
        let holders = std::slice::from_ref(holder);
        let mut evaluator = PathEvaluator::for_holders(self.context(), holders);
        let mut access = evaluator.go_to(path).effective_access(holder);
        access.drop_conditional_common_rights(&self.model);
        let actions = ActionsAt::for_holders(self.context(), path, holders);
        FolderAccess::of(holder, access.levels(), &actions)
    }

    /// Who has which level at a node.
    pub fn holders_by_level(&self, path: &NodePath) -> Vec<HoldersAtLevel<'_>> {
        let mut evaluator = PathEvaluator::for_anyone(self.context());
        let mut everyone = self.all_holders().access_at(evaluator.go_to(path));
        for shared in &mut everyone {
            shared.access.drop_conditional_common_rights(&self.model);
        }
        HoldersAtLevel::group_by_level(&self.model, &everyone)
    }

    /// Visits `top`, and each boundary below it. Parents come before children.
    pub(super) fn visit_boundaries(
        &self,
        top: &NodePath,
        holders: &[Holder<'_>],
        visit: &mut impl FnMut(AccessBoundary<'_>),
    ) {
        let mut evaluator = PathEvaluator::for_holders(self.context(), holders);
        evaluator.go_to(top);
        let access: Vec<_> = holders
            .iter()
            .map(|holder| evaluator.effective_access(holder))
            .collect();
        let document = self.document_at(top);
        visit(AccessBoundary {
            path: top,
            node: evaluator.node().known.node,
            document: document.as_ref(),
            has_other_type: false,
            access: &access,
            parent_access: None,
        });
        visit_boundaries_below(&mut evaluator, holders, &access, document.as_ref(), visit);
    }
}

/// The children that the tree has and those that rules name, in order of name.
fn children_of<'t>(
    node: Option<&'t ContentNode>,
    rule_paths: Option<&'t RulePathTree>,
) -> impl Iterator<Item = ChildNode<'t>> {
    let in_tree = node.into_iter().flat_map(|node| &node.children);
    let in_rules = rule_paths.into_iter().flat_map(RulePathTree::child_names);
    let merged = in_tree.merge_join_by(in_rules, |node, name| node.name.as_str().cmp(name));
    merged.map(|child| match child {
        EitherOrBoth::Left(node) | EitherOrBoth::Both(node, _) => ChildNode {
            name: &node.name,
            node: Some(node),
        },
        EitherOrBoth::Right(name) => ChildNode { name, node: None },
    })
}

/// `parent_access` is that of each holder at the evaluator's node, to which the evaluator returns.
fn visit_boundaries_below(
    evaluator: &mut PathEvaluator<'_>,
    holders: &[Holder<'_>],
    parent_access: &[EffectiveAccess],
    enclosing_document: Option<&NodePath>,
    visit: &mut impl FnMut(AccessBoundary<'_>),
) {
    let parent_depth = evaluator.depth();
    let parent = evaluator.node().known;
    for child in children_of(parent.node, evaluator.rule_paths()) {
        evaluator.go_to_child(child.name);
        let is_handle = child.node.is_some_and(ContentNode::is_handle);
        let own_document = is_handle.then(|| evaluator.node().path.clone());
        let document = enclosing_document.or(own_document.as_ref());
        let known = evaluator.node().known;
        let has_other_type =
            document.is_none() && known.primary_type != parent.primary_type && is_folder(known);
        let changed = changed_access(evaluator, holders, parent_access);
        let access = changed.as_deref().unwrap_or(parent_access);
        if changed.is_some() || has_other_type || evaluator.rule_paths().is_some() {
            visit(AccessBoundary {
                path: &evaluator.node().path,
                node: child.node,
                document,
                has_other_type,
                access,
                parent_access: Some(parent_access),
            });
        }
        visit_boundaries_below(evaluator, holders, access, document, visit);
        evaluator.go_up_to(parent_depth);
    }
}

fn is_folder(known: TreeKnowledge<'_>) -> bool {
    let (Some(tree), Some(primary_type)) = (known.tree, known.primary_type) else {
        return false;
    };
    is_folder_type(tree, primary_type)
}

/// Each holder's access at the evaluator's node, unless it is the same as at the parent for all.
fn changed_access(
    evaluator: &PathEvaluator<'_>,
    holders: &[Holder<'_>],
    parent_access: &[EffectiveAccess],
) -> Option<Vec<EffectiveAccess>> {
    if evaluator.has_same_access_as_parent() {
        return None;
    }
    let mut access = Vec::with_capacity(holders.len());
    for (holder, at_parent) in holders.iter().zip(parent_access) {
        // The children of the root do not need it to be readable.
        let is_parent_readable = if evaluator.depth() == 1 {
            Verdict::Yes
        } else {
            at_parent.is_readable
        };
        access.push(evaluator.access_given_parent(holder.into(), is_parent_readable));
    }
    (access != parent_access).then_some(access)
}
