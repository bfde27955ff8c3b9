//! A row's label in the tree.

use super::children::children_of;
use super::entry::{Branch, Entry, Label, Listing, Part, item_of};
use crate::edit::NodeRef;
use crate::hcm::Name;
use crate::model::{Item, Kind, prop};
use crate::output::{Line, Presenter, Tone};
use crate::text::count;

/// The one thing worth saying beside an item's name.
pub fn item_aside(presenter: Presenter<'_>, kind: Kind, item: &Item) -> String {
    let marks = presenter.marks(kind, item);
    let mark = marks.iter().find(|mark| {
        !(kind == Kind::Userrole && **mark == "system" && item.name.starts_with("xm."))
    });
    match (kind, mark) {
        (Kind::User, None) => item.full_name(),
        (_, Some(mark)) => (*mark).to_owned(),
        (Kind::Group, None)
            if item.values(prop::MEMBERS).len() < 1000 && item.lists(prop::MEMBERS, "*") =>
        {
            "everyone".to_owned()
        }
        (Kind::Group, None) => count(item.values(prop::MEMBERS).len(), "member"),
        _ => String::new(),
    }
}

pub fn label_of(presenter: Presenter<'_>, entry: &Entry) -> Label {
    let model = presenter.model;
    match entry {
        Entry::Section(section) => {
            let total = section.items(presenter.gated).count();
            Label::new(
                Tone::Strong.of(section.title()),
                total.to_string(),
                total > 0,
            )
        }
        Entry::Item(kind, name) => {
            let item = model.item(*kind, name);
            let tone = if item.is_some_and(Item::is_active) {
                Tone::Plain
            } else {
                Tone::Faint
            };
            Label::new(
                tone.of(name),
                item.map(|item| item_aside(presenter, *kind, item))
                    .unwrap_or_default(),
                true,
            )
        }
        Entry::Branch(listing) => {
            branch_label(presenter, listing).unwrap_or_else(|| Label::new("", "", false))
        }
        Entry::Link(listing, kind, name) => link_label(presenter, listing, *kind, name),
        Entry::Word(listing, name) if listing.branch == Branch::Features => {
            let subject = model.subject(Kind::User, listing.owner.name());
            let is_open = model
                .features()
                .iter()
                .any(|feature| feature.name == *name && feature.is_open_to(model, &subject));
            let (verdict, tone) = if is_open {
                (Tone::Good.of("yes "), Tone::Plain)
            } else {
                (Tone::Faint.of("no  "), Tone::Faint)
            };
            Label::new(
                verdict.and(
                    tone,
                    name.strip_prefix("Setup > ")
                        .filter(|it| it.contains('>'))
                        .unwrap_or(name),
                ),
                "",
                false,
            )
        }
        Entry::Word(_, name) => Label::new(name, "", false),
        Entry::Part(handle) | Entry::Permission(handle) => match Part::find(model, handle) {
            Some(Part::Authrole(permission)) if matches!(entry, Entry::Permission(_)) => {
                Label::new(permission.in_words(), "", false)
            }
            Some(Part::Authrole(permission)) => {
                let role = Some(permission.role())
                    .filter(|role| *role != handle.name())
                    .map(|role| format!(" ({role})"));
                let holders = permission.bindings().count();
                Label::new(
                    Line::from(handle.name()).and(Tone::Faint, role.unwrap_or_default()),
                    presenter.bound(permission),
                    holders > 0,
                )
            }
            Some(Part::Rule(_, rule)) => Label::new(
                handle.name(),
                count(rule.facets.len(), "condition"),
                !rule.facets.is_empty(),
            ),
            Some(Part::Facet(_, facet)) => Label::new(facet.in_words(), "", false),
            None => Label::new(handle.name(), "", false),
        },
        Entry::Problem(problem) => {
            let (finding, severity) = (problem.first(), problem.first().severity());
            let times = if problem.is_fold() {
                format!("{}× ", problem.0.len())
            } else {
                String::new()
            };
            let head = Tone::from(severity)
                .of(format!("{:<8}", severity.name()))
                .and(Tone::Strong, times);
            Label::new(
                head.and(Tone::Plain, &finding.message),
                "",
                problem.is_fold(),
            )
        }
        Entry::Own(row) => row.label(presenter),
    }
}

fn branch_title(listing: &Listing) -> &'static str {
    match listing.branch {
        Branch::Groups => "Groups",
        Branch::Members => "Members",
        Branch::Userroles | Branch::Implied
            if matches!(listing.owner, NodeRef::Item(Kind::Userrole, _)) =>
        {
            "Implies"
        }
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
    if let Some(needs) = listing
        .branch
        .shows()
        .and_then(|kind| presenter.gated.lock_on_kind(kind))
    {
        return Some(Label::new(
            Tone::Faint.of(title),
            format!("needs {needs}"),
            false,
        ));
    }
    let NodeRef::Item(kind, name) = &listing.owner else {
        return None;
    };
    let item = model.item(*kind, name)?;
    // The long lists are counted without being made.
    let total = match listing.branch {
        Branch::Members if item.values(prop::MEMBERS).len() > 1000 => {
            item.values(prop::MEMBERS).len()
        }
        Branch::Holders => {
            let holders = model.holders(name);
            [(Kind::User, holders.users), (Kind::Group, holders.groups)]
                .iter()
                .filter(|it| presenter.gated.sees(it.0))
                .map(|it| it.1.count_ones(..))
                .sum()
        }
        _ => children_of(presenter.gated, &Entry::Branch(listing.clone())).len(),
    };
    let numbers = match listing.branch {
        Branch::Userroles if total > 0 => {
            let all = model.subject(*kind, name).userroles.count_ones(..)
                - usize::from(*kind == Kind::Userrole);
            format!(
                "{} direct, {all} in all",
                item.distinct_names(prop::USERROLES).len()
            )
        }
        Branch::Features => {
            let subject = model.subject(*kind, name);
            format!(
                "{} of {total}",
                model
                    .features()
                    .iter()
                    .filter(|feature| feature.is_open_to(model, &subject))
                    .count()
            )
        }
        _ => total.to_string(),
    };
    Some(Label::new(
        Line::from(title).and(Tone::Faint, format!(" ({numbers})")),
        "",
        total > 0,
    ))
}

fn link_label(presenter: Presenter<'_>, listing: &Listing, kind: Kind, name: &Name) -> Label {
    let (model, owner) = (presenter.model, listing.owner.name());
    let Some(item) = model.item(kind, name) else {
        let (tone, aside) = match kind {
            Kind::User if name == "*" => (Tone::Faint, "every user"),
            Kind::User => (Tone::Faint, "not defined here"),
            _ => (Tone::Warn, "undefined"),
        };
        return Label {
            aside: tone.of(aside),
            ..Label::new(name, "", false)
        };
    };
    let lists_it =
        || item_of(model, &listing.owner).is_some_and(|owner| owner.lists(prop::USERROLES, name));
    let aside = match listing.branch {
        Branch::Userroles if !lists_it() => {
            let group = model
                .groups_of(owner)
                .into_iter()
                .find(|group| group.lists(prop::USERROLES, name));
            format!(
                "via {}",
                presenter
                    .gated
                    .name_of(Kind::Group, group.map_or("", |group| &group.name))
            )
        }
        Branch::Groups if !item.lists(prop::MEMBERS, owner) => "via *".to_owned(),
        Branch::Holders if !item.lists(prop::USERROLES, owner) => format!("{kind}, inherited"),
        Branch::Holders | Branch::Bound => kind.to_string(),
        Branch::Members => item_aside(presenter, kind, item),
        _ => String::new(),
    };
    let unfolds = matches!(listing.branch, Branch::Userroles | Branch::Implied)
        && !item.values(prop::USERROLES).is_empty();
    Label::new(name, aside, unfolds)
}
