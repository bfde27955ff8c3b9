//! Each way in which `pull` fails has its own message, and leaves the last snapshot as it was.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, mpsc};

use rustls::ServerConfig;
use rustls::pki_types::PrivateKeyDer;
use serde_json::json;

use crate::pull::Checkout;
use crate::support::servlet::{
    Answer, LOGIN_FORM, MODULE, PASSWORD, Repository, Request, Servlet, browser_page,
};
use crate::support::{Run, expand, image};

/// A server of which a snapshot has been stored, and that has changed since.
struct Pulled {
    servlet: Servlet,
    checkout: Checkout,
}

impl Pulled {
    fn new() -> Self {
        let servlet = Servlet::start(Repository::small());
        let checkout = Checkout::of(&servlet.url);
        checkout.pull("").exits(0);
        servlet.change(|repository| _ = repository.add("~/users/new", "hipposys:user", json!({})));
        servlet.take_requests();
        Self { servlet, checkout }
    }

    #[track_caller]
    fn fails(&self, message: &str) -> Run {
        let before = image(&self.checkout.state);
        let run = self.checkout.pull("").exits(2).says(message);
        assert!(before == image(&self.checkout.state), "{message}");
        run.says("Nothing was stored")
    }

    /// The fault strikes the last query, when all else has been read.
    #[track_caller]
    fn fails_late(&self, message: &str, fault: impl Fn(&mut Answer) + Send + 'static) {
        self.servlet.fail(move |request, answer| {
            if request.asks_for("hippostd:directory") {
                fault(answer);
            }
        });
        self.fails(message);
    }

    /// The server gives this answer from the start, and so is never sent the password.
    #[track_caller]
    fn fails_at_once(&self, message: &str, first: impl Fn() -> Answer + Send + 'static) -> Run {
        self.servlet.fail(move |_, answer| *answer = first());
        let run = self.fails(message);
        assert!(
            !self
                .servlet
                .take_requests()
                .iter()
                .any(Request::has_password)
        );
        run
    }
}

#[test]
fn a_wrong_password_is_sent_once() {
    let Pulled { servlet, checkout } = Pulled::new();
    let run = Run::of(checkout.pull_command(""), "mistyped\n").exits(2);
    run.says("did not accept the password for reader")
        .never_says("mistyped");
    let requests = servlet.take_requests();
    assert_eq!(requests.iter().filter(|it| it.has_password()).count(), 1);
    Run::of(checkout.pull_command(""), "\n")
        .exits(2)
        .says("must not be empty");
    assert!(servlet.take_requests().is_empty());
}

#[test]
fn a_refused_login_says_why_and_never_repeats_the_password() {
    let pulled = Pulled::new();
    let echo = format!(
        "<html><title>No {}</title></html>",
        PASSWORD.replace('&', "&amp;")
    );
    for (status, body, message) in [
        (403, String::new(), "xm.repository-browser.user"),
        (200, echo, "withheld"),
    ] {
        pulled.servlet.fail(move |request, answer| {
            if request.has_password() {
                *answer = Answer::page(status, &body);
            }
        });
        pulled.fails(message);
    }
}

#[test]
fn an_account_that_sees_only_a_part_is_refused() {
    let pulled = Pulled::new();
    let descriptor = format!("{MODULE}/hcm-module.yaml");
    for (hidden, message) in [
        ("~/domains", "the domains"),
        ("~/userroles/", "the userroles"),
        ("/hcm:hcm", "the deployed configuration"),
        (
            descriptor.as_str(),
            "all of the deployed module application",
        ),
        ("/hippo:log", "the log"),
        ("/content", "the folders"),
    ] {
        pulled.servlet.change(|repository| {
            *repository = Repository::small();
            repository
                .0
                .retain(|path, _| !path.starts_with(&expand(hidden)));
        });
        pulled
            .fails(&format!("cannot read {message}"))
            .says("xm.repository.reader");
        assert!(
            pulled
                .servlet
                .take_requests()
                .last()
                .unwrap()
                .path
                .ends_with("?logout")
        );
    }
    pulled.servlet.change(|repository| {
        *repository = Repository::small();
        repository.add("~/users/e/editor", "hipposys:user", json!({}));
    });
    pulled.fails("cannot read /hippo:configuration/hippo:users/e.");
}

#[test]
fn an_answer_that_is_not_whole_is_refused() {
    let pulled = Pulled::new();
    let cut = |answer: &mut Answer| answer.body.truncate(answer.body.find("</table>").unwrap());
    pulled.fails_late("cut off", cut);
    pulled.fails_late("cut off", move |answer| {
        answer.content_length = Some(answer.body.len());
        cut(answer);
    });
    pulled.fails_late("cut off", |answer| answer.body.clear());
    pulled.fails_late("found 1200 results and sent 0", |answer| {
        answer.body = answer.body.replace("found: 0", "found: 1,200");
    });
    pulled.fails_late("no column hippo:name", |answer| {
        answer.body = answer.body.replace("<th>hippo:name</th>", "");
    });
    pulled.fails_late("no table", |answer| answer.body = browser_page(""));
}

#[test]
fn an_error_or_a_lost_session_midway_is_told() {
    let pulled = Pulled::new();
    pulled.fails_late("session ended", |answer| {
        answer.body = LOGIN_FORM.to_owned()
    });
    let requests = pulled.servlet.take_requests();
    assert_eq!(requests.iter().filter(|it| it.has_password()).count(), 1);
    pulled.fails_late("HTTP 502", |answer| {
        *answer = Answer::page(502, "Bad gateway")
    });
    pulled.fails_late("sign-on", |answer| *answer = Answer::redirect("/sso/login"));
    pulled.fails_late("an error: index is closed.", |answer| {
        answer.body = browser_page(
            "<div id=\"error\"> ERROR: <blockquote>index is\nclosed</blockquote></div>",
        );
    });
}

#[test]
fn the_password_goes_only_to_the_servlet() {
    let pulled = Pulled::new();
    let sign_on = "<html><title>Acme ID</title><input name=username><input name=password type=password></html>";
    let run = pulled.fails_at_once("sign-on page", || Answer::page(200, sign_on));
    run.says("Acme ID").says("--header-file");
    pulled.fails_at_once("unknown form", || {
        Answer::page(200, "<html><title>Shop</title></html>")
    });
    pulled.fails_at_once("no repository servlet", || Answer::page(404, ""));
    pulled.fails_at_once("before any login", || Answer::page(403, ""));
    pulled.fails_at_once("keeps redirecting", || Answer::redirect("./"));

    let other = Servlet::start(Repository::small());
    let elsewhere = format!("{}/repository/?token=private", other.url);
    let run = pulled.fails_at_once("another host", move || Answer::redirect(&elsewhere));
    run.never_says("private");
    assert!(other.take_requests().is_empty());
}

#[test]
fn a_silent_server_times_out_and_a_closed_port_is_told() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let checkout = Checkout::of(&format!("http://{}/cms", silent.local_addr().unwrap()));
    checkout
        .pull("--timeout 1")
        .exits(2)
        .says("did not answer within 1 s");
    drop(silent);
    checkout
        .pull("")
        .exits(2)
        .says("cannot connect to 127.0.0.1");
    assert!(checkout.snapshot_files().is_empty());
}

#[test]
fn headers_from_a_file_go_with_every_request_and_are_never_shown() {
    let Pulled { servlet, checkout } = Pulled::new();
    let project = &checkout.project;
    project.write(
        "headers",
        "# Gateway\nX-Token: open sesame\r\n\nCookie: gate=1\n",
    );
    checkout.pull("--header-file headers").exits(0);
    for request in servlet.take_requests() {
        assert_eq!(request.headers["x-token"], "open sesame");
        assert!(request.headers["cookie"].contains("gate=1"));
    }
    project.write("headers", "\nX-Token open sesame\n");
    let run = checkout.pull("--header-file headers").exits(2);
    run.says("headers:2:1:").never_says("sesame");
}

/// A server with a certificate of its own, which is in the checkout's `ca.pem`.
fn secure_server() -> (Servlet, Checkout) {
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let key = PrivateKeyDer::try_from(made.signing_key.serialize_der()).unwrap();
    #[expect(deprecated, reason = "the program uses ring too")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let builder =
        ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let config = builder
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![made.cert.der().clone()], key);
    let servlet = Servlet::start_with_tls(Repository::small(), Some(Arc::new(config.unwrap())));
    let checkout = Checkout::of(&servlet.url);
    checkout.project.write("ca.pem", made.cert.pem());
    (servlet, checkout)
}

#[test]
fn a_certificate_must_be_trusted_and_https_is_never_left() {
    let (servlet, checkout) = secure_server();
    checkout
        .pull("")
        .exits(2)
        .says("is not trusted")
        .says("--ca FILE");
    checkout
        .pull("--ca .xmadmin.yaml")
        .exits(2)
        .says("has no certificate");
    assert!(servlet.take_requests().is_empty());
    checkout.pull("--ca ca.pem").exits(0);
    let plain = format!("http://127.0.0.1:{}/cms/repository/", servlet.port);
    servlet.fail(move |_, answer| *answer = Answer::redirect(&plain));
    checkout.pull("--ca ca.pem").exits(2).says("plain HTTP");
}

/// A proxy that tunnels to one port. It sends the first line of each request to the receiver.
fn proxy_to(port: u16) -> (String, mpsc::Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let (sender, first_lines) = mpsc::channel();
    let relay = |mut from: TcpStream, mut to: TcpStream| {
        std::thread::spawn(move || {
            drop(io::copy(&mut from, &mut to));
            drop(to.shutdown(Shutdown::Write));
        })
    };
    std::thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            let lines = BufReader::new(&client).lines().map_while(Result::ok);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            drop(sender.send(head[0].clone()));
            client.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
            let server = TcpStream::connect(("127.0.0.1", port)).unwrap();
            relay(client.try_clone().unwrap(), server.try_clone().unwrap());
            relay(server, client);
        }
    });
    (url, first_lines)
}

#[test]
fn a_proxy_is_used_only_for_https_and_not_for_the_hosts_in_no_proxy() {
    let (servlet, secure) = secure_server();
    let (proxy, first_lines) = proxy_to(servlet.port);
    let pull = |checkout: &Checkout, options, variables: &[(&str, &str)]| {
        let mut command = checkout.pull_command(options);
        command.envs(variables.iter().copied());
        Run::of(command, PASSWORD)
    };
    let exceptions = ("NO_PROXY", "example.org, 127.0.0.1");
    pull(
        &secure,
        "--ca ca.pem",
        &[("HTTPS_PROXY", &proxy), exceptions],
    )
    .exits(0);
    let plain = Checkout::of(&Servlet::start(Repository::small()).url);
    pull(&plain, "", &[("HTTP_PROXY", &proxy), ("ALL_PROXY", &proxy)]).exits(0);
    pull(&secure, "", &[("https_proxy", "socks5://127.0.0.1")])
        .exits(2)
        .says("an HTTP proxy");
    assert!(first_lines.try_recv().is_err());

    pull(&secure, "--ca ca.pem", &[("HTTPS_PROXY", &proxy)]).exits(0);
    let expected = format!("CONNECT 127.0.0.1:{} HTTP/1.1", servlet.port);
    assert_eq!(first_lines.try_recv(), Ok(expected));
}

#[test]
fn a_refused_query_for_rare_cases_fails_the_pull_only_if_something_would_be_missing() {
    let pulled = Pulled::new();
    pulled.servlet.change(|repository| {
        let locked = json!({"hipposys:system": "true", "hipposys:password": "$SHA-256$*", "hipposys:passkey": "jvm://"});
        repository
            .add("~/users/robot", "hipposys:user", locked)
            .add_event("admin", "login", 5_000);
    });
    let stored = || {
        let text = std::fs::read_to_string(&pulled.checkout.snapshot_files()[0]).unwrap();
        let mut snapshot: serde_json::Value = serde_json::from_str(&text).unwrap();
        snapshot["pulled_at"].take();
        snapshot
    };
    pulled.checkout.pull("").exits(0);
    let whole = stored();

    pulled.servlet.fail(|request, answer| {
        let refused = ["<>", "hippo:security/%", "SHA-256", "jvm://", " asc"];
        if refused.iter().any(|text| request.asks_for(text)) {
            answer.body = browser_page("<div id=\"error\">ERROR: not supported</div>");
        }
    });
    pulled.checkout.pull("").exits(0).says("refused a query");
    assert_eq!(stored(), whole);

    pulled
        .servlet
        .change(|repository| _ = repository.add("~/users/from-ldap", "ldap:user", json!({})));
    pulled.fails("an error: not supported");
    pulled.servlet.fail(|_, _| {});
    pulled.checkout.pull("").exits(0).says("Read 4 users");
}
