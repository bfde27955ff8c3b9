//! A small server on loopback that answers as brXM's repository servlet does, and can be made to fail.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::{Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use regex::Regex;
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use serde_json::{Value, json};

pub const PASSWORD: &str = "p&ss wörd+1";
pub const HASH: &str = "$SHA-256$JnRKqdbATCQ=$MoC5JABcqx4qYQQQ80Xa3PZMX90qFV7BikTkI5TL3e0=";
pub const MODULE: &str = "/hcm:hcm/hcm:baseline/acme/acme/application";
pub const LOGIN_FORM: &str = "<html><body><div class=\"hippo-header\"></div><form method=\"post\">\
    <input name=\"username\"><input name=\"password\" type=\"password\"></form></body></html>";
const SERVLET: &str = "/cms/repository";

/// Each node is an object of texts and lists of texts.
#[derive(Clone, Default)]
pub struct Repository(pub BTreeMap<String, Value>);

impl Repository {
    /// The least that a whole server has.
    pub fn small() -> Self {
        let mut repository = Self::default();
        for kind in ["user", "group", "userrole", "role", "domain"] {
            repository.add(
                &format!("~/{kind}s"),
                &format!("hipposys:{kind}folder"),
                json!({}),
            );
        }
        let descriptor =
            "group: {name: acme, after: hippo-cms}\nproject: acme\nmodule: application\n";
        let source = "definitions:\n  config:\n    /hippo:configuration/hippo:roles/reviewer:\n      jcr:primaryType: hipposys:role\n";
        repository
            .add("~/users/admin", "hipposys:user", json!({"hipposys:active": "true", "hipposys:password": HASH, "hipposys:userroles": ["xm.cms.user", "xm.system.user", "xm.security.viewer"]}))
            .add("~/userroles/xm.system.user", "hipposys:userrole", json!({}))
            .add("~/userroles/xm.cms.user", "hipposys:userrole", json!({}))
            .add("~/groups/staff", "hipposys:group", json!({"hipposys:members": ["admin"]}))
            .add("~/userroles/xm.security.viewer", "hipposys:userrole", json!({}))
            .add("~/roles/reviewer", "hipposys:role", json!({}))
            .add("~/domains/news", "hipposys:domain", json!({}))
            .add("~/security", "hipposys:securityfolder", json!({}))
            .add("~/security/internal", "hipposys:securityprovider", json!({}))
            .add(MODULE, "hcm:module", json!({}))
            .add(&format!("{MODULE}/hcm-module.yaml"), "hcm:descriptor", json!({"hcm:yaml": descriptor}))
            .add_source("roles.yaml", source)
            .add("/hippo:log", "hippolog:folder", json!({}))
            .add("/content/documents", "hippostd:folder", json!({}));
        repository
    }

    /// `~/` stands for `/hippo:configuration/hippo:`.
    pub fn add(&mut self, path: &str, node_type: &str, mut properties: Value) -> &mut Self {
        properties["jcr:primaryType"] = node_type.into();
        (self.0).insert(
            path.replace("~/", "/hippo:configuration/hippo:"),
            properties,
        );
        self
    }

    pub fn add_source(&mut self, file: &str, text: &str) -> &mut Self {
        let path = format!("{MODULE}/hcm-config/{file}");
        self.add(&path, "hcm:definitions", json!({"hcm:yaml": text}))
    }

    pub fn add_event(&mut self, user: &str, action: &str, milliseconds: i64) -> &mut Self {
        let event = json!({"hippolog:user": user, "hippolog:category": "security", "hippolog:action": action, "hippolog:timestamp": milliseconds.to_string()});
        self.add(
            &format!("/hippo:log/{}", self.0.len()),
            "hippolog:item",
            event,
        )
    }

    fn results(&self, sql: &str, limit: Option<usize>) -> String {
        let statement =
            Regex::new(r"^select (.+) from (\S+)(?: where (.+?))?(?: order by (\S+) (\w+))?$");
        let parts = statement.unwrap().captures(sql).unwrap();
        let clause = parts
            .get(3)
            .map_or("", |it| it.as_str().trim_matches(['(', ')']));
        let conditions = clause.split(" or ").flat_map(|it| it.split(" and "));
        let conditions: Vec<_> = conditions.filter_map(Condition::parse).collect();
        let mut found: Vec<_> = self.0.iter().collect();
        found.retain(|(path, node)| {
            let holds = |condition: &Condition| condition.holds(path, node);
            let matches = if clause.contains(" or ") {
                conditions.iter().any(holds)
            } else {
                conditions.iter().all(holds)
            };
            matches && is_of_type(node, &parts[2])
        });
        // The real order is arbitrary, so a parent need not come first.
        found.reverse();
        if let Some(order) = parts.get(4) {
            found.sort_by_cached_key(|(_, node)| cell(&node[order.as_str()]).parse::<i64>().ok());
            if &parts[5] == "desc" {
                found.reverse();
            }
        }

        let mut html = format!("Number of results found: {}\n<ol>", found.len());
        found.truncate(limit.unwrap_or(usize::MAX));
        for (path, _) in &found {
            write!(html, "<li><a href=\".\">{}</a></li>", escape(path)).unwrap();
        }
        let columns: Vec<_> = parts[1].split(", ").collect();
        html += "</ol><table summary=\"searchresult\"><tr><th>#</th>";
        write!(html, "<th>{}</th></tr>", columns.join("</th><th>")).unwrap();
        for (path, node) in found {
            html += "\n<tr><td>0</td>";
            for column in &columns {
                let text = if *column == "jcr:path" {
                    path.clone()
                } else {
                    cell(&node[column])
                };
                write!(html, "\n{:24}<td>{}</td>", "", escape(&text)).unwrap();
            }
            html += "</tr>";
        }
        html + "</table>"
    }

    fn node(&self, path: &str) -> String {
        let mut html = String::new();
        for (parent, name) in self.0.keys().filter_map(|it| it.rsplit_once('/')) {
            if parent == path {
                let name = escape(name);
                write!(
                    html,
                    "<li type=\"circle\"> <a href=\".\"> {name} </a> </li>"
                )
                .unwrap();
            }
        }
        for (name, value) in self
            .0
            .get(path)
            .and_then(Value::as_object)
            .into_iter()
            .flatten()
        {
            writeln!(html, "<li type=\"disc\"> [name=\"{name}\"] =").unwrap();
            if value.is_array() {
                html += "  [\n";
                for text in texts(value) {
                    writeln!(html, "{:22}{},", "", escape(text)).unwrap();
                }
                html += "  ]";
            } else {
                html += &escape(&cell(value));
            }
            html += "\n</li>";
        }
        format!("<ul>{html}</ul>")
    }
}

fn is_of_type(node: &Value, wanted: &str) -> bool {
    let own = node["jcr:primaryType"].as_str().unwrap();
    match wanted {
        "nt:base" => true,
        "hipposys:user" => own.ends_with("user"),
        "hipposys:group" => own.ends_with("group") && !own.starts_with("hcm:"),
        _ => own == wanted,
    }
}

struct Condition {
    name: String,
    pattern: Regex,
    is_negated: bool,
}

impl Condition {
    fn parse(text: &str) -> Option<Self> {
        let text = text.replace(" is not null", " like '%'");
        let (left, literal) = text.strip_suffix('\'')?.split_once('\'')?;
        let mut pattern = regex::escape(literal);
        if left.contains(" like ") {
            pattern = pattern.replace('%', "(?s:.*)").replace('_', "(?s:.)");
        }
        Some(Self {
            name: left.split([' ', '=', '<']).next()?.to_owned(),
            pattern: Regex::new(&format!("^{pattern}$")).unwrap(),
            is_negated: left.contains("<>"),
        })
    }

    fn holds(&self, path: &str, node: &Value) -> bool {
        let values = if self.name == "jcr:path" {
            vec![path]
        } else {
            texts(&node[&self.name])
        };
        values
            .iter()
            .any(|value| self.pattern.is_match(value) != self.is_negated)
    }
}

fn texts(value: &Value) -> Vec<&str> {
    match value {
        Value::Array(values) => values.iter().filter_map(Value::as_str).collect(),
        other => other.as_str().into_iter().collect(),
    }
}

fn cell(value: &Value) -> String {
    let text = texts(value).join(",");
    if value.is_array() {
        format!("[{text}]")
    } else {
        text
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('\'', "&#39;")
}

pub fn browser_page(content: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html><head><title>Repository</title></head><body><div class=\"hippo-header\"></div>\
         <form name=\"queryForm\"></form>\n{content}\n</body></html>"
    )
}

#[derive(Debug, Clone)]
pub struct Request {
    pub path: String,
    /// By their names in lower case.
    pub headers: BTreeMap<String, String>,
    pub form: BTreeMap<String, String>,
}

impl Request {
    pub fn asks_for(&self, text: &str) -> bool {
        self.form.get("sql").is_some_and(|sql| sql.contains(text))
    }

    pub fn has_password(&self) -> bool {
        self.form.contains_key("password")
    }
}

pub struct Answer {
    pub status: u16,
    pub location: Option<String>,
    pub body: String,
    /// Without it, the end of the connection is the end of the page.
    pub content_length: Option<usize>,
}

impl Answer {
    pub fn page(status: u16, body: &str) -> Self {
        Self {
            status,
            location: None,
            body: body.to_owned(),
            content_length: None,
        }
    }

    pub fn redirect(location: &str) -> Self {
        Self {
            location: Some(location.to_owned()),
            ..Self::page(302, "")
        }
    }
}

/// May change the answer that a sound server would give.
pub type Fault = Box<dyn Fn(&Request, &mut Answer) + Send>;

pub struct Servlet {
    pub port: u16,
    pub url: String,
    state: Arc<Mutex<State>>,
}

struct State {
    repository: Repository,
    fault: Fault,
    requests: Vec<Request>,
}

impl Servlet {
    pub fn start(repository: Repository) -> Self {
        Self::start_with_tls(repository, None)
    }

    pub fn start_with_tls(repository: Repository, tls: Option<Arc<ServerConfig>>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let scheme = if tls.is_some() { "https" } else { "http" };
        let fault: Fault = Box::new(|_, _| {});
        let state = Arc::new(Mutex::new(State {
            repository,
            fault,
            requests: Vec::new(),
        }));
        let shared = Arc::clone(&state);
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let Some(tls) = &tls else {
                    serve(&mut stream, &shared);
                    continue;
                };
                let connection = ServerConnection::new(Arc::clone(tls)).unwrap();
                let mut stream = StreamOwned::new(connection, stream);
                serve(&mut stream, &shared);
                stream.conn.send_close_notify();
                drop(stream.flush());
            }
        });
        Self {
            port,
            url: format!("{scheme}://127.0.0.1:{port}/cms"),
            state,
        }
    }

    pub fn change(&self, change: impl FnOnce(&mut Repository)) {
        change(&mut self.state.lock().unwrap().repository);
    }

    pub fn fail(&self, fault: impl Fn(&Request, &mut Answer) + Send + 'static) {
        self.state.lock().unwrap().fault = Box::new(fault);
    }

    /// The requests since this was last called.
    pub fn take_requests(&self) -> Vec<Request> {
        std::mem::take(&mut self.state.lock().unwrap().requests)
    }
}

/// Answers one request. A client that goes away is no failure of the server.
fn serve(stream: &mut (impl Read + Write), state: &Mutex<State>) -> Option<()> {
    let request = read_request(stream)?;
    let mut state = state.lock().unwrap();
    let mut answer = sound_answer(&request, &state.repository);
    (state.fault)(&request, &mut answer);

    let mut head = format!("HTTP/1.1 {} Status\r\nConnection: close\r\n", answer.status);
    if request
        .form
        .get("password")
        .is_some_and(|given| given == PASSWORD)
    {
        head += "Set-Cookie: JSESSIONID=logged-in; Path=/cms; HttpOnly\r\n";
    }
    if let Some(location) = answer.location {
        write!(head, "Location: {location}\r\n").unwrap();
    }
    if let Some(length) = answer.content_length {
        write!(head, "Content-Length: {length}\r\n").unwrap();
    }
    state.requests.push(request);
    stream
        .write_all(format!("{head}\r\n{}", answer.body).as_bytes())
        .ok()
}

fn read_request(stream: &mut impl Read) -> Option<Request> {
    let mut bytes = Vec::new();
    loop {
        let mut chunk = [0; 8192];
        let count = stream.read(&mut chunk).ok().filter(|count| *count > 0)?;
        bytes.extend(&chunk[..count]);
        let mut headers = [httparse::EMPTY_HEADER; 32];
        let mut parsed = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(start) = parsed.parse(&bytes).ok()? else {
            continue;
        };
        let mut headers = BTreeMap::new();
        for header in parsed.headers.iter() {
            let value = String::from_utf8_lossy(header.value).into_owned();
            headers.insert(header.name.to_lowercase(), value);
        }
        let length = headers
            .get("content-length")
            .map_or(0, |it| it.parse().unwrap());
        if bytes.len() >= start + length {
            let form = form_urlencoded::parse(&bytes[start..])
                .into_owned()
                .collect();
            return Some(Request {
                path: parsed.path?.to_owned(),
                headers,
                form,
            });
        }
    }
}

fn sound_answer(request: &Request, repository: &Repository) -> Answer {
    let Some(below) = request.path.strip_prefix(SERVLET) else {
        return Answer::page(404, "Not found");
    };
    if below.ends_with("?logout") {
        return Answer::redirect("./");
    }
    let has_session =
        (request.headers.get("cookie")).is_some_and(|it| it.contains("JSESSIONID=logged-in"));
    if !has_session
        && request
            .form
            .get("password")
            .is_none_or(|given| given != PASSWORD)
    {
        return Answer::page(200, LOGIN_FORM);
    }
    // The real servlet too decodes the path as a form.
    let mut decoded = form_urlencoded::parse(below.trim_end_matches('/').as_bytes());
    let mut content = repository.node(&decoded.next().unwrap_or_default().0);
    if let Some(sql) = request.form.get("sql") {
        let limit = request.form.get("sql-limit").map(|it| it.parse().unwrap());
        content += &repository.results(sql, limit);
    }
    Answer::page(200, &browser_page(&content))
}
