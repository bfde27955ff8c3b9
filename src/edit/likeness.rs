//! The files of a team follow its word. A copy of a file that holds nothing else has its very text.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use itertools::Itertools;

use super::goal::Transfer;
use super::writer::{Outcome, Pattern, Writer};
use super::{Result, Rewording, files};
use crate::hcm::{Config, Form, Layout, Source};
use crate::model::Word;

/// The file of the original, with the new word in its name and in the folders of its module.
fn reworded_path(config: &Config, source: &Source, rewording: &Rewording) -> PathBuf {
    let top = &config.module_of(source.id).sources_folder;
    let inside = source.path.strip_prefix(top).ok().and_then(Path::to_str);
    inside.map_or_else(
        || source.path.clone(),
        |inside| top.join(rewording.name(inside)),
    )
}

fn with_reworded_comments(text: &str, rewording: &Rewording) -> String {
    let line = |line: &str| {
        if line.trim_start().starts_with('#') {
            rewording.prose(line)
        } else {
            line.to_owned()
        }
    };
    text.split_inclusive('\n').map(line).collect()
}

/// Renames those of these files that have the word in their name or folder, and rewords their comments.
pub fn follow_word(
    config: &Config,
    touched: &FxHashSet<&Path>,
    rewording: &Rewording,
) -> Vec<Outcome> {
    let (mut outcomes, mut taken) = (Vec::new(), Vec::new());
    for source in config
        .sources()
        .filter(|source| touched.contains(&*source.path) && !source.must_stay)
    {
        let path = reworded_path(config, source, rewording);
        let Some((folder, stem)) = path
            .parent()
            .zip(path.file_stem().and_then(|stem| stem.to_str()))
        else {
            continue;
        };
        let moved_to =
            (path != source.path).then(|| files::free_name(config, folder, stem, taken.iter()));
        if moved_to.is_some() || Word::new(&rewording.new, []).is_in(stem) {
            taken.extend(moved_to.clone());
            outcomes.push(Outcome::Changed {
                source: source.id,
                text: with_reworded_comments(source.text(), rewording),
                moved_to,
            });
        }
    }
    outcomes
}

impl Writer<'_> {
    pub fn copy_alike(&mut self, transfer: &Transfer, rewording: &Rewording) -> Result<()> {
        let (config, Transfer { from, to, .. }) = (self.placement.config(), transfer);
        let sources = self
            .entrances(from)
            .iter()
            .map(|it| it.definition.origin.source)
            .sorted()
            .dedup()
            .collect::<Vec<_>>();
        let sources: Vec<_> = sources.into_iter().map(|id| config.source(id)).collect();
        let new_file = |source: &Source| {
            let path = reworded_path(config, source, rewording);
            let stem = path
                .file_stem()
                .and_then(|it| it.to_str())
                .filter(|_| path != source.path);
            files::free_name(
                config,
                path.parent().unwrap_or(&path),
                stem.unwrap_or(to.name()),
                [].iter(),
            )
        };
        if self.can_copy_text(transfer, &sources) {
            for source in sources {
                let text = with_reworded_comments(
                    &self.text_with_moved_keys(source, transfer)?,
                    rewording,
                );
                self.copied_files.push(Outcome::Created {
                    module: source.id.module(),
                    path: new_file(source),
                    text,
                });
            }
            return Ok(());
        }
        let first = self
            .placement
            .node(from)
            .and_then(|node| node.definitions.first())
            .filter(|it| it.is_root);
        if let Some(source) = first.map(|definition| config.source(definition.origin.source)) {
            let holds_others = source
                .definitions
                .iter()
                .any(|definition| !definition.root().is_within(from));
            let file = if holds_others {
                reworded_path(config, source, rewording)
            } else {
                new_file(source)
            };
            let is_in_a_folder = config.module_of(source.id).layout != Layout::SingleFile
                && source.form != Form::Export;
            self.pattern = is_in_a_folder.then(|| Pattern {
                node: to.clone(),
                source,
                file,
            });
        }
        self.copy(transfer)
    }

    fn can_copy_text(&self, transfer: &Transfer, sources: &[&Source]) -> bool {
        let holds_only_it = |source: &&Source| {
            let module = self.placement.module(source.id.module());
            module.is_writable()
                && module.layout != Layout::SingleFile
                && source.form != Form::Export
                && source
                    .definitions
                    .iter()
                    .all(|definition| definition.root().is_within(&transfer.from))
        };
        let mut definitions = Vec::new();
        self.placement
            .node(&transfer.from)
            .into_iter()
            .for_each(|node| node.definitions_within(&mut definitions));
        let mut properties = definitions
            .iter()
            .flat_map(|definition| definition.properties.iter());
        self.placement.chosen.is_none()
            && transfer.exceptions.is_empty()
            && sources.iter().all(holds_only_it)
            && properties.all(|it| {
                it.name != "jcr:uuid" && !it.values().is_some_and(|values| values.is_indirect)
            })
    }
}
