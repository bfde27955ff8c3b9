//! Which server the answers are about, and how old the knowledge of it is.

use jiff::Timestamp;

use crate::output::json::{ServerExportJson, ServerJson};
use crate::session::ServerStatus;
use crate::text::count_of;

/// How old the oldest export is, such as "3 days".
pub fn export_age(status: &ServerStatus) -> Option<String> {
    let age = Timestamp::now().duration_since(status.oldest_export()?);
    let minutes = usize::try_from(age.as_mins()).unwrap_or(0);
    let hours = minutes / 60;
    Some(match hours {
        0..2 => count_of(minutes, "minute"),
        2..48 => count_of(hours, "hour"),
        _ => count_of(hours / 24, "day"),
    })
}

/// Says that the answers are about the server, and in which state.
pub fn server_notice(status: &ServerStatus) -> String {
    let known = match export_age(status) {
        Some(age) => format!("as exported {age} ago"),
        None => "as a fresh install".to_owned(),
    };
    let release = match &status.deployed {
        Some(revision) => format!("once this checkout is deployed over {revision}"),
        None => "taken to run this checkout".to_owned(),
    };
    let bootstrap = status.bootstrap.name();
    format!("The server {known}, {release} (bootstrap {bootstrap})")
}

pub(super) fn server_json(status: &ServerStatus) -> ServerJson {
    let exports = status.exports.iter().map(|export| ServerExportJson {
        path: export.path.to_string(),
        file: export.file.display().to_string(),
        taken: export.exported_at.map(|time| time.to_string()),
    });
    ServerJson {
        deployed: status.deployed.clone(),
        bootstrap: status.bootstrap.name(),
        exports: exports.collect(),
    }
}
