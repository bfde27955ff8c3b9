//! From what someone types for a folder or document to its path, and the folders to choose from.

use itertools::Itertools;
use percent_encoding::percent_decode_str;

use super::content::GatedTree;
use crate::access::{Action, ActionsAt};
use crate::content::ContentNode;
use crate::hcm::NodePath;
use crate::model::ItemKind;
use crate::model::names::nearest;
use crate::session::error::{Error, Result};
use crate::yaml::MAX_DEPTH;

const CONTENT: NodePath = NodePath::from_static("/content");
const DOCUMENTS: NodePath = NodePath::from_static("/content/documents");
const ROOT_FOLDERS: [NodePath; 3] = [
    DOCUMENTS,
    NodePath::from_static("/content/gallery"),
    NodePath::from_static("/content/assets"),
];
const MOST_EXAMPLES: usize = 5;

fn invalid<T>(message: String) -> Result<T> {
    Err(Error::Invalid(message))
}

impl GatedTree {
    /// Takes a whole path, one from `/content/documents`, or an address of the CMS.
    ///
    /// A server has many folders that a checkout lacks. So an unknown name is an error only where
    /// it looks like a mistake.
    pub fn find_path(&self, text: &str) -> Result<NodePath> {
        self.gated.require(&ItemKind::ALL)?;
        let is_address = text.contains("://") || text.starts_with("/cms/");
        let path = if is_address {
            self.path_in_address(text)?
        } else if text.starts_with('/') {
            NodePath::new(text)
        } else {
            self.path_of_relative(text)
        };
        let is_odd = |name: &str| matches!(name, "." | "..") || name.contains('*');
        if text.is_empty() || path.depth() > MAX_DEPTH || path.segments().any(is_odd) {
            return invalid(format!(
                "`{text}` is not a path; name one folder or document, such as /content/documents/news"
            ));
        }
        let is_whole = is_address || text.starts_with('/');
        self.require_plausible(&path, is_whole)?;
        Ok(path)
    }

    /// Whether the checkout or the server's data has it, or a rule names it.
    pub fn is_known(&self, path: &NodePath) -> bool {
        self.gated.require(&ItemKind::ALL).is_ok() && self.access.has_node(path)
    }

    fn path_of_relative(&self, text: &str) -> NodePath {
        let first = text.split('/').next().unwrap_or_default();
        let mut bases = [DOCUMENTS, CONTENT, NodePath::root()].into_iter();
        let base = bases.find(|base| self.access.has_node(&base.join(first)));
        base.unwrap_or(DOCUMENTS).join(text)
    }

    /// The CMS writes `/content/path/PATH` or `?path=PATH`, and the same with `uuid`.
    fn path_in_address(&self, address: &str) -> Result<NodePath> {
        let value_after = |markers: [&str; 3]| {
            let (_, rest) = markers
                .iter()
                .find_map(|marker| address.split_once(marker))?;
            let value = rest.split(['?', '&', '#']).next()?;
            Some(percent_decode_str(value).decode_utf8_lossy())
        };
        if let Some(path) = value_after(["?path=", "&path=", "/content/path/"]) {
            return Ok(NodePath::new(&path));
        }
        let uuid = value_after(["?uuid=", "&uuid=", "/content/uuid/"]);
        match uuid.and_then(|uuid| self.access.tree.path_of_uuid(uuid.trim_matches('/'))) {
            Some(path) => Ok(path.clone()),
            None => invalid(
                "that address has no path in it; name the folder instead, such as /content/documents/news"
                    .to_owned(),
            ),
        }
    }

    fn require_plausible(&self, path: &NodePath, is_whole: bool) -> Result<()> {
        if self.access.has_node(path) {
            return Ok(());
        }
        let known = self.access.known_ancestor(path);
        let siblings = || self.access.children(&known).map(|child| child.name);
        let can_be_on_server = known.depth() >= 2;
        let way_out = if can_be_on_server {
            format!(" If only the server has it, ask about {known}, which has the same rules.")
        } else {
            String::new()
        };
        if let Some(meant) = self.access.path_meant_by(path) {
            return invalid(format!(
                "{path} is not known here; did you mean {meant}?{way_out}"
            ));
        }
        if can_be_on_server && (is_whole || known != DOCUMENTS) {
            return Ok(());
        }
        let folders = self.content_folders();
        let folder_names = folders.iter().map(NodePath::name);
        let meant = nearest(path.name(), folder_names).and_then(|name| {
            let namesakes = folders.iter().filter(|folder| folder.name() == name);
            namesakes.min_by_key(|folder| (!folder.is_within(&DOCUMENTS), folder.depth()))
        });
        let hint = match meant {
            Some(meant) => format!("did you mean {meant}?"),
            None if siblings().next().is_none() => "write the whole path.".to_owned(),
            None => format!(
                "{known} has for example {}.",
                siblings().take(MOST_EXAMPLES).join(", ")
            ),
        };
        invalid(format!("{path} is not known here; {hint}{way_out}"))
    }

    /// The folders of documents, images and assets, each before its subfolders.
    fn content_folders(&self) -> Vec<NodePath> {
        let mut folders = Vec::new();
        let mut pending: Vec<_> = ROOT_FOLDERS.into_iter().rev().collect();
        while let Some(folder) = pending.pop() {
            let first_child = pending.len();
            for child in self.access.children(&folder) {
                if !child.node.is_some_and(ContentNode::is_handle) && !child.name.contains(':') {
                    pending.push(folder.child(child.name));
                }
            }
            pending[first_child..].reverse();
            folders.push(folder);
        }
        folders
    }

    /// The folders in which this action exists. Without one, all of them.
    pub fn folders_for(&self, action: Option<Action>) -> Vec<NodePath> {
        let mut roots = ROOT_FOLDERS.to_vec();
        if let Some(action) = action {
            // The root folders lack these two, and their subfolders have them.
            let is_on_folder = matches!(action, Action::RenameFolder | Action::DeleteFolder);
            roots.retain(|root| is_on_folder || self.actions_at(root).contains(&action));
        }
        let mut folders = self.content_folders();
        folders.retain(|folder| roots.iter().any(|root| folder.is_within(root)));
        folders
    }

    /// The actions that exist at a path.
    pub fn actions_at(&self, path: &NodePath) -> Vec<Action> {
        let at = ActionsAt::for_holders(self.access.context(), path, &[]);
        at.applicable().iter().collect()
    }
}
