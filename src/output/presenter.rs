//! Presents the gated model in one medium: how places are cited, and how long a list may be.

use super::hidden::HIDDEN;
use super::{Line, Sheet, Tone};
use crate::hcm::{Node, Origin, Provenance};
use crate::model::{Item, Kind, Model};
use crate::session::GatedModel;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    /// Little room, and drawn for every key: bounded lists.
    Console,
    /// Whole lists.
    Command,
}

#[derive(Clone, Copy)]
pub struct Presenter<'s> {
    pub gated: &'s GatedModel,
    pub model: &'s Model,
    pub medium: Medium,
    /// How many rows of one list are shown.
    limit: usize,
    /// Follows the count of what is left out.
    way_to_the_rest: &'static str,
    /// Follows the word for an empty list that can be filled.
    way_to_fill: &'static str,
}

/// The items to show, and how many are left out. That is never one, which would take no more room than saying so.
pub(super) fn first_of<T>(items: impl IntoIterator<Item = T>, limit: usize) -> (Vec<T>, usize) {
    let mut items = items.into_iter().fuse();
    let mut shown: Vec<_> = items.by_ref().take(limit.saturating_add(1)).collect();
    match items.count() {
        0 => (shown, 0),
        rest => {
            shown.pop();
            (shown, rest + 1)
        }
    }
}

/// Names in running text, with a count of those that are left out.
pub(super) fn enumeration(shown: &[impl AsRef<str>], more: usize) -> String {
    let shown: Vec<_> = shown.iter().map(AsRef::as_ref).collect();
    match (shown.len(), more) {
        (0, _) => "none".to_owned(),
        (_, 0) => shown.join(", "),
        (_, more) => format!("{} and {more} more", shown.join(", ")),
    }
}

impl<'s> Presenter<'s> {
    pub fn new(gated: &'s GatedModel, medium: Medium) -> Self {
        let limit = if medium == Medium::Console {
            60
        } else {
            usize::MAX
        };
        Self {
            gated,
            model: &gated.model,
            medium,
            limit,
            way_to_the_rest: "",
            way_to_fill: "",
        }
    }

    /// For a summary that is sent for every key, and whose lists the tree shows in full.
    pub fn briefly(self, limit: usize) -> Self {
        Self {
            limit,
            way_to_the_rest: " (v shows all)",
            ..self
        }
    }

    /// For a viewer who can add to the lists that are shown.
    pub fn offering_to_add(self) -> Self {
        Self {
            way_to_fill: "; press a to add",
            ..self
        }
    }

    pub fn none_yet(self) -> Line {
        Tone::Faint.of(format!("none{}", self.way_to_fill))
    }

    /// As `rows`, for a list that an edit can add to.
    pub(super) fn fillable_rows<T, const N: usize>(
        self,
        sheet: &mut Sheet,
        items: impl IntoIterator<Item = T>,
        row: impl Fn(T) -> [Line; N],
    ) {
        let mut items = items.into_iter().peekable();
        match items.peek() {
            Some(_) => self.rows(sheet, items, row),
            None => _ = sheet.item(self.none_yet()),
        }
    }

    pub(super) fn is_brief(self) -> bool {
        !self.way_to_the_rest.is_empty()
    }

    pub(super) fn limit(self) -> usize {
        self.limit
    }

    pub(super) fn and_more(self, count: usize) -> String {
        format!("and {count} more{}", self.way_to_the_rest)
    }

    pub fn place(self, origin: Option<Origin>) -> String {
        let Some(origin) = origin else {
            return String::new();
        };
        if !self.may_cite(origin) {
            return HIDDEN.to_owned();
        }
        let (config, module) = (
            &self.model.config,
            self.model.config.module(origin.module()),
        );
        if matches!(module.provenance, Provenance::Platform | Provenance::Server) {
            return config.cite(origin);
        }
        format!(
            "{}:{}",
            config.brief_path(origin.module(), &config.source(origin.source).path),
            origin.at.line
        )
    }

    pub(super) fn cite(self, origin: impl Into<Option<Origin>>) -> Line {
        let origin = origin.into().filter(|origin| self.may_cite(*origin));
        let place = Tone::Faint.of(self.place(origin));
        if self.medium == Medium::Console {
            place.giving_way()
        } else {
            place
        }
    }

    /// The rows of a list, and how many more there are than the medium has room for.
    pub(super) fn rows<T, const N: usize>(
        self,
        sheet: &mut Sheet,
        items: impl IntoIterator<Item = T>,
        row: impl Fn(T) -> [Line; N],
    ) {
        let (shown, more) = first_of(items, self.limit);
        let remark = if shown.is_empty() {
            Some("none".to_owned())
        } else {
            (more > 0).then(|| self.and_more(more))
        };
        for item in shown {
            sheet.row(row(item));
        }
        if let Some(remark) = remark {
            sheet.item(Tone::Faint.of(remark));
        }
    }

    pub(super) fn columns(
        self,
        sheet: &mut Sheet,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        let (shown, more) = first_of(names, self.limit.saturating_mul(2));
        let mut shown: Vec<_> = shown.into_iter().map(Line::from).collect();
        match (shown.len(), more) {
            (0, _) => shown.push(Tone::Faint.of("none")),
            (_, 0) => {}
            (_, more) => shown.push(Tone::Faint.of(self.and_more(more))),
        }
        sheet.columns(shown);
    }

    /// Names in running text.
    pub(super) fn enumerate(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
        let (shown, more) = first_of(names, self.limit);
        enumeration(&shown, more)
    }

    /// Whether the viewer may see a kind; if not, the sheet says what that would take.
    pub(super) fn section(
        self,
        sheet: &mut Sheet,
        kind: impl Into<Option<Kind>>,
        heading: impl AsRef<str>,
    ) -> bool {
        sheet.heading(heading);
        let lock = kind.into().and_then(|kind| self.gated.lock_on_kind(kind));
        lock.map(|needs| sheet.item(Tone::Faint.of(format!("needs {needs}"))))
            .is_none()
    }

    /// A name that a list holds, marked if nothing here defines it.
    pub(super) fn reference(self, kind: Kind, name: &str) -> Line {
        match self.model.item(kind, name) {
            None if name == "*" && kind == Kind::User => {
                Line::from("*").and(Tone::Faint, " (every user)")
            }
            None if kind == Kind::User => Line::from(name).and(Tone::Faint, " (not defined here)"),
            None => Line::from(name).and(Tone::Warn, " (undefined)"),
            Some(_) => name.into(),
        }
    }

    pub fn ships(self, node: &Node) -> bool {
        node.definitions.is_empty()
            || node
                .definitions
                .iter()
                .any(|it| self.model.config.module(it.origin.module()).ships)
    }

    /// What sets an item apart, in single words.
    pub fn marks(self, kind: Kind, item: &Item) -> Vec<&'static str> {
        let domain = (kind == Kind::Domain)
            .then(|| self.model.domain(&item.name))
            .flatten();
        let ignored = (kind == Kind::Group && self.model.is_ignored_group(item))
            || domain.is_some_and(|domain| domain.ignored_because.is_some());
        let marks = [
            (ignored, "ignored"),
            (!item.is_active(), "inactive"),
            (item.node.is_partial(), "partly known"),
            (item.is_system(), "system"),
            (item.is_external(), "external"),
            (
                domain.is_some_and(|domain| domain.federated_root.is_some()),
                "federated",
            ),
            (!self.ships(&item.node), "not shipped"),
        ];
        marks
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, mark)| mark)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::first_of;

    #[test]
    fn a_list_is_never_cut_by_a_single_item() {
        assert_eq!(first_of(0..2, 2), (vec![0, 1], 0));
        assert_eq!(first_of(0..3, 2), (vec![0, 1, 2], 0));
        assert_eq!(first_of(0..4, 2), (vec![0, 1], 2));
    }
}
