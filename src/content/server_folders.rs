//! Makes the folders of the known tree those that a server has.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::node::{ContentFile, ContentNode, ContentProperty, KnownFrom};
use super::tree::ContentTree;
use super::types::NodeTypes;
use crate::hcm::{MIXIN_TYPES, Name, NodePath, ValueType};

const CONTENT: &str = "content";
const DISPLAY_NAME: &str = "hippo:name";
const FOLDER_TYPES: [&str; 2] = ["hippostd:folder", "hippostd:directory"];

/// One folder below `/content` on a server.
pub struct ServerFolder<'s> {
    pub path: NodePath,
    pub primary_type: &'s str,
    pub mixins: &'s [String],
    pub display_name: Option<&'s str>,
}

impl ContentTree {
    /// Adds all of a server's folders, and takes away those of the checkout that the server lacks.
    ///
    /// `is_still_to_come` says by its root whether a content source counts although the server has not imported it.
    /// `server` is what the new folders are cited as.
    pub fn use_server_folders(
        &mut self,
        server: PathBuf,
        folders: &[ServerFolder<'_>],
        is_still_to_come: impl Fn(&NodePath) -> bool,
    ) {
        let file = Arc::new(ContentFile {
            path: server,
            module: None,
        });
        for folder in folders {
            let segments = folder.path.segments();
            let node = segments.fold(&mut self.root, ContentNode::child_or_insert);
            if node.known_from == KnownFrom::Descendant {
                node.known_from = KnownFrom::File(Arc::clone(&file), 1);
            }
            folder.write_to(node);
        }

        let mut coming_files = FxHashSet::default();
        for source in &self.sources {
            if is_still_to_come(&source.outline.root) {
                coming_files.insert(&source.file);
            }
        }
        let remover = FolderRemover {
            on_server: folders.iter().map(|folder| &folder.path).collect(),
            coming_files,
            types: &self.types,
            is_still_to_come: &is_still_to_come,
        };
        let content = self.root.child_or_insert(CONTENT);
        remover.remove_below(&NodePath::root().child(CONTENT), content);
    }
}

impl ServerFolder<'_> {
    /// The other properties stay as the checkout has them.
    fn write_to(&self, node: &mut ContentNode) {
        node.primary_type = Some(self.primary_type.into());
        let mut properties = std::mem::take(&mut node.properties).into_vec();
        properties.retain(|property| property.name != DISPLAY_NAME && property.name != MIXIN_TYPES);
        if let Some(display_name) = self.display_name {
            properties.push(ContentProperty {
                name: Name::new_static(DISPLAY_NAME),
                ty: ValueType::String,
                values: Some([Name::new(display_name)].into()),
            });
        }
        properties.push(ContentProperty {
            name: Name::new_static(MIXIN_TYPES),
            ty: ValueType::Name,
            values: Some(self.mixins.iter().map(Name::new).collect()),
        });
        node.properties = properties.into();
    }
}

struct FolderRemover<'t> {
    on_server: FxHashSet<&'t NodePath>,
    coming_files: FxHashSet<&'t PathBuf>,
    types: &'t NodeTypes,
    is_still_to_come: &'t dyn Fn(&NodePath) -> bool,
}

impl FolderRemover<'_> {
    fn remove_below(&self, parent_path: &NodePath, parent: &mut ContentNode) {
        parent.children.retain_mut(|node| {
            let path = parent_path.child(&node.name);
            if self.on_server.contains(&path) {
                self.remove_below(&path, node);
                return true;
            }
            !self.is_folder(node) || self.stays(&path, node)
        });
    }

    fn is_folder(&self, node: &ContentNode) -> bool {
        let Some(primary_type) = &node.primary_type else {
            return false;
        };
        let mut folder_types = FOLDER_TYPES.iter();
        folder_types.any(|folder| self.types.is_a(primary_type, folder) == Some(true))
    }

    /// Whether a folder counts that the snapshot lacks.
    fn stays(&self, path: &NodePath, node: &ContentNode) -> bool {
        match &node.known_from {
            // An export is the server's word too.
            KnownFrom::File(file, _) => {
                file.module.is_none() || self.coming_files.contains(&file.path)
            }
            KnownFrom::Config(_) => (self.is_still_to_come)(path),
            KnownFrom::Platform | KnownFrom::Descendant => false,
        }
    }
}
