//! What a change does: the preview of an edit, `diff`, and drift.

use std::mem::discriminant;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{Answer, Line, Look, Medium, Sheet, Tone};
use crate::edit::{FileEdit, Handle, Intent, Plan};
use crate::review::{AccessChange, Delta, DiffLine, Difference, Drift, DriftReport, Hazard, Review, Right, diff_lines};
use crate::security::{Kind, prop};
use crate::session::{Comparison, Proposal};
use crate::text::{capitalised, count, markdown};

/// Holders of one kind for whom the same changes.
struct Alike<'c> {
    kind: Kind,
    names: Vec<&'c str>,
    delta: &'c Delta,
}

struct FileDiff<'p> {
    file: &'p FileEdit,
    old_path: Option<&'p Path>,
    lines: Vec<DiffLine>,
}

impl Look<'_> {
    fn rights(self, rights: &[Arc<Right>]) -> Vec<String> {
        let visible = |right: &&Arc<Right>| match ***right {
            Right::ActiveAccount => true,
            Right::Userrole(_) => self.sight.sees(Kind::Userrole),
            Right::Permission { .. } | Right::Privilege(_) => self.sight.sees(Kind::Domain),
        };
        rights.iter().filter(visible).map(ToString::to_string).collect()
    }

    /// Groups first: they usually explain the users.
    fn alike<'c>(self, changes: impl IntoIterator<Item = &'c AccessChange>) -> (Vec<Alike<'c>>, usize) {
        let (mut positions, mut sets) = (FxHashMap::default(), Vec::<(&AccessChange, Vec<&str>)>::new());
        for change in changes.into_iter().filter(|change| self.sight.sees(change.principal.kind)) {
            let position = *positions.entry((change.principal.kind, Arc::as_ptr(&change.delta))).or_insert(sets.len());
            sets.extend((position == sets.len()).then(|| (change, Vec::new())));
            sets[position].1.push(if change.principal.name == "*" { "* (anyone)" } else { &change.principal.name });
        }
        sets.sort_by_key(|(change, _)| std::cmp::Reverse(change.principal.kind));
        let left_out = sets.iter().skip(self.limit()).map(|(_, names)| names.len()).sum();
        let describe = |(AccessChange { principal, delta }, names): (&'c AccessChange, _)| Alike {
            kind: principal.kind,
            names,
            delta,
        };
        (sets.into_iter().take(self.limit()).map(describe).collect(), left_out)
    }

    fn access_changes<'c>(
        self,
        sheet: &mut Sheet,
        changes: impl IntoIterator<Item = &'c AccessChange>,
        verbs: [&str; 2],
    ) {
        let (sets, left_out) = self.alike(changes);
        if sets.is_empty() {
            sheet.item(Tone::Faint.of("Nobody gains or loses a userrole or a permission."));
        }
        for Alike { kind, names, delta } in sets {
            let label = if names.len() == 1 { kind.to_string() } else { count(names.len(), kind.name()) + ":" };
            sheet.indented(2, 4, Tone::Faint.of(label + " ").and(Tone::Plain, self.enumerate(names)));
            for (verb, tone, rights) in [(verbs[0], Tone::Good, &delta.gained), (verbs[1], Tone::Bad, &delta.lost)] {
                for of_one_sort in rights.chunk_by(|a, b| discriminant(&**a) == discriminant(&**b)) {
                    let names = self.rights(of_one_sort);
                    if !names.is_empty() {
                        sheet.row_at(4, vec![tone.of(verb), self.enumerate(names).into()]);
                    }
                }
            }
        }
        if left_out > 0 {
            sheet.item(Tone::Faint.of(format!("and {left_out} more")));
        }
    }

    fn reach_changes(self, sheet: &mut Sheet, difference: &Difference, verbs: [&str; 2]) {
        for (index, change) in difference.reach.iter().filter(|_| self.sight.sees(Kind::Domain)).enumerate() {
            if index == 0 {
                sheet.heading("Reach of domains");
            }
            sheet.item(Tone::Faint.of("domain ").and(Tone::Plain, &change.domain));
            for (verb, tone, rules) in [(verbs[0], Tone::Good, &change.added), (verbs[1], Tone::Bad, &change.removed)] {
                rules.iter().for_each(|rule| _ = sheet.row_at(4, vec![tone.of(verb), rule.into()]));
            }
        }
    }

    fn effects(self, sheet: &mut Sheet, review: &Review, intents: &[Intent]) {
        const VERBS: [&str; 2] = ["gains", "loses"];
        let renamed = merely_renamed(&review.all.access, intents);
        let others =
            review.all.access.iter().filter(|it| !renamed.iter().flatten().any(|it_too| std::ptr::eq(*it, *it_too)));
        sheet.heading("Access");
        if let Some([old, new]) = renamed.map(|pair| pair.map(|change| &change.principal)) {
            sheet.item(format!("{} {} holds all that {} held.", capitalised(new.kind.name()), new.name, old.name));
        }
        if renamed.is_none() || others.clone().next().is_some() {
            self.access_changes(sheet, others, VERBS);
        }
        let hidden = review.access_in_production_only();
        if !hidden.is_empty() {
            self.access_changes(sheet.heading("In production, without the modules that do not ship"), hidden, VERBS);
        }
        self.reach_changes(sheet, &review.all, ["now", "no longer"]);
    }

    fn deployment(self, sheet: &mut Sheet, review: &Review) {
        if !review.deploy.is_empty() {
            sheet.heading("Deployment");
        }
        for warning in review.deploy.iter().take(self.limit()) {
            sheet.indented(2, 4, Tone::Warn.of("! ").and(Tone::Plain, &warning.message));
        }
        if let Some(more) = review.deploy.len().checked_sub(self.limit()).filter(|more| *more > 0) {
            sheet.item(Tone::Faint.of(format!("and {more} more")));
        }
    }

    /// The files that the viewer may read: none that holds anything of a locked kind.
    fn file_diffs(self, plan: &Plan) -> Vec<FileDiff<'_>> {
        use rayon::prelude::*;
        let locked: Vec<_> =
            Kind::ALL.into_iter().filter(|kind| !self.sight.sees(*kind)).map(|it| format!(":{it}s")).collect();
        let shown = plan.files.par_iter().filter(|file| file.after.is_some() || file.counterpart.is_none());
        let diffs = shown.map(|file| {
            let old = plan.files.iter().find(|old| Some(&old.path) == file.counterpart.as_ref()).unwrap_or(file);
            let [before, after] = [&old.before, &file.after].map(|text| text.as_ref().map_or("", |text| &text.text));
            let mut lines = diff_lines(before, after);
            let holds_locked =
                |folder: &String| ["hippo", "hst"].iter().any(|prefix| before.contains(&format!("/{prefix}{folder}")));
            if locked.iter().any(holds_locked) {
                lines.retain(|line| !matches!(line, DiffLine::Same(_)));
            }
            FileDiff { file, old_path: old.before.as_ref().map(|_| &*old.path), lines }
        });
        diffs.collect()
    }

    /// Says how to have the server take what it would ignore, in the words of this medium.
    pub fn preview(self, proposal: &Proposal) -> Sheet {
        let (plan, mut sheet) = (&proposal.plan, Sheet::titled(proposal.request.summary()));
        let config = plan.after.config();
        if plan.files.is_empty() {
            sheet.text("Nothing to change.");
        }
        let mut modules: Vec<_> = plan.files.iter().map(|file| file.module).collect();
        modules.sort();
        modules.dedup();
        for module in modules.into_iter().map(|id| config.module(id)) {
            let warning = if module.ships { "" } else { "  does not ship to production" };
            sheet.fact("Module", Line::from(&module.label).and(Tone::Warn, warning));
        }
        if self.medium == Medium::Console {
            let names = plan.files.iter().map(|file| file.path.file_name().unwrap_or_default().to_string_lossy());
            sheet.fact(if plan.files.len() == 1 { "File" } else { "Files" }, self.enumerate(names));
        }
        plan.notes.iter().take(self.limit()).for_each(|note| _ = sheet.indented(0, 2, Tone::Warn.of(note)));
        if plan.files.is_empty() {
            return sheet;
        }
        let mut files = Sheet::default();
        let diffs = self.file_diffs(plan);
        diffs.iter().for_each(|diff| self.file_diff(&mut files, plan, diff));
        let (mut warnings, mut effects) = (Sheet::default(), Sheet::default());
        self.deployment(&mut warnings, &plan.review);
        if plan.review.deploy.iter().any(|warning| warning.hazard == Hazard::ValueIgnored) {
            let how = if self.medium == Medium::Console { "press c" } else { "add --declare-config" };
            let offer = format!(
                "Or {how} to declare the property config. The cost: the YAML then overwrites what was set on the server."
            );
            warnings.indented(4, 4, offer);
        }
        self.effects(&mut effects, &plan.review, &proposal.request.intents);
        // On a small screen, what is long must not push the rest out of sight.
        let diff_height = diffs.iter().map(|diff| diff.lines.len() + 2).sum::<usize>();
        let parts = match diff_height {
            _ if self.medium == Medium::Command => [files, warnings, effects],
            0..=12 => [files, warnings, effects],
            _ if effects.layout(76, false).len() <= diff_height => [warnings, effects, files],
            _ => [warnings, files, effects],
        };
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            sheet.gap().append(part);
        }
        sheet
    }

    fn file_diff(self, sheet: &mut Sheet, plan: &Plan, diff: &FileDiff<'_>) {
        let (file, new_path) = (diff.file, diff.file.after.as_ref().map(|_| &*diff.file.path));
        sheet.gap();
        if self.medium == Medium::Command {
            for (sign, side, path) in [("---", "a", diff.old_path), ("+++", "b", new_path)] {
                let name = path.map_or_else(|| "/dev/null".to_owned(), |path| format!("{side}/{}", path.display()));
                sheet.text(Tone::Strong.of(format!("{sign} {name}")));
            }
        } else {
            let module = plan.after.config().module(file.module);
            let short = |path: &Path| path.strip_prefix(&module.sources_folder).unwrap_or(path).display().to_string();
            let state = match (diff.old_path, new_path) {
                (None, _) => ", new file".to_owned(),
                (_, None) => ", file removed".to_owned(),
                (Some(old), Some(new)) if old != new => format!(", was {}", short(old)),
                _ => String::new(),
            };
            sheet.text(Tone::Strong.of(short(&file.path)).and(Tone::Faint, format!("  {}{state}", module.label)));
        }
        for line in diff.lines.iter().take(self.limit().saturating_mul(20)) {
            sheet.indented(0, 4, diff_line(line));
        }
        if diff.lines.len() > self.limit().saturating_mul(20) {
            sheet.text(Tone::Faint.of(format!("The diff has {} lines in all.", diff.lines.len())));
        }
    }

    fn access_json<'c>(self, changes: impl IntoIterator<Item = &'c AccessChange>) -> Value {
        let visible = changes.into_iter().filter(|change| self.sight.sees(change.principal.kind));
        let entry = |AccessChange { principal, delta }: &AccessChange| json!({"kind": principal.kind.name(), "name": &*principal.name, "gained": self.rights(&delta.gained), "lost": self.rights(&delta.lost)});
        visible.map(entry).collect()
    }

    fn reach_json(self, difference: &Difference) -> Value {
        let visible = difference.reach.iter().filter(|_| self.sight.sees(Kind::Domain));
        visible
            .map(|it| json!({"name": &*it.domain, "path": &*it.path, "added": it.added, "removed": it.removed}))
            .collect()
    }

    pub fn review_json(self, review: &Review) -> Value {
        let deploy = review.deploy.iter().map(|warning| {
            let effect = if warning.hazard == Hazard::Wipes { "wipes" } else { "ignored" };
            json!({"path": &*warning.path, "property": warning.property.as_deref(), "effect": effect, "message": warning.message})
        });
        json!({
            "access": self.access_json(&review.all.access),
            "production_only_access": self.access_json(review.access_in_production_only()),
            "domains": self.reach_json(&review.all),
            "deploy": deploy.collect::<Vec<_>>(),
        })
    }

    pub fn comparison(self, comparison: &Comparison) -> Sheet {
        let mut sheet = Sheet::titled(format!("From {} to {}", comparison.from, comparison.to));
        if !comparison.review.has_changes() {
            sheet.text("The security configuration is the same.");
            return sheet;
        }
        self.rows(sheet.heading("Changed"), changed_nodes(&comparison.review), |(verb, what)| {
            [Tone::Faint.of(verb), what.into()]
        });
        self.effects(&mut sheet, &comparison.review, &[]);
        self.deployment(&mut sheet, &comparison.review);
        sheet
    }

    pub fn drift(self, report: &DriftReport) -> Answer {
        const SIDES: [&str; 2] = ["only in the project", "only on the server"];
        let (difference, mut entries) = (&report.difference, Vec::new());
        let mut sheet =
            Sheet::titled(format!("Drift below {}", self.enumerate(report.roots.iter().map(|root| &**root))));
        if report.drifts.is_empty() {
            sheet.text("The export and the modules that ship agree.");
        }
        for (path, drift) in &report.drifts {
            let what =
                if *drift == Drift::OnlyOnServer { &difference.before } else { &difference.after }.describe(path);
            let Drift::Property { name, project, server } = drift else {
                let side = SIDES[usize::from(*drift == Drift::OnlyOnServer)];
                sheet.text(Line::from(capitalised(&what)).and(Tone::Warn, format!(" is {side}")));
                entries.push(json!({"path": &**path, "property": null, "only_in": side.rsplit(' ').next()}));
                continue;
            };
            sheet.text(format!("{}, {}", capitalised(&what), prop::short(name)));
            for (side, values) in SIDES.into_iter().zip([project, server]).filter(|(_, values)| !values.is_empty()) {
                sheet.row([Tone::Warn.of(side), self.enumerate(values).into()]);
            }
            let [project, server] = [project, server].map(|values| values.iter().map(|it| &**it).collect::<Vec<_>>());
            entries.push(json!({"path": &**path, "property": &**name, "project": project, "server": server}));
        }
        if !report.drifts.is_empty() {
            self.access_changes(sheet.heading("Access"), &difference.access, SIDES);
            self.reach_changes(&mut sheet, difference, SIDES);
        }
        let (access, domains) = (self.access_json(&difference.access), self.reach_json(difference));
        let json = json!({"access": access, "domains": domains, "deploy": [], "drift": entries});
        Answer { sheet, json, is_negative: !report.drifts.is_empty() }
    }
}

/// The old and the new name of a holder, if the one gains just what the other loses.
fn merely_renamed<'c>(changes: &'c [AccessChange], intents: &[Intent]) -> Option<[&'c AccessChange; 2]> {
    let [Intent::Rename { handle: Handle::Item(kind, old), name: new }] = intents else { return None };
    let of = |name| changes.iter().find(|it| it.principal.kind == *kind && it.principal.name == name);
    let (old, new) = (of(old.as_str())?, of(new.as_str())?);
    (old.delta.lost == new.delta.gained && old.delta.gained == new.delta.lost).then_some([old, new])
}

fn diff_line(line: &DiffLine) -> Line {
    match line {
        DiffLine::Hunk(text) => Tone::Accent.of(text),
        DiffLine::Same(text) => Tone::Plain.of(format!(" {text}")),
        DiffLine::Removed(text) => Tone::Bad.of(format!("-{text}")),
        DiffLine::Added(text) => Tone::Good.of(format!("+{text}")),
    }
}

/// Each changed item once, with the names of the properties that differ.
fn changed_nodes(review: &Review) -> Vec<(&'static str, String)> {
    let (mut rows, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    for view in review.views() {
        let mut whole: Option<&crate::hcm::NodePath> = None;
        for change in view.security_changes() {
            if whole.is_some_and(|whole| change.node.path.is_within(whole)) || !seen.insert(&change.node.path) {
                continue;
            }
            let what = view.describe(change);
            whole = Some(&change.node.path).filter(|_| change.node.either().count() == 1);
            rows.push(match (&change.node.before, &change.node.after) {
                (None, _) => ("added", what),
                (_, None) => ("removed", what),
                _ => {
                    let names: Vec<_> =
                        change.node.properties().into_iter().map(|(name, ..)| prop::short(name)).collect();
                    ("changed", format!("{what}: {}", names.join(", ")))
                }
            });
        }
    }
    rows
}

pub fn plan_json(look: Look<'_>, proposal: &Proposal, written: bool) -> Value {
    let plan = &proposal.plan;
    let files = look.file_diffs(plan).into_iter().map(|diff| {
        let module = plan.after.config().module(diff.file.module);
        json!({
            "path": diff.file.after.as_ref().map(|_| diff.file.path.to_string_lossy()),
            "old_path": diff.old_path.map(Path::to_string_lossy),
            "module": module.name,
            "ships": module.ships,
            "diff": diff.lines.iter().map(|line| diff_line(line).plain() + "\n").collect::<String>(),
        })
    });
    let mut json = look.review_json(&plan.review);
    json["summary"] = proposal.request.summary().into();
    json["written"] = (written && !plan.files.is_empty()).into();
    json["files"] = files.collect();
    json["notes"] = plan.notes.clone().into();
    json
}

/// For a comment on a pull request, so its lists are bounded.
pub fn comparison_markdown(look: Look<'_>, comparison: &Comparison) -> String {
    let (look, review) = (Look::new(look.sight, Medium::Console), &comparison.review);
    let mut out = format!("## Security changes from {} to {}\n", markdown(&comparison.from), markdown(&comparison.to));
    if !review.has_changes() {
        return out + "\nThe security configuration is the same.\n";
    }
    let cell = |names: &[String]| if names.is_empty() { String::new() } else { markdown(&look.enumerate(names)) };
    let tables =
        [("Access", review.all.access.iter().collect()), ("In production only", review.access_in_production_only())];
    for (heading, changes) in tables.into_iter().filter(|(_, changes): &(_, Vec<_>)| !changes.is_empty()) {
        out += &format!("\n### {heading}\n\n| Kind | Who | Gains | Loses |\n|---|---|---|---|\n");
        let (sets, left_out) = look.alike(changes);
        for Alike { kind, names, delta } in sets {
            let [gained, lost] = [&delta.gained, &delta.lost].map(|rights| look.rights(rights));
            out +=
                &format!("| {kind} | {} | {} | {} |\n", markdown(&look.enumerate(names)), cell(&gained), cell(&lost));
        }
        out.extend((left_out > 0).then(|| format!("\nAnd {left_out} more.\n")));
    }
    let reach = review.all.reach.iter().flat_map(|change| {
        let rules =
            change.added.iter().map(|rule| ("now", rule)).chain(change.removed.iter().map(|rule| ("no longer", rule)));
        rules.map(|(verb, rule)| format!("{}: {verb} {rule}", change.domain))
    });
    let lists: [(_, Vec<_>); 3] = [
        ("Reach of domains", reach.collect()),
        ("Deployment", review.deploy.iter().map(|warning| warning.message.clone()).collect()),
        ("Changed", changed_nodes(review).into_iter().map(|(verb, what)| format!("{verb} {what}")).collect()),
    ];
    for (heading, items) in lists.into_iter().filter(|(_, items)| !items.is_empty()) {
        out += &format!("\n### {heading}\n\n");
        out.extend(items.iter().take(look.limit()).map(|item| format!("- {}\n", markdown(item))));
        out.extend((items.len() > look.limit()).then(|| format!("- and {} more\n", items.len() - look.limit())));
    }
    out
}
