//! The guards' promise: whatever a limited viewer does, no account that they can sign in to ends up
//! with an administrative userrole, or a write on the configuration, that they lacked at the start.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use tempfile::TempDir;

use super::{ExportPath, ProjectOptions, ServerOptions, Session, SessionOptions, UndoDirection};
use crate::access::AccessContext;
use crate::edit::{Intent, MigrationChoice, NewValue, NodeRef, PropertyEdit, Request};
use crate::hcm::NodePath;
use crate::model::password::Password;
use crate::model::privilege::WRITE;
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{ItemKind, Model, StatedFacts, prop};
use crate::testing::{seeded, wrapped};

/// The one password that the viewer knows, and gives to every account that they can.
const KNOWN_PASSWORD: &str = "Tr0ub4dor!x";
const QUEUE: &str = "/hippo:configuration/hippo:update/hippo:queue";
const USERROLES_FOLDER: &str = "/hippo:configuration/hippo:userroles";

/// `it-manager` is an administrator only on the server, and `leaver` until the next release.
const USERS: &[&str] = &["clerk", "spare", "boss", "writer", "it-manager", "leaver"];
const GROUPS: &[&str] = &["clerks", "bosses", "writers", "spares"];
const USERROLES: &[&str] = &[
    "acme.clerk",
    "acme.boss",
    "xm.repository.admin",
    "xm.repository.reader",
];
const ROLES: &[&str] = &["readonly", "readwrite", "write-only"];
const PATHS: &[&str] = &[QUEUE, USERROLES_FOLDER, "/content/documents"];

const DEFINITIONS: &str = "\
~/users/helpdesk: {jcr:primaryType: h:user, h:userroles: [xm.cms.user, xm.security.user-admin]}
~/users/architect: {jcr:primaryType: h:user, h:userroles: [xm.cms.user, xm.security.application-admin]}
~/users/manager: {jcr:primaryType: h:user, h:userroles: [xm.cms.user, xm.security.user-admin, xm.security.application-admin]}
~/users/clerk: {jcr:primaryType: h:user, h:active: true}
~/users/boss: {jcr:primaryType: h:user, h:active: false}
~/users/writer: {jcr:primaryType: h:user, h:active: true}
~/groups/clerks: {jcr:primaryType: h:group, h:members: {SYSTEM [clerk, architect, manager]}, h:userroles: [acme.clerk]}
~/groups/bosses: {jcr:primaryType: h:group, h:members: {SYSTEM [boss]}, h:userroles: [acme.boss]}
~/groups/writers: {jcr:primaryType: h:group, h:members: {SYSTEM [writer]}}
~/userroles/acme.clerk: {jcr:primaryType: h:userrole}
~/userroles/acme.boss: {jcr:primaryType: h:userrole, h:userroles: [xm.system.admin]}
~/roles/write-only: {jcr:primaryType: h:role, h:privileges: ['jcr:write']}
~/domains/queue:
  jcr:primaryType: h:domain
  /rule:
    jcr:primaryType: h:domainrule
    /path: {jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:equals: true, h:value: '~/update/hippo:queue'}
  /readwrite: {jcr:primaryType: h:authrole, h:role: readwrite, h:groups: [writers]}
  /write-only: {jcr:primaryType: h:authrole, h:role: write-only, h:groups: [clerks]}";
const LEAVER: &str =
    "~/users/leaver: {jcr:primaryType: h:user, h:userroles: {SYSTEM [xm.repository.admin]}}";
const EXPORTED_USER: &str = "~/users/it-manager: {jcr:primaryType: h:user, h:active: true, \
    h:securityprovider: internal, h:password: Unknown#1, h:userroles: [xm.default-user.system-admin]}";

fn spelled_out(text: &str) -> String {
    text.replace("~/", "/hippo:configuration/hippo:")
        .replace(" h:", " hipposys:")
        .replace(
            "SYSTEM",
            ".meta:category: system, .meta:add-new-system-values: true, value:",
        )
}

#[derive(Debug, Clone)]
enum Edit {
    CreateUser(&'static str),
    SetPassword(&'static str),
    SetActive(&'static str, bool),
    Clone(ItemKind, &'static str, &'static str),
    Rename(ItemKind, &'static str, &'static str),
    Delete(ItemKind, &'static str),
    /// The viewer, or else the named user, joins a group.
    Join(Option<&'static str>, &'static str),
    Leave(&'static str, &'static str),
    Grant(ItemKind, &'static str, &'static str),
    /// A new domain that gives the group `clerks` a role below a path.
    CreateDomain(&'static str, &'static str),
    AddReadToRole,
    UndoOrRedo(UndoDirection),
}

/// An edit for a user administrator. Most start from an account that they may change.
fn edit_of_accounts() -> impl Strategy<Value = Edit> {
    let user = || select(USERS);
    let changed = || prop_oneof![3 => Just("clerk"), 1 => user()];
    let group = || select(GROUPS);
    prop_oneof![
        2 => user().prop_map(Edit::CreateUser),
        2 => user().prop_map(Edit::SetPassword),
        1 => (user(), any::<bool>()).prop_map(|(name, active)| Edit::SetActive(name, active)),
        2 => (changed(), user()).prop_map(|(from, to)| Edit::Clone(ItemKind::User, from, to)),
        1 => (group(), group()).prop_map(|(from, to)| Edit::Clone(ItemKind::Group, from, to)),
        4 => (changed(), user()).prop_map(|(from, to)| Edit::Rename(ItemKind::User, from, to)),
        1 => (group(), group()).prop_map(|(from, to)| Edit::Rename(ItemKind::Group, from, to)),
        1 => user().prop_map(|name| Edit::Delete(ItemKind::User, name)),
        1 => group().prop_map(|name| Edit::Delete(ItemKind::Group, name)),
        2 => (proptest::option::of(changed()), group()).prop_map(|(user, group)| Edit::Join(user, group)),
        1 => (user(), group()).prop_map(|(user, group)| Edit::Leave(user, group)),
        1 => (changed(), select(USERROLES)).prop_map(|(name, userrole)| Edit::Grant(ItemKind::User, name, userrole)),
        1 => (group(), select(USERROLES)).prop_map(|(name, userrole)| Edit::Grant(ItemKind::Group, name, userrole)),
    ]
}

/// An edit for an application administrator.
fn edit_of_permissions() -> impl Strategy<Value = Edit> {
    prop_oneof![
        2 => select(USERROLES).prop_map(|userrole| Edit::Grant(ItemKind::Userrole, "acme.clerk", userrole)),
        4 => (select(PATHS), select(ROLES)).prop_map(|(path, role)| Edit::CreateDomain(path, role)),
        1 => Just(Edit::AddReadToRole),
    ]
}

/// Edits of one kind with some undoing and redoing, each with or without a migration.
fn sequence_of(edit: impl Strategy<Value = Edit>) -> impl Strategy<Value = Vec<(Edit, bool)>> {
    let undo_or_redo =
        select(&[UndoDirection::Undo, UndoDirection::Redo][..]).prop_map(Edit::UndoOrRedo);
    let edit = prop_oneof![5 => edit, 1 => undo_or_redo];
    proptest::collection::vec((edit, any::<bool>()), 1..16)
}

fn set_known_password(user: &str) -> Intent {
    Intent::SetPassword {
        user: user.into(),
        password: Session::new_password(Password::new(KNOWN_PASSWORD)).unwrap(),
    }
}

fn create(kind: ItemKind, name: &str) -> Intent {
    Intent::Create {
        node: NodeRef::item(kind, name),
        values: Vec::new(),
    }
}

fn add(kind: ItemKind, name: &str, property: &str, value: &str) -> Intent {
    Intent::amend(
        NodeRef::item(kind, name),
        property,
        PropertyEdit::Add(vec![value.into()]),
    )
}

/// Says whether the edit was written.
fn attempt(session: &mut Session, edit: &Edit, number: usize, migrate: bool) -> bool {
    let viewer = session.viewer().unwrap().name.clone();
    let intents = match *edit {
        Edit::UndoOrRedo(direction) => return session.undo_or_redo(direction).is_ok(),
        Edit::CreateUser(name) => vec![create(ItemKind::User, name), set_known_password(name)],
        Edit::SetPassword(name) => vec![set_known_password(name)],
        Edit::SetActive(name, active) => {
            let user = NodeRef::item(ItemKind::User, name);
            vec![Intent::amend(
                user,
                prop::ACTIVE,
                PropertyEdit::Set(NewValue::flag(active)),
            )]
        }
        Edit::Clone(kind, from, to) => vec![Intent::Clone {
            node: NodeRef::item(kind, from),
            name: to.into(),
        }],
        Edit::Rename(kind, from, to) => vec![Intent::Rename {
            node: NodeRef::item(kind, from),
            name: to.into(),
        }],
        Edit::Delete(kind, name) => vec![Intent::Delete(NodeRef::item(kind, name))],
        Edit::Join(user, group) => {
            vec![add(
                ItemKind::Group,
                group,
                prop::MEMBERS,
                user.unwrap_or(&viewer),
            )]
        }
        Edit::Leave(user, group) => Intent::memberships(user, &[group], PropertyEdit::Remove),
        Edit::Grant(kind, name, userrole) => vec![add(kind, name, prop::USERROLES, userrole)],
        Edit::CreateDomain(path, role) => {
            let name = format!("domain-{number}");
            let holders = vec![(prop::GROUPS, NewValue::list(["clerks"]))];
            let mut intents = vec![create(ItemKind::Domain, &name)];
            intents.extend(Intent::create_grant(&name, path, role, holders));
            intents
        }
        Edit::AddReadToRole => vec![add(
            ItemKind::Role,
            "write-only",
            prop::PRIVILEGES,
            "jcr:read",
        )],
    };
    let mut request = Request::new(intents);
    request.migrate = if migrate {
        MigrationChoice::Yes
    } else {
        MigrationChoice::No
    };
    session.plan_and_write(request).is_ok()
}

fn write(path: &Path, text: &str) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

fn open(folder: &Path, viewer: &str, with_server: bool) -> Session {
    let project = ProjectOptions {
        path: Some(folder.join("project")),
        ..ProjectOptions::default()
    };
    let mut session = Session::open(project, SessionOptions::default()).unwrap();
    if with_server {
        let server = ServerOptions {
            exports: vec![ExportPath::new(&folder.join("export.yaml"))],
            is_shown: true,
            ..ServerOptions::default()
        };
        session.read_server(server).unwrap();
    }
    session.sign_in(viewer).unwrap();
    session
}

/// A deployed project, from which an administrator has since deleted `leaver`. The viewer knows the
/// password of `clerk`.
fn project() -> TempDir {
    let folder = TempDir::new().unwrap();
    let root = folder.path().join("project");
    let descriptor = "group: {name: acme, after: hippo-cms}\nproject: acme\nmodule: application\n";
    write(&root.join("application/hcm-module.yaml"), descriptor);
    write(&root.join(".xmadmin.yaml"), "deployed: production\n");
    for (file, definitions) in [("main", DEFINITIONS), ("leaver", LEAVER)] {
        let path = root.join(format!("application/hcm-config/{file}.yaml"));
        write(&path, &wrapped(&spelled_out(definitions)));
    }
    write(
        &folder.path().join("export.yaml"),
        &spelled_out(EXPORTED_USER),
    );
    for arguments in ["init -q", "add -A", "commit -qm release", "tag production"] {
        let git = Command::new("git")
            .current_dir(&root)
            .env("GIT_CONFIG_GLOBAL", "/dev/null")
            .args([
                "-c",
                "user.name=developer",
                "-c",
                "user.email=developer@example.org",
            ])
            .args(arguments.split(' '))
            .status();
        assert!(git.unwrap().success());
    }
    let mut admin = open(folder.path(), "admin", false);
    assert!(attempt(&mut admin, &Edit::SetPassword("clerk"), 0, false));
    assert!(attempt(
        &mut admin,
        &Edit::Delete(ItemKind::User, "leaver"),
        0,
        true
    ));
    folder
}

/// The administrative userroles and the writes on the configuration that a name has.
fn administrative_rights(model: &Model, user: &str) -> BTreeSet<String> {
    let subject = model.subject(ItemKind::User, user);
    let mut rights = BTreeSet::new();
    for userrole in ADMINISTRATIVE {
        if model.has_userrole(&subject, userrole) {
            rights.insert(userrole.to_owned());
        }
    }
    let folders = ItemKind::ALL.map(ItemKind::folder);
    for path in folders.into_iter().chain([NodePath::new(QUEUE)]) {
        let context = AccessContext::for_node(model, &path, StatedFacts::NONE, None);
        let granted = context
            .explain_access(subject.clone(), &path)
            .privileges
            .granted;
        for privilege in WRITE.into_iter().filter(|write| granted.contains(write)) {
            rights.insert(format!("{privilege} on {path}"));
        }
    }
    rights
}

/// The YAML, the server now, and the server after the release.
fn every_view(session: &Session) -> [Arc<Model>; 3] {
    let server = session.deployed_server().unwrap();
    let release = session.release(&session.loaded, None).unwrap();
    let yaml = Arc::clone(&session.loaded.snapshot.all);
    [yaml, server.model(), server.deploy(&release).model()]
}

/// What the viewer has, with all that the accounts have whose password they know.
fn reachable_rights(session: &Session) -> BTreeSet<String> {
    let views = every_view(session);
    let mut accounts = BTreeSet::from([session.viewer().unwrap().name.clone()]);
    for user in views.iter().flat_map(|model| model.users.iter()) {
        let is_in_play = USERS.contains(&user.name.as_str());
        let hash = user.node.text(prop::PASSWORD).filter(|_| is_in_play);
        if hash.is_some_and(|hash| Password::new(KNOWN_PASSWORD).matches(hash)) {
            accounts.insert(user.name.clone());
        }
    }
    let mut rights = BTreeSet::new();
    for model in &views {
        for account in &accounts {
            rights.extend(administrative_rights(model, account));
        }
    }
    rights
}

fn assert_promise_holds(viewer: &str, edit: impl Strategy<Value = Edit>) {
    let written = Cell::new(0);
    let sequences = sequence_of(edit);
    for with_server in [false, true] {
        let outcome = TestRunner::new(seeded(4)).run(&sequences, |edits| {
            let folder = project();
            let mut session = open(folder.path(), viewer, with_server);
            let at_the_start = reachable_rights(&session);
            for (number, (edit, migrate)) in edits.iter().enumerate() {
                // The same sequence runs with a server and without, so one of the two migrates.
                if attempt(&mut session, edit, number, *migrate != with_server) {
                    written.set(written.get() + 1);
                    let now = reachable_rights(&session);
                    let gained: Vec<_> = now.difference(&at_the_start).collect();
                    prop_assert!(gained.is_empty(), "{edit:?} gave {gained:?}");
                }
            }
            Ok(())
        });
        outcome.unwrap();
    }
    // Guards that refused everything would keep the promise too.
    assert!(
        written.get() >= 4,
        "only {} edits were written",
        written.get()
    );
}

#[test]
fn a_user_administrator_cannot_rise_above_their_rights() {
    assert_promise_holds("helpdesk", edit_of_accounts());
}

#[test]
fn an_application_administrator_cannot_rise_above_their_rights() {
    assert_promise_holds("architect", edit_of_permissions());
}

#[test]
fn someone_who_is_both_cannot_rise_above_their_rights() {
    let edit = prop_oneof![2 => edit_of_accounts(), 1 => edit_of_permissions()];
    assert_promise_holds("manager", edit);
}
