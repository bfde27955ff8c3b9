//! A model that is derived from another, and their difference, against what is worked out from nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fastrand::Rng;

use super::ModelDiff;
use crate::hcm::SourceChange;
use crate::model::{Kind, Model, Principal};
use crate::testing::{empty_config, file, wrapped};

const NAMES: usize = 5;
/// So many lie between two userroles that are in use, which puts each in a word of bits of its own.
const IDLE_USERROLES: usize = 64;

/// One source for each key.
type Project = BTreeMap<String, String>;

fn node(path: &str, ty: &str, rest: &str) -> String {
    wrapped(&format!(
        "/hippo:configuration/hippo:{path}: {{jcr:primaryType: 'hipposys:{ty}', {rest}}}"
    ))
}

/// Writes or removes one source.
fn change(project: &mut Project, rng: &mut Rng) {
    let (choice, name, is_removed) = (rng.usize(..6), rng.usize(..NAMES), rng.usize(..4) == 0);
    let mut list = |prefix: &str| {
        Vec::from_iter((0..rng.usize(..3)).map(|_| format!("{prefix}{}", rng.usize(..NAMES))))
            .join(", ")
    };
    let userroles = format!("hipposys:userroles: [{}]", list("r"));
    let (path, ty, rest) = match choice {
        0 => (format!("users/u{name}"), "user", userroles),
        // It may have a namesake in the folder above.
        1 => (format!("users/folder/u{name}"), "user", userroles),
        2 => (
            format!("groups/g{name}"),
            "group",
            format!("{userroles}, hipposys:members: [{}]", list("u")),
        ),
        3 | 4 => (format!("userroles/r{name}"), "userrole", userroles),
        _ => {
            let rule = "/rule: {jcr:primaryType: 'hipposys:domainrule', /facet: {jcr:primaryType: 'hipposys:facetrule', \
                        hipposys:facet: nodetype, hipposys:type: Name, hipposys:value: 'nt:base'}}";
            let authroles = ["a", "b"].map(|key| {
                let holders = format!("hipposys:groups: [{}], hipposys:users: [{}]", list("g"), list("u"));
                format!("/{key}: {{jcr:primaryType: 'hipposys:authrole', hipposys:role: x, hipposys:userrole: r{name}, {holders}}}")
            });
            (
                format!("domains/d{name}"),
                "domain",
                format!("{rule}, {}", authroles.join(", ")),
            )
        }
    };
    match is_removed {
        true => project.remove(&path),
        false => project.insert(path.clone(), node(&path, ty, &rest)),
    };
}

fn fresh(project: &Project) -> Arc<Model> {
    let files: Vec<_> = project
        .iter()
        .map(|(path, text)| file(1, path, text))
        .collect();
    Arc::new(Model::new(empty_config().with_files(&files, Clone::clone)))
}

fn derived(model: &Model, project: &Project) -> Arc<Model> {
    let (mut unread, mut changes) = (project.clone(), Vec::new());
    for source in model.config.sources() {
        match unread.remove(&*source.path.to_string_lossy()) {
            Some(text) if text == source.text() => {}
            Some(text) => changes.push(SourceChange::Replace(
                source.id,
                source.with_bytes(text.into()),
            )),
            None => changes.push(SourceChange::Remove(source.id)),
        }
    }
    changes.extend(
        unread
            .iter()
            .map(|(path, text)| SourceChange::Add(file(1, path, text))),
    );
    Arc::new(model.successor(model.config.with_changes(changes)))
}

fn rights(model: &Model, kind: Kind, name: &str) -> BTreeSet<String> {
    let subject = model.subject(kind, name);
    let permissions = model
        .permissions_of(&subject)
        .into_iter()
        .map(|(permission, _)| permission.in_words());
    model
        .effective_userroles(&subject)
        .map(|userrole| userrole.name.to_string())
        .chain(permissions)
        .collect()
}

#[test]
fn a_derived_model_and_its_difference_agree_with_fresh_models() {
    let (mut rng, mut project, mut differences) = (Rng::with_seed(1), Project::new(), 0);
    let idle = |at| {
        format!(
            "/r{}-{at}: {{jcr:primaryType: 'hipposys:userrole'}}",
            at / IDLE_USERROLES
        )
    };
    let idle: Vec<_> = (0..NAMES * IDLE_USERROLES).map(idle).collect();
    project.insert(
        "idle".into(),
        node("userroles", "userrolefolder", &idle.join(", ")),
    );
    project.insert("folder".into(), node("users/folder", "userfolder", ""));
    let (mut before, mut fresh_before) = (fresh(&project), fresh(&project));
    for _ in 0..400 {
        (0..rng.usize(1..3)).for_each(|_| change(&mut project, &mut rng));
        // With an index, the next model answers from that and the groups that changed.
        rng.bool().then(|| before.prepare_for_many_questions());
        let (after, fresh_after) = (derived(&before, &project), fresh(&project));
        for kind in Kind::ALL {
            assert!(
                after
                    .table(kind)
                    .iter()
                    .map(|it| it.path())
                    .eq(fresh_after.table(kind).iter().map(|it| it.path()))
            );
        }
        let principals = [(Kind::User, 'u'), (Kind::Group, 'g')]
            .into_iter()
            .flat_map(|(kind, prefix)| {
                (0..NAMES).map(move |at| Principal::new(kind, &format!("{prefix}{at}")))
            });
        for Principal { kind, name } in principals.clone() {
            assert_eq!(
                rights(&after, kind, &name),
                rights(&fresh_after, kind, &name),
                "{project:#?}"
            );
        }
        let access = ModelDiff::between(&before, &after).access;
        for principal in principals.filter(|it| {
            [&before, &after]
                .iter()
                .all(|model| model.item(it.kind, &it.name).is_some())
        }) {
            let [old, new] = [&fresh_before, &fresh_after]
                .map(|model| rights(model, principal.kind, &principal.name));
            let delta = access
                .iter()
                .find(|change| change.principal == principal)
                .map(|change| &change.delta);
            let found = delta.map(|it| {
                [&it.gained, &it.lost]
                    .map(|all| all.iter().map(ToString::to_string).collect::<BTreeSet<_>>())
            });
            assert_eq!(
                found.unwrap_or_default(),
                [&new - &old, &old - &new],
                "{principal:?}"
            );
            differences += usize::from(old != new);
        }
        (before, fresh_before) = (after, fresh_after);
    }
    assert!(differences > 200, "{differences}");
}
