//! Finds the category that the configuration gives a node, which decides whether brXM imports content there.

use super::merger::Merger;
use crate::hcm::{CONFIGURATION, Category, ConfigNode, NodePath, Site};

/// Nodes that brXM configures and the built-in platform leaves out, with the category of their other children.
const PLATFORM_NODES: [(&str, Option<Category>); 15] = [
    ("/content", None),
    ("/content/assets", Some(Category::Content)),
    ("/content/attic", Some(Category::System)),
    ("/content/documents", Some(Category::Content)),
    ("/content/gallery", Some(Category::Content)),
    (CONFIGURATION, None),
    ("/hippo:configuration/hippo:update", None),
    (
        "/hippo:configuration/hippo:update/hippo:history",
        Some(Category::System),
    ),
    (
        "/hippo:configuration/hippo:update/hippo:queue",
        Some(Category::Content),
    ),
    (
        "/hippo:configuration/hippo:update/hippo:registry",
        Some(Category::Content),
    ),
    (Site::ROOT_PLACEHOLDER, None),
    ("/hst:hst/hst:configurations", Some(Category::Content)),
    ("/hst:hst/hst:configurations/hst:default", None),
    ("/hst:hst/hst:hosts", Some(Category::Content)),
    ("/hst:hst/hst:sites", Some(Category::Content)),
];

const SECURITY_FOLDERS: [&str; 4] = [
    "hippo:users",
    "hippo:groups",
    "hippo:userroles",
    "hippo:roles",
];

impl Merger<'_> {
    /// `None` if it depends on a module that is not loaded.
    pub fn category_of_node(
        &self,
        configured_root: &ConfigNode,
        path: &NodePath,
    ) -> Option<Category> {
        let mut parent_path = NodePath::root();
        let mut parent = Some(configured_root);
        for name in path.segments() {
            if let Some(category) = parent.and_then(|parent| parent.stated_category_of(name)) {
                return Some(category);
            }
            let child_path = parent_path.child(name);
            let child = parent.and_then(|parent| parent.child(name));
            if child.is_none() && self.platform_node(&child_path).is_none() {
                return self.category_of_undeclared_child(&parent_path, parent);
            }
            parent_path = child_path;
            parent = child.map(|child| &**child);
        }
        Some(Category::Config)
    }

    fn category_of_undeclared_child(
        &self,
        parent_path: &NodePath,
        parent: Option<&ConfigNode>,
    ) -> Option<Category> {
        let stated = parent.and_then(ConfigNode::residual_category);
        let of_platform = self.platform_node(parent_path).and_then(|node| node.1);
        if stated == Some(Category::Content) || of_platform.is_some() {
            return stated.or(of_platform);
        }
        // Of a dependency, only what bears on security is loaded in full.
        let parent = parent.filter(|parent| !parent.is_partial())?;
        let creator = self.modules.get(parent.origin()?.module().0)?;
        let knows_every_child = creator.is_writable() || is_in_security_folder(parent_path);
        knows_every_child.then_some(stated.unwrap_or(Category::Config))
    }

    fn platform_node(&self, path: &NodePath) -> Option<(&'static str, Option<Category>)> {
        let mut modules = self.modules.iter();
        let of_site =
            modules.find(|module| module.site.iter().any(|site| path.is_within(&site.root())));
        let written = of_site.map_or_else(|| path.clone(), |module| module.written_path(path));
        PLATFORM_NODES.into_iter().find(|node| node.0 == &*written)
    }
}

/// Whether the path is that of a folder of users, groups, userroles, roles or domains, or lies below one.
fn is_in_security_folder(path: &NodePath) -> bool {
    path.segments()
        .any(|name| SECURITY_FOLDERS.contains(&name) || name.ends_with(":domains"))
}
