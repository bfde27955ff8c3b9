//! The JSON of `recertify`.

use serde::Serialize;

#[derive(Serialize)]
pub struct ReviewRowJson {
    pub user: String,
    /// The first and the last name.
    pub name: String,
    pub email: Option<String>,
    /// RFC 3339, in UTC. Null if no login is known.
    pub last_login: Option<String>,
    /// `group`, `userrole` or `authrole`.
    pub kind: &'static str,
    /// An authrole is `DOMAIN/NAME`.
    pub grant: String,
    /// For people, so its wording may change.
    pub allows: String,
}
