//! Opening a project with an export of many users.

use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use super::generate::Size;
use super::pty::Pty;
use super::{PROGRAM, median, milliseconds, peak_mebibytes, project, report, report_time, settle};

const HASH: &str = "$SHA-256$AAECAwQFBgc=$LSWuJ+Q0dyKThin4YildJyh0K3Ou4tW9dzXOrwaYII4=";

fn properties(user: usize) -> [(&'static str, &'static str, String); 7] {
    [
        ("jcr:primaryType", "Name", "hipposys:user".to_owned()),
        ("hipposys:active", "Boolean", "true".to_owned()),
        (
            "hipposys:email",
            "String",
            format!("account-{user}@example.org"),
        ),
        ("hipposys:firstname", "String", "Account".to_owned()),
        ("hipposys:lastname", "String", format!("Number {user}")),
        ("hipposys:password", "String", HASH.to_owned()),
        ("hipposys:securityprovider", "String", "internal".to_owned()),
    ]
}

fn yaml(users: usize) -> String {
    let mut text = "/hippo:users:\n  jcr:primaryType: hipposys:userfolder\n".to_owned();
    for user in 0..users {
        writeln!(text, "  /account-{user}:").unwrap();
        properties(user)
            .iter()
            .for_each(|(name, _, value)| writeln!(text, "    {name}: {value}").unwrap());
    }
    text
}

fn xml(users: usize) -> String {
    let mut text =
        "<sv:node xmlns:sv=\"http://www.jcp.org/jcr/sv/1.0\" sv:name=\"hippo:users\">\n".to_owned();
    for user in 0..users {
        writeln!(text, "  <sv:node sv:name=\"account-{user}\">").unwrap();
        for (name, ty, value) in properties(user) {
            let start = format!("<sv:property sv:name=\"{name}\" sv:type=\"{ty}\">");
            writeln!(
                text,
                "    {start}\n      <sv:value>{value}</sv:value>\n    </sv:property>"
            )
            .unwrap();
        }
        text += "  </sv:node>\n";
    }
    text + "</sv:node>\n"
}

fn console(root: &Path, export: &Path) -> (Pty, Duration) {
    let (started, paths) = (
        Instant::now(),
        [root, export].map(|path| path.to_str().unwrap()),
    );
    let console = Pty::start(
        &PROGRAM,
        &["-C", paths[0], "--as", "admin", "--server", paths[1]],
        &[],
        (120, 40),
    );
    console.wait_until("a frame", |seen| !seen.frames.is_empty());
    let first_frame = console.look(|seen| seen.frames[0] - started);
    (console, first_frame)
}

pub fn exports() {
    let root = project(
        "server",
        Size {
            users: 20,
            user_files: 20,
            groups: 90,
            userroles: 30,
            domains: 80,
            ..Size::default()
        },
    );
    for (form, write) in [("yaml", yaml as fn(usize) -> String), ("xml", xml)] {
        let export = root.with_file_name(format!("export.{form}"));
        let [tenth, whole] = [10_000, 100_000].map(|users| {
            std::fs::write(&export, write(users)).unwrap();
            median(5, || console(&root, &export).1)
        });
        let name = format!("server: 100,000 users as {form}");
        report_time(&format!("{name}, first frame"), whole, milliseconds(1000));
        report(
            &format!("{name}, against a tenth"),
            whole.div_duration_f64(tenth),
            Some(12.0),
            "times",
        );
        let (mut console, _) = console(&root, &export);
        settle(&mut console);
        report(
            &format!("{name}, peak memory"),
            peak_mebibytes(&console),
            Some(400.0),
            "MiB",
        );
    }
}
