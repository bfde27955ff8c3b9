//! Finds where on the server an export was made, by the type, name and children of its root.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::{Export, UnplacedExport};
use crate::hcm::{CONFIGURATION, ConfigNode, NodePath, Site};
use crate::model::{ItemKind, Model, NodeKind, names, prop};

/// Nodes of every repository that a project's YAML need not mention.
const STANDARD_CONTENT: [&str; 4] = [
    "/content",
    "/content/documents",
    "/content/gallery",
    "/content/assets",
];
const MAX_PATHS_IN_ERROR: usize = 5;

/// Finds the project's content nodes that have this name and are most like this node.
type ContentSearch<'c> = &'c dyn Fn(&str, &ConfigNode) -> Vec<NodePath>;

/// Gives each tree its path on the server.
///
/// A tree may come with the path that the user gave it. `models` are the states of the project that may know it.
pub fn place_exports(
    trees: &[(Option<NodePath>, UnplacedExport)],
    models: &[&Model],
    search_content: ContentSearch<'_>,
) -> Result<Vec<Export>, String> {
    let mut placed = BTreeMap::<NodePath, Export>::new();
    for (stated_path, tree) in trees {
        let file = tree.file.display();
        let path = match stated_path {
            Some(path) => tree.confirm_path(path),
            None => tree.find_path(models, search_content),
        };
        let path = path.map_err(|reason| format!("{file}: {reason}"))?;
        if let Some(other) = placed.get(&path) {
            return Err(format!(
                "{} and {file} are both exports of {path}; keep one, or place each with --server JCR_PATH=FILE",
                other.file.display()
            ));
        }
        let export = Export {
            file: tree.file.clone(),
            exported_at: tree.taken,
            path: path.clone(),
            node: Arc::clone(&tree.node),
        };
        placed.insert(path, export);
    }
    Ok(placed.into_values().collect())
}

impl UnplacedExport {
    fn confirm_path(&self, path: &NodePath) -> Result<NodePath, String> {
        let name = self.root.name();
        if path.name() == name || (path.depth() == 0 && name == "jcr:root") {
            Ok(path.clone())
        } else {
            Err(format!(
                "its root is {name}, so JCR_PATH must end in {name}, and {path} does not"
            ))
        }
    }

    fn find_path(
        &self,
        models: &[&Model],
        search_content: ContentSearch<'_>,
    ) -> Result<NodePath, String> {
        if let Some(path) = self.root.relative_to("/jcr:root") {
            return Ok(NodePath::new(path));
        }
        if self.root.depth() != 1 {
            return Ok(self.root.clone());
        }
        let name = self.root.name();
        let advice = format!("say where with --server JCR_PATH={}", self.file.display());
        match self.possible_paths(models, search_content).as_slice() {
            [only] => Ok(only.clone()),
            [] => Err(format!(
                "the project does not show where on the server the node {name} is; {advice}"
            )),
            several => Err(format!(
                "its root {name} fits {} equally; {advice}",
                several.iter().take(MAX_PATHS_IN_ERROR).join(" and ")
            )),
        }
    }

    fn possible_paths(
        &self,
        models: &[&Model],
        search_content: ContentSearch<'_>,
    ) -> Vec<NodePath> {
        let mut scores = BTreeMap::new();
        for model in models {
            let root = &model.config.root;
            self.score_namesakes(&NodePath::root(), NodeKind::Other, root, &mut scores);
        }
        let best_score = scores.values().max().copied().unwrap_or(0);
        scores.retain(|_, score| *score == best_score);
        let mut paths: Vec<_> = scores.into_keys().collect();
        if self.root_kind() == Some(NodeKind::Other) && best_score == 0 {
            paths.extend(self.paths_in_content(search_content));
        } else if let Some(model) = models.first().filter(|_| paths.is_empty()) {
            paths = self.paths_for_new_node(model);
        }
        paths.sort();
        paths.dedup();
        paths
    }

    /// `None` if the root has no primary type.
    fn root_kind(&self) -> Option<NodeKind> {
        let primary_type = self.node.primary_type()?;
        Some(NodeKind::of_type(primary_type).unwrap_or(NodeKind::Other))
    }

    /// Finds the nodes with the root's name and kind. The score of each is the number of descendants in common.
    fn score_namesakes(
        &self,
        path: &NodePath,
        kind: NodeKind,
        node: &ConfigNode,
        scores: &mut BTreeMap<NodePath, usize>,
    ) {
        if let Some(namesake) = node.child(self.root.name())
            && (self.root_kind()).is_none_or(|own| own == kind.of_child(namesake))
        {
            let score = scores.entry(path.child(&namesake.name)).or_default();
            *score = count_shared_descendants(namesake, &self.node).max(*score);
        }
        for child in &node.children {
            if !child.children.is_empty() {
                self.score_namesakes(
                    &path.child(&child.name),
                    kind.of_child(child),
                    child,
                    scores,
                );
            }
        }
    }

    fn paths_in_content(&self, search_content: ContentSearch<'_>) -> Vec<NodePath> {
        let name = self.root.name();
        let mut standard_paths = STANDARD_CONTENT.into_iter().map(NodePath::new);
        match standard_paths.find(|path| path.name() == name) {
            Some(path) => vec![path],
            None if self.root.is_within(CONFIGURATION) => vec![self.root.clone()],
            None => search_content(name, &self.node),
        }
    }

    /// Where a node that the project lacks can be.
    fn paths_for_new_node(&self, model: &Model) -> Vec<NodePath> {
        let name = self.root.name();
        let folders = match self.root_kind() {
            Some(NodeKind::Item(ItemKind::Domain)) if may_be_federated(&self.node) => {
                model.domains.folders.to_vec()
            }
            Some(NodeKind::Item(kind)) => {
                let provider = self.node.text(prop::PROVIDER).unwrap_or("internal");
                let id = names::decode(&name.into());
                let path = names::path_of(kind, &id, model.dirlevels(kind, provider));
                Vec::from_iter(path.parent())
            }
            // It belongs to a site that the project does not describe.
            Some(NodeKind::Folder(ItemKind::Domain)) if name == "hst:domains" => {
                vec![NodePath::new(Site::ROOT_PLACEHOLDER)]
            }
            _ => Vec::new(),
        };
        folders.iter().map(|folder| folder.child(name)).collect()
    }
}

fn count_shared_descendants(one: &ConfigNode, other: &ConfigNode) -> usize {
    let mut count = 0;
    for child in &one.children {
        if let Some(namesake) = other.child(&child.name) {
            count += 1 + count_shared_descendants(child, namesake);
        }
    }
    count
}

/// Each rule of a federated domain has a path, and that path starts below the top of the repository.
fn may_be_federated(domain: &ConfigNode) -> bool {
    let children = domain.children.iter();
    let rules: Vec<_> = children
        .filter(|child| !child.children.is_empty())
        .collect();
    let has_relative_path =
        |rule: &&Arc<ConfigNode>| rule.children.iter().any(is_relative_path_facet);
    !rules.is_empty() && rules.iter().all(has_relative_path)
}

fn is_relative_path_facet(facet: &Arc<ConfigNode>) -> bool {
    let (Some("jcr:path"), Some(path)) = (facet.text(prop::FACET), facet.text(prop::VALUE)) else {
        return false;
    };
    let first = path.split('/').find(|name| !name.is_empty());
    let is_top_level_node =
        |name: &str| name == "content" || name.starts_with("hippo:") || name.starts_with("jcr:");
    !first.is_some_and(is_top_level_node)
}
