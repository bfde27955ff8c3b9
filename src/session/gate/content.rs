//! Questions about the content tree, and about who may do what in it.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;

use super::gated_model::GatedModel;
use crate::access::{FolderAccess, Grant, Level, MatchKind, PathEvaluator, TreeAccess};
use crate::content::{ContentNode, ContentTree};
use crate::hcm::NodePath;
use crate::model::{ItemKind, Permission, Principal};
use crate::session::error::Result;

/// The known tree with the access to it. One exists only for a viewer who may see the domains.
pub struct GatedTree {
    pub(in crate::behind_the_gate) access: TreeAccess,
    pub(super) gated: GatedModel,
}

/// A node of the tree, or a path that only a rule names.
pub struct TreeChild<'t> {
    pub name: &'t str,
    pub is_document: bool,
}

impl GatedModel {
    pub fn gated_tree(&self, tree: Arc<ContentTree>) -> Result<GatedTree> {
        self.require(&[ItemKind::Domain])?;
        Ok(GatedTree {
            access: TreeAccess::new(Arc::clone(&self.model), tree),
            gated: self.clone(),
        })
    }
}

impl GatedTree {
    /// The same nodes under another model. It reads no file.
    pub fn with_model(&self, gated: &GatedModel) -> Result<Self> {
        gated.gated_tree(Arc::clone(&self.access.tree))
    }

    /// Goes through all users and groups once, so that the first question need not.
    pub fn prepare(&self) {
        self.access.all_holders();
        self.access.users_who_open_content();
    }

    fn is_in_locked_folder(&self, path: &NodePath) -> bool {
        let is_locked_folder =
            |kind: ItemKind| !self.gated.sees(kind) && path.is_within(&kind.folder());
        ItemKind::ALL.into_iter().any(is_locked_folder)
    }

    /// In order of name. The folder of a locked kind has none.
    pub fn children(&self, path: &NodePath) -> Vec<TreeChild<'_>> {
        if self.is_in_locked_folder(path) {
            return Vec::new();
        }
        let children = self.access.children(path).map(|child| TreeChild {
            name: child.name,
            is_document: child.node.is_some_and(ContentNode::is_handle),
        });
        children.collect()
    }

    pub fn has_children(&self, path: &NodePath) -> bool {
        !self.is_in_locked_folder(path) && self.access.children(path).next().is_some()
    }

    fn node(&self, path: &NodePath) -> Option<&ContentNode> {
        if self.is_in_locked_folder(&path.ancestors().next()?) {
            return None;
        }
        self.access.tree.node(path)
    }

    /// Whether the checkout or an export has the node, as opposed to a rule only naming it.
    pub fn exists(&self, path: &NodePath) -> bool {
        self.node(path).is_some()
    }

    /// The name that the CMS shows, where that is not the node's own.
    pub fn display_name(&self, path: &NodePath) -> Option<&str> {
        self.node(path)?;
        self.access.display_name(path)
    }

    pub fn is_document(&self, path: &NodePath) -> bool {
        self.node(path).is_some_and(ContentNode::is_handle)
    }

    fn sees(&self, principal: &Principal) -> bool {
        let item = self.gated.find_item(principal.kind, &principal.name);
        item.is_some()
    }

    pub fn access_of(&self, principal: &Principal, path: &NodePath) -> Option<FolderAccess> {
        if !self.sees(principal) {
            return None;
        }
        let holder = self.access.holder(principal.kind, &principal.name);
        Some(self.access.access_at(&holder, path))
    }

    /// The authroles whose rules match the node itself, strongest first. Without a principal, those
    /// of anyone.
    pub fn permissions_at<'t>(
        &'t self,
        path: &NodePath,
        principal: Option<&'t Principal>,
    ) -> Vec<Permission<'t>> {
        let context = self.access.context();
        let mut grants = match principal {
            Some(principal) if !self.sees(principal) => return Vec::new(),
            Some(principal) => {
                let subject = self
                    .gated
                    .model
                    .subject_as_member(principal.kind, &principal.name);
                context.explain_access(subject, path).grants
            }
            None => PathEvaluator::for_anyone(context).go_to(path).grants(),
        };
        grants.retain(|grant| {
            let binds_someone = grant.permission.bindings().next().is_some();
            binds_someone && !matches!(grant.match_kind, MatchKind::AncestorOf(_))
        });
        grants.sort_by_key(|grant| {
            let is_unconditional = grant.conditions.is_empty();
            let level = Level::of(&grant.privileges);
            Reverse((is_unconditional, depth_of_named_folder(grant), level))
        });
        let permissions = grants.into_iter().map(|grant| grant.permission);
        permissions
            .unique_by(|permission| std::ptr::from_ref(permission.authrole))
            .collect()
    }

    /// Of the content folders that the domains of a principal name, the one where their role is
    /// strongest. Documents come before images, and a folder before those inside it.
    pub fn strongest_folder_of(&self, principal: &Principal) -> Option<NodePath> {
        if !self.sees(principal) {
            return None;
        }
        let model = &self.gated.model;
        let subject = model.subject_as_member(principal.kind, &principal.name);
        let mut folders = Vec::new();
        for (permission, _) in model.permissions_of(&subject) {
            let level = Level::of(&model.privileges_of(permission.role()));
            let rules = &permission.domain.rules;
            for folder in rules.iter().flat_map(|rule| rule.required_paths()) {
                if folder.is_within("/content") && folder.depth() > 1 {
                    folders.push((level, folder));
                }
            }
        }
        let (_, strongest) = folders.into_iter().min_by_key(|(level, folder)| {
            let is_documents = folder.is_within("/content/documents");
            (Reverse(*level), !is_documents, folder.depth())
        })?;
        Some(strongest.clone())
    }
}

/// The domain that names the deepest folder is most likely the one that was made for it.
fn depth_of_named_folder(grant: &Grant<'_>) -> Option<usize> {
    grant.rule?.required_paths().map(NodePath::depth).max()
}
