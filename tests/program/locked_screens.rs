//! The data of a locked screen appears in no preview, message or file name.
//!
//! The project has marked items of every kind, in files named for them and in a file that they
//! share with the items that the commands name. Each test locks one screen and looks for its mark.

use crate::support::{Project, Run, expand, exports};

/// What the commands name. It refers to every marked item, and every marked item refers to it.
const SHARED: &str = "\
~/users/manager:
  jcr:primaryType: h:user
  h:active: true
  h:userroles: [xm.cms.user, xm.security.user-admin, xm.security.application-admin]
# Works with zuser-shared in zgroup-shared, through zuserrole.shared on zdomain-shared.
~/users/clerk: {jcr:primaryType: h:user, h:active: true, h:userroles: [acme.desk, zuserrole.shared]}
~/users/zuser-shared: {jcr:primaryType: h:user, h:active: true, h:userroles: [acme.desk]}
~/groups/zgroup-shared:
  jcr:primaryType: h:group
  h:members: [clerk, zuser-shared]
  h:userroles: [acme.desk, acme.spare]
~/groups/desk-editors:
  jcr:primaryType: h:group
  h:members:
    .meta:category: system
    .meta:add-new-system-values: true
    type: string
    value: [clerk, zuser-shared, zuser-own, zuser-ldap]
  h:userroles: [acme.desk, zuserrole.shared, zuserrole.own]
~/userroles/acme.spare: {jcr:primaryType: h:userrole}
~/userroles/acme.desk: {jcr:primaryType: h:userrole, h:userroles: [zuserrole.own]}
~/userroles/zuserrole.shared: {jcr:primaryType: h:userrole, h:userroles: [acme.desk]}
~/roles/filer: {jcr:primaryType: h:role, h:privileges: [jcr:read]}
~/roles/zdomain-role: {jcr:primaryType: h:role, h:privileges: [jcr:read], h:roles: [filer]}
~/frontend/cms/cms-static/reportsPerspective: {h:userrole: zuserrole.gate}
~/userroles/zuserrole.gate: {jcr:primaryType: h:userrole}
";

fn domain(name: &str, path: &str, holders: &str) -> String {
    format!(
        "~/domains/{name}:
  jcr:primaryType: h:domain
  /folder:
    jcr:primaryType: h:domainrule
    /below: {{jcr:primaryType: h:facetrule, h:equals: true, h:facet: jcr:path, h:type: Reference, h:value: {path}}}
  /filer: {{jcr:primaryType: h:authrole, h:role: filer, {holders}}}
"
    )
}

fn project_that_locks(screen: &str) -> Project {
    let everyone = "h:users: [clerk, zuser-own], h:groups: [desk-editors, zgroup-own]";
    let shared = [
        SHARED.to_owned(),
        domain(
            "desk",
            "/content/documents/desk",
            &format!("{everyone}, h:userrole: zuserrole.own"),
        ),
        domain(
            "zdomain-shared",
            "/content/documents/board",
            &format!("{everyone}, h:userrole: acme.desk"),
        ),
    ];
    let project = Project::with(&shared.concat());
    let own_files = [
        ("zuser-own", "~/users/zuser-own: {jcr:primaryType: h:user, h:active: true, h:userroles: [acme.desk]}".to_owned()),
        ("zgroup-own", "~/groups/zgroup-own: {jcr:primaryType: h:group, h:members: [clerk], h:userroles: [acme.desk]}".to_owned()),
        ("zuserrole-own", "~/userroles/zuserrole.own: {jcr:primaryType: h:userrole, h:userroles: [acme.spare]}".to_owned()),
        ("zdomain-own", domain("zdomain-own", "~/users/clerk", "h:users: [clerk]")),
        ("zuser-zgroup-zuserrole-zdomain/guest", "~/users/guest: {jcr:primaryType: h:user, h:active: true}".to_owned()),
        ("lock", format!("~/frontend/cms/cms-admin/{screen}: {{h:userrole: xm.system.admin}}")),
    ];
    for (file, definitions) in own_files {
        project.define("application", file, &definitions);
    }
    project
}

const READS: &[&str] = &[
    "user list",
    "group list",
    "userrole list",
    "role list",
    "domain list",
    "user show clerk",
    "user show guest",
    "user show manager",
    "user show clerc",
    "group show desk-editors",
    "userrole show acme.desk",
    "role show filer",
    "domain show desk",
    "user compare clerk guest",
    "group compare desk-editors editor",
    "userrole graph",
    "why clerk acme.spare",
    "why guest acme.desk",
    "why manager acme.desk",
    "who acme.desk",
    "features clerk",
    "features manager",
    "features --group desk-editors",
    "access /content/documents/desk",
    "reach --user clerk",
    "can clerk publish /content/documents/desk",
    "can --group desk-editors /content/documents/desk",
    "who-can view /content/documents/desk",
    "team list",
    "team show desk",
    "check",
    "diff",
    "history",
    "export",
    "info",
];

const EDITS: &[&str] = &[
    "user create temp --group desk-editors --userrole acme.desk",
    "user create clerk",
    "user create guest",
    "user set clerk --email clerk@example.org",
    "user set guest --active false",
    "user passwd clerk --password-stdin",
    "user rename clerk typist",
    "user clone clerk typist",
    "user delete clerk",
    "user grant guest acme.desk",
    "user revoke clerk acme.desk",
    "user revoke clerk acme.spare",
    "user revoke clerk zuserrol.shared",
    "user join guest desk-editors",
    "user leave clerk desk-editors",
    "group create temps --member clerk",
    "group set desk-editors --description Desk",
    "group rename desk-editors filers",
    "group clone desk-editors filers",
    "group delete desk-editors",
    "group grant desk-editors acme.spare",
    "group revoke desk-editors acme.desk",
    "group revoke desk-editors acme.spare",
    "group add-member desk-editors guest",
    "group remove-member desk-editors clerk",
    "group remove-member desk-editors zuse-own",
    "userrole create acme.new --implies acme.desk",
    "userrole set acme.desk --description Desk",
    "userrole rename acme.desk acme.table",
    "userrole clone acme.desk acme.table",
    "userrole delete acme.desk",
    "userrole delete acme.spare",
    "userrole grant acme.spare xm.report.user",
    "userrole revoke acme.desk acme.spare",
    "role create keeper --privilege jcr:read",
    "role set filer --add-privilege hippo:author",
    "role rename filer keeper",
    "role clone filer keeper",
    "role delete filer",
    "domain create attic --path /content/attic --role filer --group desk-editors",
    "domain set desk --description Desk",
    "domain rename desk table",
    "domain clone desk table",
    "domain delete desk",
    "domain add-rule desk --path /content/attic",
    "domain rename-rule desk folder place",
    "domain remove-rule desk folder",
    "domain add-facet desk folder --facet hippostd:state --value draft",
    "domain set-facet desk folder below --path /content/attic",
    "domain remove-facet desk folder below",
    "domain add-authrole desk author --user guest",
    "domain set-authrole desk filer --role author",
    "domain rename-authrole desk filer keeper",
    "domain remove-authrole desk filer",
    "domain bind desk filer --user guest",
    "domain bind desk filer --userrole acme.desk",
    "domain unbind desk filer --user clerk",
    "domain unbind desk filer --userrole acme.desk",
    "domain unbind desk filer --group zgrou-own",
    "folder grant /content/documents/board --group desk-editors --role author",
    "folder revoke /content/documents/desk --group desk-editors",
    "team clone desk table",
    "team rename desk table",
    "team delete desk",
    "migrate",
];

/// Gives the server a member and a userrole that a delete would wipe.
fn write_export(project: &Project) {
    let mut export = project.json("export");
    let nodes = export["nodes"].as_object_mut().unwrap();
    let members = &mut nodes[&expand("~/groups/desk-editors")]["hipposys:members"];
    members.as_array_mut().unwrap().push("zuser-server".into());
    project.write("groups.yaml", exports::as_yaml(nodes, &expand("~/groups")));
}

fn assert_hidden(screen: &str, mark: &str) {
    let project = project_that_locks(screen);
    write_export(&project);
    project.commit();
    let mut commands = Vec::new();
    for read in READS {
        commands.push([read.to_string(), format!("{read} --format json")]);
    }
    for edit in EDITS {
        commands.push([
            format!("{edit} --dry-run --migrate --details"),
            format!("{edit} --dry-run --server groups.yaml --format json"),
        ]);
    }
    let mut leaks = Vec::new();
    let mut previews = 0;
    for variants in commands {
        for command in variants {
            let process = project.command(&format!("--as manager {command}"));
            let run = Run::of(process, "Sample#2024\n");
            assert!(!run.err.contains("Usage:"), "{command}: {}", run.err);
            previews += usize::from(run.code == 0 && command.contains("--dry-run"));
            for line in run.out.lines().chain(run.err.lines()) {
                if line.contains(mark) {
                    leaks.push(format!("{command}: {line}"));
                }
            }
            if run.err.contains("screen needs") {
                break;
            }
        }
    }
    assert!(leaks.is_empty(), "{}", leaks.join("\n"));
    assert!(previews >= 30, "only {previews} edits were previewed");
    // The mark does show to a viewer who may open the screen.
    project
        .edit("user delete clerk --dry-run --details")
        .says(mark);
}

#[test]
fn a_locked_users_screen_shows_no_user() {
    assert_hidden("users", "zuser-");
}

#[test]
fn a_locked_groups_screen_shows_no_group() {
    assert_hidden("groups", "zgroup");
}

#[test]
fn a_locked_userroles_screen_shows_no_userrole() {
    assert_hidden("userroles", "zuserrole");
}

#[test]
fn a_locked_permissions_screen_shows_no_domain_or_role() {
    assert_hidden("permissions", "zdomain");
}

#[test]
fn a_preview_says_that_it_leaves_something_out() {
    let project = project_that_locks("permissions");
    project
        .run("--as manager user delete clerk --dry-run")
        .exits(0)
        .says("The YAML is not shown")
        .says("Changes that belong to a locked screen are not shown.");
}

#[test]
fn the_console_hides_the_same_in_its_details_and_previews() {
    for (screen, mark, filter) in [
        ("users", "zuser-", "3/acme.desk"),
        ("groups", "zgroup", "3/acme.desk"),
        ("userroles", "zuserrole", "1/clerk"),
        ("permissions", "zdomain", "1/clerk"),
    ] {
        let project = project_that_locks(screen);
        let mut console = project.console_with("--as manager", &[], (160, 100));
        console
            .sees("quit")
            .types(filter)
            .types("\r")
            .sees("Defined in");
        console.types("d").sees("Not saved yet");
        console.types("v").sees("Userroles and permissions");
        console.types("d").sees("The YAML is not shown");
        let sent = console.look(|seen| String::from_utf8_lossy(&seen.bytes).into_owned());
        assert!(!sent.contains(mark), "{screen}: {}", console.screen());
    }
}
