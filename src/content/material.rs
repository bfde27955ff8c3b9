//! Gathers what is read for a tree besides the configuration: content sources and files of node types.

use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

use super::branch::Subtree;
use super::node::{ContentFile, ContentNode};
use super::{cnd, reader};
use crate::hcm::{Config, DiagnosticKind, LoadDiagnostic, Location, ModuleFile, Name, NodeType};
use crate::yaml::{self, Position};

#[derive(Debug, Default)]
pub struct TreeInput {
    /// Nodes deeper than this are read, for their errors, and then dropped.
    pub(super) max_depth: Option<usize>,
    pub(super) subtrees: Vec<Subtree>,
    pub(super) types: Vec<NodeType>,
    pub(super) diagnostics: Vec<LoadDiagnostic>,
}

/// A source with an error may still tell that its root exists.
struct ContentSource {
    path: PathBuf,
    subtree: Option<Subtree>,
    error: Option<yaml::TextError>,
}

impl TreeInput {
    pub fn with_max_depth(max_depth: usize) -> Self {
        Self {
            max_depth: Some(max_depth),
            ..Self::default()
        }
    }

    /// The files are in load order. `fetch` runs in parallel, and gives `None` for a file that is not wanted.
    pub fn add_content<T: Sync>(
        &mut self,
        config: &Config,
        files: &[T],
        fetch: impl Fn(&T) -> Option<ModuleFile> + Sync,
    ) {
        let sources: Vec<_> = files
            .par_iter()
            .filter_map(|file| Some(self.read(config, fetch(file)?)))
            .collect();
        for source in sources {
            self.subtrees.extend(source.subtree);
            if let Some(error) = source.error {
                self.add_error(source.path, error);
            }
        }
    }

    fn read(&self, config: &Config, file: ModuleFile) -> ContentSource {
        let content_file = Arc::new(ContentFile {
            path: file.path.clone(),
            module: Some(file.module),
        });
        let (mut subtree, error) = match file.bytes {
            Ok(bytes) => reader::read(&content_file, bytes),
            Err(reason) => (None, Some(yaml::TextError::new(Position::START, reason))),
        };
        if let Some(Subtree { path, node }) = &mut subtree {
            if let Some(max_depth) = self.max_depth {
                keep_levels(node, max_depth.saturating_sub(path.depth()));
            }
            if let Some(site) = &config.module(file.module).site {
                *path = site.actual_path(path.clone());
            }
        }
        ContentSource {
            path: file.path,
            subtree,
            error,
        }
    }

    pub fn add_cnd(&mut self, path: PathBuf, bytes: &[u8]) {
        match cnd::read(&String::from_utf8_lossy(bytes)) {
            Ok(types) => self.types.extend(types),
            Err(error) => self.add_error(path, error),
        }
    }

    fn add_error(&mut self, file: PathBuf, error: yaml::TextError) {
        self.add_unreadable(Location { file, at: error.at }, error.message);
    }

    /// Records a file that the tree must do without.
    pub fn add_unreadable(&mut self, location: Location, message: String) {
        let file_name = location.file.file_name().unwrap_or_default();
        self.diagnostics.push(LoadDiagnostic {
            kind: DiagnosticKind::Syntax,
            name: Name::new(file_name.to_string_lossy()),
            location,
            origin: None,
            message,
        });
    }
}

/// The nodes of the last level that is kept lose their properties too.
fn keep_levels(node: &mut ContentNode, levels_below: usize) {
    if levels_below == 0 {
        node.children = Vec::new();
        node.properties = Box::default();
        node.is_fully_known = false;
    }
    for child in &mut node.children {
        keep_levels(child, levels_below - 1);
    }
}
