//! The warnings and notes of a preview. Warnings are never folded, but similar ones are summed up.

use rustc_hash::FxHashSet;

use super::effect::{EditEffect, Room};
use crate::diff::{DeployEffect, DeployWarning, RenamableExclusion};
use crate::edit::{Intent, UnboundName};
use crate::model::ItemKind;
use crate::output::changes::abilities::{and_list, holders_in_words, skipped_holders_sentence};
use crate::output::lists::group_by_key;
use crate::output::{Sheet, Tone};
use crate::session::Alternative;
use crate::text::count_of;

const WARNING: &str = "Warning: ";
/// Each takes a question about every group.
const MOST_EXCLUSIONS_TRIED: usize = 20;
/// A note is compared with this many earlier sorts of note.
const MOST_SORTS_OF_NOTE: usize = 50;

impl EditEffect<'_> {
    /// The notes of the plan and the job, and the warnings that follow from the effect.
    pub(super) fn warnings(&self) -> Vec<String> {
        let proposal = self.proposal;
        let mut warnings = self.unbound_name_warnings();
        warnings.extend(self.exclusion_warnings());
        if proposal.could_carry_members() && !proposal.request.carry_members {
            let members = count_of(proposal.plan.members_to_carry, "member");
            let advice = self.advice(
                Alternative::CarryMembers,
                "K",
                "--carry-members",
                "keep them",
            );
            warnings.push(format!(
                "{WARNING}the renamed group will lack {members} that only the server has. {advice}"
            ));
        }
        warnings
    }

    fn unbound_name_warnings(&self) -> Vec<String> {
        let gated = self.presenter.gated;
        let mut warnings = Vec::new();
        for unbound in &self.proposal.plan.unbound_names {
            let UnboundName {
                name,
                escaped_twin: twin,
                kind,
                domain,
                ..
            } = unbound;
            if !gated.sees(ItemKind::Domain) || !gated.sees(*kind) {
                continue;
            }
            let advice = if unbound.has_room_for_twin() {
                self.advice(
                    Alternative::EscapedTwins,
                    "t",
                    "--escaped-twins",
                    "list both spellings",
                )
            } else {
                format!("Rename the {kind}, or give {twin} an authrole of its own.")
            };
            warnings.push(format!(
                "{WARNING}{kind} {name} does not bind in domain {domain} and gets nothing from it, \
                 because brXM looks for {twin} at login. {advice}"
            ));
        }
        warnings
    }

    fn exclusion_warnings(&self) -> Vec<String> {
        // A renamed domain has the exclusions that it had.
        if !self.presenter.gated.sees_everything() || !self.renamed.unaffected.is_empty() {
            return Vec::new();
        }
        let exclusions = self.shown.renamable_exclusions(MOST_EXCLUSIONS_TRIED);
        exclusions.iter().map(exclusion_warning).collect()
    }

    pub(super) fn warnings_and_notes(&self, own_warnings: &[String], room: Room) -> Sheet {
        let presenter = self.presenter;
        let diff = &self.proposal.plan.diff;
        let outline = &self.proposal.outline;
        let mut warnings = outline.warnings.clone();
        let mut notes = Vec::new();
        for note in self
            .proposal
            .remarks()
            .into_iter()
            .chain(own_warnings.iter().cloned())
        {
            match note.strip_prefix(WARNING) {
                Some(warning) => warnings.push(warning.to_owned()),
                None => notes.push(note),
            }
        }

        let mut wiping: Vec<_> = diff.deploy_warnings.iter().collect();
        wiping.retain(|warning| warning.effect.wipes());
        let mut sentences = self.summed_up(&wiping, room);
        let about_steps = presenter.migration_sentences(diff).into_iter();
        let about_steps = about_steps.filter(|sentence| sentence.tone == Tone::Warn);
        sentences.extend(about_steps.map(|sentence| sentence.text));
        warnings.extend(
            sentences
                .iter()
                .map(|sentence| with_small_initial(sentence)),
        );
        let mut intents = self.proposal.request.intents.iter();
        if room.gives_reasons
            && wiping
                .iter()
                .any(|warning| warning.effect == DeployEffect::Deleted)
            && intents.any(|intent| matches!(intent, Intent::Rename { .. }))
        {
            notes.push("A release carries out a rename as a delete and a create.".to_owned());
        }
        warnings.extend(self.warning_of_production_only(room));
        notes.extend(skipped_holders_sentence(self.abilities.skipped_holders));
        if presenter.hides_some_of(self.shown.access.iter()) {
            notes.push("Changes that belong to a locked screen are not shown.".to_owned());
        }

        let mut sheet = Sheet::default();
        for warning in self.merged(warnings, room) {
            let warning = presenter.advice(warning.strip_prefix(WARNING).unwrap_or(&warning));
            sheet.indented(0, 2, Tone::Warn.of(format!("{WARNING}{warning}")));
        }
        if room.folds_notes && !notes.is_empty() {
            let line = format!(
                "▸ {} ({})",
                count_of(notes.len(), "note"),
                self.way_to_details()
            );
            sheet.text(Tone::Faint.of(line));
            return sheet;
        }
        for note in self.merged(notes, room) {
            sheet.indented(0, 2, presenter.advice(&note));
        }
        sheet
    }

    /// A few warnings with the same effect are told one by one, and more of them in one sentence.
    pub(super) fn summed_up(&self, warnings: &[&DeployWarning], room: Room) -> Vec<String> {
        let visible = warnings
            .iter()
            .map(|warning| self.presenter.without_hidden_names(warning));
        let mut messages = Vec::new();
        for mut similar in group_by_key(visible, |warning| warning.effect) {
            // Those whose values are known matter most.
            similar.sort_by_key(|warning| warning.shown_values().is_empty());
            let with_values = similar
                .iter()
                .filter(|warning| !warning.shown_values().is_empty())
                .count();
            let told_apart = if with_values < room.rows {
                with_values
            } else {
                0
            };
            let told_apart = if similar.len() - told_apart == 1 {
                similar.len()
            } else {
                told_apart
            };
            let (apart, together) = similar.split_at(told_apart);
            for (position, warning) in apart.iter().enumerate() {
                // Of a run of warnings with the same reason, only the last gives it.
                let is_last = apart
                    .get(position + 1)
                    .is_none_or(|next| next.reason != warning.reason);
                messages.push(warning.brief_message(room.names, room.gives_reasons && is_last));
            }
            if let Some(first) = together.first() {
                let subjects: Vec<_> = together.iter().map(DeployWarning::subject).collect();
                messages.push(
                    first
                        .effect
                        .message_about_several(&and_list(&subjects, room.names)),
                );
            }
        }
        messages
    }

    fn warning_of_production_only(&self, room: Room) -> Option<String> {
        let changes = self.proposal.plan.diff.access_in_production_only();
        let gated = self.presenter.gated;
        let mut names = Vec::new();
        for change in changes {
            let (kind, name) = (change.principal.kind, &change.principal.name);
            names.push(format!("{kind} {}", gated.name_of(kind, name)));
        }
        (!names.is_empty()).then(|| {
            format!(
                "in production, without the modules that do not ship, there are other changes for {} ({}).",
                and_list(&names, room.names),
                self.way_to_details()
            )
        })
    }

    /// The first of several notes that have most of their words in common stands for them all.
    fn merged(&self, notes: Vec<String>, room: Room) -> Vec<String> {
        if !room.merges_notes {
            return notes;
        }
        let mut sorts: Vec<SortOfNote<'_>> = Vec::new();
        for note in &notes {
            let words: FxHashSet<_> = note.split(' ').collect();
            let mut earlier = sorts.iter_mut().take(MOST_SORTS_OF_NOTE);
            match earlier.find(|sort| 2 * sort.words.intersection(&words).count() > words.len()) {
                Some(sort) => sort.others += 1,
                None => sorts.push(SortOfNote {
                    first: note,
                    words,
                    others: 0,
                }),
            }
        }
        let mut merged = Vec::new();
        for SortOfNote { first, others, .. } in sorts {
            merged.push(match others {
                0 => first.to_owned(),
                _ => format!(
                    "{first} And {others} more like this ({}).",
                    self.way_to_details()
                ),
            });
        }
        merged
    }
}

/// For a sentence of the program's own, which starts with no name.
fn with_small_initial(sentence: &str) -> String {
    let mut characters = sentence.chars();
    let initial = characters
        .next()
        .map(|initial| initial.to_ascii_lowercase());
    initial.into_iter().chain(characters).collect()
}

struct SortOfNote<'n> {
    first: &'n str,
    words: FxHashSet<&'n str>,
    others: usize,
}

fn exclusion_warning(exclusion: &RenamableExclusion<'_>) -> String {
    const MOST_NAMES: usize = 3;
    let RenamableExclusion {
        folder,
        groups,
        users,
        ..
    } = exclusion;
    let mut renamers = Vec::new();
    for (kind, names) in [(ItemKind::Group, groups), (ItemKind::User, users)] {
        if !names.is_empty() {
            renamers.push(holders_in_words(kind, names, MOST_NAMES));
        }
    }
    let renamers = renamers.join(", or ");
    if !exclusion.excluded_can_rename_parent {
        return format!(
            "{WARNING}renaming {folder} would open it to the excluded people again. It can be renamed by {renamers}."
        );
    }
    let mut warning = format!(
        "{WARNING}the excluded people can open {folder} again by renaming the folder above it."
    );
    if !renamers.is_empty() {
        warning += &format!(" So can {renamers}.");
    }
    warning
}
