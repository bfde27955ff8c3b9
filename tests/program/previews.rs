//! What the preview of an edit says, that it fits the screen, and that its advice can be followed.

use serde_json::json;

use crate::support::{Project, Run};

const NEWS: &str = "/content/documents/news";

fn preview(project: &Project, edit: &str) -> Run {
    project.edit(&format!("{edit} --dry-run"))
}

/// The line below the title.
fn opening(run: &Run) -> &str {
    run.out.lines().nth(1).unwrap()
}

#[test]
fn a_preview_opens_with_what_will_happen_to_whom() {
    let project = Project::demo();
    for (edit, expected) in [
        (
            "user join news-author news-editors",
            "News Author will be able to publish in /content/documents/news.",
        ),
        (
            "user set news-editor --active false",
            "News Editor will no longer be able to log in.",
        ),
        (
            "user join news-author admin",
            "News Author will be able to administer everything.",
        ),
        (
            "group grant support xm.report.user",
            "Group support will allow its members to open the Reports menu.",
        ),
        (
            "user create trainee",
            "User trainee will have an account, but cannot log in with it yet.",
        ),
        (
            "group set support --description Desk",
            "Nobody's access changes.",
        ),
    ] {
        assert_eq!(opening(&preview(&project, edit)), expected);
    }
}

#[test]
fn the_summary_comes_before_the_diff_and_leaves_out_what_everyone_has() {
    let project = Project::demo();
    let run = preview(&project, "user delete news-editor").never_says("versioning");
    let parts = [
        "Account  deleted",
        "Groups   removed from news-editors",
        "Loses    editing and publishing in /content/documents/news",
        "A release alone will skip part of this change.",
        "switch it off in the CMS",
        "2 files in module application",
        "--- a/",
    ];
    let places = parts.map(|part| run.out.find(part).expect(&run.out));
    assert!(places.is_sorted(), "{}", run.out);
    preview(&project, "user delete news-editor --details").says("readonly on versioning");
}

#[test]
fn a_change_to_a_thousand_users_fits_the_screen_and_unfolds() {
    let names: Vec<_> = (0..1000).map(|number| format!("clerk-{number}")).collect();
    let mut definitions = format!(
        "~/groups/desk: {{jcr:primaryType: h:group, h:userroles: [xm.default-user.editor], h:members: [{}]}}\n",
        names.join(", ")
    );
    for name in &names {
        definitions += &format!("~/users/{name}: {{jcr:primaryType: h:user}}\n");
    }
    let project = Project::with(&definitions);
    let mut console = project.console("--as admin");
    console
        .types("2/desk\rd")
        .sees("Not saved yet")
        .sees("enter save  d show YAML");
    console
        .sees("1000 users will no longer be able")
        .sees("1 file in module");
    assert!(
        !console.screen().contains("j/k scroll"),
        "{}",
        console.screen()
    );
    console.types("d").sees("a.yaml").sees("d hide YAML");
    console.types("v").sees("clerk-100,");
    console.types("v").sees("1 file in module");
}

#[test]
fn deleting_a_team_fits_the_screen_with_every_warning() {
    let project = Project::demo();
    let mut console = project.console("--as admin");
    console
        .types(":team delete\r")
        .sees("Which team?")
        .types("news\r");
    for text in [
        "Not saved yet",
        "Press M",
        "will have no effect",
        "the release deletes",
        "7 files",
    ] {
        console.sees(text);
    }
    assert!(
        !console.screen().contains("j/k scroll"),
        "{}",
        console.screen()
    );
}

#[test]
fn a_new_folder_is_a_gain_also_for_a_group_without_members() {
    let project = Project::with("~/groups/toys: {jcr:primaryType: h:group}");
    project.edit("domain create toys --path /content/documents/toys --role editor --group toys");
    project.commit();
    project
        .edit("folder grant /content/documents/games --group toys --role editor --domain toys")
        .says("will allow its members to edit and publish in /content/documents/games.")
        .never_says("Nobody");
    let gain = "Group toys can now edit and publish in /content/documents/games.";
    project
        .run("diff")
        .says(gain)
        .never_says("Nobody")
        .never_says("the same");
    project.run("diff --format markdown").says(gain);
    let change = project.json("diff")["abilities"][0].take();
    assert_eq!(
        (&change["names"], &change["message"]),
        (&json!(["toys"]), &json!(gain))
    );
    assert_eq!(
        change["gained"]["folders"][0]["path"],
        "/content/documents/games"
    );

    project.commit();
    project
        .run("diff HEAD HEAD~")
        .says("Group toys can no longer edit and publish in");
    project.run("history --limit 1").says(gain);
    assert_eq!(project.json("history --limit 1")[0]["abilities"][0], change);
}

#[test]
fn a_group_speaks_for_its_members_unless_they_change_in_a_way_of_their_own() {
    let project = Project::demo();
    project.commit();
    project.edit("folder grant /content/documents/sports --group news-authors --role author");
    project
        .run("diff")
        .says("Group news-authors can now edit")
        .never_says("User news-author can");
    project.edit("user grant news-author xm.report.user");
    project.run("diff").says(
        "User news-author can now edit in /content/documents/sports, and open the Reports menu.",
    );
    project.commit();
    project
        .run("history user news-author --limit 1")
        .says("User news-author can now")
        .never_says("Group news-authors can");
}

#[test]
fn a_gain_names_the_folders_that_it_does_not_reach() {
    let project = Project::demo();
    project.edit(&format!("folder revoke {NEWS}/embargoed --domain news"));
    preview(&project, "user join auditor news-authors")
        .says("edit in /content/documents/news (except /content/documents/news/embargoed).");
}

#[test]
fn a_folder_is_not_named_beside_all_documents() {
    preview(
        &Project::demo(),
        "user create trainee --group editor --group news-authors",
    )
    .says("Gains    editing and publishing in all documents; uploading")
    .never_says(NEWS);
}

#[test]
fn an_exclusion_says_who_can_undo_it_by_renaming() {
    let project = Project::demo();
    preview(
        &project,
        &format!("folder revoke {NEWS}/embargoed --domain news"),
    )
    .says("renaming /content/documents/news/embargoed would open it to the excluded people")
    .says("renamed by groups admin, author, cms-admin and editor")
    .never_says("folder above");
    preview(
        &project,
        &format!("folder revoke {NEWS}/2025/embargoed --domain news"),
    )
    .says("the excluded people can open /content/documents/news/2025/embargoed again by renaming");
    preview(
        &project,
        "folder grant /content/documents/jobs --group news-authors --role author",
    )
    .never_says("renaming");
}

#[test]
fn a_viewer_is_advised_only_what_they_may_do() {
    let project = Project::demo();
    let with_password = |arguments: &str, password: &str| {
        let command = project.command(&format!("{arguments} --password-stdin"));
        Run::of(command, password)
    };
    with_password("--as admin user create clerk", "Otter#1234x").exits(0);
    project.commit();
    let set = |options: &str| {
        with_password(
            &format!("user passwd clerk --dry-run {options}"),
            "Zebra#4711x",
        )
    };
    set("--as admin")
        .exits(0)
        .says("--migrate")
        .says("--declare-config");
    set("--as helpdesk --migrate").exits(3);
    set("--as helpdesk")
        .exits(0)
        .says("Set the password in the CMS")
        .says("ask an administrator")
        .never_says("--migrate")
        .never_says("--declare-config");
    project
        .run("--as helpdesk user leave news-author news-authors --dry-run")
        .says("Use --migrate");
}

#[test]
fn the_advice_after_a_write_still_works() {
    let project = Project::demo();
    project.commit();
    let leave = "user leave news-author news-authors --commit";
    project
        .edit(leave)
        .says("Run this command again with --migrate")
        .never_says("--declare-config");
    project
        .edit(&format!("{leave} --migrate"))
        .says("A migration will remove news-author from the members of group news-authors.");
    project
        .edit("user delete news-editor")
        .says("Run `xmadmin migrate` before you commit");
    project.edit("migrate").says("adds a migration");
}
