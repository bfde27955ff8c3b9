//! Expands a job into intents: the edits of teams and of folders.
//!
//! Start at [`Request::expand_job`], which has an arm for each job. A job reads the model, and
//! gives intents and the top of its preview. It changes nothing itself.

mod clone_team;
mod domains;
mod grant_folder;
mod revoke_folder;
mod team;
mod team_overlap;
mod word_replacer;

use super::{Job, JobPreview, Request, Result, WordReplacement};
use crate::model::Model;
use grant_folder::FolderGrant;

impl Request {
    /// Works out the intents of the request's job afresh, if it has one. A job about people needs the
    /// server too, and has [`People::expand`](super::People::expand) instead.
    pub fn expand_job(&mut self, model: &Model) -> Result<JobPreview> {
        let mut preview = JobPreview::default();
        self.intents = match &self.job {
            None | Some(Job::Adopt(_) | Job::Expect(_) | Job::People(_)) => return Ok(preview),
            Some(Job::GrantFolder {
                folder,
                group,
                role,
                domain,
            }) => {
                let grant = FolderGrant {
                    model,
                    folder,
                    group,
                    role,
                };
                grant.intents(domain.as_deref(), &mut preview)?
            }
            Some(Job::RevokeFolder {
                folder,
                domain,
                group,
            }) => revoke_folder::intents(
                model,
                folder,
                domain.as_deref(),
                group.as_deref(),
                &mut preview,
            )?,
            Some(Job::CloneTeam { old, new, mappings }) => {
                clone_team::intents(model, old, new, mappings, &mut preview)?
            }
            Some(Job::RenameTeam { old, new, mappings }) => {
                team::rename(model, old, new, mappings, &mut preview)?
            }
            Some(Job::DeleteTeam {
                word,
                with_exclusions,
            }) => team::delete(model, word, *with_exclusions, &mut preview)?,
        };
        Ok(preview)
    }

    /// The old and the new word, if the request renames a team.
    pub fn team_rename(&self, model: &Model) -> Option<WordReplacement> {
        let Some(Job::RenameTeam { old, new, mappings }) = &self.job else {
            return None;
        };
        Some(WordReplacement::for_team(model, old, new, mappings))
    }
}
