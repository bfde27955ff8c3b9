//! Answers about access say where the next release changes them, and what a snapshot knows is not left in doubt.

use serde_json::json;

use crate::pull::Checkout;
use crate::support::servlet::{Repository, Servlet};
use crate::support::{Project, Run, program};

#[test]
fn a_leaver_is_marked_in_every_answer_about_access() {
    let project = Project::demo();
    project.commit();
    project.edit("user offboard news-editor --server exports");
    project.edit("user create starter --like news-author --server exports");
    let run = |question: &str| project.run(&format!("{question} --server exports"));
    run("can news-editor edit news").says("On the server today, they still can.");
    run("can news-editor edit news --now")
        .exits(0)
        .says("That is true only today. After the next release, they cannot.");
    run("can news-author edit news --now").never_says("That is true only");
    for view in ["", "--now"] {
        let answer = run(&format!("who-can edit news {view}")).exits(0);
        let pending: Vec<_> = answer.out.split("Pending: ").skip(1).collect();
        let [losing, gaining] = pending[..] else {
            panic!("{}", answer.out);
        };
        assert!(losing.starts_with("users that can today, and cannot after the next release (1)"));
        assert!(losing.contains("news-editor") && gaining.contains("starter"));
    }
    for question in ["access /content/documents/news", "reach /content"] {
        run(&format!("{question} --user news-editor"))
            .says("Pending: the next release changes what this user can do");
        run(&format!("{question} --user news-author")).never_says("Pending");
    }
}

#[test]
fn the_sample_has_a_leaver_who_can_still_log_in() {
    Run::of(program("--demo --env production user show contractor"), "")
        .says("can still log in, until the next release");
}

#[test]
fn a_snapshot_leaves_no_doubt_about_a_password_or_a_login() {
    let mut repository = Repository::small();
    let properties = json!({"hipposys:userroles": ["xm.cms.user"]});
    repository
        .add("~/users/starter", "hipposys:user", properties)
        .add_event("admin", "login", 1_700_000_000_600);
    let checkout = Checkout::of(&Servlet::start(repository).url);
    checkout.pull("").exits(0);
    checkout
        .run("--env live user show starter")
        .says("cannot log in: the account has no password on the server");
    let admin = checkout.run("--env live user show admin --format json");
    assert_eq!(admin.json()["last_login"], "2023-11-14T22:13:20.600Z");
}
