//! The JSON of `check`, `info` and `pin`.

use serde::Serialize;

#[derive(Serialize)]
pub struct FindingJson {
    pub rule: &'static str,
    /// `error`, `warning` or `note`.
    pub severity: &'static str,
    pub message: String,
    /// What the finding is about. The settings silence it by this name.
    pub name: String,
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub advice: String,
}

#[derive(Serialize)]
pub struct InfoJson {
    pub root: String,
    /// The brXM release that the poms name.
    pub version: Option<String>,
    pub edition: &'static str,
    /// Where brXM's own definitions come from, in words.
    pub platform: String,
    pub pinned: bool,
    /// In load order.
    pub modules: Vec<ModuleJson>,
    /// Null unless the answers are about a server.
    pub server: Option<ServerJson>,
    pub providers: Vec<ProviderJson>,
}

/// A security provider that is defined, or that a user names.
#[derive(Serialize)]
pub struct ProviderJson {
    pub name: String,
    pub class: Option<String>,
    /// Null where it would be defined in something that was not read.
    pub exists: Option<bool>,
    /// How many users name it. Null for a viewer who may not see the users.
    pub users: Option<usize>,
}

#[derive(Serialize)]
pub struct ModuleJson {
    pub name: String,
    pub folder: String,
    /// Null for a module that loads with the core.
    pub site: Option<String>,
    /// Why it loads where it does.
    pub placed_because: String,
    /// Whether it goes to production.
    pub ships: bool,
    /// Why it ships or does not.
    pub ships_because: String,
    pub writable: bool,
    /// How many sources it has.
    pub files: usize,
}

#[derive(Serialize)]
pub struct ServerJson {
    /// `now` or `after_release`.
    pub view: &'static str,
    pub environment: Option<String>,
    /// Where and when the snapshot was pulled. Both are null for Console exports.
    pub url: Option<String>,
    pub pulled_at: Option<String>,
    /// The revision that the server runs.
    pub deployed: Option<String>,
    /// The value of `repo.bootstrap` that is assumed.
    pub bootstrap: &'static str,
    pub exports: Vec<ServerExportJson>,
}

/// One export from brXM's Console.
#[derive(Serialize)]
pub struct ServerExportJson {
    /// The path in the repository that it holds.
    pub path: String,
    pub file: String,
    /// In ISO 8601.
    pub taken: Option<String>,
}

#[derive(Serialize)]
pub struct PinJson {
    pub file: &'static str,
    /// Whether the pin differs from the file as it was.
    pub changed: bool,
    pub written: bool,
    /// The wars that were read.
    pub read: Vec<String>,
    /// Null if the wars do not hold brXM itself.
    pub platform: Option<String>,
    /// How many modules the pin holds.
    pub modules: usize,
    /// How many node types the pin holds.
    pub types: usize,
    pub warnings: Vec<String>,
}
