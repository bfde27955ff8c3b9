//! Gathers what is read for a tree besides the configuration: content sources, actions and files of node types.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::actions::ActionLists;
use super::node::ContentFile;
use super::problem::{ContentProblem, FileError, ProblemKind};
use super::subtree::Subtree;
use super::syntax::SourceOutline;
use super::{cnd, reader};
use crate::hcm::{Config, Location, ModuleFile, ModuleId, NodeType};
use crate::yaml::Position;

/// Only here may two sources of one module have the same root.
const TRANSLATIONS: &str = "/hippo:configuration/hippo:translations";

#[derive(Debug, Default)]
pub struct TreeInput {
    /// Nodes deeper than this are checked for errors, and not kept.
    pub(super) max_depth: Option<usize>,
    pub(super) subtrees: Vec<Subtree>,
    pub(super) types: Vec<NodeType>,
    pub(super) sources: Vec<ContentSource>,
    pub(super) diagnostics: Vec<ContentProblem>,
    pub(super) other_problems: Vec<ContentProblem>,
}

/// A content source that brXM can parse.
#[derive(Debug)]
pub struct ContentSource {
    pub file: PathBuf,
    pub module: ModuleId,
    pub outline: SourceOutline,
}

impl ContentSource {
    pub fn locate(&self, at: Position) -> Location {
        Location {
            file: self.file.clone(),
            at,
        }
    }
}

/// A source with an error may still tell that its root exists.
struct SourceReading {
    subtree: Option<Subtree>,
    source: Result<ContentSource, ContentProblem>,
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
        let readings: Vec<_> = files
            .par_iter()
            .filter_map(|file| Some(self.read(config, fetch(file)?)))
            .collect();
        for reading in readings {
            self.subtrees.extend(reading.subtree);
            match reading.source {
                Ok(source) => self.sources.push(source),
                Err(problem) => self.diagnostics.push(problem),
            }
        }
        self.report_repeated_roots();
    }

    fn read(&self, config: &Config, file: ModuleFile) -> SourceReading {
        let content_file = Arc::new(ContentFile {
            path: file.path.clone(),
            module: Some(file.module),
        });
        let (mut subtree, outline) = match file.bytes {
            Ok(bytes) => reader::read(&content_file, bytes, self.max_depth),
            Err(reason) => (None, Err(FileError::unreadable(reason))),
        };
        let site = config.module(file.module).site.as_ref();
        if let (Some(site), Some(subtree)) = (site, &mut subtree) {
            subtree.path = site.actual_path(subtree.path.clone());
        }
        let source = match outline {
            Ok(mut outline) => {
                if let Some(site) = site {
                    outline.root = site.actual_path(outline.root);
                }
                Ok(ContentSource {
                    file: file.path,
                    module: file.module,
                    outline,
                })
            }
            Err(error) => Err(problem_in(file.path, error, ProblemKind::InvalidContent)),
        };
        SourceReading { subtree, source }
    }

    fn report_repeated_roots(&mut self) {
        let mut first_files = FxHashMap::default();
        for source in &self.sources {
            let root = &source.outline.root;
            let first_file = *first_files
                .entry((source.module, root))
                .or_insert(&source.file);
            if *first_file != source.file && !root.is_within(TRANSLATIONS) {
                self.other_problems.push(ContentProblem {
                    kind: ProblemKind::InvalidContent,
                    location: source.locate(source.outline.root_at),
                    message: format!(
                        "{root} is also the root of {}, in the same module",
                        first_file.display()
                    ),
                });
            }
        }
    }

    /// Reports the files that the content sources name as resources, and that do not exist.
    pub fn check_resources(&mut self, config: &Config, exists: impl Fn(ModuleId, &Path) -> bool) {
        for source in &self.sources {
            for resource in &source.outline.resources {
                let written = &resource.written_path;
                let base = if written.starts_with('/') {
                    config.module(source.module).content_folder()
                } else {
                    source.file.parent().map(Path::to_owned)
                };
                let file = base.unwrap_or_default().join(written.trim_matches('/'));
                if !exists(source.module, &file) {
                    self.other_problems.push(ContentProblem {
                        kind: ProblemKind::InvalidContent,
                        location: source.locate(resource.at),
                        message: format!("the resource {written} does not exist"),
                    });
                }
            }
        }
    }

    /// Reports the first mistake in an `hcm-actions.yaml`.
    pub fn check_actions(&mut self, file: PathBuf, bytes: Result<Vec<u8>, String>) {
        let bytes = bytes.map_err(FileError::unreadable);
        if let Err(error) = bytes.and_then(ActionLists::read) {
            let problem = problem_in(file, error, ProblemKind::InvalidActions);
            self.other_problems.push(problem);
        }
    }

    pub fn add_cnd(&mut self, file: PathBuf, bytes: &[u8]) {
        match cnd::read(&String::from_utf8_lossy(bytes)) {
            Ok(types) => self.types.extend(types),
            Err(error) => self.add_unreadable(Location { file, at: error.at }, error.message),
        }
    }

    /// Records a file that the tree must do without.
    pub fn add_unreadable(&mut self, location: Location, message: String) {
        self.diagnostics.push(ContentProblem {
            kind: ProblemKind::Unreadable,
            location,
            message,
        });
    }
}

fn problem_in(file: PathBuf, error: FileError, kind_if_fatal: ProblemKind) -> ContentProblem {
    ContentProblem {
        kind: if error.stops_brxm {
            kind_if_fatal
        } else {
            ProblemKind::Unreadable
        },
        location: Location {
            file,
            at: error.cause.at,
        },
        message: error.cause.message,
    }
}
