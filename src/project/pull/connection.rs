//! Sends requests to one server, keeps its cookies, and says in plain words why a request failed.

use std::collections::BTreeMap;
use std::io::{ErrorKind, Read};
use std::time::Duration;

use ureq::http::header::{COOKIE, LOCATION, SET_COOKIE};
use ureq::http::{HeaderMap, Response};
use ureq::{Agent, Body, RequestBuilder};

use super::address::ServerAddress;
use super::error::{PullError, Result};
use super::network::NetworkOptions;
use crate::project::error::ProjectError;

/// The largest page is that of a full log, which has about 25 MiB.
const MAX_PAGE_BYTES: u64 = 128 << 20;
/// After a failure, a server that has stopped answering must not hold up the message.
const LAST_REQUEST_TIMEOUT: Duration = Duration::from_secs(3);

pub struct Connection {
    pub address: ServerAddress,
    client: Agent,
    timeout: Duration,
    headers: HeaderMap,
    /// Every request goes to the same server, so a cookie's domain and path do not matter.
    cookies: BTreeMap<String, String>,
}

pub struct Reply {
    pub status: u16,
    /// The path on the same server that a redirect leads to.
    pub redirect: Option<String>,
    pub body: Vec<u8>,
}

impl Connection {
    /// Reads the files that the options name. It sends nothing yet.
    pub fn new(
        address: ServerAddress,
        options: &NetworkOptions,
    ) -> std::result::Result<Self, ProjectError> {
        let mut headers = options.headers()?;
        let mut cookies = BTreeMap::new();
        for header in headers.get_all(COOKIE) {
            let text = String::from_utf8_lossy(header.as_bytes());
            cookies.extend(text.split(';').filter_map(cookie_in));
        }
        headers.remove(COOKIE);
        Ok(Self {
            client: options.client_for(&address)?,
            timeout: options.timeout(),
            address,
            headers,
            cookies,
        })
    }

    pub fn get(&mut self, path: &str) -> Result<Reply> {
        let request = self.client.get(self.address.url_of(path));
        let response = self.with_headers(request).call();
        self.receive(path, response)
    }

    pub fn post(&mut self, path: &str, form: &[(&str, &str)]) -> Result<Reply> {
        let request = self.client.post(self.address.url_of(path));
        let response = self.with_headers(request).send_form(form.iter().copied());
        self.receive(path, response)
    }

    /// Sends a request whose answer changes nothing.
    pub fn get_and_forget(&self, path: &str) {
        let request = self.with_headers(self.client.get(self.address.url_of(path)));
        let request = request.config().timeout_global(Some(LAST_REQUEST_TIMEOUT));
        drop(request.build().call());
    }

    fn with_headers<B>(&self, mut request: RequestBuilder<B>) -> RequestBuilder<B> {
        for (name, value) in &self.headers {
            request = request.header(name, value);
        }
        if self.cookies.is_empty() {
            return request;
        }
        let pairs = self.cookies.iter();
        let pairs: Vec<_> = pairs
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        request.header(COOKIE, pairs.join("; "))
    }

    fn receive(
        &mut self,
        path: &str,
        response: std::result::Result<Response<Body>, ureq::Error>,
    ) -> Result<Reply> {
        let response = response.map_err(|error| self.explain(error))?;
        for header in response.headers().get_all(SET_COOKIE) {
            let text = String::from_utf8_lossy(header.as_bytes());
            self.cookies
                .extend(text.split(';').next().and_then(cookie_in));
        }
        let status = response.status();
        let redirect = match response.headers().get(LOCATION) {
            Some(location) if status.is_redirection() => {
                let location = String::from_utf8_lossy(location.as_bytes());
                Some(self.address.follow(path, &location)?)
            }
            _ => None,
        };

        let mut body = Vec::new();
        // The limit counts the bytes after decompression.
        let mut reader = response.into_body().into_reader().take(MAX_PAGE_BYTES + 1);
        if let Err(error) = reader.read_to_end(&mut body) {
            return Err(match self.explain(error.into()) {
                timeout @ PullError::Timeout { .. } => timeout,
                _ => PullError::CutOff,
            });
        }
        if body.len() as u64 > MAX_PAGE_BYTES {
            return Err(PullError::TooLarge(MAX_PAGE_BYTES >> 20));
        }
        Ok(Reply {
            status: status.as_u16(),
            redirect,
            body,
        })
    }

    fn explain(&self, error: ureq::Error) -> PullError {
        use ureq::Error::{HostNotFound, Io, Protocol, Timeout};

        let host = self.address.host();
        if let Some(tls_error) = tls_error_in(&error) {
            return match tls_error {
                rustls::Error::InvalidCertificate(problem) => PullError::Certificate {
                    host,
                    reason: certificate_problem(problem),
                },
                other => PullError::Tls {
                    host,
                    reason: other.to_string(),
                },
            };
        }
        let (kind, reason) = match &error {
            Io(inner) => (Some(inner.kind()), inner.to_string()),
            other => (None, other.to_string()),
        };
        match (&error, kind, self.client.config().proxy()) {
            (Timeout(_), ..) | (_, Some(ErrorKind::TimedOut), _) => PullError::Timeout {
                host,
                seconds: self.timeout.as_secs(),
            },
            (_, Some(ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset), _) => {
                PullError::CutOff
            }
            (Protocol(_), ..) => PullError::UnknownPage("its answer is not valid HTTP".to_owned()),
            (_, _, Some(proxy)) => PullError::Proxy {
                host,
                proxy: format!("{}:{}", proxy.host(), proxy.port()),
                reason,
            },
            (HostNotFound, ..) => PullError::HostNotFound(host),
            _ => PullError::Unreachable { host, reason },
        }
    }
}

fn cookie_in(pair: &str) -> Option<(String, String)> {
    let (name, value) = pair.split_once('=')?;
    Some((name.trim().to_owned(), value.trim().to_owned()))
}

fn tls_error_in(error: &ureq::Error) -> Option<&rustls::Error> {
    match error {
        ureq::Error::Rustls(inner) => Some(inner),
        ureq::Error::Io(inner) => inner.get_ref()?.downcast_ref(),
        _ => None,
    }
}

fn certificate_problem(problem: &rustls::CertificateError) -> String {
    if *problem == rustls::CertificateError::UnknownIssuer {
        "its issuer is unknown".to_owned()
    } else {
        problem.to_string()
    }
}
