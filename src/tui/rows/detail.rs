//! The sheet that the detail pane shows for a row.

use super::data::ScreenData;
use super::row::{List, ListKind, Row};
use super::section::Section;
use crate::model::{ItemKind, privilege, prop};
use crate::output::{self, Presenter, Sheet, Tone};
use crate::session::{DomainPart, GatedModel, Session};
use crate::text::{capitalised, sentence};

/// The presenter decides how long the lists may be. `None` if what the row names is gone.
pub fn detail_of<'s>(
    row: &'s Row,
    data: &'s ScreenData,
    session: &Session,
    presenter: Presenter<'s>,
) -> Option<Sheet> {
    let gated = &data.gated;
    match row {
        Row::Section(section) => Some(section_detail(presenter, gated, *section)),
        Row::Item(kind, name) => Some(presenter.item_sheet(*kind, gated.find_item(*kind, name)?)),
        Row::DomainPart(node) | Row::Permission(node) => Some(match gated.domain_part(node)? {
            DomainPart::Authrole(permission) => presenter.authrole_sheet(permission),
            DomainPart::Rule(domain, rule) => presenter.rule_sheet(domain, rule),
            DomainPart::Facet(rule, facet) => presenter.facet_sheet(rule, facet),
        }),
        Row::List(list) => list_detail(presenter, gated, list),
        Row::Reference(list, kind, name) => {
            Some(reference_detail(presenter, gated, list, *kind, name))
        }
        Row::Privilege(list, name) => {
            aggregate_privilege_detail(list, name).or_else(|| list_detail(presenter, gated, list))
        }
        Row::Feature(list, name) => presenter.feature_sheet(gated.find_node(&list.owner)?, name),
        Row::Problem(problem) if problem.is_folded() => {
            Some(presenter.similar_findings_sheet(&problem.findings))
        }
        Row::Problem(problem) => Some(presenter.finding_sheet(problem.first())),
        Row::SystemOverview => Some(output::information_overview(&session.information().ok()?)),
        Row::Module(module) => output::module_sheet(&session.information().ok()?, *module),
        Row::File(_, path) => Some(output::source_sheet(presenter, gated.source_at(path)?)),
        Row::Content(row) => {
            Some(presenter.content_node_sheet(data.tree()?, &row.path, data.principal.as_ref()))
        }
    }
}

fn section_detail(presenter: Presenter<'_>, gated: &GatedModel, section: Section) -> Sheet {
    let mut sheet = Sheet::titled(section.title());
    sheet.text(section.explanation());
    if section.items(gated).next().is_none() {
        sheet.gap().item(presenter.empty_list_line());
    }
    sheet
}

/// `None` for a privilege that does not stand for several others.
fn aggregate_privilege_detail(list: &List, name: &str) -> Option<Sheet> {
    let parts = privilege::parts(name);
    if parts.len() < 2 {
        return None;
    }
    let mut sheet = Sheet::titled(name);
    sheet.text(Tone::Faint.of(format!("Privilege of role {}", list.owner.name())));
    sheet.heading("Includes these privileges");
    for part in parts {
        sheet.item(part);
    }
    Some(sheet)
}

fn list_detail<'s>(
    presenter: Presenter<'s>,
    gated: &'s GatedModel,
    list: &'s List,
) -> Option<Sheet> {
    let (kind, name) = list.owning_item()?;
    let item = gated.find_item(kind, name)?;
    let mut sheet = Sheet::titled(name.as_str());
    match list.kind {
        ListKind::Groups => sheet = presenter.groups_sheet(item),
        ListKind::Members => {
            presenter.add_listed_values(&mut sheet, "Members", item, prop::MEMBERS)
        }
        ListKind::Userroles if kind == ItemKind::Userrole => {
            presenter.add_listed_values(&mut sheet, "Implies", item, prop::USERROLES);
        }
        ListKind::Userroles => sheet = presenter.userroles_sheet(kind, item),
        ListKind::ImpliedBy => presenter.add_implying_userroles(&mut sheet, name),
        ListKind::Holders => presenter.add_holders(&mut sheet, name),
        ListKind::Permissions => sheet = presenter.permissions_sheet(kind, item),
        ListKind::CommonPermissions => {
            sheet.text("brXM gives these permissions to every user, through the group everybody.");
        }
        ListKind::Features => sheet = presenter.features_of_user(name).ok()?.sheet,
        ListKind::Rules => presenter.add_domain_rules(&mut sheet, gated.domain(name)?),
        ListKind::Authroles => presenter.add_authroles(&mut sheet, gated.domain(name)?),
        ListKind::ImpliedUserroles
        | ListKind::Bindings
        | ListKind::Privileges
        | ListKind::Roles => sheet = presenter.item_sheet(kind, item),
    }
    Some(sheet)
}

fn reference_detail<'s>(
    presenter: Presenter<'s>,
    gated: &'s GatedModel,
    list: &'s List,
    kind: ItemKind,
    name: &'s str,
) -> Sheet {
    let item = match gated.item(kind, name) {
        Ok(item) => item,
        Err(not_found) => {
            let mut sheet = Sheet::titled(name);
            if kind != ItemKind::User {
                sheet.text(Tone::Warn.of(sentence(&capitalised(&not_found.to_string()))));
            } else if name == "*" {
                sheet.text("A * among the members stands for every user, including system users.");
            } else {
                sheet
                    .text("No user of this name is known here. If the server has such a user, that user gets this access.");
            }
            let mention = gated.mention_in(&list.owner, kind, name);
            sheet.heading("Named in").item(presenter.place(mention));
            return sheet;
        }
    };
    if list.kind.lists_held_userroles()
        && let Some((holder_kind, holder)) = list.owning_item()
    {
        presenter.held_userrole_sheet(holder_kind, holder, item)
    } else if list.kind == ListKind::Holders {
        presenter.holder_sheet(kind, item, list.owner.name())
    } else {
        presenter.item_sheet(kind, item)
    }
}
