//! Notices a server's address where a file or a folder is expected.

use std::path::Path;

use super::error::{ProjectError, Result};

/// Fails with the way to `pull` if the argument is an address.
pub fn refuse_address(argument: &Path) -> Result<()> {
    let Some(url) = argument.to_str().and_then(as_url) else {
        return Ok(());
    };
    if argument.exists() {
        return Ok(());
    }
    Err(ProjectError::Other(format!(
        "{url} is an address, and only `pull` reads a running server. Run `xmadmin pull --url {} --into FOLDER \
         --login NAME`, and then use `--server FOLDER`",
        shell_words::quote(&url)
    )))
}

/// The address with its scheme, and without the account and the query, which may have a secret.
fn as_url(text: &str) -> Option<String> {
    let (scheme, rest) = text.split_once("://").unwrap_or(("", text));
    let rest = rest.split(['?', '#']).next().unwrap_or(rest);
    let rest = rest.rsplit('@').next().unwrap_or(rest);
    if !scheme.is_empty() {
        return Some(format!("{scheme}://{rest}"));
    }
    let (host, path) = rest.split_once('/').unwrap_or((rest, ""));
    let has_port = (host.rsplit_once(':')).is_some_and(|(_, port)| port.parse::<u16>().is_ok());
    let is_host_of_cms = host.trim_matches('.').contains('.') && path.trim_matches('/') == "cms";
    let scheme = if host.starts_with("localhost") || host.starts_with("127.") {
        "http"
    } else {
        "https"
    };
    (has_port || is_host_of_cms).then(|| format!("{scheme}://{rest}"))
}
