//! From a job to its intents.

mod folder;
mod rewording;
mod team;

use super::{Job, Outline, Request, Result, Rewording, impossible};
use crate::diff::SnapshotDiff;
use crate::model::{Model, Word};

impl Request {
    /// Works out the intents of its job afresh, if it has one.
    pub fn spell_out(&mut self, model: &Model) -> Result<Outline> {
        let mut outline = Outline::default();
        self.intents = match &self.job {
            None | Some(Job::Expect(_)) => return Ok(outline),
            Some(Job::GrantFolder {
                folder,
                group,
                role,
                domain,
            }) => folder::Grant {
                model,
                folder,
                group,
                role,
            }
            .intents(domain.as_deref(), &mut outline),
            Some(Job::RevokeFolder {
                folder,
                domain,
                group,
            }) => folder::revoke(
                model,
                folder,
                domain.as_deref(),
                group.as_deref(),
                &mut outline,
            ),
            Some(Job::CloneTeam { old, new }) => team::clone(model, old, new, &mut outline),
            Some(Job::RenameTeam { old, new }) => team::rename(model, old, new, &mut outline),
            Some(Job::DeleteTeam {
                word,
                with_exclusions,
            }) => team::delete(model, word, *with_exclusions, &mut outline),
        }?;
        Ok(outline)
    }

    /// For the rename of a team.
    pub fn rewording(&self, model: &Model) -> Option<Rewording> {
        let Some(Job::RenameTeam { old, new }) = &self.job else {
            return None;
        };
        Some(Rewording {
            old: Word::new(old, model.team_words()),
            new: new.clone(),
        })
    }

    /// Deleting a team can uncover a binding that its own had replaced.
    pub(super) fn refuse_widening(&self, review: &SnapshotDiff) -> Result<()> {
        let Some(Job::DeleteTeam { word, .. }) = &self.job else {
            return Ok(());
        };
        match review
            .views()
            .flat_map(|view| &view.access)
            .find(|change| !change.delta.gained.is_empty())
        {
            Some(change) => impossible(format!(
                "without team {word}, {} {} would gain access; first unbind the team's userroles from other domains",
                change.principal.kind, change.principal.name
            )),
            None => Ok(()),
        }
    }
}
