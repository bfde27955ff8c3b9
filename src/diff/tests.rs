//! Changes a project at random, and holds the comparison against what fresh models say of everyone.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;

use super::{AccessChange, ModelDiff, Right};
use crate::hcm::SourceChange;
use crate::model::{ItemKind, Model, Principal};
use crate::testing::{empty_config, file, wrapped};

/// brXM escapes the names with an `@`, so they bind only with the help of another name.
const USERS: [&str; 5] = ["u0", "u1", "u2", "u3", "u@4"];
const GROUPS: [&str; 5] = ["g0", "g1", "g2", "g3", "g@4"];
const USERROLES: [&str; 5] = ["r0", "r1", "r2", "r3", "r@4"];
const MEMBERS: [&str; 9] = ["u0", "u0", "u1", "u1", "u2", "u3", "u@4", "u@4", "*"];
const DOMAINS: [&str; 5] = ["d0", "d1", "d2", "d3", "d4"];
const DOMAINRULE: &str = "/rule: {jcr:primaryType: 'hipposys:domainrule', \
    /facet: {jcr:primaryType: 'hipposys:facetrule', hipposys:facet: nodetype, \
    hipposys:type: Name, hipposys:value: 'nt:base'}}";

/// The text of each source, by its path.
type Project = BTreeMap<String, String>;

fn source(path: &str, node_type: &str, rest: &str) -> String {
    wrapped(&format!(
        "/hippo:configuration/hippo:{path}: {{jcr:primaryType: 'hipposys:{node_type}', {rest}}}"
    ))
}

fn pick(names: &[&'static str], rng: &mut Rng) -> &'static str {
    names[rng.usize(..names.len())]
}

fn random_list(property: &str, names: &[&'static str], rng: &mut Rng) -> String {
    let length = rng.usize(..3);
    let mut values = (0..length).map(|_| format!("'{}'", pick(names, rng)));
    format!("hipposys:{property}: [{}]", values.join(", "))
}

fn random_authrole(role: &str, rng: &mut Rng) -> String {
    let userrole = pick(&USERROLES, rng);
    let groups = random_list("groups", &GROUPS, rng);
    let users = random_list("users", &USERS, rng);
    format!(
        "/{role}: {{jcr:primaryType: 'hipposys:authrole', hipposys:role: {role}, \
         hipposys:userrole: {userrole}, {groups}, {users}}}"
    )
}

/// Writes or removes one source.
fn change_at_random(project: &mut Project, rng: &mut Rng) {
    let userroles = random_list("userroles", &USERROLES, rng);
    let (folder, names, node_type, rest) = match rng.usize(..6) {
        0 => ("users", USERS, "user", userroles),
        // This user may have a namesake in the folder above.
        1 => ("users/folder", USERS, "user", userroles),
        2 => {
            let members = random_list("members", &MEMBERS, rng);
            ("groups", GROUPS, "group", format!("{userroles}, {members}"))
        }
        3 | 4 => ("userroles", USERROLES, "userrole", userroles),
        _ => {
            let authroles = ["author", "editor"].map(|role| random_authrole(role, rng));
            let children = format!("{DOMAINRULE}, {}", authroles.join(", "));
            ("domains", DOMAINS, "domain", children)
        }
    };
    let path = format!("{folder}/{}", pick(&names, rng));
    if rng.usize(..4) == 0 {
        project.remove(&path);
    } else {
        project.insert(path.clone(), source(&path, node_type, &rest));
    }
}

fn fresh_model(project: &Project) -> Arc<Model> {
    let files: Vec<_> = project
        .iter()
        .map(|(path, text)| file(1, path, text))
        .collect();
    Arc::new(Model::new(empty_config().with_files(&files, Clone::clone)))
}

/// Makes the model of a project from an earlier model, as an edit does.
fn derived_model(earlier: &Model, project: &Project) -> Arc<Model> {
    let mut added = project.clone();
    let mut changes = Vec::new();
    for source in earlier.config.sources() {
        match added.remove(&*source.path.to_string_lossy()) {
            Some(text) if text == source.text() => {}
            Some(text) => {
                let replacement = source.with_bytes(text.into());
                changes.push(SourceChange::Replace(source.id, replacement));
            }
            None => changes.push(SourceChange::Remove(source.id)),
        }
    }
    for (path, text) in &added {
        changes.push(SourceChange::Add(file(1, path, text)));
    }
    Arc::new(Model::new(earlier.config.with_changes(changes)))
}

fn all_principals() -> Vec<Principal> {
    let users = USERS.map(|name| Principal::new(ItemKind::User, name));
    let groups = GROUPS.map(|name| Principal::new(ItemKind::Group, name));
    let userroles = USERROLES.map(|name| Principal::new(ItemKind::Userrole, name));
    [users, groups, userroles].concat()
}

fn rights(model: &Model, principal: &Principal) -> BTreeSet<String> {
    let subject = model.subject(principal.kind, &principal.name);
    let mut rights = BTreeSet::new();
    for userrole in model.effective_userroles(&subject) {
        rights.insert(userrole.name.to_string());
    }
    for (permission, _) in model.permissions_of(&subject) {
        rights.insert(permission.in_words());
    }
    rights.remove(principal.name.as_str());
    rights
}

fn in_words(rights: &[Arc<Right>]) -> BTreeSet<String> {
    rights.iter().map(ToString::to_string).collect()
}

fn gained_and_lost(access: &[AccessChange], principal: &Principal) -> [BTreeSet<String>; 2] {
    match access.iter().find(|change| change.principal == *principal) {
        Some(change) => [in_words(&change.delta.gained), in_words(&change.delta.lost)],
        None => Default::default(),
    }
}

fn paths(model: &Model, kind: ItemKind) -> Vec<String> {
    let items = model.table(kind).iter();
    items.map(|item| item.path().to_string()).collect()
}

#[test]
fn a_derived_model_and_its_comparison_agree_with_fresh_models() {
    let mut rng = Rng::with_seed(1);
    let mut project = Project::new();
    project.insert("folder".into(), source("users/folder", "userfolder", ""));
    let mut before = fresh_model(&project);
    let mut fresh_before = fresh_model(&project);
    let mut differences = 0;
    for _ in 0..800 {
        for _ in 0..rng.usize(1..3) {
            change_at_random(&mut project, &mut rng);
        }
        let after = derived_model(&before, &project);
        let fresh_after = fresh_model(&project);
        for kind in ItemKind::ALL {
            assert_eq!(paths(&after, kind), paths(&fresh_after, kind));
        }
        let access = ModelDiff::between(&before, &after).access;
        assert!(access.is_sorted_by_key(|change| &change.principal));
        for principal in all_principals() {
            let mut had = rights(&fresh_before, &principal);
            let mut has = rights(&fresh_after, &principal);
            assert_eq!(rights(&after, &principal), has, "{project:#?}");
            let exists_in = |model: &Model| model.item(principal.kind, &principal.name).is_some();
            match (exists_in(&before), exists_in(&after)) {
                (true, true) => {}
                (false, true) => had.clear(),
                (true, false) => has.clear(),
                (false, false) => continue,
            }
            // A userrole that only implies a changed one is not listed.
            let is_listed = access.iter().any(|change| change.principal == principal);
            if principal.kind == ItemKind::Userrole && !is_listed {
                continue;
            }
            assert_eq!(
                gained_and_lost(&access, &principal),
                [&has - &had, &had - &has],
                "{principal:?} in {project:#?}"
            );
            differences += usize::from(had != has);
        }
        (before, fresh_before) = (after, fresh_after);
    }
    assert!(differences > 400, "{differences}");
}

#[test]
fn a_userrole_is_listed_for_its_own_change_and_not_for_one_that_it_implies() {
    let mut project = Project::new();
    for (path, node_type, rest) in [
        ("users/clerk", "user", "hipposys:userroles: [outer]"),
        ("userroles/outer", "userrole", "hipposys:userroles: [inner]"),
        ("userroles/inner", "userrole", ""),
    ] {
        project.insert(path.into(), source(path, node_type, rest));
    }
    let before = fresh_model(&project);
    let children = format!(
        "{DOMAINRULE}, /editor: {{jcr:primaryType: 'hipposys:authrole', hipposys:role: editor, \
         hipposys:userrole: inner}}"
    );
    project.insert("news".into(), source("domains/news", "domain", &children));
    let access = ModelDiff::between(&before, &fresh_model(&project)).access;
    let names: Vec<_> = access
        .iter()
        .map(|change| change.principal.name.as_str())
        .collect();
    assert_eq!(names, ["clerk", "inner"]);
    assert!(Arc::ptr_eq(&access[0].delta, &access[1].delta));
}
