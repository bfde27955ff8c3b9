//! `pull` against a server of our own: what it reads, what it keeps secret, and where it stores it.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::servlet::{HASH, MODULE, PASSWORD, Repository, Servlet};
use crate::support::{Project, Run, expand, image, names, program, source};

const NETWORK_VARIABLES: [&str; 4] = ["https_proxy", "http_proxy", "all_proxy", "no_proxy"];

/// A project whose environment `live` is at an address, with a folder of its own for snapshots.
pub struct Checkout {
    pub project: Project,
    pub state: PathBuf,
}

impl Checkout {
    pub fn of(url: &str) -> Self {
        let project = Project::with("~/roles/reviewer: {jcr:primaryType: h:role}");
        let state = project.folder.path().join("state");
        fs::create_dir(&state).unwrap();
        let checkout = Self { project, state };
        checkout.set_url(url);
        checkout
    }

    pub fn set_url(&self, url: &str) {
        let settings = format!("environments:\n  live: {{url: '{url}'}}\n");
        self.project.write(".xmadmin.yaml", settings);
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.project.command(arguments);
        command.env("XDG_STATE_HOME", &self.state);
        for name in NETWORK_VARIABLES {
            command.env_remove(name).env_remove(name.to_uppercase());
        }
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(self.command(arguments), "")
    }

    pub fn pull_command(&self, options: &str) -> Command {
        self.command(&format!(
            "pull live --login reader --password-stdin {options}"
        ))
    }

    pub fn pull(&self, options: &str) -> Run {
        Run::of(self.pull_command(options), &format!("{PASSWORD}\n")).never_says(PASSWORD)
    }

    pub fn snapshot_files(&self) -> Vec<PathBuf> {
        let files = image(&self.state)
            .into_iter()
            .filter(|(_, bytes)| bytes.is_some());
        files.map(|(path, _)| self.state.join(path)).collect()
    }

    fn snapshot_text(&self) -> String {
        let [file] = &self.snapshot_files()[..] else {
            panic!("not one file: {:?}", self.snapshot_files());
        };
        fs::read_to_string(file).unwrap()
    }
}

fn pulled(repository: Repository) -> Value {
    let checkout = Checkout::of(&Servlet::start(repository).url);
    checkout.pull("").exits(0);
    serde_json::from_str(&checkout.snapshot_text()).unwrap()
}

#[test]
fn two_commands_lead_to_the_users_of_the_server() {
    let mut repository = Repository::small();
    repository
        .add("~/users/freelancer", "hipposys:user", json!({}))
        .add_event("freelancer", "login", 1_700_000_000_000);
    let servlet = Servlet::start(repository);
    let checkout = Checkout::of(&servlet.url);
    let before = checkout.project.image();

    let mut command = checkout.pull_command("");
    command.env("XMADMIN_ENV", "live");
    let run = Run::of(command, PASSWORD).exits(0);
    let run = run.says("Read 2 users, 1 group and 1 domain from live.");
    assert_eq!(run.out.lines().last(), Some("xmadmin --env live user list"));
    assert!(before == checkout.project.image());
    let users = checkout.run("--env live user list --format json").exits(0);
    assert_eq!(names(&users.json()), ["admin", "freelancer"]);

    let requests = servlet.take_requests();
    assert_eq!(requests.iter().filter(|it| it.has_password()).count(), 1);
    assert!(requests.last().unwrap().path.ends_with("?logout"));
    assert!(requests.len() <= 30, "{}", requests.len());
    let file = &checkout.snapshot_files()[0];
    let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!([mode(file), mode(file.parent().unwrap())], [0o600, 0o700]);
}

#[test]
fn values_come_back_exactly_as_the_server_has_them() {
    let members = ["Doe, J", "", " padded ", "[x]", "two\nlines", "editor's"];
    let description = "  <b>R&amp;D</b></td>\r\n\tsecond line ";
    let mut repository = Repository::small();
    repository
        .add("~/groups/r&d + 100% é?", "hipposys:group", json!({"hipposys:members": members, "hipposys:userroles": [], "hipposys:description": description}))
        .add("~/groups/blank", "hipposys:group", json!({"hipposys:members": [""], "hipposys:description": ""}))
        .add("~/users/e", "hipposys:userfolder", json!({}))
        .add("~/users/e/editor_x0027_s", "hipposys:user", json!({"hipposys:firstname": "", "hipposys:lastname": "[a,b]", "hipposys:email": "true", "hipposys:active": "false"}))
        .add("~/users/partner", "acme:partneruser", json!({"hipposys:password": "$SHA-256$*"}))
        .add("~/security/ldap", "ldap:provider", json!({"hipposys:classname": "Ldap", "hipposys:dirlevels": "2"}))
        .add("/hst:acme/hst:domains", "hipposys:federateddomainfolder", json!({}))
        .add("~/domains/news/rule", "hipposys:domainrule", json!({}))
        .add("~/domains/news/rule/path", "hipposys:facetrule", json!({"hipposys:value": "/content"}))
        .add("~/domains/news/rule/path[2]", "hipposys:facetrule", json!({"hipposys:value": ""}));
    let expected = repository.clone();
    let snapshot = pulled(repository);

    for (path, node) in &expected.0 {
        let mut node = node.clone();
        if !path.starts_with("/hippo:configuration") && !path.starts_with("/hst:") {
            continue;
        }
        for (name, value) in node.as_object_mut().unwrap() {
            match name.as_str() {
                "hipposys:password" if *value == HASH => *value = json!({"withheld": "usable"}),
                "hipposys:password" => *value = json!({"withheld": "unusable"}),
                "hipposys:active" | "hipposys:dirlevels" => {
                    *value = serde_json::from_str(value.as_str().unwrap()).unwrap();
                }
                _ => {}
            }
        }
        assert_eq!(snapshot["nodes"][path], node, "{path}");
    }
}

#[test]
fn the_baseline_the_log_and_the_folders_are_read() {
    let site = "/hcm:hcm/hcm:baseline/hcm:sites/shop";
    let applied = ["/content/documents/a,b", "/content/gallery/c"];
    let mut repository = Repository::small();
    repository
        .add_source(
            "a_x0027_s/group.yaml",
            &format!(
                "\r\n# Staff\r\n{}",
                source("~/groups/staff:\n  jcr:primaryType: h:group")
            ),
        )
        .add_source("broken.yaml", "definitions: [")
        .add(site, "hcm:site", json!({"hcm:hstroot": "/hst:shop"}))
        .add(
            &format!("{site}/acme/acme/site/hcm-module.yaml"),
            "hcm:descriptor",
            json!({"hcm:yaml": "module: site"}),
        )
        .add(
            &format!("{MODULE}/hcm-content/c.yaml"),
            "hcm:contentsource",
            json!({"hcm:contentpath": applied[1]}),
        )
        .add(
            "/hcm:hcm/hcm:content",
            "hcm:content",
            json!({"hcm:contentPathsApplied": applied}),
        )
        .add(
            "~/update/hippo:history/cleanup",
            "hipposys:updaterinfo",
            json!({}),
        )
        .add(
            "~/update/hippo:registry/unused",
            "hipposys:updaterinfo",
            json!({}),
        )
        .add(
            "/content/documents/old",
            "hippostd:directory",
            json!({"hippo:name": "Old & gone"}),
        )
        .add("~/queries/template", "hippostd:folder", json!({}))
        .add_event("admin", "login", 2_000)
        .add_event("admin", "login", 3_000)
        .add_event("admin", "logout", 4_000)
        .add_event("guesser", "authenticate", 1_000);
    let snapshot = pulled(repository);

    let baseline = &snapshot["baseline"];
    assert_eq!(baseline["sites"], json!({"shop": "/hst:shop"}));
    assert_eq!(baseline["applied_content_paths"], json!(applied));
    assert_eq!(baseline["updaters_run"], json!(["cleanup"]));
    assert_eq!(names(&baseline["modules"]), ["application", "site"]);
    assert_eq!(baseline["modules"][1]["site"], "shop");
    let module = &baseline["modules"][0];
    assert_eq!(module["content_roots"], json!({"c.yaml": applied[1]}));
    let text = module["sources"]["a's/group.yaml"].as_str().unwrap();
    assert!(
        text.lines().nth(4).unwrap().contains("groups/staff"),
        "{text}"
    );
    assert_eq!(
        snapshot["log"],
        json!({"oldest_item": "1970-01-01T00:00:01Z", "last_logins": {"admin": "1970-01-01T00:00:03Z"}})
    );
    assert_eq!(
        snapshot["folders"],
        json!({
            "/content/documents": {"primary_type": "hippostd:folder"},
            "/content/documents/old": {"primary_type": "hippostd:directory", "display_name": "Old & gone"},
        })
    );
}

#[test]
fn no_secret_is_asked_for_or_stored() {
    let definitions = format!(
        "~/users/robot: # was SECRET\n  jcr:primaryType: h:user\n  h:password: {HASH}\n  h:passkey: SECRET\n\
         ~/security/ldap:\n  jcr:primaryType: h:securityprovider\n  ldap:credentials: SECRET\n  ldap:bindpw: SECRET\n  \
         ldap:url: ldaps://reader:SECRET@directory.example\n\
         ~/modules/mail/hippo:moduleconfig:\n  smtp.auth: SECRET"
    );
    let mut repository = Repository::small();
    // The comma makes it read this user's page, which shows both secrets.
    let robot = json!({"hipposys:password": HASH, "hipposys:passkey": "SECRET", "hipposys:userroles": ["a,b"]});
    repository
        .add("~/users/robot", "hipposys:user", robot)
        .add_source("secrets.yaml", &source(&definitions));
    let servlet = Servlet::start(repository);
    let checkout = Checkout::of(&servlet.url);
    checkout.pull("").exits(0);

    let text = checkout.snapshot_text();
    assert!(text.contains("hippo:security/ldap") && text.contains("\"a,b\""));
    for secret in ["SECRET", "$SHA", &HASH[9..20], PASSWORD] {
        assert!(!text.contains(secret), "{secret} in {text}");
    }
    for request in servlet.take_requests() {
        let sql = request.form.get("sql").map_or("", String::as_str);
        for column in sql.split(" from ").next().unwrap().split([' ', ',']) {
            assert!(!["*", "hipposys:password", "hipposys:passkey"].contains(&column));
        }
    }
}

#[test]
fn another_project_or_address_has_a_snapshot_of_its_own() {
    let servlet = Servlet::start(Repository::small());
    let checkout = Checkout::of(&servlet.url);
    checkout.pull("").exits(0);
    let other = Checkout {
        state: checkout.state.clone(),
        ..Checkout::of(&servlet.url)
    };
    other.run("--env live user list").exits(2).says("pull live");
    checkout.set_url("https://cms.example.org/cms");
    checkout
        .run("--env live user list")
        .exits(2)
        .says("pull live");
}

#[test]
fn an_address_is_pulled_into_a_folder_outside_any_project() {
    let servlet = Servlet::start(Repository::small());
    let elsewhere = Project::empty();
    let pull = |options: &str| {
        let url = format!("{}/repository/", servlet.url);
        let line =
            format!("pull --url {url} --into 'a b' --login reader --password-stdin {options}");
        Run::of(elsewhere.command(&line), PASSWORD).exits(0)
    };
    let json = pull("--dry-run --format json").json();
    assert_eq!(
        [&json["url"], &json["users"], &json["file"]],
        [&json!(servlet.url), &json!(1), &Value::Null]
    );
    assert!(elsewhere.image().is_empty());
    pull("").says("xmadmin --server 'a b' user list");
    let folder = elsewhere.root.join("a b");
    let line = format!("--server '{}' group list", folder.display());
    Project::with("").run(&line).exits(0).says("staff");
}

#[test]
fn a_missing_or_wrong_environment_says_what_to_write() {
    let checkout = Checkout::of("http://cms.example.org/cms");
    checkout
        .pull("")
        .exits(2)
        .says(".xmadmin.yaml:2:")
        .says("plain HTTP");
    checkout.set_url("https://reader:hunter2@cms.example.org/cms");
    checkout
        .pull("")
        .exits(2)
        .says("--login")
        .never_says("hunter2");
    let unknown = checkout.run("pull test --login reader").exits(2);
    unknown
        .says("only live")
        .says("`test: {url: https://cms.example.org/cms}`");
    checkout.project.write(".xmadmin.yaml", "");
    checkout
        .pull("")
        .exits(2)
        .says("`environments: {live: {url: https://cms.example.org/cms}}`");
    checkout
        .project
        .write(".xmadmin.yaml", "environments: {../up: {url: x}}");
    checkout.pull("").exits(2).says(".xmadmin.yaml:1:16");
    Run::of(program("--demo pull production --login admin"), "")
        .exits(2)
        .says("does not exist");
}

#[test]
fn an_ssh_client_cannot_pull() {
    let servlet = Servlet::start(Repository::small());
    let checkout = Checkout::of(&servlet.url);
    let mut command = checkout.command("ssh --as admin");
    command.env(
        "SSH_ORIGINAL_COMMAND",
        "pull live --login reader --password-stdin",
    );
    Run::of(command, PASSWORD)
        .exits(3)
        .says("not allowed over SSH");
    assert!(servlet.take_requests().is_empty());
}

#[test]
fn the_prompt_names_the_host_and_does_not_show_the_password() {
    let servlet = Servlet::start(Repository::small());
    let checkout = Checkout::of(&servlet.url);
    let variables = [("XDG_STATE_HOME", checkout.state.to_str().unwrap())];
    let mut terminal =
        (checkout.project).console_with("pull live --login reader", &variables, (120, 40));
    terminal.sees(&format!(
        "Password for reader at 127.0.0.1:{}:",
        servlet.port
    ));
    terminal.types(&format!("{PASSWORD}\r")).sees("Read 1 user");
    assert_eq!(terminal.exit_code(), 0);
}

#[test]
fn the_console_pulls_and_switches_between_environments() {
    let servlet = Servlet::start(Repository::small());
    let checkout = Checkout::of(&servlet.url);
    let variables = [("XDG_STATE_HOME", checkout.state.to_str().unwrap())];
    let mut console = (checkout.project).console_with("--as admin", &variables, (120, 40));
    console.sees("quit").types("R");
    console.sees(&format!("Pull live from 127.0.0.1:{}", servlet.port));
    console
        .types("reader\twrong\r")
        .sees("did not accept the password");
    servlet.change(|repository| _ = repository.add("~/users/newcomer", "hipposys:user", json!({})));
    console
        .types(&format!("{PASSWORD}\r"))
        .sees("Read 2 users")
        .sees("newcomer");

    console.types(":switch environment\r").sees("No server");
    console.types("No server\r").sees("sitewriter");
    assert!(!console.screen().contains("newcomer"));
}

#[test]
fn the_sample_has_a_server_with_something_pending() {
    let json = |arguments: &str| {
        let line = format!("--demo --env production {arguments} --format json");
        Run::of(program(&line), "").exits(0).json()
    };
    let users = json("user list");
    let mut pending = users.as_array().unwrap().clone();
    pending.retain(|user| user["pending"] == true);
    assert!(
        names(&json!(pending)).contains(&"contractor"),
        "{pending:?}"
    );
    assert!(names(&users).contains(&"translator") && !names(&users).contains(&"developer"));
    assert!(names(&json("group list")).contains(&"weekend-desk"));
    let last_login = json("user show former-editor")["last_login"].take();
    let last_login: jiff::Timestamp = last_login.as_str().unwrap().parse().unwrap();
    assert_eq!(
        last_login.duration_until(jiff::Timestamp::now()).as_hours() / 24,
        260
    );
}

struct StandIn(Child);

impl Drop for StandIn {
    fn drop(&mut self) {
        drop(self.0.kill());
        drop(self.0.wait());
    }
}

/// The stand-in serves the recorded pages of a real server, which may not enter this project.
#[test]
#[ignore = "needs SERVLET_STAND_IN, the folder with the stand-in for brXM's servlet"]
fn from_the_stand_in() {
    let folder = PathBuf::from(std::env::var_os("SERVLET_STAND_IN").unwrap());
    let sample = folder.join("sample");
    let mut serve = Command::new(folder.join("serve"));
    let mut stand_in = StandIn(serve.arg(&sample).stdout(Stdio::piped()).spawn().unwrap());
    let mut printed = BufReader::new(stand_in.0.stdout.take().unwrap()).lines();
    let url = printed.next().unwrap().unwrap();
    let expected: Value =
        serde_json::from_slice(&fs::read(sample.join("expected.json")).unwrap()).unwrap();

    let project = Project::empty().filled_from(&sample.join("project"));
    let state = project.folder.path().join("state");
    let settings = format!(
        "{}environments: {{live: {{url: '{url}'}}}}\n",
        project.read(".xmadmin.yaml")
    );
    project.write(".xmadmin.yaml", settings);
    let checkout = Checkout { project, state };
    let pull = |login: &str| {
        let command = checkout.command(&format!("pull live --login {login} --password-stdin"));
        Run::of(command, expected["login"]["password"].as_str().unwrap())
    };
    pull("helpdesk").exits(2).says("sees only a part");
    pull("visitor").exits(2).says("sees only a part");
    pull("indexer").exits(2).says("not allowed to browse");
    pull("former-auditor").exits(2).says("login failed");
    pull(expected["login"]["username"].as_str().unwrap()).exits(0);

    let nodes_of = |server: &str| {
        let export = checkout.run(&format!("{server} --now export --format json"));
        let mut nodes = export.exits(0).json()["nodes"].take();
        // The CMS's own plugins are in no export.
        (nodes.as_object_mut().unwrap()).retain(|path, _| !path.contains("/hippo:frontend/"));
        nodes
    };
    let pulled = nodes_of("--env live");
    let exported = nodes_of(&format!("--server '{}'", sample.join("exports").display()));
    for (path, node) in exported.as_object().unwrap() {
        assert_eq!(pulled[path], *node, "{path}");
    }
    assert_eq!(pulled, exported);

    let text = checkout.snapshot_text();
    assert!(!text.contains("$SHA"));
    let snapshot: Value = serde_json::from_str(&text).unwrap();
    let time = |value: &Value| value.as_str().unwrap().parse::<jiff::Timestamp>().unwrap();
    let logins = snapshot["log"]["last_logins"].as_object().unwrap();
    let expected_logins = expected["last_login"].as_object().unwrap();
    assert_eq!(logins.len(), expected_logins.len());
    for (user, login) in expected_logins {
        assert_eq!(time(&logins[user]), time(login), "{user}");
    }
    for (user, login) in expected["external_last_login"].as_object().unwrap() {
        let node = &snapshot["nodes"][expand(&format!("~/users/{user}"))];
        assert_eq!(time(&node["hipposys:lastlogin"]), time(login));
    }
    assert_eq!(
        snapshot["baseline"]["updaters_run"],
        expected["migrations_run"]
    );
    for (kind, name) in expected["only_on_server"].as_object().unwrap() {
        let name = name.as_str().unwrap();
        let node = match kind.as_str() {
            "folder" => &snapshot["folders"][name],
            _ => &snapshot["nodes"][expand(&format!("~/{kind}s/{name}"))],
        };
        assert!(node.is_object(), "{kind} {name}");
    }
}
