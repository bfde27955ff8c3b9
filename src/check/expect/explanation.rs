//! Puts a violation into words, with the chain of groups, userroles and authroles that causes it.

use itertools::Itertools;

use super::expectation::TestedRight;
use super::tester::{ModelTester, Violation, main_privilege};
use crate::access::{Action, Grant};
use crate::hcm::{NodePath, Origin};
use crate::model::names::EVERYONE;
use crate::model::{Binding, ItemKind, Model, Principal, Verdict, privilege};

pub fn explain(tester: &ModelTester, violation: &Violation) -> String {
    let (holder, right, actual, should_have) = match violation {
        Violation::TestsNothing { message, .. } => {
            return format!("this expectation tests nothing: {message}");
        }
        Violation::WrongAccess {
            holder,
            right,
            actual,
            should_have,
        } => (holder, right, *actual, *should_have),
    };
    let should = if should_have { "should" } else { "should not" };
    let mut text = format!("{} {} {should} ", holder.kind, holder.name);
    let found = match actual {
        Verdict::No => "does not",
        Verdict::Maybe if should_have => "has it only on conditions",
        Verdict::Maybe => "may have it",
        Verdict::Yes => "does",
    };
    match right {
        TestedRight::Userrole(name) => {
            text += &format!("have {name}, but {found}");
            if actual != Verdict::No {
                text += &format!(", through {}", chain_to(tester.model(), holder, name));
            }
        }
        TestedRight::Privilege(name, at) => {
            let cause = cause_at_path(tester, holder, name, at, actual);
            text += &format!("have {name} at {at}, but {found}{cause}");
            if actual == Verdict::Maybe && !tester.knows_node(at) {
                text += " (no content has this node, and no rule names it)";
            }
        }
        TestedRight::Action(action, at) => {
            text += &explain_action(tester, holder, *action, at, actual);
        }
    }
    text
}

/// What follows "should" or "should not". The reasons are those that `can` gives.
fn explain_action(
    tester: &ModelTester,
    principal: &Principal,
    action: Action,
    at: &NodePath,
    actual: Verdict,
) -> String {
    let model = tester.model();
    let question = tester.question(action, at);
    let start = format!("be able to {}, but", question.doing());
    if model.item(principal.kind, &principal.name).is_none() {
        let cause = cause_at_path(tester, principal, main_privilege(action), at, actual);
        return format!("{start} may be able to if the server has that name{cause}");
    }
    let holder = tester.holder(principal);
    if actual == Verdict::Maybe && !question.lets_in(&holder) {
        let cause = cause_at_path(tester, principal, main_privilege(action), at, actual);
        return format!("{start} a member who can log in gets the role for it{cause}");
    }

    let answer = question.answer(&holder);
    let mut by_type = Vec::new();
    if actual == Verdict::Maybe {
        by_type = question.verdicts_by_type(&holder);
    }
    let mut sentences = vec![match actual {
        Verdict::No => format!("{start} cannot."),
        Verdict::Maybe => format!("{start} the answer is neither yes nor no."),
        Verdict::Yes => format!("{start} can."),
    }];
    sentences
        .extend(question.reasons_in_words(&answer, &by_type, |origin| model.config.cite(origin)));
    if let Some(grant) = answer.grants().first() {
        let way = describe_grant(model, principal, grant);
        sentences.push(format!("Their role comes from {way}."));
    }
    sentences.join(" ").trim_end_matches('.').to_owned()
}

/// Says why someone has or lacks a privilege. The text starts with its own punctuation.
fn cause_at_path(
    tester: &ModelTester,
    holder: &Principal,
    privilege: &str,
    at: &NodePath,
    actual: Verdict,
) -> String {
    let access = tester.access_of(holder, at);
    let caveat = match access.caveats.first() {
        Some(caveat) if actual != Verdict::Yes => format!(". {}", caveat.trim_end_matches('.')),
        _ => String::new(),
    };
    if actual != Verdict::No {
        // A holder who exists only on the server has no grants here, but an authrole names them.
        let mut naming_holder = tester.all_grants(at);
        naming_holder.retain(|grant| {
            let mut bindings = grant.permission.bindings();
            bindings.any(|binding| binding == as_binding(holder))
        });
        let mut grants = access.grants.iter().chain(&naming_holder);
        if let Some(grant) = grants.find(|grant| gives_part_of(grant, privilege)) {
            return format!(
                ", through {}{caveat}",
                describe_grant(tester.model(), holder, grant)
            );
        }
    }
    if access
        .unbound_grants
        .iter()
        .any(|grant| gives_part_of(grant, privilege))
    {
        ": an authrole lists them, but by a name that brXM does not find".to_owned()
    } else if caveat.is_empty() {
        ": none of their roles there gives it".to_owned()
    } else {
        caveat
    }
}

fn as_binding(holder: &Principal) -> Binding<'_> {
    Binding {
        kind: holder.kind,
        name: &holder.name,
    }
}

fn gives_part_of(grant: &Grant<'_>, privilege: &str) -> bool {
    privilege::parts(privilege)
        .iter()
        .any(|part| grant.privileges.contains(part))
}

/// Describes the way from a user or group to an authrole, and the conditions of the grant.
fn describe_grant(model: &Model, holder: &Principal, grant: &Grant<'_>) -> String {
    let through = grant.binding.unwrap_or(as_binding(holder));
    let mut text = String::new();
    if through.kind == ItemKind::Userrole {
        text += &format!("{} > ", chain_to(model, holder, through.name));
    } else if through != as_binding(holder) {
        text += &format!("{} {} > ", through.kind, through.name);
    }
    text += &model.describe(&grant.permission.authrole.path());
    text += &citation(model, grant.permission.origin_of(through));
    if !grant.conditions.is_empty() {
        text += &format!(", if {}", grant.conditions.join(" and "));
    }
    text
}

/// Describes the shortest way from a user or group to a userrole, with the line of each link.
fn chain_to(model: &Model, holder: &Principal, userrole: &str) -> String {
    let mut chains = model.chains_to_userrole(holder.kind, &holder.name, userrole);
    if chains.is_empty() {
        // The members of a group also have what every user has.
        chains = model.chains_to_userrole(ItemKind::User, EVERYONE, userrole);
    }
    let shortest = chains.into_iter().next().unwrap_or_default();
    shortest
        .iter()
        .skip(1)
        .map(|link| {
            format!(
                "{} {}{}",
                link.kind,
                link.name,
                citation(model, link.origin)
            )
        })
        .join(" > ")
}

fn citation(model: &Model, origin: Option<Origin>) -> String {
    match origin {
        Some(origin) => format!(" ({})", model.config.cite(origin)),
        None => String::new(),
    }
}
