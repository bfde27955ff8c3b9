//! The YAML diffs of an edit. A viewer to whom a screen is locked gets neither lines nor names.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::diff::{DiffLine, diff_texts};
use crate::edit::{FileEdit, Plan};
use crate::hcm::Config;
use crate::output::json::FileDiffJson;
use crate::output::presenter::HIDDEN;
use crate::output::{Line, Medium, Presenter, Sheet, Tone};

/// A diff may have this many times the lines of an ordinary list.
const LISTS_IN_A_DIFF: usize = 20;

pub(super) struct FileDiff<'p> {
    pub file: &'p FileEdit,
    /// `None` for a new file.
    old_path: Option<&'p Path>,
    /// `None` for a file that is removed.
    new_path: Option<&'p Path>,
    pub lines: Vec<DiffLine>,
}

impl Presenter<'_> {
    /// The two halves of a renamed file make one diff.
    pub(super) fn file_diffs(self, plan: &Plan) -> Vec<FileDiff<'_>> {
        let by_path: FxHashMap<_, _> = plan.files.iter().map(|file| (&file.path, file)).collect();
        let mut diffs = Vec::new();
        for file in &plan.files {
            if file.after.is_none() && file.counterpart.is_some() {
                continue;
            }
            let counterpart = file.counterpart.as_ref().and_then(|path| by_path.get(path));
            let old = counterpart.copied().unwrap_or(file);
            let mut lines = Vec::new();
            if self.gated.sees_everything() {
                let before = old.before.as_ref().map_or("", |before| &before.text);
                let after = file.after.as_ref().map_or("", |after| &after.text);
                lines = diff_texts(before, after);
            }
            diffs.push(FileDiff {
                file,
                old_path: old.before.is_some().then_some(&old.path),
                new_path: file.after.is_some().then_some(&file.path),
                lines,
            });
        }
        diffs
    }

    pub(super) fn file_diffs_sheet(self, config: &Config, diffs: &[FileDiff<'_>]) -> Sheet {
        let mut sheet = Sheet::default();
        if !self.gated.sees_everything() {
            sheet.text(Tone::Faint.of("The YAML is not shown, since a screen is locked to you."));
            return sheet;
        }
        let most_lines = self.list_limit.saturating_mul(LISTS_IN_A_DIFF);
        for diff in diffs {
            sheet.gap();
            match self.medium {
                Medium::CommandLine => {
                    sheet.text(patch_header("---", "a", diff.old_path));
                    sheet.text(patch_header("+++", "b", diff.new_path));
                }
                Medium::Tui => {
                    sheet.text(short_header(config, diff));
                }
            }
            for line in diff.lines.iter().take(most_lines) {
                sheet.indented(0, 4, toned(line));
            }
            if diff.lines.len() > most_lines {
                let remark = format!("The diff has {} lines in all.", diff.lines.len());
                sheet.text(Tone::Faint.of(remark));
            }
        }
        sheet
    }

    pub(super) fn file_diffs_json(self, plan: &Plan) -> Vec<FileDiffJson> {
        let visible_path = |path: &Path| {
            if self.gated.sees_everything() {
                path.to_string_lossy().into_owned()
            } else {
                HIDDEN.to_owned()
            }
        };
        let mut entries = Vec::new();
        for diff in self.file_diffs(plan) {
            let module = plan.after.config().module(diff.file.module);
            let lines = diff.lines.iter().map(|line| toned(line).plain() + "\n");
            entries.push(FileDiffJson {
                path: diff.new_path.map(visible_path),
                old_path: diff.old_path.map(visible_path),
                module: module.name.to_string(),
                ships: module.ships,
                diff: lines.collect(),
            });
        }
        entries
    }
}

/// As git writes it.
fn patch_header(sign: &str, side: &str, path: Option<&Path>) -> Line {
    Tone::Strong.of(match path {
        Some(path) => format!("{sign} {side}/{}", path.display()),
        None => format!("{sign} /dev/null"),
    })
}

/// The path within the module, the module, and what becomes of the file.
fn short_header(config: &Config, diff: &FileDiff<'_>) -> Line {
    let module = config.module(diff.file.module);
    let shorten = |path: &Path| {
        let short = path.strip_prefix(&module.sources_folder).unwrap_or(path);
        short.display().to_string()
    };
    let fate = match (diff.old_path, diff.new_path) {
        (None, _) => ", new file".to_owned(),
        (_, None) => ", file removed".to_owned(),
        (Some(old), Some(new)) if old != new => format!(", was {}", shorten(old)),
        (Some(_), Some(_)) => String::new(),
    };
    let owner = if diff.file.is_settings() {
        "settings"
    } else {
        &module.label
    };
    Tone::Strong
        .of(shorten(&diff.file.path))
        .and(Tone::Faint, format!("  {owner}{fate}"))
}

fn toned(line: &DiffLine) -> Line {
    match line {
        DiffLine::Hunk(text) => Tone::Accent.of(text),
        DiffLine::Same(text) => Tone::Plain.of(format!(" {text}")),
        DiffLine::Removed(text) => Tone::Bad.of(format!("-{text}")),
        DiffLine::Added(text) => Tone::Good.of(format!("+{text}")),
    }
}
