//! The one line that stands for a row in its list.

use std::path::Path;
use std::sync::Arc;

use super::children::rows_in_list;
use super::content::ContentRow;
use super::data::ScreenData;
use super::pending::{names_not_in_view, pending_label_in};
use super::row::{List, ListKind, Problem, Row};
use crate::edit::NodeRef;
use crate::hcm::{ModuleId, Name};
use crate::model::{Item, ItemKind, names, prop};
use crate::output::{self, Line, Presenter, Tone, UserCells};
use crate::session::{DomainPart, GatedModel};
use crate::text::count_of;

#[derive(Default)]
pub struct Label {
    pub text: Line,
    /// Shown at the right edge, where there is room.
    pub note: Line,
    pub can_unfold: bool,
    /// Whether the text is shortened to make room for the note, instead of the other way round.
    pub always_shows_note: bool,
    /// Whether it says that the next release changes something.
    pub is_pending: bool,
    /// For a row of the table of users. The text is then its first cell.
    pub user_cells: Option<UserCells>,
    /// How far the later lines of a text that wraps are indented.
    pub wrap_indent: usize,
}

impl Label {
    fn new(text: impl Into<Line>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    fn with_note(self, note: impl AsRef<str>) -> Self {
        let note = Tone::Faint.of(note);
        Self { note, ..self }
    }

    fn unfolding_if(self, can_unfold: bool) -> Self {
        Self { can_unfold, ..self }
    }
}

/// The label is empty if what the row names is gone.
pub fn label_of(row: &Row, data: &ScreenData) -> Label {
    let gated = &data.gated;
    let label = match row {
        Row::Section(section) => {
            let total = section.items(gated).count();
            let label = Label::new(Tone::Strong.of(section.title()));
            Some(label.with_note(total.to_string()).unfolding_if(total > 0))
        }
        Row::Item(kind, name) => item_label(data, *kind, name),
        Row::DomainPart(node) => domain_part_label(data, node),
        Row::List(list) => Some(list_label(gated, list)),
        Row::Reference(list, kind, name) => {
            let mut label = reference_label(data, list, *kind, name);
            if let Some(pending_label) = pending_label_in(gated, list, name) {
                label.note = Tone::Warn.of(pending_label);
                label.always_shows_note = true;
                label.is_pending = true;
            }
            Some(label)
        }
        Row::Privilege(_, name) => Some(Label::new(name)),
        Row::Feature(list, name) => feature_label(gated, list.owner.name(), name),
        Row::Permission(authrole) => permission_label(gated, authrole),
        Row::Problem(problem) => Some(problem_label(problem)),
        Row::SystemOverview => Some(Label::new(Tone::Strong.of("Overview"))),
        Row::Module(module) => module_label(gated, *module),
        Row::File(module, path) => file_label(gated, *module, path),
        Row::Content(row) => content_label(data, row),
    };
    label.unwrap_or_default()
}

/// The one thing that is worth saying beside the name of an item. A group also says how many
/// members it has.
pub fn item_note(presenter: Presenter<'_>, kind: ItemKind, item: &Item) -> String {
    let mut marks = presenter.status_words(kind, item);
    if kind == ItemKind::Userrole && item.name.starts_with("xm.") {
        // Every standard userrole has this mark.
        marks.retain(|mark| *mark != "system");
    }
    if presenter.gated.is_active_now(&item.name) == Some(true) && kind == ItemKind::User {
        marks.retain(|mark| *mark != "inactive");
    }
    let pending_label = presenter.gated.pending_label(kind, &item.name);
    let mark = pending_label.or(marks.first().copied());
    match (kind, mark) {
        (ItemKind::Group, Some(mark)) => format!("{mark}, {}", member_count(item)),
        (ItemKind::Group, None) => member_count(item),
        (_, Some(mark)) => mark.to_owned(),
        (ItemKind::User, None) => item.full_name(),
        (ItemKind::Userrole | ItemKind::Role | ItemKind::Domain, None) => String::new(),
    }
}

fn member_count(group: &Item) -> String {
    if group.lists(prop::MEMBERS, names::EVERYONE) {
        return "all users".to_owned();
    }
    count_of(group.distinct_names(prop::MEMBERS).len(), "member")
}

fn item_label(data: &ScreenData, kind: ItemKind, name: &str) -> Option<Label> {
    let item = data.gated.find_item(kind, name)?;
    let mut label = Label::new(name).unfolding_if(true);
    label.is_pending = data.gated.is_pending(kind, name);
    if kind == ItemKind::User {
        if !data.gated.is_active_now(name).unwrap_or(item.is_active()) {
            label.text = Tone::Faint.of(name);
        }
        label.user_cells = Some(data.presenter().user_cells(item));
        return Some(label);
    }
    let tone = if label.is_pending {
        Tone::Warn
    } else {
        Tone::Faint
    };
    label.note = tone.of(item_note(data.presenter(), kind, item));
    label.always_shows_note = label.is_pending || kind == ItemKind::Group;
    Some(label)
}

fn domain_part_label(data: &ScreenData, node: &NodeRef) -> Option<Label> {
    Some(match data.gated.domain_part(node)? {
        DomainPart::Authrole(permission) => {
            let mut text = Line::from(node.name());
            if permission.role() != node.name() {
                text = text.and(Tone::Faint, format!(" ({})", permission.role()));
            }
            Label::new(text)
                .with_note(data.presenter().bindings_in_words(permission))
                .unfolding_if(permission.bindings().next().is_some())
        }
        DomainPart::Rule(_, rule) => Label::new(node.name())
            .with_note(count_of(rule.facets.len(), "condition"))
            .unfolding_if(!rule.facets.is_empty()),
        DomainPart::Facet(_, facet) => Label::new(facet.in_words()),
    })
}

fn permission_label(gated: &GatedModel, authrole: &NodeRef) -> Option<Label> {
    let DomainPart::Authrole(permission) = gated.domain_part(authrole)? else {
        return None;
    };
    Some(Label::new(permission.in_words()))
}

fn list_title(list: &List) -> &'static str {
    let is_of_userrole = matches!(list.owner, NodeRef::Item(ItemKind::Userrole, _));
    match list.kind {
        ListKind::Groups => "Groups",
        ListKind::Members => "Members",
        ListKind::Userroles | ListKind::ImpliedUserroles if is_of_userrole => "Implies",
        ListKind::Userroles | ListKind::ImpliedUserroles => "Userroles",
        ListKind::ImpliedBy => "Implied by",
        ListKind::Holders | ListKind::Bindings => "Who has it",
        ListKind::Permissions => "Permissions",
        ListKind::CommonPermissions => "What every user has",
        ListKind::Features => "CMS features",
        ListKind::Rules => "Rules",
        ListKind::Authroles => "Authroles",
        ListKind::Privileges => "Privileges",
        ListKind::Roles => "Implied roles",
    }
}

fn list_label(gated: &GatedModel, list: &Arc<List>) -> Label {
    let title = list_title(list);
    let required_kind = list.kind.required_kind();
    if let Some(needs) = required_kind.and_then(|kind| gated.lock_on_kind(kind)) {
        return Label::new(Tone::Faint.of(title)).with_note(format!("needs {needs}"));
    }
    let rows = rows_in_list(gated, list);
    let headings = rows.iter().filter(|row| matches!(row, Row::List(_)));
    let length = rows.len() - headings.count() - names_not_in_view(gated, list).len();
    let numbers = list_numbers(gated, list, length).unwrap_or_else(|| length.to_string());
    let text = Line::from(title).and(Tone::Faint, format!(" ({numbers})"));
    Label::new(text).unfolding_if(!rows.is_empty())
}

/// For the lists whose length alone says too little.
fn list_numbers(gated: &GatedModel, list: &List, length: usize) -> Option<String> {
    let (kind, name) = list.owning_item()?;
    if list.kind == ListKind::Userroles && length > 0 {
        let direct = gated.find_item(kind, name)?.distinct_names(prop::USERROLES);
        let effective = gated.effective_userrole_count(kind, name);
        Some(format!("{} direct, {effective} in all", direct.len()))
    } else if list.kind == ListKind::Features {
        let features = gated.features_of(name);
        let open = features.iter().filter(|feature| feature.is_open).count();
        Some(format!("{open} of {length}"))
    } else {
        None
    }
}

fn reference_label(data: &ScreenData, list: &List, kind: ItemKind, name: &Name) -> Label {
    let Some(item) = data.gated.find_item(kind, name) else {
        let note = if kind != ItemKind::User {
            Tone::Warn.of("not defined")
        } else if name == "*" {
            Tone::Faint.of("every user")
        } else {
            Tone::Faint.of("not defined here")
        };
        return Label {
            note,
            ..Label::new(name)
        };
    };
    let implies_others = !item.values(prop::USERROLES).is_empty();
    Label::new(name)
        .with_note(reference_note(data, list, kind, item).unwrap_or_default())
        .unfolding_if(list.kind.lists_held_userroles() && implies_others)
}

/// Mostly says how an item comes to be in a list that does not name it.
fn reference_note(data: &ScreenData, list: &List, kind: ItemKind, item: &Item) -> Option<String> {
    let owner_name = list.owner.name();
    match list.kind {
        ListKind::Userroles => {
            let owner = data.gated.find_node(&list.owner)?;
            if owner.lists(prop::USERROLES, &item.name) {
                return None;
            }
            let group = data.gated.group_that_grants(owner_name, &item.name)?;
            Some(format!("from group {group}"))
        }
        ListKind::Groups if !item.lists(prop::MEMBERS, owner_name) => {
            Some("has all users".to_owned())
        }
        ListKind::Holders if !item.lists(prop::USERROLES, owner_name) => {
            Some(format!("{kind}, indirectly"))
        }
        ListKind::Holders | ListKind::Bindings => Some(kind.to_string()),
        ListKind::Members => Some(item_note(data.presenter(), kind, item)),
        ListKind::Groups
        | ListKind::ImpliedUserroles
        | ListKind::ImpliedBy
        | ListKind::Permissions
        | ListKind::CommonPermissions
        | ListKind::Features
        | ListKind::Rules
        | ListKind::Authroles
        | ListKind::Privileges
        | ListKind::Roles => None,
    }
}

fn feature_label(gated: &GatedModel, user: &str, name: &str) -> Option<Label> {
    let features = gated.features_of(user);
    let feature = features.iter().find(|feature| feature.name == name)?;
    let below_setup = name.strip_prefix("Setup > ");
    let short_name = below_setup
        .filter(|rest| rest.contains('>'))
        .unwrap_or(name);
    let text = if feature.is_open {
        Tone::Good.of("yes ").and(Tone::Plain, short_name)
    } else {
        Tone::Faint.of("no  ").and(Tone::Faint, short_name)
    };
    Some(Label {
        wrap_indent: "yes ".len(),
        ..Label::new(text)
    })
}

fn problem_label(problem: &Problem) -> Label {
    const SEVERITY_WIDTH: usize = 8;
    let finding = problem.first();
    let severity = finding.severity();
    let lead = Tone::from(severity)
        .of(severity.name())
        .padded(SEVERITY_WIDTH);
    let mut text = lead.and(Tone::Plain, &finding.message);
    if problem.is_folded() {
        let others = problem.findings.len() - 1;
        text = text.and(Tone::Strong, format!(" (and {others} more like this)"));
    }
    Label {
        wrap_indent: SEVERITY_WIDTH,
        ..Label::new(text).unfolding_if(problem.is_folded())
    }
}

fn module_label(gated: &GatedModel, id: ModuleId) -> Option<Label> {
    let module = gated.module(id)?;
    let note = output::module_status_words(module)
        .last()
        .unwrap_or_default();
    let label = Label::new(&module.label).with_note(note);
    Some(label.unfolding_if(gated.has_sources(id)))
}

fn file_label(gated: &GatedModel, module: ModuleId, path: &Path) -> Option<Label> {
    let inside_module = path.strip_prefix(&gated.module(module)?.sources_folder);
    Some(Label::new(inside_module.unwrap_or(path).to_string_lossy()))
}

fn content_label(data: &ScreenData, row: &ContentRow) -> Option<Label> {
    let tree = data.tree()?;
    let name = names::decode(&row.name().into());
    let can_unfold = tree.has_children(&row.path);
    if row.is_root() {
        return Some(Label::new(Tone::Faint.of(name)).unfolding_if(can_unfold));
    }
    let mut text = Line::from(name);
    if !tree.exists(&row.path) {
        text = text.and(Tone::Warn, " (not found)");
    } else if let Some(shown) = tree
        .display_name(&row.path)
        .filter(|_| !tree.is_document(&row.path))
    {
        text = text.and(Tone::Faint, format!(" ({shown})"));
    }
    let mut label = Label::new(text).unfolding_if(can_unfold);
    if let Some(principal) = &data.principal {
        let access = tree.access_of(principal, &row.path)?;
        label.note = data.presenter().access_note(access);
        label.always_shows_note = true;
    } else if tree.is_document(&row.path) {
        label = label.with_note("document");
    }
    Some(label)
}
