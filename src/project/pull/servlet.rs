//! A login on the repository servlet, through which each query is answered in full or fails.

use std::collections::BTreeSet;

use itertools::Itertools;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::address::without_query;
use super::connection::{Connection, Reply};
use super::error::{PullError, Result};
use super::page::Page;

const MAX_REDIRECTS: usize = 5;
const LONGEST_QUOTE: usize = 200;
const PATH_COLUMN: &str = "jcr:path";
/// The servlet decodes a path as if it were a form, so even `+` must be escaped.
const ESCAPED_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'_')
    .remove(b'.');

/// It has no `Debug`, so that the password cannot be printed by accident.
pub struct Credentials {
    pub login: String,
    pub password: String,
}

/// It logs out when it is dropped.
pub struct Servlet {
    connection: Connection,
    /// The servlet's own path, with a final slash.
    path: String,
    login: String,
    /// The children of the root that the account can see.
    top_level_nodes: Vec<String>,
}

/// One result of a query.
pub struct Row {
    pub path: String,
    /// In the order in which the columns were asked for. A missing property gives an empty cell.
    pub cells: Vec<String>,
}

impl Servlet {
    /// Sends the password once, and only after the server has shown the servlet's own login form.
    pub fn log_in(mut connection: Connection, credentials: &Credentials) -> Result<Self> {
        let Credentials { login, password } = credentials;
        let mut servlet = Self {
            path: find_login_form(&mut connection)?,
            connection,
            login: login.clone(),
            top_level_nodes: Vec::new(),
        };
        let form = [("username", login.as_str()), ("password", password)];
        let reply = servlet.connection.post(&servlet.path, &form)?;
        match servlet.browser_page(reply) {
            Ok(root) => servlet.top_level_nodes = root.children,
            Err(PullError::SessionEnded) => {
                return Err(PullError::LoginRefused {
                    host: servlet.connection.address.host(),
                    login: login.clone(),
                });
            }
            Err(PullError::Status(403)) => return Err(PullError::MayNotBrowse(login.clone())),
            Err(error) => return Err(without_password(error, password)),
        }
        Ok(servlet)
    }

    pub fn sees_top_level_node(&self, name: &str) -> bool {
        self.top_level_nodes.iter().any(|seen| seen == name)
    }

    /// The error for an account that does not see something that every server has.
    pub fn cannot_see(&self, unseen: &str) -> PullError {
        PullError::SeesOnlyPart {
            login: self.login.clone(),
            unseen: unseen.to_owned(),
        }
    }

    /// All results of `select COLUMNS from SOURCE`, where the source is a node type with any further clauses.
    pub fn select(&mut self, columns: &[&str], source: &str) -> Result<Vec<Row>> {
        self.query(columns, source, None)
    }

    pub fn select_first(&mut self, columns: &[&str], source: &str) -> Result<Option<Row>> {
        Ok(self.query(columns, source, Some(1))?.pop())
    }

    pub fn select_paths(&mut self, source: &str) -> Result<BTreeSet<String>> {
        let rows = self.select(&[], source)?;
        Ok(rows.into_iter().map(|row| row.path).collect())
    }

    pub fn node_page(&mut self, node: &str) -> Result<Page> {
        let encoded = utf8_percent_encode(node.trim_start_matches('/'), ESCAPED_IN_PATH);
        let reply = self.connection.get(&format!("{}{encoded}/", self.path))?;
        self.browser_page(reply)
    }

    fn query(&mut self, columns: &[&str], source: &str, limit: Option<usize>) -> Result<Vec<Row>> {
        let selected = [PATH_COLUMN].iter().chain(columns).join(", ");
        let sql = format!("select {selected} from {source}");
        let limit_text = limit.map(|limit| limit.to_string());
        let mut form = vec![("search-type", "sql"), ("sql", &sql)];
        form.extend(limit_text.as_deref().map(|limit| ("sql-limit", limit)));
        let reply = self.connection.post(&self.path, &form)?;
        rows_of(self.browser_page(reply)?, columns, limit)
    }

    /// The page, if it is a whole page of the repository browser that reports no error.
    fn browser_page(&self, reply: Reply) -> Result<Page> {
        if let Some(path) = &reply.redirect {
            return Err(sign_on_at(path));
        }
        let page = servlet_page(&reply)?;
        if let Some(error) = &page.error {
            Err(PullError::ErrorPage(quote(error)))
        } else if page.has_query_form {
            Ok(page)
        } else {
            Err(PullError::SessionEnded)
        }
    }
}

impl Drop for Servlet {
    fn drop(&mut self) {
        // If this fails, the session expires by itself.
        (self.connection).get_and_forget(&format!("{}?logout", self.path));
    }
}

/// Returns the servlet's path, which a redirect on the same server may have changed.
fn find_login_form(connection: &mut Connection) -> Result<String> {
    let first_path = connection.address.servlet_path();
    let mut path = first_path.clone();
    for _ in 0..MAX_REDIRECTS {
        let reply = connection.get(&path)?;
        if let Some(next) = reply.redirect {
            path = next;
            continue;
        }
        let url = connection.address.url_of(&first_path);
        let found = without_query(&path);
        return match servlet_page(&reply) {
            Ok(_) => Ok(format!("{}/", found.trim_end_matches('/'))),
            Err(_) if found != first_path => Err(sign_on_at(found)),
            Err(PullError::Status(403)) => Err(PullError::Blocked(url)),
            Err(PullError::Status(404)) => Err(PullError::NoServlet(url)),
            Err(error) => Err(error),
        };
    }
    Err(PullError::UnexpectedRedirect(
        without_query(&path).to_owned(),
    ))
}

fn sign_on_at(path: &str) -> PullError {
    PullError::SignOn(format!("it redirects to {}", without_query(path)))
}

/// The page, if it is the whole of the servlet's login form or of its repository browser.
fn servlet_page(reply: &Reply) -> Result<Page> {
    match reply.status {
        200 => {}
        401 => return Err(PullError::SignOn("HTTP 401".to_owned())),
        status => return Err(PullError::Status(status)),
    }
    let page = Page::parse(&reply.body);
    let has_form = page.has_query_form || page.has_password_field;
    if page.is_from_servlet && page.is_whole && has_form {
        return Ok(page);
    }
    let title = quote(&page.title);
    let is_start_of_servlet_page =
        page.is_from_servlet || title.contains("Repository") || reply.body.is_empty();
    if is_start_of_servlet_page && !page.is_whole {
        return Err(PullError::CutOff);
    }
    let description = if title.is_empty() {
        "it has no title".to_owned()
    } else {
        format!("its title is \"{title}\"")
    };
    if page.has_password_field || speaks_of_signing_on(&reply.body) {
        Err(PullError::SignOn(description))
    } else {
        Err(PullError::UnknownPage(description))
    }
}

/// Many sign-on pages ask for the password only in a second step, or pass the browser on with a hidden form.
fn speaks_of_signing_on(html: &[u8]) -> bool {
    const SIGNS: [&str; 7] = [
        "samlrequest",
        "openid",
        "oauth",
        "sign in",
        "sign-in",
        "sign on",
        "sign-on",
    ];
    let text = String::from_utf8_lossy(html).to_ascii_lowercase();
    SIGNS.iter().any(|sign| text.contains(sign))
}

/// A server's words, on one short line.
fn quote(text: &str) -> String {
    let words = text.split_whitespace().join(" ");
    words.chars().take(LONGEST_QUOTE).collect()
}

/// A page that answers the login may repeat what was sent.
fn without_password(mut error: PullError, password: &str) -> PullError {
    if let PullError::ErrorPage(quoted) | PullError::SignOn(quoted) | PullError::UnknownPage(quoted) =
        &mut error
        && quoted.contains(password)
    {
        *quoted = "its text is withheld, because the password is in it".to_owned();
    }
    error
}

fn rows_of(page: Page, columns: &[&str], limit: Option<usize>) -> Result<Vec<Row>> {
    let unknown = |reason: &str| PullError::UnknownPage(reason.to_owned());
    let mut table = page.table.into_iter();
    let headings = table
        .next()
        .ok_or_else(|| unknown("it has no table of results"))?;
    let index_of = |column: &str| {
        let index = headings.iter().position(|heading| heading.trim() == column);
        index.ok_or_else(|| unknown(&format!("its table has no column {column}")))
    };
    let path_index = index_of(PATH_COLUMN)?;
    let indexes: Vec<_> = columns
        .iter()
        .map(|column| index_of(column))
        .try_collect()?;

    let total = page.result_count.unwrap_or(page.result_links);
    let found = limit.map_or(total, |limit| total.min(limit));
    for sent in [table.len(), page.result_links] {
        if sent != found {
            return Err(PullError::RowsMissing { found, sent });
        }
    }

    let mut rows = Vec::with_capacity(found);
    for mut cells in table {
        if cells.len() != headings.len() || !cells[path_index].starts_with('/') {
            return Err(unknown("a row of its table does not fit the columns"));
        }
        let mut take = |index: &usize| std::mem::take(&mut cells[*index]);
        rows.push(Row {
            path: take(&path_index),
            cells: indexes.iter().map(take).collect(),
        });
    }
    Ok(rows)
}

/// The values in a cell such as `[a,b]`. It is wrong where a value has a comma in it, or the only value is empty.
pub fn list_in(cell: &str) -> Option<Vec<String>> {
    let inside = cell.strip_prefix('[')?.strip_suffix(']')?;
    if inside.is_empty() {
        return Some(Vec::new());
    }
    Some(inside.split(',').map(str::to_owned).collect())
}

/// A condition that a node is of one of these types, and not merely of a subtype.
pub fn has_type_among(types: &[&str]) -> String {
    let mut conditions = types.iter().map(|name| format!("jcr:primaryType='{name}'"));
    format!("({})", conditions.join(" or "))
}
