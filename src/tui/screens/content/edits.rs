//! Editing where one looks: a role on this folder, and this folder out of a grant.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::node::NodeRow;
use crate::access::{Grant, Level, PathEvaluator, Reach};
use crate::edit::Job;
use crate::hcm::{Name, NodePath};
use crate::model::{Kind, Permission};
use crate::tui::action::Availability;
use crate::tui::dialogs::{Choice, Field, Form, Outcome, Picker, Tag};
use crate::tui::state::State;

const GROUP: &str = "Group";
const ROLE: &str = "Role";

pub fn availability(state: &State, row: &NodeRow) -> Availability {
    match state.session.may_change(Kind::Domain) {
        Ok(()) if &*row.path == "/" => {
            Availability::NotHere("Move to a folder to change who has access to it.")
        }
        allowed => allowed.into(),
    }
}

/// Asks which, unless there is only one.
pub fn one_of<T: 'static>(
    title: &str,
    options: Vec<(String, T)>,
    then: impl Fn(&T) -> Outcome + 'static,
) -> Outcome {
    if let [(_, only)] = &options[..] {
        return then(only);
    }
    let choices = options
        .iter()
        .enumerate()
        .map(|(index, (words, _))| Choice::new(words, Tag::Option(index)));
    let picker = Picker::new(title, choices.collect(), move |_, picked| {
        match picked[0].tag {
            Tag::Option(index) => then(&options[index].1),
            _ => Outcome::Nothing,
        }
    });
    picker.into()
}

/// The authroles whose rules match the node itself, strongest first: the chosen one's, or else anyone's.
pub fn permissions_at(row: &NodeRow) -> Vec<Permission<'_>> {
    let (survey, path) = (&row.basis.survey, &row.path);
    let own = row.basis.whose.as_ref().map(|it| {
        survey
            .ground()
            .access(survey.model.asker(it.kind, &it.name), path)
            .grants
    });
    let mut grants = own.unwrap_or_else(|| {
        PathEvaluator::for_anyone(survey.ground())
            .go_to(path)
            .grants()
    });
    grants.retain(|grant| {
        !matches!(grant.reach, Reach::Towards(_)) && grant.permission.bindings().next().is_some()
    });
    // Of equals, the domain that names the nearest folder is the one that was made for it.
    let nearness = |grant: &Grant<'_>| {
        grant
            .rule
            .and_then(|rule| rule.anchors().map(NodePath::depth).max())
    };
    grants.sort_by_key(|grant| {
        Reverse((
            grant.conditions.is_empty(),
            nearness(grant),
            Level::of(&grant.privileges),
        ))
    });
    let mut seen = FxHashSet::default();
    grants
        .into_iter()
        .map(|grant| grant.permission)
        .filter(|it| seen.insert(std::ptr::from_ref(it.authrole)))
        .collect()
}

pub fn nothing_granted(row: &NodeRow) -> Outcome {
    let whom = row
        .basis
        .whose
        .as_ref()
        .map_or("anyone", |whose| &whose.name);
    Outcome::Fail(format!("no domain gives {whom} a role here"))
}

fn chosen_group(row: &NodeRow) -> Option<Name> {
    row.basis
        .whose
        .as_ref()
        .filter(|whose| whose.kind == Kind::Group)
        .map(|whose| whose.name.clone())
}

pub fn grant(row: &NodeRow) -> Outcome {
    let folder = row.path.clone();
    let fields = vec![
        Field::name(GROUP, Kind::Group)
            .holding(chosen_group(row).into_iter().collect())
            .required(),
        Field::name(ROLE, Kind::Role)
            .required()
            .hint("For documents: readonly, author or editor. For images: readwrite"),
    ];
    let form = Form::new(
        format!("Give a group a role on {folder}"),
        "preview",
        fields,
        move |_, form| {
            let (group, role) = (form.text(GROUP).into(), form.text(ROLE).into());
            Outcome::propose_job(Job::GrantFolder {
                folder: folder.clone(),
                group,
                role,
                domain: None,
            })
        },
    );
    form.into()
}

pub fn take_out(row: &NodeRow) -> Outcome {
    let mut domains: Vec<(&Name, Vec<&str>)> = Vec::new();
    for permission in permissions_at(row) {
        let name = &permission.domain.item.name;
        match domains.iter_mut().find(|(known, _)| *known == name) {
            Some((_, roles)) => roles.push(permission.role()),
            None => domains.push((name, vec![permission.role()])),
        }
    }
    if domains.is_empty() {
        return nothing_granted(row);
    }
    let options = domains
        .into_iter()
        .map(|(name, roles)| (format!("{name}: {}", roles.join(", ")), name.clone()));
    let (folder, group) = (row.path.clone(), chosen_group(row));
    one_of(
        &format!("Take {} out of which domain?", folder.name()),
        options.collect(),
        move |domain| {
            Outcome::propose_job(Job::RevokeFolder {
                folder: folder.clone(),
                domain: Some(domain.clone()),
                group: group.clone(),
            })
        },
    )
}
