//! What some holders can do across the known tree, worked out only where that can change.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::action_level::FolderAccess;
use super::actions::ActionsAt;
use super::evaluator::PathEvaluator;
use super::holder::Holder;
use super::level::{Level, LevelRange};
use super::tree_access::{AccessBoundary, TreeAccess};
use crate::hcm::NodePath;
use crate::model::Model;

/// The folders at which the holders' actions can differ from those in the folder above, and the
/// documents in which they can differ from their folder.
pub struct FolderSurvey {
    /// Parents come before children. The first is the top of the survey.
    pub folders: Vec<SurveyedFolder>,
    pub documents: Vec<SurveyedDocument>,
}

/// A folder, or a document that a rule names.
pub struct SurveyedFolder {
    pub path: NodePath,
    /// False if only a rule names it.
    pub is_known: bool,
    /// The position of the nearest surveyed folder above it.
    pub parent: Option<usize>,
    /// One for each holder.
    pub access: Vec<FolderAccess>,
}

/// A document in which one holder can do more or less than in an ordinary document of its folder.
pub struct SurveyedDocument {
    pub path: NodePath,
    /// The position among the holders.
    pub holder: usize,
    pub access: FolderAccess,
}

/// A node whose actions are still to be worked out.
struct Candidate {
    path: NodePath,
    is_known: bool,
    parent: Option<usize>,
    levels: Vec<LevelRange>,
}

struct CandidateDocument {
    path: NodePath,
    /// The position of its folder, or of the nearest candidate above that.
    folder: usize,
    /// The positions of the holders whose level in it is not the one at the folder.
    holders: Vec<usize>,
}

/// Collects the candidates while the tree is walked.
struct Candidates<'t> {
    model: &'t Model,
    named_by_rules: FxHashSet<&'t NodePath>,
    folders: Vec<Candidate>,
    /// The positions of the candidates above the node that is visited.
    lineage: Vec<usize>,
    documents: Vec<CandidateDocument>,
}

impl TreeAccess {
    /// `visit` sees the same nodes as with `visit_boundaries`, so that one walk serves for both.
    pub fn survey(
        &self,
        top: &NodePath,
        holders: &[Holder<'_>],
        visit: &mut impl FnMut(&AccessBoundary<'_>),
    ) -> FolderSurvey {
        let mut candidates = Candidates {
            model: &self.model,
            named_by_rules: FxHashSet::default(),
            folders: Vec::new(),
            lineage: Vec::new(),
            documents: Vec::new(),
        };
        for holder in holders {
            let paths = holder.rule_paths(&self.model);
            candidates.named_by_rules.extend(paths);
        }
        self.visit_boundaries(top, holders, &mut |boundary| {
            visit(&boundary);
            candidates.note(&boundary);
        });

        let at_root = PathEvaluator::for_holders(self.context(), holders);
        let folders = candidates.folders.into_par_iter();
        let folders: Vec<_> = folders
            .map_with(at_root.clone(), |evaluator, folder| {
                surveyed_folder(evaluator, folder, holders)
            })
            .collect();
        let documents = candidates.documents.par_iter();
        let documents = documents.map_with(at_root, |evaluator, document| {
            differences_in(evaluator, document, &folders[document.folder], holders)
        });
        let documents = documents.flatten_iter().collect();
        FolderSurvey { folders, documents }
    }
}

fn surveyed_folder(
    evaluator: &mut PathEvaluator<'_>,
    folder: Candidate,
    holders: &[Holder<'_>],
) -> SurveyedFolder {
    let actions = ActionsAt::continuing(evaluator, &folder.path);
    let mut access = Vec::with_capacity(holders.len());
    for (holder, levels) in holders.iter().zip(folder.levels) {
        access.push(FolderAccess::of(holder, levels, &actions));
    }
    SurveyedFolder {
        path: folder.path,
        is_known: folder.is_known,
        parent: folder.parent,
        access,
    }
}

fn differences_in(
    evaluator: &mut PathEvaluator<'_>,
    document: &CandidateDocument,
    folder: &SurveyedFolder,
    holders: &[Holder<'_>],
) -> Vec<SurveyedDocument> {
    let actions = ActionsAt::continuing(evaluator, &document.path);
    let mut differences = Vec::new();
    for &holder in &document.holders {
        let at_folder = folder.access[holder];
        let access = FolderAccess::of(&holders[holder], at_folder.levels, &actions);
        if access.has_actions() && access.differs_from_its_folder(at_folder) {
            differences.push(SurveyedDocument {
                path: document.path.clone(),
                holder,
                access,
            });
        }
    }
    differences
}

impl Candidates<'_> {
    fn note(&mut self, boundary: &AccessBoundary<'_>) {
        while let Some(&last) = self.lineage.last()
            && !boundary.path.is_within(&self.folders[last].path)
        {
            self.lineage.pop();
        }
        let parent = self.lineage.last().copied();
        let is_named = self.named_by_rules.contains(boundary.path);
        let is_document = boundary.document == Some(boundary.path);
        if let (Some(document), Some(folder)) = (boundary.document, parent)
            && !(is_named && is_document)
        {
            self.note_in_document(boundary, document, folder);
        } else if is_named
            || boundary.has_other_type
            || boundary.parent_access != Some(boundary.access)
        {
            let mut levels = Vec::with_capacity(boundary.access.len());
            for mut access in boundary.access.iter().cloned() {
                access.drop_conditional_common_rights(self.model);
                levels.push(access.levels());
            }
            self.lineage.push(self.folders.len());
            self.folders.push(Candidate {
                path: boundary.path.clone(),
                is_known: boundary.node.is_some(),
                parent,
                levels,
            });
        }
    }

    fn note_in_document(
        &mut self,
        boundary: &AccessBoundary<'_>,
        document: &NodePath,
        folder: usize,
    ) {
        let above = &self.folders[folder];
        // Actions depend on the handle and the variants, and not on the parts below those.
        if above.path.is_within(document) || boundary.path.depth() > document.depth() + 1 {
            return;
        }
        for (holder, access) in boundary.access.iter().enumerate() {
            if without_write(access.levels()) == without_write(above.levels[holder]) {
                continue;
            }
            // The nodes of a document are visited in a run.
            match self.documents.last_mut() {
                Some(last) if last.path == *document => {
                    if let Err(position) = last.holders.binary_search(&holder) {
                        last.holders.insert(position, holder);
                    }
                }
                _ => self.documents.push(CandidateDocument {
                    path: document.clone(),
                    folder,
                    holders: vec![holder],
                }),
            }
        }
    }
}

/// Nearly every document has a draft that its holder can write, and nearly every image can be
/// written by the authors. The folder's own actions tell of both.
fn without_write(levels: LevelRange) -> [Level; 2] {
    [levels.sure, levels.possible].map(|level| match level {
        Level::Write => Level::Read,
        other => other,
    })
}
