//! The words for a row: its label in the tree, and its sheet in the detail pane.

use super::entry::{Branch, Entry, Listing, Part, Section, item_of};
use crate::answers::{self, Line, Presenter, Sheet, Tone};
use crate::edit::Handle;
use crate::hcm::{Name, Origin};
use crate::security::{Item, Kind, Model, privilege, prop};
use crate::session::Session;
use crate::text::count;

pub struct Label {
    pub text: Line,
    /// At the right edge, where there is room.
    pub aside: Line,
    pub can_unfold: bool,
}

fn label(text: impl Into<Line>, aside: impl AsRef<str>, can_unfold: bool) -> Label {
    Label { text: text.into(), aside: Tone::Faint.of(aside), can_unfold }
}

/// The one thing worth saying beside an item's name.
pub fn item_aside(presenter: Presenter<'_>, kind: Kind, item: &Item) -> String {
    let marks = presenter.marks(kind, item);
    let mark =
        marks.iter().find(|mark| !(kind == Kind::Userrole && **mark == "system" && item.name.starts_with("xm.")));
    match (kind, mark) {
        (Kind::User, None) => item.full_name(),
        (_, Some(mark)) => (*mark).to_owned(),
        (Kind::Group, None) if item.values(prop::MEMBERS).len() < 1000 && item.lists(prop::MEMBERS, "*") => {
            "everyone".to_owned()
        }
        (Kind::Group, None) => count(item.values(prop::MEMBERS).len(), "member"),
        _ => String::new(),
    }
}

pub fn label_of(presenter: Presenter<'_>, entry: &Entry) -> Label {
    let model = presenter.model;
    match entry {
        Entry::Section(Section::Overview) => label(Tone::Strong.of(Section::Overview.title()), "", false),
        Entry::Section(section) => {
            let total = section.kind().map_or(0, |kind| {
                presenter
                    .gated
                    .items(kind)
                    .iter()
                    .filter(|item| Section::of(model, kind, item) == Some(*section))
                    .count()
            });
            label(Tone::Strong.of(section.title()), total.to_string(), true)
        }
        Entry::Item(kind, name) => {
            let item = model.item(*kind, name);
            let tone = if item.is_some_and(Item::is_active) { Tone::Plain } else { Tone::Faint };
            label(tone.of(name), item.map(|item| item_aside(presenter, *kind, item)).unwrap_or_default(), true)
        }
        Entry::Branch(listing) => branch_label(presenter, listing).unwrap_or_else(|| label("", "", false)),
        Entry::Link(listing, kind, name) => link_label(presenter, listing, *kind, name),
        Entry::Word(listing, name) if listing.branch == Branch::Features => {
            let subject = model.subject(Kind::User, listing.owner.name());
            let is_open =
                model.features().iter().any(|feature| feature.name == *name && feature.is_open_to(model, &subject));
            let (verdict, tone) =
                if is_open { (Tone::Good.of("yes "), Tone::Plain) } else { (Tone::Faint.of("no  "), Tone::Faint) };
            label(
                verdict.and(tone, name.strip_prefix("Setup > ").filter(|it| it.contains('>')).unwrap_or(name)),
                "",
                false,
            )
        }
        Entry::Word(_, name) => label(name, "", false),
        Entry::Part(handle) | Entry::Permission(handle) => match Part::find(model, handle) {
            Some(Part::Authrole(permission)) if matches!(entry, Entry::Permission(_)) => {
                label(permission.in_words(), "", false)
            }
            Some(Part::Authrole(permission)) => {
                let role =
                    Some(permission.role()).filter(|role| *role != handle.name()).map(|role| format!(" ({role})"));
                let holders = permission.bindings().count();
                label(
                    Line::from(handle.name()).and(Tone::Faint, role.unwrap_or_default()),
                    presenter.bound(permission),
                    holders > 0,
                )
            }
            Some(Part::Rule(_, rule)) => {
                label(handle.name(), count(rule.facets.len(), "condition"), !rule.facets.is_empty())
            }
            Some(Part::Facet(_, facet)) => label(facet.in_words(), "", false),
            None => label(handle.name(), "", false),
        },
        Entry::Problem(problem) => {
            let (finding, severity) = (&problem.0, problem.0.severity());
            label(
                Tone::from(severity).of(format!("{:<8}", severity.name())).and(Tone::Plain, &finding.message),
                "",
                false,
            )
        }
        Entry::Module(id) => match model.config.modules.get(id.0) {
            Some(module) => {
                let has_files = model.config.sources().any(|source| source.id.module() == *id);
                label(&module.label, answers::module_marks(module).last().unwrap_or_default(), has_files)
            }
            None => label("", "", false),
        },
        Entry::File(id, path) => {
            let inside =
                model.config.modules.get(id.0).and_then(|module| path.strip_prefix(&module.sources_folder).ok());
            label(inside.unwrap_or(path).to_string_lossy(), "", false)
        }
    }
}

fn branch_title(listing: &Listing) -> &'static str {
    match listing.branch {
        Branch::Groups => "Groups",
        Branch::Members => "Members",
        Branch::Userroles | Branch::Implied if matches!(listing.owner, Handle::Item(Kind::Userrole, _)) => "Implies",
        Branch::Userroles | Branch::Implied => "Userroles",
        Branch::ImpliedBy => "Implied by",
        Branch::Holders | Branch::Bound => "Holders",
        Branch::Permissions => "Permissions",
        Branch::Features => "CMS features",
        Branch::Rules => "Rules",
        Branch::Authroles => "Authroles",
        Branch::Privileges => "Privileges",
        Branch::Roles => "Implied roles",
    }
}

fn branch_label(presenter: Presenter<'_>, listing: &std::sync::Arc<Listing>) -> Option<Label> {
    let (model, title) = (presenter.model, branch_title(listing));
    if let Some(needs) = listing.branch.shows().and_then(|kind| presenter.gated.lock_on_kind(kind)) {
        return Some(label(Tone::Faint.of(title), format!("needs {needs}"), false));
    }
    let Handle::Item(kind, name) = &listing.owner else { return None };
    let item = model.item(*kind, name)?;
    // The long lists are counted without being made.
    let total = match listing.branch {
        Branch::Members if item.values(prop::MEMBERS).len() > 1000 => item.values(prop::MEMBERS).len(),
        Branch::Holders => {
            let holders = model.holders(name);
            [(Kind::User, holders.users), (Kind::Group, holders.groups)]
                .iter()
                .filter(|it| presenter.gated.sees(it.0))
                .map(|it| it.1.count_ones(..))
                .sum()
        }
        _ => Entry::Branch(listing.clone()).children(presenter.gated).len(),
    };
    let numbers = match listing.branch {
        Branch::Userroles if total > 0 => {
            let all = model.subject(*kind, name).userroles.count_ones(..) - usize::from(*kind == Kind::Userrole);
            format!("{} direct, {all} in all", item.distinct_names(prop::USERROLES).len())
        }
        Branch::Features => {
            let subject = model.subject(*kind, name);
            format!(
                "{} of {total}",
                model.features().iter().filter(|feature| feature.is_open_to(model, &subject)).count()
            )
        }
        _ => total.to_string(),
    };
    Some(label(Line::from(title).and(Tone::Faint, format!(" ({numbers})")), "", total > 0))
}

fn link_label(presenter: Presenter<'_>, listing: &Listing, kind: Kind, name: &Name) -> Label {
    let (model, owner) = (presenter.model, listing.owner.name());
    let Some(item) = model.item(kind, name) else {
        let (tone, aside) = match kind {
            Kind::User if name == "*" => (Tone::Faint, "every user"),
            Kind::User => (Tone::Faint, "not defined here"),
            _ => (Tone::Warn, "undefined"),
        };
        return Label { text: name.into(), aside: tone.of(aside), can_unfold: false };
    };
    let lists_it = || item_of(model, &listing.owner).is_some_and(|owner| owner.lists(prop::USERROLES, name));
    let aside = match listing.branch {
        Branch::Userroles if !lists_it() => {
            let group = model.groups_of(owner).into_iter().find(|group| group.lists(prop::USERROLES, name));
            format!("via {}", presenter.gated.name_of(Kind::Group, group.map_or("", |group| &group.name)))
        }
        Branch::Groups if !item.lists(prop::MEMBERS, owner) => "via *".to_owned(),
        Branch::Holders if !item.lists(prop::USERROLES, owner) => format!("{kind}, inherited"),
        Branch::Holders | Branch::Bound => kind.to_string(),
        Branch::Members => item_aside(presenter, kind, item),
        _ => String::new(),
    };
    let unfolds =
        matches!(listing.branch, Branch::Userroles | Branch::Implied) && !item.values(prop::USERROLES).is_empty();
    label(name, aside, unfolds)
}

pub fn detail_of<'s>(presenter: Presenter<'s>, session: &Session, entry: &'s Entry) -> Option<Sheet> {
    let model = presenter.model;
    Some(match entry {
        Entry::Section(Section::Overview) => answers::overview(&session.information().ok()?),
        Entry::Section(section) => {
            let mut sheet = Sheet::titled(section.title());
            sheet.text(about_section(*section));
            sheet
        }
        Entry::Item(kind, name) => presenter.detail(*kind, model.item(*kind, name)?),
        Entry::Link(listing, kind, name) => link_detail(presenter, listing, *kind, name),
        Entry::Word(listing, name) if listing.branch == Branch::Features => {
            let (user, mut sheet) = (listing.owner.name(), Sheet::titled(&**name));
            let feature = model.features().into_iter().find(|feature| feature.name == *name)?;
            presenter.feature_rows(
                sheet.text(Tone::Faint.of(format!("CMS feature, for {user}"))),
                std::slice::from_ref(&feature),
                &model.subject(Kind::User, user),
            );
            for (userrole, origin) in &feature.needs {
                sheet
                    .gap()
                    .text(Tone::Strong.of(format!("Needs {userrole}  ")).and(Tone::Faint, presenter.place(*origin)));
                match model.chains(Kind::User, user, userrole).get(..1) {
                    Some(shortest) => presenter.chains(&mut sheet, shortest),
                    None => _ = sheet.item(Tone::Warn.of("not held")),
                }
            }
            sheet
        }
        Entry::Word(listing, name) if privilege::parts(name).len() > 1 => {
            let mut sheet = Sheet::titled(&**name);
            sheet.text(Tone::Faint.of(format!("Privilege of role {}", listing.owner.name()))).heading("Stands for");
            privilege::parts(name).into_iter().for_each(|part| _ = sheet.item(part));
            sheet
        }
        Entry::Branch(listing) | Entry::Word(listing, _) => {
            let Handle::Item(kind, name) = &listing.owner else { return None };
            let mut sheet = Sheet::titled(&**name);
            match listing.branch {
                Branch::Features => return Some(presenter.features(name).ok()?.sheet),
                Branch::Permissions => presenter.permissions(&mut sheet, &model.subject(*kind, name)),
                Branch::Holders => presenter.holders(&mut sheet, name),
                Branch::Userroles if *kind != Kind::Userrole => {
                    presenter.userroles(&mut sheet, model.item(*kind, name)?, &model.subject(*kind, name))
                }
                Branch::Members => presenter.listed(&mut sheet, "Members", model.item(*kind, name)?, prop::MEMBERS),
                Branch::Groups => presenter.groups(&mut sheet, model.item(*kind, name)?, &model.subject(*kind, name)),
                Branch::Rules => presenter.reach(&mut sheet, model.domain(name)?),
                Branch::Authroles => presenter.authroles(&mut sheet, model.domain(name)?),
                Branch::ImpliedBy => presenter.implied_by(&mut sheet, name),
                Branch::Userroles => presenter.listed(&mut sheet, "Implies", model.item(*kind, name)?, prop::USERROLES),
                _ => return Some(presenter.detail(*kind, model.item(*kind, name)?)),
            }
            sheet
        }
        Entry::Part(handle) | Entry::Permission(handle) => match Part::find(model, handle)? {
            Part::Authrole(permission) => presenter.authrole(permission),
            Part::Rule(domain, rule) => presenter.rule(domain, rule),
            Part::Facet(rule, facet) => presenter.facet(rule, facet),
        },
        Entry::Problem(problem) => presenter.finding(&problem.0),
        Entry::Module(id) => answers::module(&model.config, *id)?,
        Entry::File(_, path) => answers::source(
            presenter,
            model.config.sources().find(|source| source.path.as_os_str() == path.as_os_str())?,
        ),
    })
}

fn link_detail<'s>(presenter: Presenter<'s>, listing: &'s Listing, kind: Kind, name: &'s Name) -> Sheet {
    let model = presenter.model;
    let Some(item) = model.item(kind, name) else {
        let mut sheet = Sheet::titled(&**name);
        match kind {
            Kind::User if name == "*" => sheet.text("Stands for every user, system users too."),
            Kind::User => sheet.text("No user of this name is defined here. It counts if the server has one."),
            _ => sheet
                .text(Tone::Warn.of(crate::text::sentence(&crate::text::capitalised(&model.not_found(kind, name))))),
        };
        sheet.heading("Named in").item(presenter.place(listed_at(model, listing, kind, name)));
        return sheet;
    };
    match (&listing.owner, listing.branch) {
        (Handle::Item(holder, holder_name), Branch::Userroles | Branch::Implied) => {
            presenter.held(*holder, holder_name, item)
        }
        (Handle::Item(_, userrole), Branch::Holders) => {
            let mut sheet = Sheet::titled(&**name);
            presenter.chains(sheet.heading(format!("Holds {userrole} through")), &model.chains(kind, name, userrole));
            sheet.gap().append(presenter.detail(kind, item));
            sheet
        }
        _ => presenter.detail(kind, item),
    }
}

/// Where the list of a row's owner names it.
fn listed_at(model: &Model, listing: &Listing, kind: Kind, name: &str) -> Option<Origin> {
    let lists =
        item_of(model, &listing.owner)?.node.properties.iter().filter(|it| Kind::named_by(&it.name) == Some(kind));
    lists.flat_map(|list| list.items()).find(|value| value.text == name).map(|value| value.origin)
}

/// The name to copy, and the place.
pub fn identity_of(model: &Model, entry: &Entry) -> (String, Option<String>) {
    let defined_at = |handle: &Handle| {
        let node = &item_of(model, handle)?.node;
        let ours =
            node.definitions.iter().map(|it| it.origin).find(|it| model.config.module(it.module()).is_writable());
        ours.or(node.origin())
    };
    let (name, origin) = match entry {
        Entry::Section(section) => (section.title(), None),
        Entry::Item(kind, name) => (&**name, defined_at(&Handle::item(*kind, name))),
        Entry::Link(listing, kind, name) => {
            (&**name, listed_at(model, listing, *kind, name).or_else(|| defined_at(&Handle::item(*kind, name))))
        }
        Entry::Branch(listing) => (listing.owner.name(), defined_at(&listing.owner)),
        Entry::Word(listing, name) => (&**name, defined_at(&listing.owner)),
        Entry::Part(handle) | Entry::Permission(handle) => (handle.name(), defined_at(handle)),
        Entry::Problem(problem) => return (problem.0.name.to_string(), Some(problem.0.location.to_string())),
        Entry::Module(id) => (model.config.modules.get(id.0).map_or("", |module| &module.name), None),
        Entry::File(_, path) => return (path.display().to_string(), Some(path.display().to_string())),
    };
    (name.to_owned(), origin.map(|origin| model.config.cite(origin)))
}

fn about_section(section: Section) -> &'static str {
    match section {
        Section::FeatureToggles => "Standard userroles named xm.<feature>.user. Each opens a part of the CMS.",
        Section::RepositoryAccess => {
            "Standard userroles named xm.<feature>.<role>. A domain binds each to a role on some nodes."
        }
        Section::DefaultUsers => {
            "Standard userroles named xm.default-user.<group>. Each implies all that a standard group needs."
        }
        Section::OwnUserroles => {
            "The userroles that this project or its plugins define, by convention as <prefix>.<feature>.<function>."
        }
        Section::Domains => {
            "A domain's rules say which nodes it covers, and its authroles who holds which role there. Grants add up, and nothing denies."
        }
        Section::Roles => {
            "A role is a set of privileges, and may imply other roles. An authrole gives one within its domain."
        }
        Section::Overview => "",
    }
}
