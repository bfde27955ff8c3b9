//! The tree of known content, which is read only when a question needs it.

use std::path::PathBuf;
use std::sync::Arc;

use memchr::memmem;

use crate::check::StatedExpectation;
use crate::content::{ContentTree, ServerFolder, Subtree, TreeInput};
use crate::hcm::{CONFIGURATION, Config, Module, NodePath};
use crate::model::ItemKind;
use crate::project::{self, LoadedProject, PulledServer, Revision, RevisionContent};
use crate::server::Export;
use crate::session::server_knowledge::ServerView;
use crate::session::{GatedTree, Result, Session, View};
use crate::yaml;

/// The depth of a folder right below `/content/documents`.
const TOP_FOLDER_DEPTH: usize = 3;

/// All that it takes to read the tree, here or on another thread. Each reading is of the files as
/// they are then.
pub struct TreeReader {
    root: PathBuf,
    config: Config,
    exports: Arc<[Export]>,
    /// A server has no content of the modules that do not ship.
    is_for_server: bool,
    /// The server whose folders take the place of the checkout's.
    pulled: Option<Arc<PulledServer>>,
    /// Whether the content counts that the next release brings.
    is_after_release: bool,
    /// The content of a revision, in place of that on disk.
    past: Option<RevisionContent>,
}

impl Session {
    /// The content of the chosen view.
    pub(in crate::behind_the_gate) fn tree_reader(&self) -> Result<TreeReader> {
        let mut reader = self.tree_reader_for_edits()?;
        reader.is_after_release = self.view() == View::AfterRelease;
        if self.view() == View::Yaml {
            reader.pulled = None;
            reader.exports = Arc::default();
            reader.is_for_server = false;
        } else if self.view() == View::ServerNow
            && let Some(ServerView { baseline, .. }) = &self.server.view
            && let Some(revision) = &baseline.revision
        {
            reader.config = baseline.release.model.config.clone();
            reader.past = Some(self.project.content_at(&reader.config, revision)?);
        }
        Ok(reader)
    }

    /// The content after the release. The tree is open to those who may see the permissions.
    pub(in crate::behind_the_gate) fn tree_reader_for_edits(&self) -> Result<TreeReader> {
        self.gated().require(&[ItemKind::Domain])?;
        Ok(self.ungated_tree_reader())
    }

    /// The work of reading the whole tree, to be done here or on another thread.
    pub fn gated_tree_reader(&self) -> Result<impl FnOnce() -> Result<GatedTree> + Send + use<>> {
        let reader = self.tree_reader()?;
        let gated = self.gated();
        Ok(move || gated.gated_tree(reader.read()))
    }

    /// Reads only as much of the tree as it takes to know this one node.
    pub fn gated_tree_around(&self, path: &NodePath) -> Result<GatedTree> {
        self.gated()
            .gated_tree(self.tree_reader()?.read_around(path))
    }

    pub(in crate::behind_the_gate) fn ungated_tree_reader(&self) -> TreeReader {
        TreeReader {
            root: self.root().to_owned(),
            config: self.loaded.snapshot.config().clone(),
            exports: Arc::clone(&self.server.exports),
            is_for_server: self.server.view.is_some(),
            pulled: self.project.server().cloned(),
            is_after_release: self.server.view.is_some(),
            past: None,
        }
    }

    /// `loaded` is the project at that revision.
    pub(super) fn tree_reader_at(
        &self,
        loaded: &LoadedProject,
        revision: &Revision,
    ) -> Result<TreeReader> {
        let config = loaded.snapshot.config().clone();
        Ok(TreeReader {
            past: Some(self.project.content_at(&config, revision)?),
            config,
            ..self.tree_reader()?
        })
    }
}

impl TreeReader {
    pub fn read(&self) -> Arc<ContentTree> {
        self.read_parts(TreeInput::default(), |_| true, |_| true)
    }

    /// Enough to know one node: only the files that have its name.
    pub fn read_around(&self, path: &NodePath) -> Arc<ContentTree> {
        let name_without_index = path.name().split('[').next().unwrap_or_default();
        let name = memmem::Finder::new(name_without_index);
        let has_name = |bytes: &[u8]| name.find(bytes).is_some();
        self.read_parts(TreeInput::default(), has_name, has_name)
    }

    /// Those of these folders of content that are not known to exist.
    pub(in crate::behind_the_gate) fn missing_folders(
        &self,
        mut folders: Vec<NodePath>,
    ) -> Vec<NodePath> {
        folders.retain(|folder| folder.is_within("/content"));
        let has_a_name = |bytes: &[u8]| {
            let mut names = folders.iter().map(|folder| folder.name());
            names.any(|name| memmem::find(bytes, name.as_bytes()).is_some())
        };
        let tree = self.read_parts(TreeInput::default(), has_a_name, has_a_name);
        folders.retain(|folder| tree.node(folder).is_none());
        folders
    }

    /// No more than these expectations need.
    pub(in crate::behind_the_gate) fn read_for(
        &self,
        expected: &[StatedExpectation],
    ) -> Arc<ContentTree> {
        if expected
            .iter()
            .any(|stated| stated.expectation.at().is_some())
        {
            self.read()
        } else {
            Arc::clone(ContentTree::built_in())
        }
    }

    /// Every error in the content, and the nodes down to the top folders of `/content/documents`.
    pub(super) fn read_top_folders(&self) -> Arc<ContentTree> {
        self.read_parts(
            TreeInput::with_max_depth(TOP_FOLDER_DEPTH),
            defines_content,
            |_| true,
        )
    }

    /// The tree without the configuration that lies outside `/content`.
    pub(super) fn read_content(&self) -> Arc<ContentTree> {
        self.read_parts(TreeInput::default(), defines_content, |_| true)
    }

    /// The two tests say by a file's bytes whether it is wanted.
    fn read_parts(
        &self,
        mut material: TreeInput,
        wants_config: impl Fn(&[u8]) -> bool + Sync,
        wants_content: impl Fn(&[u8]) -> bool + Sync,
    ) -> Arc<ContentTree> {
        let wants_content = |module: &Module, bytes: &[u8]| {
            (module.ships || module.is_on_server || !self.is_for_server) && wants_content(bytes)
        };
        let past = self.past.as_ref();
        let (config, ()) = rayon::join(
            || self.config.with_sources_parsed(&wants_config),
            || {
                project::read_content_and_node_types(
                    &mut material,
                    &self.root,
                    &self.config,
                    past,
                    wants_content,
                )
            },
        );
        let mut tree = ContentTree::new(config, material, self.exported_content());
        if let Some(pulled) = &self.pulled {
            self.use_folders_of(pulled, &mut tree);
        }
        Arc::new(tree)
    }

    fn use_folders_of(&self, pulled: &PulledServer, tree: &mut ContentTree) {
        let mut folders = Vec::new();
        for (path, folder) in &pulled.snapshot.folders {
            folders.push(ServerFolder {
                path: NodePath::new(path),
                primary_type: &folder.primary_type,
                mixins: &folder.mixins,
                display_name: folder.display_name.as_deref(),
            });
        }
        let applied = &pulled.snapshot.baseline.applied_content_paths;
        tree.use_server_folders(pulled.name(), &folders, |root| {
            self.is_after_release && !applied.contains(&**root)
        });
    }

    /// Exports of the configuration are left out, since the model has them as after the release.
    fn exported_content(&self) -> Vec<Subtree> {
        let mut exports: Vec<_> = self.exports.iter().collect();
        exports.retain(|export| !export.path.is_within(CONFIGURATION));
        exports.sort_by_key(|export| export.path.depth());
        exports
            .into_iter()
            .map(|export| Subtree::exported(export.file.clone(), export.path.clone(), &export.node))
            .collect()
    }
}

/// Whether a source has a key that starts with `/content`.
fn defines_content(source: &[u8]) -> bool {
    memmem::find_iter(source, b"/content").any(|at| {
        let mut before = &source[..at];
        while let [rest @ .., b' ' | b'\'' | b'"'] = before {
            before = rest;
        }
        matches!(before, [] | [.., b'{' | b',']) || yaml::ends_with_line_break(before)
    })
}
