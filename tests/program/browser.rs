//! The access review in headless Chromium. The screenshots and prints stay in `target/tmp/` to be looked at.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{DEMO_SOURCES, Project, Run, source};

struct Browser {
    folder: PathBuf,
}

impl Browser {
    fn with_report_of(project: &Project, name: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(
            folder.join("review.html"),
            project.run("--as auditor report").exits(0).out,
        )
        .unwrap();
        std::fs::write(folder.join("reader.html"), include_str!("browser.html")).unwrap();
        Self { folder }
    }

    fn open(&self, page: &str, options: &[&str]) -> String {
        let (mut chromium, profile) = (Command::new("chromium"), tempfile::tempdir().unwrap());
        // Its sandbox does not start as root, which CI is.
        chromium.args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--hide-scrollbars",
        ]);
        chromium.args([
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
        ]);
        chromium
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .args(options);
        chromium
            .arg(self.folder.join(page))
            .current_dir(&self.folder);
        Run::of(chromium, "").exits(0).out
    }

    fn read(&self) -> Value {
        let dom = self.open(
            "reader.html",
            &["--allow-file-access-from-files", "--dump-dom"],
        );
        let seen = dom
            .split_once("<pre id=\"seen\">")
            .and_then(|(_, rest)| rest.split_once("</pre>"))
            .unwrap()
            .0;
        serde_json::from_str(&seen.replace("&lt;", "<").replace("&gt;", ">")).unwrap()
    }

    fn screenshot(&self, height: usize) -> PathBuf {
        self.open(
            "review.html",
            &[
                "--screenshot=review.png",
                &format!("--window-size=1200,{height}"),
            ],
        );
        self.folder.join("review.png")
    }

    fn printed_pages(&self) -> usize {
        self.open(
            "review.html",
            &["--print-to-pdf=review.pdf", "--no-pdf-header-footer"],
        );
        let print = std::fs::read(self.folder.join("review.pdf")).unwrap();
        memchr::memmem::find_iter(&print, b"/Type /Page\n").count()
    }
}

/// An author and an editor group for each, with a folder of their own.
fn add_teams(project: &Project, teams: usize) {
    for team in (0..teams).map(|number| format!("regional-office-{number:02}")) {
        let path = format!(
            "{{jcr:primaryType: h:facetrule, h:facet: jcr:path, h:type: Reference, h:equals: true, h:value: /content/documents/{team}}}"
        );
        let mut text = format!(
            "~/domains/{team}:\n  jcr:primaryType: h:domain\n  /folder: {{jcr:primaryType: h:domainrule, /path: {path}}}\n"
        );
        let roles = ["author", "editor"];
        text.extend(roles.map(|role| {
            format!("  /{role}: {{jcr:primaryType: h:authrole, h:role: {role}, h:groups: [{team}-{role}s]}}\n")
        }));
        text.extend(roles.map(|role| {
            format!("~/groups/{team}-{role}s: {{jcr:primaryType: h:group, h:userroles: [xm.cms.user]}}\n")
        }));
        project.write(&format!("{DEMO_SOURCES}/teams/{team}.yaml"), source(&text));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_reads_filters_and_prints() {
    for (groups, most_pages) in [(10, 8), (90, 30)] {
        let project = Project::demo();
        add_teams(&project, (groups - 10) / 2);
        project.edit(
            "group set auditors --description '<img src=x onerror=\"document.body.remove()\">'",
        );
        let browser = Browser::with_report_of(&project, &format!("report-of-{groups}-groups"));
        let seen = browser.read();
        for (view, has_filter) in [(&seen["plain"], false), (&seen["whole"], true)] {
            assert_eq!(view["groups"].as_array().unwrap().len(), groups);
            assert_eq!(view["columns"], view["groups"]);
            assert!(view["colours"].as_u64().unwrap() >= 5);
            assert_eq!(
                [&view["has_filter"], &view["is_too_wide"]],
                [has_filter, false]
            );
            assert_eq!(
                [
                    &view["cells_without_words"],
                    &view["loaded"],
                    &view["foreign_elements"]
                ],
                [0; 3]
            );
        }
        assert_eq!(
            [&seen["by_group"]["groups"], &seen["by_group"]["columns"]],
            [&json!(["news-authors"]); 2]
        );
        assert!(
            seen["by_group"]["notice"]
                .as_str()
                .unwrap()
                .contains("not the whole review")
        );
        assert_eq!(
            seen["by_folder"]["folders"],
            json!(["/content/gallery/news"])
        );
        assert_eq!(seen["cleared"], seen["whole"]);
        assert!(browser.screenshot(3600).exists());
        let pages = browser.printed_pages();
        assert!((2..=most_pages).contains(&pages), "{pages} pages");
    }
}

/// `UPDATE_PICTURE=1 cargo test picture -- --include-ignored` puts it in the README.
#[test]
#[ignore = "needs Chromium"]
fn the_picture_of_the_report_is_a_screenshot() {
    let project = Project::demo();
    let picture =
        std::fs::read(Browser::with_report_of(project.commit(), "picture").screenshot(1190))
            .unwrap();
    assert!(picture.starts_with(b"\x89PNG"));
    if std::env::var_os("UPDATE_PICTURE").is_some() {
        std::fs::write(
            concat!(env!("CARGO_MANIFEST_DIR"), "/docs/report.png"),
            picture,
        )
        .unwrap();
    }
}
