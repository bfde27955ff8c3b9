//! The known tree, which is read only when a question needs it.

use std::path::PathBuf;
use std::sync::Arc;

use memchr::memmem;

use super::{Result, Session};
use crate::access::TreeAccess;
use crate::check::StatedExpectation;
use crate::content::{Branch, Material, Tree};
use crate::hcm::{CONFIGURATION, Config, Module, NodePath};
use crate::model::Kind;
use crate::project::{self, LoadedProject, PastContent, Revision};
use crate::server::Export;

/// All that it takes to read the tree, here or on another thread. Each reading is of the files as they are then.
pub struct TreeReader {
    root: PathBuf,
    config: Config,
    exports: Arc<[Export]>,
    /// A server has no content of the modules that do not ship.
    is_for_server: bool,
    past: Option<PastContent>,
}

impl Session {
    /// It is open to those who may see the permissions.
    pub fn tree_reader(&self) -> Result<TreeReader> {
        self.gated().require(&[Kind::Domain])?;
        Ok(self.ungated_tree_reader())
    }

    /// Access throughout the known content.
    pub fn tree_access(&self) -> Result<TreeAccess> {
        let tree = self.tree_reader()?.read();
        Ok(TreeAccess::new(Arc::clone(self.shown()), tree))
    }

    pub(super) fn ungated_tree_reader(&self) -> TreeReader {
        let (config, exports) = (
            self.loaded.snapshot.config().clone(),
            Arc::clone(&self.server.exports),
        );
        TreeReader {
            root: self.root().to_owned(),
            config,
            exports,
            is_for_server: self.server.shown.is_some(),
            past: None,
        }
    }

    /// `loaded` is that revision.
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
    pub fn read(&self) -> Arc<Tree> {
        self.read_parts(Material::default(), |_| true, |_| true)
    }

    /// Enough to know one node: only the files that have its name.
    pub fn read_around(&self, path: &NodePath) -> Arc<Tree> {
        let name = memmem::Finder::new(path.name().split('[').next().unwrap_or_default());
        let has_name = |bytes: &[u8]| name.find(bytes).is_some();
        self.read_parts(Material::default(), has_name, has_name)
    }

    /// Those of these folders of content that are not known to exist.
    pub(super) fn missing(&self, mut folders: Vec<NodePath>) -> Vec<NodePath> {
        folders.retain(|folder| folder.is_within("/content"));
        let has_a_name = |bytes: &[u8]| {
            folders
                .iter()
                .any(|it| memmem::find(bytes, it.name().as_bytes()).is_some())
        };
        let tree = self.read_parts(Material::default(), has_a_name, has_a_name);
        folders.retain(|folder| tree.node(folder).is_none());
        folders
    }

    /// No more than these expectations need.
    pub(super) fn read_for(&self, expected: &[StatedExpectation]) -> Arc<Tree> {
        match expected
            .iter()
            .any(|stated| stated.expectation.at().is_some())
        {
            true => self.read(),
            false => Arc::clone(Tree::bare()),
        }
    }

    /// Every fault, and the nodes down to the top folders of `/content/documents`.
    pub(super) fn read_outline(&self) -> Arc<Tree> {
        self.read_parts(Material::down_to(3), defines_content, |_| true)
    }

    /// Without the configuration that lies outside `/content`.
    pub(super) fn read_content(&self) -> Arc<Tree> {
        self.read_parts(Material::default(), defines_content, |_| true)
    }

    fn read_parts(
        &self,
        mut material: Material,
        of_config: impl Fn(&[u8]) -> bool + Sync,
        of_content: impl Fn(&[u8]) -> bool + Sync,
    ) -> Arc<Tree> {
        let of_content = |module: &Module, bytes: &[u8]| {
            (module.ships || !self.is_for_server) && of_content(bytes)
        };
        let (config, ()) = rayon::join(
            || self.config.with_sources_parsed(&of_config),
            || {
                project::read_material(
                    &mut material,
                    &self.root,
                    &self.config,
                    self.past.as_ref(),
                    of_content,
                )
            },
        );
        // The model has what the others hold, as it will be after the deployment.
        let mut exports: Vec<_> = self
            .exports
            .iter()
            .filter(|export| !export.path.is_within(CONFIGURATION))
            .collect();
        exports.sort_by_key(|export| export.path.depth());
        let exports = exports
            .into_iter()
            .map(|it| Branch::exported(it.file.clone(), it.path.clone(), &it.node));
        Arc::new(Tree::new(config, material, exports.collect()))
    }
}

fn defines_content(source: &[u8]) -> bool {
    let is_key = |at: usize| {
        source[..at]
            .iter()
            .rev()
            .find(|it| !b" '\"".contains(it))
            .is_none_or(|it| b"\n{,".contains(it))
    };
    memmem::find_iter(source, b"/content").any(is_key)
}
