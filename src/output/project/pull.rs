//! What `pull` read, and what to run next.

use std::path::Path;

use jiff::tz::TimeZone;

use crate::output::json::{AnswerJson, PullJson};
use crate::output::{Answer, Sheet, Tone};
use crate::session::PullSummary;
use crate::text::{count_of, sentence};

/// `project` is the path that was given, which the next command needs too.
pub fn pull_answer(summary: &PullSummary, project: Option<&Path>) -> Answer {
    let target = &summary.target;
    let mut sheet = Sheet::default();
    sheet.text(pull_headline(summary)).gap();
    sheet.fact(
        "Server",
        format!("{}, as {}", target.address, summary.login),
    );
    sheet.fact("Deployed", count_of(summary.modules, "module"));
    sheet.fact("Content", count_of(summary.folders, "folder"));
    sheet.fact("Logins", logins_known(summary));
    if let Some(file) = &summary.file {
        sheet.fact("Stored in", file.display().to_string());
    }
    sheet.gap();
    for warning in &summary.warnings {
        sheet.text((Tone::Warn.of("Warning: ")).and(Tone::Plain, sentence(warning)));
    }
    if summary.file.is_some() {
        sheet.text("To list the server's users with their last logins, run:");
        sheet.text(Tone::Strong.of(next_command(summary, project)));
    } else {
        sheet.text("Dry run: nothing was stored.");
    }
    let json = PullJson {
        environment: target.environment.clone(),
        url: target.address.to_string(),
        login: summary.login.clone(),
        pulled_at: summary.pulled_at.to_string(),
        file: (summary.file.as_ref()).map(|file| file.display().to_string()),
        users: summary.users,
        groups: summary.groups,
        domains: summary.domains,
        modules: summary.modules,
        folders: summary.folders,
        logins_since: summary.logins_since.map(|time| time.to_string()),
        warnings: summary.warnings.clone(),
    };
    Answer::new(sheet, AnswerJson::Pull(json))
}

pub fn pull_headline(summary: &PullSummary) -> String {
    let target = &summary.target;
    format!(
        "Read {}, {} and {} from {}.",
        count_of(summary.users, "user"),
        count_of(summary.groups, "group"),
        count_of(summary.domains, "domain"),
        (target.environment.clone()).unwrap_or_else(|| target.address.host()),
    )
}

fn logins_known(summary: &PullSummary) -> String {
    match summary.logins_since {
        Some(time) => {
            let date = time.to_zoned_datetime(TimeZone::system()).date();
            format!("known since {date}, where the server's log starts")
        }
        None => "not known, because the server's log is empty".to_owned(),
    }
}

fn next_command(summary: &PullSummary, project: Option<&Path>) -> String {
    let project = project.map(Path::to_string_lossy);
    let folder = summary.target.folder.to_string_lossy();
    let mut words = vec!["xmadmin"];
    if let Some(project) = &project {
        words.extend(["-C", project]);
    }
    match &summary.target.environment {
        Some(name) => words.extend(["--env", name]),
        None => words.extend(["--server", &folder]),
    }
    words.extend(["user", "list"]);
    shell_words::join(words)
}
