//! The preview of an edit: where it goes, the YAML diff, and its effects.

use std::path::Path;

use serde_json::{Value, json};

use itertools::Itertools;
use rayon::prelude::*;

use super::hidden::HIDDEN;
use super::{Line, Medium, Presenter, Sheet, Tone};
use crate::diff::{DiffLine, Version, diff_lines};
use crate::edit::{FileEdit, Plan, Unbound};
use crate::hcm::Config;
use crate::model::Kind;
use crate::session::Proposal;

struct FileDiff<'p> {
    file: &'p FileEdit,
    old_path: Option<&'p Path>,
    lines: Vec<DiffLine>,
}

fn version<'t>(text: &'t str, path: &Path, config: &Config) -> Version<'t> {
    // A short text is parsed sooner than its source is found.
    const LONG: usize = 32 * 1024;
    let mut sources = config.sources().take_while(|_| text.len() > LONG);
    let source = sources.find(|it| it.path.as_os_str() == path.as_os_str() && it.text() == text);
    Version {
        text,
        seams: source.map(|it| it.seams()).unwrap_or_default(),
    }
}

impl Presenter<'_> {
    fn file_diffs(self, plan: &Plan) -> Vec<FileDiff<'_>> {
        let shown = Vec::from_iter(
            plan.files
                .iter()
                .filter(|file| file.after.is_some() || file.counterpart.is_none()),
        );
        shown
            .par_iter()
            .map(|&file| {
                let old = plan
                    .files
                    .iter()
                    .find(|old| Some(&old.path) == file.counterpart.as_ref())
                    .unwrap_or(file);
                let [before, after] = [&old.before, &file.after]
                    .map(|text| text.as_ref().map_or("", |text| &text.text));
                let lines = diff_lines(
                    &version(before, &old.path, &plan.review.all.before.config),
                    &version(after, &file.path, plan.after.config()),
                );
                FileDiff {
                    file,
                    old_path: old.before.as_ref().map(|_| &*old.path),
                    lines,
                }
            })
            .collect::<Vec<_>>()
    }

    /// Says how to have the server take what it would ignore, in the words of this medium.
    pub fn preview(self, proposal: &Proposal) -> Sheet {
        let (plan, mut sheet) = (&proposal.plan, Sheet::titled(proposal.request.summary()));
        let config = plan.after.config();
        if plan.files.is_empty() {
            sheet.text("Nothing to change.");
        }
        self.outline(&mut sheet, &proposal.outline);
        let modules = plan
            .files
            .iter()
            .filter(|file| !file.is_settings())
            .map(|file| file.module)
            .sorted()
            .dedup()
            .collect::<Vec<_>>();
        for module in modules.into_iter().map(|id| config.module(id)) {
            let warning = if module.ships {
                ""
            } else {
                "  does not ship to production"
            };
            sheet.fact("Module", Line::from(&module.label).and(Tone::Warn, warning));
        }
        if self.medium == Medium::Console && self.sees_files() && proposal.outline.facts.len() < 2 {
            let names = plan
                .files
                .iter()
                .map(|file| file.path.file_name().unwrap_or_default().to_string_lossy());
            sheet.fact(
                if plan.files.len() == 1 {
                    "File"
                } else {
                    "Files"
                },
                self.enumerate(names),
            );
        }
        proposal
            .notes()
            .iter()
            .take(self.limit())
            .for_each(|note| _ = sheet.indented(0, 2, Tone::Warn.of(note)));
        for warning in self.unbound_names(plan).into_iter().take(self.limit()) {
            sheet.indented(0, 2, Tone::Warn.of(warning));
        }
        if plan.files.is_empty() {
            return sheet;
        }
        let mut files = Sheet::default();
        let mut diffs = self.file_diffs(plan);
        // A migration is told in words: its file is mostly a script that never changes.
        for migration in diffs
            .iter_mut()
            .filter(|diff| diff.file.is_migration(config))
        {
            migration.lines.clear();
        }
        if self.sees_files() {
            for diff in &diffs {
                self.file_diff(&mut files, plan, diff);
            }
        } else {
            files.text(Tone::Faint.of("The YAML is not shown, since a screen is locked to you."));
        }
        let (mut warnings, mut effects) = (Sheet::default(), Sheet::default());
        self.deployment(&mut warnings, &plan.review);
        self.offers(&mut warnings, proposal);
        self.migration(&mut warnings, &plan.review);
        if !plan.files.iter().all(FileEdit::is_settings) {
            self.effects(&mut effects, &plan.review, Some(&proposal.request));
        }
        // On a small screen, what is long must not push the rest out of sight.
        let diff_height = diffs.iter().map(|diff| diff.lines.len() + 2).sum::<usize>();
        let parts = if self.medium == Medium::Command || diff_height <= 12 {
            [files, warnings, effects]
        } else if effects.layout(76, false).len() <= diff_height {
            [warnings, effects, files]
        } else {
            [warnings, files, effects]
        };
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            sheet.gap().append(part);
        }
        sheet
    }

    fn unbound_names(self, plan: &Plan) -> Vec<String> {
        let warning = |unbound: &Unbound| {
            let Unbound {
                name,
                twin,
                kind,
                domain,
                ..
            } = unbound;
            let offer = match self.medium {
                _ if !unbound.has_room_for_twin() => {
                    "Rename it, or bind that in a second authrole."
                }
                Medium::Console => "Press t to list that beside it.",
                _ => "Add --escaped-twins to list that beside it.",
            };
            format!(
                "Warning: {kind} {name} does not bind in domain {domain}, as brXM looks for {twin} at login. {offer}"
            )
        };
        plan.unbound
            .iter()
            .filter(|unbound| self.gated.sees(Kind::Domain) && self.gated.sees(unbound.kind))
            .map(warning)
            .collect()
    }

    fn file_diff(self, sheet: &mut Sheet, plan: &Plan, diff: &FileDiff<'_>) {
        let (file, new_path) = (
            diff.file,
            diff.file.after.as_ref().map(|_| &*diff.file.path),
        );
        sheet.gap();
        if self.medium == Medium::Command {
            for (sign, side, path) in [("---", "a", diff.old_path), ("+++", "b", new_path)] {
                let name = path.map_or_else(
                    || "/dev/null".to_owned(),
                    |path| format!("{side}/{}", path.display()),
                );
                sheet.text(Tone::Strong.of(format!("{sign} {name}")));
            }
        } else {
            let module = plan.after.config().module(file.module);
            let short = |path: &Path| {
                path.strip_prefix(&module.sources_folder)
                    .unwrap_or(path)
                    .display()
                    .to_string()
            };
            let state = match (diff.old_path, new_path) {
                (None, _) => ", new file".to_owned(),
                (_, None) => ", file removed".to_owned(),
                (Some(old), Some(new)) if old != new => format!(", was {}", short(old)),
                _ => String::new(),
            };
            let home = if file.is_settings() {
                "settings"
            } else {
                &module.label
            };
            sheet.text(
                Tone::Strong
                    .of(short(&file.path))
                    .and(Tone::Faint, format!("  {home}{state}")),
            );
        }
        for line in diff.lines.iter().take(self.limit().saturating_mul(20)) {
            sheet.indented(0, 4, diff_line(line));
        }
        if diff.lines.len() > self.limit().saturating_mul(20) {
            sheet.text(Tone::Faint.of(format!("The diff has {} lines in all.", diff.lines.len())));
        }
    }
}

fn diff_line(line: &DiffLine) -> Line {
    match line {
        DiffLine::Hunk(text) => Tone::Accent.of(text),
        DiffLine::Same(text) => Tone::Plain.of(format!(" {text}")),
        DiffLine::Removed(text) => Tone::Bad.of(format!("-{text}")),
        DiffLine::Added(text) => Tone::Good.of(format!("+{text}")),
    }
}

pub fn plan_json(presenter: Presenter<'_>, proposal: &Proposal, written: bool) -> Value {
    let plan = &proposal.plan;
    let files = presenter.file_diffs(plan).into_iter().map(|diff| {
        let module = plan.after.config().module(diff.file.module);
        let name = |path: &Path| if presenter.sees_files() { path.to_string_lossy().into_owned() } else { HIDDEN.to_owned() };
        json!({
            "path": diff.file.after.as_ref().map(|_| name(&diff.file.path)),
            "old_path": diff.old_path.map(name),
            "module": module.name,
            "ships": module.ships,
            "diff": diff.lines.iter().filter(|_| presenter.sees_files()).map(|line| diff_line(line).plain() + "\n").collect::<String>(),
        })
    });
    let mut json = presenter.review_json(&plan.review);
    json["summary"] = proposal.request.summary().into();
    json["written"] = (written && !plan.files.is_empty()).into();
    let outline = proposal
        .outline
        .facts
        .iter()
        .map(|(label, names)| (label.to_lowercase().replace(' ', "_"), json!(names)));
    json["outline"] = outline.collect::<serde_json::Map<_, _>>().into();
    json["missing_folders"] = proposal
        .outline
        .folders
        .iter()
        .map(|folder| &**folder)
        .collect();
    json["files"] = files.collect();
    json["notes"] = [proposal.notes(), presenter.unbound_names(plan)]
        .concat()
        .into();
    json
}
