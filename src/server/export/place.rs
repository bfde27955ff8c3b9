//! An export names only its root. This finds where that is, by its type, name and children.

use std::sync::Arc;

use std::collections::BTreeMap;

use super::{Export, Exported};
use crate::hcm::{CONFIGURATION, Node, NodePath, Site};
use crate::model::{Kind, Model, NodeKind, names, prop};

/// Nodes of every repository that a project's YAML need not mention.
const WELL_KNOWN: [&str; 4] = [
    "/content",
    "/content/documents",
    "/content/gallery",
    "/content/assets",
];

/// The project's content nodes of a name that are most like this one.
type InContent<'c> = &'c dyn Fn(&str, &Node) -> Vec<NodePath>;

/// Each tree may come with the path that the user gave it. `models` are the states of the project that may know it.
pub fn place(
    trees: &[(Option<NodePath>, Exported)],
    models: &[&Model],
    in_content: InContent<'_>,
) -> Result<Vec<Export>, String> {
    let mut placed = BTreeMap::<NodePath, Export>::new();
    for (stated, tree) in trees {
        let found = match stated {
            Some(path) => tree.confirm(path),
            None => tree.find(models, in_content),
        };
        let path = found.map_err(|reason| format!("{}: {reason}", tree.file.display()))?;
        let export = Export {
            file: tree.file.clone(),
            taken: tree.taken,
            path,
            node: Arc::clone(&tree.node),
        };
        if let Some(other) = placed.insert(export.path.clone(), export) {
            let (file, other_file) = (tree.file.display(), other.file.display());
            return Err(format!(
                "{other_file} and {file} are both exports of {}; keep one, or place each with --server JCR_PATH=FILE",
                other.path
            ));
        }
    }
    Ok(placed.into_iter().map(|(_, export)| export).collect())
}

fn shared_descendants(a: &Node, b: &Node) -> usize {
    let shared = a
        .children
        .iter()
        .filter_map(|child| Some(1 + shared_descendants(child, b.child(&child.name)?)));
    shared.sum()
}

impl Exported {
    fn confirm(&self, path: &NodePath) -> Result<NodePath, String> {
        match path.name() == self.root.name()
            || (path.depth() == 0 && self.root.name() == "jcr:root")
        {
            true => Ok(path.clone()),
            false => Err(format!(
                "its root is {}, so JCR_PATH must end in that, and not be {path}",
                self.root.name()
            )),
        }
    }

    fn kind(&self) -> Option<NodeKind> {
        self.node
            .primary_type()
            .map(|ty| NodeKind::of_type(ty).unwrap_or(NodeKind::Other))
    }

    fn find(&self, models: &[&Model], in_content: InContent<'_>) -> Result<NodePath, String> {
        if let Some(rest) = self.root.below("/jcr:root") {
            return Ok(NodePath::new(rest));
        }
        if self.root.depth() != 1 {
            return Ok(self.root.clone());
        }
        let mut namesakes = BTreeMap::new();
        for model in models {
            self.gather(
                &NodePath::root(),
                NodeKind::Other,
                &model.config.root,
                &mut namesakes,
            );
        }
        let best = namesakes.values().max().copied();
        let mut places: Vec<_> = namesakes
            .into_iter()
            .filter(|it| Some(it.1) == best)
            .map(|(path, _)| path)
            .collect();
        if self.kind() == Some(NodeKind::Other) && best.is_none_or(|shared| shared == 0) {
            places.extend(self.content_places(in_content));
        } else if places.is_empty() {
            places.extend(
                models
                    .first()
                    .map(|model| self.new_places(model))
                    .unwrap_or_default(),
            );
        }
        places.sort();
        places.dedup();
        let (name, cure) = (
            self.root.name(),
            format!("say where with --server JCR_PATH={}", self.file.display()),
        );
        match &places[..] {
            [only] => Ok(only.clone()),
            [] => Err(format!(
                "nothing in the project shows where its root {name} lies; {cure}"
            )),
            several => {
                let several: Vec<_> = several.iter().take(5).map(|path| &**path).collect();
                Err(format!(
                    "its root {name} fits {} equally; {cure}",
                    several.join(" and ")
                ))
            }
        }
    }

    /// The nodes of the root's name and kind, each with how many descendants it has in common.
    fn gather(
        &self,
        path: &NodePath,
        kind: NodeKind,
        node: &Node,
        found: &mut BTreeMap<NodePath, usize>,
    ) {
        if let Some(namesake) = node.child(self.root.name())
            && self.kind().is_none_or(|own| own == kind.of_child(namesake))
        {
            let best = found.entry(path.child(&namesake.name)).or_default();
            *best = shared_descendants(namesake, &self.node).max(*best);
        }
        for child in node
            .children
            .iter()
            .filter(|child| !child.children.is_empty())
        {
            self.gather(&path.child(&child.name), kind.of_child(child), child, found);
        }
    }

    fn content_places(&self, in_content: InContent<'_>) -> Vec<NodePath> {
        let well_known = WELL_KNOWN
            .into_iter()
            .map(NodePath::new)
            .find(|path| path.name() == self.root.name());
        match well_known {
            Some(path) => vec![path],
            None if self.root.is_within(CONFIGURATION) => vec![self.root.clone()],
            None => in_content(self.root.name(), &self.node),
        }
    }

    /// Where a node that the project lacks can be.
    fn new_places(&self, model: &Model) -> Vec<NodePath> {
        let name = self.root.name();
        match self.kind() {
            Some(NodeKind::Item(Kind::Domain)) if self.may_be_federated() => model
                .domains
                .folders
                .iter()
                .map(|folder| folder.child(name))
                .collect(),
            Some(NodeKind::Item(kind)) => {
                let dirlevels =
                    model.dirlevels(kind, self.node.text(prop::PROVIDER).unwrap_or("internal"));
                let folder = names::path_of(kind, &names::decode(&name.into()), dirlevels).parent();
                folder
                    .map(|folder| folder.child(name))
                    .into_iter()
                    .collect()
            }
            // The root of a site that the project does not describe.
            Some(NodeKind::Folder(Kind::Domain)) if name == "hst:domains" => {
                vec![NodePath::new(Site::PLACEHOLDER).child(name)]
            }
            _ => Vec::new(),
        }
    }

    /// Each rule of a federated domain has a path, and that starts below the top of the repository.
    fn may_be_federated(&self) -> bool {
        let is_relative = |path: &str| {
            let first = path
                .split('/')
                .find(|name| !name.is_empty())
                .unwrap_or_default();
            !(first == "content" || first.starts_with("hippo:") || first.starts_with("jcr:"))
        };
        let is_anchor = |facet: &Arc<Node>| {
            facet.text(prop::FACET) == Some("jcr:path")
                && facet.text(prop::VALUE).is_some_and(is_relative)
        };
        let mut rules = self
            .node
            .children
            .iter()
            .filter(|child| !child.children.is_empty())
            .peekable();
        rules.peek().is_some() && rules.all(|rule| rule.children.iter().any(is_anchor))
    }
}
