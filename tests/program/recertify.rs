//! The review sheet, and applying the decisions that come back in it.

use crate::support::{Project, Run, expand};

const APPLY: &str = "--server exports recertify --apply ../review.csv";
const HEADINGS: &str = "user,kind,grant,decision\n";

/// The demo, in which the news editor also has a userrole twice, and an authrole.
fn demo() -> Project {
    let project = Project::demo();
    project.commit();
    project.edit("user grant news-editor acme.news.editor");
    project.edit("domain bind news unlocker --user news-editor");
    project
}

fn sheet(project: &Project, terms: &str) -> String {
    let command = format!("--as auditor --server exports recertify --where '{terms}'");
    project.run(&command).exits(0).out
}

fn apply(project: &Project, viewer: &str, review: &str) -> Run {
    project.write("../review.csv", review);
    project.run(&format!("--as {viewer} {APPLY}"))
}

#[test]
fn the_sheet_has_each_grant_of_each_person_in_words() {
    let project = demo();
    let all = sheet(&project, "");
    assert!(all.starts_with("user,name,email,last_login,kind,grant,allows,decision,comment\n"));
    for expected in [
        "group,news-editors,",
        "userrole,acme.news.editor,",
        "authrole,news/unlocker,",
        "publish in /content/documents/news",
        "\nnight-editor,",
    ] {
        assert!(all.contains(expected), "{expected} is not in {all}");
    }
    assert!(!all.contains("everybody") && !all.contains("\nworkflowuser,"));
    assert!(!sheet(&project, "in:news-authors").contains("\nnight-editor,"));
    project.refuses(3, "--as news-editor recertify");

    apply(&project, "admin", &all)
        .exits(0)
        .says("Nothing to change.")
        .says("0 kept, 0 removed")
        .never_says("Not reviewed");
    apply(&project, "auditor", &all).exits(3);
}

#[test]
fn removals_reach_the_server_and_the_rest_is_reported() {
    let project = demo();
    let review = "Review of May\nDecision;Manager;Grant;Kind;User\n\
         REMOVE ;x;editor;group;former-editor\n\
        ;;editor;group;former-editor\n\
        Keep;;editor;group;night-editor\n\
        ;;news-authors;group;news-author\n\
        remove;;author;group;night-editor\n\
        remove;;editor;group;long-gone\n\
        ;;;;Signed by the manager\n";
    let run = apply(&project, "helpdesk", review);
    run.exits(0)
        .says("1 kept, 1 removed, 1 undecided, 2 already gone")
        .says("group news-authors of news-author")
        .says("adds a migration")
        .says("Not reviewed")
        .says("group news-editors of former-editor");
    let left = sheet(&project, "former-editor");
    assert!(
        left.contains(",news-editors,") && !left.contains(",editor,"),
        "{left}"
    );
    apply(&project, "helpdesk", review)
        .exits(0)
        .says("Nothing to change.")
        .says("3 already gone");
}

#[test]
fn wrong_rows_change_nothing() {
    let project = demo();
    let rows = "former-editor,group,editor,remove\n\
        former-editor,group,editor,keep\n\
        night-editor,group,editor,remvoe\n\
        news-author,group,news-autors,remove\n\
        news-intren,group,news-authors,remove\n\
        ,group,editor,remove\n";
    project.write("../review.csv", [HEADINGS, rows].concat());
    project
        .refuses(2, &format!("--as admin {APPLY}"))
        .says("row 3, column decision: this says keep, but row 2 says remove")
        .says("row 4, column decision: remvoe is not keep or remove; did you mean remove?")
        .says(
            "row 5, column grant: news-author has no group news-autors; did you mean news-authors?",
        )
        .says("row 6, column user: there is no user news-intren; did you mean news-intern?")
        .says("row 7, column user: the cell is empty");
}

#[test]
fn a_removal_without_effect_says_so() {
    let project = demo();
    project.edit("user join news-author author");
    let rows =
        "news-editor,userrole,acme.news.editor,remove\nnews-author,group,news-authors,remove\n";
    apply(&project, "admin", &[HEADINGS, rows].concat())
        .exits(0)
        .says("another way: userrole acme.news.editor of news-editor (through group news-editors)")
        .says("For news-author, this changes nothing in the menus and folders");
}

#[test]
fn what_a_user_administrator_cannot_remove_is_left_to_others() {
    let project = demo();
    let directory_group = "  /directory-staff:
    jcr:primaryType: h:externalgroup
    h:members: [night-editor]
    h:securityprovider: ldap
";
    let groups = project.read("exports/groups.yaml") + &expand(directory_group);
    project.write("exports/groups.yaml", groups);
    let rows = "news-editor,authrole,news/unlocker,remove\n\
        night-editor,group,directory-staff,remove\n\
        night-editor,group,editor,remove\n";
    let review = [HEADINGS, rows].concat();
    apply(&project, "helpdesk", &review)
        .exits(0)
        .says("1 removed, 0 undecided, 2 left to someone else")
        .says("An application administrator must finish this")
        .says("such as LDAP");
    apply(&project, "admin", &review).exits(0).says("1 removed");
    assert!(!sheet(&project, "").contains("news/unlocker"));
}

#[test]
fn names_come_back_as_they_were() {
    let project = demo();
    project.write(
        "../users.csv",
        "name,groups\n'007,author\n'7,author\n'=cmd,author\n''t-hart,author\n",
    );
    project.edit("user import ../users.csv");
    let all = sheet(&project, "in:author");
    let users: Vec<_> = all
        .lines()
        .skip(1)
        .filter_map(|line| line.split(',').next())
        .collect();
    assert_eq!(users, ["''t-hart", "'007", "'7", "'=cmd"]);

    apply(
        &project,
        "admin",
        &[HEADINGS, "7,group,author,remove\n"].concat(),
    )
    .exits(2)
    .says("7 may be the user 007, changed by the spreadsheet");
    let decided = all.replace(",,\n", ",remove,\n");
    apply(&project, "admin", &decided)
        .exits(0)
        .says("0 kept, 4 removed, 0 undecided");
    assert_eq!(sheet(&project, "in:author").lines().count(), 1);
}
