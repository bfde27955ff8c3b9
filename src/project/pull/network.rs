//! How a server is reached: the certificates to trust, the proxy to go through and the headers to add.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use ureq::http::header::{CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING};
use ureq::http::{HeaderMap, HeaderName, HeaderValue};
use ureq::tls::{Certificate, PemItem, RootCerts, TlsConfig, TlsProvider, parse_pem};
use ureq::{Agent, Proxy, ProxyProtocol};

use super::address::ServerAddress;
use crate::project::error::{ProjectError, Result, in_file};
use crate::project::files::read_limited;

const MAX_HEADER_BYTES: u64 = 1 << 20;
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
const LONGEST_TIMEOUT: Duration = Duration::from_secs(24 * 60 * 60);
/// An answer that keeps trickling in is given up after this many timeouts.
const TIMEOUTS_FOR_ONE_ANSWER: u32 = 10;

#[derive(Debug, Clone, Default)]
pub struct NetworkOptions {
    /// Root certificates in PEM, to trust instead of the system's.
    pub ca_file: Option<PathBuf>,
    /// Lines of the form `Name: value`, which are added to every request.
    pub header_file: Option<PathBuf>,
    /// How long the server may be silent.
    pub timeout: Option<Duration>,
}

impl NetworkOptions {
    pub(super) fn timeout(&self) -> Duration {
        self.timeout.unwrap_or(DEFAULT_TIMEOUT).min(LONGEST_TIMEOUT)
    }

    /// The client leaves redirects to its caller, who must first see where they lead.
    pub(super) fn client_for(&self, address: &ServerAddress) -> Result<Agent> {
        let roots = match &self.ca_file {
            Some(file) => certificates_in(file)?,
            None if address.is_https() => certificates_of_system(),
            None => Vec::new(),
        };
        #[expect(
            deprecated,
            reason = "ring has no post-quantum key exchange, but needs only a C compiler"
        )]
        let cryptography = rustls::crypto::ring::default_provider();
        let tls = TlsConfig::builder()
            .provider(TlsProvider::Rustls)
            .unversioned_rustls_crypto_provider(Arc::new(cryptography))
            .root_certs(RootCerts::new_with_certs(&roots))
            .build();
        let timeout = Some(self.timeout());
        // On loopback a new connection costs nothing, while a kept one can wait 40 ms for each small answer.
        let kept_connections = usize::from(address.is_https());
        let config = Agent::config_builder()
            .max_idle_connections(kept_connections)
            .tls_config(tls)
            .proxy(proxy_for(address)?)
            .max_redirects(0)
            .http_status_as_error(false)
            .user_agent(concat!("xmadmin/", env!("CARGO_PKG_VERSION")))
            .timeout_resolve(timeout)
            .timeout_connect(timeout)
            .timeout_per_read(timeout)
            .timeout_per_write(timeout)
            .timeout_global(Some(self.timeout() * TIMEOUTS_FOR_ONE_ANSWER));
        Ok(config.build().new_agent())
    }

    /// No message quotes a line, since the values are tokens.
    pub(super) fn headers(&self) -> Result<HeaderMap> {
        let mut headers = HeaderMap::new();
        let Some(file) = &self.header_file else {
            return Ok(headers);
        };
        // It may be a pipe, so that a token need not be written to disk.
        let mut bytes = Vec::new();
        let opened = File::open(file).map_err(in_file(file))?;
        (opened.take(MAX_HEADER_BYTES).read_to_end(&mut bytes)).map_err(in_file(file))?;
        let text = String::from_utf8_lossy(&bytes);
        for (line, number) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
            let line = line.trim();
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let refusal =
                |reason| ProjectError::Other(format!("{}:{number}:1: {reason}", file.display()));
            let (name, value) =
                header_in(line).ok_or_else(|| refusal("expected a header, as `Name: value`"))?;
            if [CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING].contains(&name) {
                return Err(refusal("xmadmin sets this header itself; remove the line"));
            }
            (headers.try_append(name, value)).map_err(|_| refusal("there are too many headers"))?;
        }
        Ok(headers)
    }
}

fn header_in(line: &str) -> Option<(HeaderName, HeaderValue)> {
    let (name, value) = line.split_once(':')?;
    let mut value: HeaderValue = value.trim().parse().ok()?;
    value.set_sensitive(true);
    Some((name.trim().parse().ok()?, value))
}

fn certificates_in(file: &Path) -> Result<Vec<Certificate<'static>>> {
    let bytes = read_limited(file).map_err(in_file(file))?;
    let mut certificates = Vec::new();
    for item in parse_pem(&bytes).map_while(std::result::Result::ok) {
        if let PemItem::Certificate(certificate) = item {
            certificates.push(certificate);
        }
    }
    if certificates.is_empty() {
        return Err(ProjectError::Other(format!(
            "{} has no certificate. --ca needs a PEM file, which has the line -----BEGIN CERTIFICATE-----",
            file.display()
        )));
    }
    Ok(certificates)
}

/// A root that cannot be read is left out. If the server needs it, the message about its certificate says what to do.
fn certificates_of_system() -> Vec<Certificate<'static>> {
    let found = rustls_native_certs::load_native_certs().certs;
    let certificates = found
        .iter()
        .map(|der| Certificate::from_der(der).to_owned());
    certificates.collect()
}

/// The first of these variables that is set, with its name.
fn first_variable(names: &[&'static str]) -> Option<(&'static str, String)> {
    names.iter().find_map(|name| {
        let value = std::env::var(name).ok().filter(|value| !value.is_empty())?;
        Some((*name, value))
    })
}

/// Reads the variables as curl does. The client's own reading passes over a proxy that it cannot use, in silence.
fn proxy_for(address: &ServerAddress) -> Result<Option<Proxy>> {
    let (_, exceptions) = first_variable(&["no_proxy", "NO_PROXY"]).unwrap_or_default();
    let is_excepted = (exceptions.split([',', ' '])).any(|entry| names_host(entry, address));
    // Plain HTTP must stay on this machine.
    if !address.is_https() || is_excepted {
        return Ok(None);
    }
    let variables = ["https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"];
    let Some((variable, value)) = first_variable(&variables) else {
        return Ok(None);
    };
    match Proxy::new(&value) {
        Ok(proxy) if matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https) => {
            Ok(Some(proxy))
        }
        _ => Err(ProjectError::Other(format!(
            "{variable} must name an HTTP proxy, such as http://proxy.example.org:3128. To go without, add {} to NO_PROXY",
            address.host_name()
        ))),
    }
}

/// An entry of `NO_PROXY` names a host, with or without its port, and all hosts below it.
fn names_host(entry: &str, address: &ServerAddress) -> bool {
    let domain = entry.trim_start_matches(['*', '.']).to_ascii_lowercase();
    let is_in_domain = |host: &str| host == domain || host.ends_with(&format!(".{domain}"));
    entry == "*"
        || is_in_domain(address.host_name().trim_matches(['[', ']']))
        || is_in_domain(&address.host())
}
