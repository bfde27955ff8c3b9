//! The ways in which a pull fails, each with what to do about it.

use crate::project::error::ProjectError;

#[derive(Debug, thiserror::Error)]
pub enum PullError {
    #[error(
        "the host {0} was not found. Check the address, and whether you need a VPN or a proxy (HTTPS_PROXY)"
    )]
    HostNotFound(String),
    #[error(
        "cannot connect to {host}: {reason}. Check the address, that the server is running, and whether you need a VPN or a proxy (HTTPS_PROXY)"
    )]
    Unreachable { host: String, reason: String },
    #[error(
        "cannot reach {host} through the proxy {proxy}: {reason}. Check HTTPS_PROXY, or add the host to NO_PROXY"
    )]
    Proxy {
        host: String,
        proxy: String,
        reason: String,
    },
    #[error(
        "the certificate of {host} is not trusted ({reason}). Check the address. If your organisation signs its own certificates, name its root certificate with --ca FILE"
    )]
    Certificate { host: String, reason: String },
    #[error(
        "no secure connection to {host} could be made ({reason}). Check that this port speaks HTTPS"
    )]
    Tls { host: String, reason: String },
    #[error(
        "timed out: {host} did not answer within {seconds} s. Try again, or wait longer with --timeout SECONDS"
    )]
    Timeout { host: String, seconds: u64 },
    #[error(
        "the server redirects to another host, {0}, and xmadmin does not follow. If the CMS has moved, correct the address. If that is a sign-on page, give the gateway's token or cookie with --header-file FILE"
    )]
    RedirectToOtherHost(String),
    #[error(
        "the server redirects to {0}, which is plain HTTP, and xmadmin does not follow. Check the address, or have the server's proxy keep to HTTPS"
    )]
    RedirectToPlainHttp(String),
    #[error(
        "the server keeps redirecting, last to {0}. If it is behind a sign-on gateway, give the gateway's token or cookie with --header-file FILE"
    )]
    UnexpectedRedirect(String),
    #[error(
        "a sign-on page or gateway answered instead of brXM ({0}). Give the gateway's token or cookie with --header-file FILE, or use an address that does not go through single sign-on"
    )]
    SignOn(String),
    #[error(
        "there is no repository servlet at {0} (HTTP 404). Give the address of the CMS, which usually ends in /cms, and check that the server's proxy lets /repository/ through"
    )]
    NoServlet(String),
    #[error(
        "the server or its gateway refuses access to {0} (HTTP 403) before any login. Pull from a network that may reach it, or give the gateway's token with --header-file FILE"
    )]
    Blocked(String),
    #[error(
        "the server answered with an error (HTTP {0}). Try again later, and if it persists look in the server's log"
    )]
    Status(u16),
    #[error(
        "the login failed: {host} did not accept the password for {login}. Check the name and the password, and that the account is active and is no system user"
    )]
    LoginRefused { host: String, login: String },
    #[error(
        "{0} is not allowed to browse the repository (HTTP 403). Give the account the userroles xm.repository-browser.user and xm.repository.reader"
    )]
    MayNotBrowse(String),
    #[error(
        "{login} sees only a part of the repository, and cannot read {unseen}. Give the account the userrole xm.repository.reader"
    )]
    SeesOnlyPart { login: String, unseen: String },
    #[error(
        "the session ended before everything was read, and the server asked for a login again. Try again. If there are several servers behind this address, their load balancer must keep a session on one"
    )]
    SessionEnded,
    #[error(
        "the repository answered with an error: {0}. Try again, and if it persists look in the server's log"
    )]
    ErrorPage(String),
    #[error(
        "the server's answer was cut off before its end. Try again, and if it persists check the size and time limits of the proxies on the way"
    )]
    CutOff,
    #[error(
        "the server's answer is incomplete: it found {found} results and sent {sent}. Try again, and if it persists have the repository's search index checked"
    )]
    RowsMissing { found: usize, sent: usize },
    #[error(
        "the server's answers disagree about {0}, which may have changed during the pull. Try again"
    )]
    Disagreement(String),
    #[error(
        "the server sent a page of an unknown form: {0}. Check that the address is that of the CMS. xmadmin knows the repository servlet of brXM 15.2.3; with a version that differs, use Console exports and --server"
    )]
    UnknownPage(String),
    #[error(
        "one of the server's answers is larger than the limit of {0} MiB. Use Console exports and --server for this server"
    )]
    TooLarge(u64),
    #[error(
        "a deployed file that is about security cannot be read: {0}. Use Console exports and --server for this server"
    )]
    UnreadableSource(String),
}

pub type Result<T> = std::result::Result<T, PullError>;

impl From<PullError> for ProjectError {
    fn from(error: PullError) -> Self {
        Self::Other(format!("{error}. Nothing was stored"))
    }
}
