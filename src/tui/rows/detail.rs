//! A row's sheet in the detail pane.

use super::entry::{Branch, Entry, Listing, Part, Section};
use super::identity::listed_at;
use crate::edit::NodeRef;
use crate::hcm::Name;
use crate::model::{Kind, privilege, prop};
use crate::output::{Presenter, Sheet, Tone};
use crate::session::Session;

pub fn detail_of<'s>(
    presenter: Presenter<'s>,
    session: &Session,
    entry: &'s Entry,
) -> Option<Sheet> {
    let model = presenter.model;
    Some(match entry {
        Entry::Section(section) => {
            let mut sheet = Sheet::titled(section.title());
            sheet.text(about_section(*section));
            if section.items(presenter.gated).next().is_none() {
                sheet.gap().item(presenter.none_yet());
            }
            sheet
        }
        Entry::Item(kind, name) => presenter.detail(*kind, model.item(*kind, name)?),
        Entry::Link(listing, kind, name) => link_detail(presenter, listing, *kind, name),
        Entry::Word(listing, name) if listing.branch == Branch::Features => {
            let (user, mut sheet) = (listing.owner.name(), Sheet::titled(&**name));
            let feature = model
                .features()
                .into_iter()
                .find(|feature| feature.name == *name)?;
            presenter.feature_rows(
                sheet.text(Tone::Faint.of(format!("CMS feature, for {user}"))),
                std::slice::from_ref(&feature),
                &model.subject(Kind::User, user),
            );
            for (userrole, origin) in &feature.needs {
                sheet.gap().text(
                    Tone::Strong
                        .of(format!("Needs {userrole}  "))
                        .and(Tone::Faint, presenter.place(*origin)),
                );
                match model.chains(Kind::User, user, userrole).get(..1) {
                    Some(shortest) => presenter.chains(&mut sheet, shortest),
                    None => _ = sheet.item(Tone::Warn.of("not held")),
                }
            }
            sheet
        }
        Entry::Word(listing, name) if privilege::parts(name).len() > 1 => {
            let mut sheet = Sheet::titled(&**name);
            sheet
                .text(Tone::Faint.of(format!("Privilege of role {}", listing.owner.name())))
                .heading("Stands for");
            privilege::parts(name)
                .into_iter()
                .for_each(|part| _ = sheet.item(part));
            sheet
        }
        Entry::Branch(listing) | Entry::Word(listing, _) => {
            let NodeRef::Item(kind, name) = &listing.owner else {
                return None;
            };
            let mut sheet = Sheet::titled(&**name);
            match listing.branch {
                Branch::Features => return Some(presenter.features(name).ok()?.sheet),
                Branch::Permissions => {
                    presenter.permissions(&mut sheet, &model.subject(*kind, name))
                }
                Branch::Holders => presenter.holders(&mut sheet, name),
                Branch::Userroles if *kind != Kind::Userrole => presenter.userroles(
                    &mut sheet,
                    model.item(*kind, name)?,
                    &model.subject(*kind, name),
                ),
                Branch::Members => presenter.listed(
                    &mut sheet,
                    "Members",
                    model.item(*kind, name)?,
                    prop::MEMBERS,
                ),
                Branch::Groups => presenter.groups(
                    &mut sheet,
                    model.item(*kind, name)?,
                    &model.subject(*kind, name),
                ),
                Branch::Rules => presenter.reach(&mut sheet, model.domain(name)?),
                Branch::Authroles => presenter.authroles(&mut sheet, model.domain(name)?),
                Branch::ImpliedBy => presenter.implied_by(&mut sheet, name),
                Branch::Userroles => presenter.listed(
                    &mut sheet,
                    "Implies",
                    model.item(*kind, name)?,
                    prop::USERROLES,
                ),
                _ => return Some(presenter.detail(*kind, model.item(*kind, name)?)),
            }
            sheet
        }
        Entry::Part(handle) | Entry::Permission(handle) => match Part::find(model, handle)? {
            Part::Authrole(permission) => presenter.authrole(permission),
            Part::Rule(domain, rule) => presenter.rule(domain, rule),
            Part::Facet(rule, facet) => presenter.facet(rule, facet),
        },
        Entry::Problem(problem) if problem.is_fold() => presenter.fold(&problem.0),
        Entry::Problem(problem) => presenter.finding(problem.first()),
        Entry::Own(row) => row.detail(presenter, session)?,
    })
}

fn link_detail<'s>(
    presenter: Presenter<'s>,
    listing: &'s Listing,
    kind: Kind,
    name: &'s Name,
) -> Sheet {
    let model = presenter.model;
    let Some(item) = model.item(kind, name) else {
        let mut sheet = Sheet::titled(&**name);
        match kind {
            Kind::User if name == "*" => sheet.text("Stands for every user, system users too."),
            Kind::User => {
                sheet.text("No user of this name is defined here. It counts if the server has one.")
            }
            _ => sheet.text(
                Tone::Warn.of(crate::text::sentence(&crate::text::capitalised(
                    &model.not_found(kind, name),
                ))),
            ),
        };
        sheet
            .heading("Named in")
            .item(presenter.place(listed_at(model, listing, kind, name)));
        return sheet;
    };
    match (&listing.owner, listing.branch) {
        (NodeRef::Item(holder, holder_name), Branch::Userroles | Branch::Implied) => {
            presenter.held(*holder, holder_name, item)
        }
        (NodeRef::Item(_, userrole), Branch::Holders) => {
            let mut sheet = Sheet::titled(&**name);
            presenter.chains(
                sheet.heading(format!("Holds {userrole} through")),
                &model.chains(kind, name, userrole),
            );
            sheet.gap().append(presenter.detail(kind, item));
            sheet
        }
        _ => presenter.detail(kind, item),
    }
}

fn about_section(section: Section) -> &'static str {
    match section {
        Section::FeatureToggles => {
            "Standard userroles named xm.<feature>.user. Each opens a part of the CMS."
        }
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
    }
}
