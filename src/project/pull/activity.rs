//! Reads what people have done on a server: when they logged in, and which folders they made.

use std::collections::BTreeMap;

use jiff::Timestamp;

use super::error::{PullError, Result};
use super::servlet::{Row, Servlet, list_in};
use crate::hcm::{MIXIN_TYPES, PRIMARY_TYPE};
use crate::server::{LoginLog, SnapshotFolder};

const TIMESTAMP: &str = "hippolog:timestamp";
const DOCUMENTS: &str = "/content/documents";

pub fn read_logins(servlet: &mut Servlet) -> Result<LoginLog> {
    // A log may be empty, so finding no items proves nothing.
    if !servlet.sees_top_level_node("hippo:log") {
        return Err(servlet.cannot_see("the log in /hippo:log"));
    }
    let mut log = LoginLog::default();
    let mut oldest_login = None;
    let logins = format!(
        "hippolog:item where hippolog:category='security' and hippolog:action='login' order by {TIMESTAMP} desc"
    );
    for row in servlet.select(&["hippolog:user", TIMESTAMP, "hippolog:success"], &logins)? {
        if let [user, milliseconds, success] = row.cells.as_slice()
            && !user.is_empty()
            && !milliseconds.is_empty()
            && success != "false"
        {
            let time = time_in(milliseconds)?;
            let last = log.last_logins.entry(user.clone()).or_insert(time);
            *last = time.max(*last);
            oldest_login = Some(time.min(oldest_login.unwrap_or(time)));
        }
    }
    let oldest_first =
        format!("hippolog:item where {TIMESTAMP} is not null order by {TIMESTAMP} asc");
    log.oldest_item = match servlet.select_first(&[TIMESTAMP], &oldest_first) {
        Ok(Some(oldest)) => Some(time_in(&oldest.cells[0])?),
        // The log reaches back at least as far as its oldest login.
        Ok(None) | Err(PullError::ErrorPage(_)) => oldest_login,
        Err(error) => return Err(error),
    };
    Ok(log)
}

fn time_in(milliseconds: &str) -> Result<Timestamp> {
    let time =
        (milliseconds.parse().ok()).and_then(|number| Timestamp::from_millisecond(number).ok());
    time.ok_or_else(|| PullError::UnknownPage("a time in its log is no number".to_owned()))
}

pub fn read_folders(servlet: &mut Servlet) -> Result<BTreeMap<String, SnapshotFolder>> {
    let mut folders = BTreeMap::new();
    for node_type in ["hippostd:folder", "hippostd:directory"] {
        // Without the path, the CMS's templates for new folders would be found too.
        let source = format!("{node_type} where jcr:path like '/content/%'");
        for Row { path, cells } in
            servlet.select(&[PRIMARY_TYPE, MIXIN_TYPES, "hippo:name"], &source)?
        {
            if let [primary_type, mixins, name] = cells.as_slice() {
                let folder = SnapshotFolder {
                    primary_type: primary_type.clone(),
                    mixins: list_in(mixins).unwrap_or_default(),
                    display_name: (!name.is_empty()).then(|| name.clone()),
                };
                folders.insert(path, folder);
            }
        }
    }
    if !folders.contains_key(DOCUMENTS) {
        return Err(servlet.cannot_see(&format!("the folders in {DOCUMENTS}")));
    }
    Ok(folders)
}
