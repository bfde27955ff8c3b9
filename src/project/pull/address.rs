//! The address of a CMS, and the places that a request may go to from there.

use std::fmt;
use std::net::IpAddr;

use ureq::http::Uri;

use super::error::PullError;

const SERVLET: &str = "/repository";
const EXAMPLE: &str = "such as https://cms.example.org/cms";

/// An address to which a password may be sent: it uses HTTPS, or stays on this machine.
#[derive(Debug, Clone)]
pub struct ServerAddress {
    origin: Origin,
    /// The path of the CMS, with no final slash.
    path: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Origin {
    is_https: bool,
    host: String,
    port: u16,
}

impl Origin {
    fn of(uri: &Uri) -> Option<Self> {
        let (is_https, default_port) = match uri.scheme_str()?.to_ascii_lowercase().as_str() {
            "https" => (true, 443),
            "http" => (false, 80),
            _ => return None,
        };
        let host = uri.host().filter(|host| !host.is_empty())?;
        let has_port = !uri.authority()?.as_str().ends_with(host);
        Some(Self {
            is_https,
            host: host.to_ascii_lowercase(),
            port: if has_port {
                uri.port_u16()?
            } else {
                default_port
            },
        })
    }

    fn is_loopback(&self) -> bool {
        let address = self.host.trim_matches(['[', ']']).parse::<IpAddr>();
        self.host == "localhost" || address.is_ok_and(|address| address.is_loopback())
    }

    fn host_with_port(&self) -> String {
        match (self.is_https, self.port) {
            (true, 443) | (false, 80) => self.host.clone(),
            (_, port) => format!("{}:{port}", self.host),
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = if self.is_https { "https" } else { "http" };
        write!(formatter, "{scheme}://{}", self.host_with_port())
    }
}

impl ServerAddress {
    /// Takes the address of the CMS or of its repository servlet.
    pub fn parse(text: &str) -> Result<Self, String> {
        // This comes first, so that no message repeats a password.
        if text.contains('@') {
            return Err(
                "the server's address must not have a name or a password in it; give the name with --login".to_owned(),
            );
        }
        let not_an_address = || format!("{text} is not the address of a CMS, {EXAMPLE}");
        let uri: Uri = text.trim().parse().map_err(|_| not_an_address())?;
        let origin = Origin::of(&uri).ok_or_else(not_an_address)?;
        if uri.query().is_some() {
            return Err(format!(
                "the server's address must end before the `?`, {EXAMPLE}"
            ));
        }
        if !origin.is_https && !origin.is_loopback() {
            return Err(format!(
                "{text} is plain HTTP, which would send the password unencrypted. Use https://, or an SSH tunnel to localhost"
            ));
        }
        let path = uri.path().trim_end_matches('/');
        let path = path.strip_suffix(SERVLET).unwrap_or(path).to_owned();
        Ok(Self { origin, path })
    }

    /// The host, with its port unless that is the usual one.
    pub fn host(&self) -> String {
        self.origin.host_with_port()
    }

    pub(super) fn host_name(&self) -> &str {
        &self.origin.host
    }

    pub(super) fn is_https(&self) -> bool {
        self.origin.is_https
    }

    pub(super) fn servlet_path(&self) -> String {
        format!("{}{SERVLET}/", self.path)
    }

    pub(super) fn url_of(&self, path: &str) -> String {
        format!("{}{path}", self.origin)
    }

    /// The path that a redirect from `path` leads to. It is an error if the redirect leaves this server.
    pub(super) fn follow(&self, path: &str, location: &str) -> Result<String, PullError> {
        let own = &self.origin;
        let url = if location.starts_with("//") {
            format!("{}:{location}", if own.is_https { "https" } else { "http" })
        } else if location.starts_with('/') {
            self.url_of(location)
        } else if without_query(location).contains("://") {
            location.to_owned()
        } else {
            let (folder, _) = without_query(path).rsplit_once('/').unwrap_or_default();
            self.url_of(&format!("{folder}/{}", location.trim_start_matches("./")))
        };
        let no_address = || PullError::UnknownPage("it redirects to no valid address".to_owned());
        let uri: Uri = url.parse().map_err(|_| no_address())?;
        let origin = Origin::of(&uri).ok_or_else(no_address)?;
        if origin == *own {
            Ok(uri
                .path_and_query()
                .map_or("/", |it| it.as_str())
                .to_owned())
        } else if origin.host == own.host && own.is_https && !origin.is_https {
            Err(PullError::RedirectToPlainHttp(origin.to_string()))
        } else {
            Err(PullError::RedirectToOtherHost(origin.to_string()))
        }
    }
}

impl fmt::Display for ServerAddress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.url_of(&self.path))
    }
}

/// A query or a path parameter may have a token in it, so messages leave both out.
pub fn without_query(path: &str) -> &str {
    path.split(['?', ';']).next().unwrap_or(path)
}
