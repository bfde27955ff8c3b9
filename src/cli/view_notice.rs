//! Tells the reader of a reply which view it is about.

use std::io::{self, IsTerminal};

use super::print::{self, Printout, Reply};
use super::spec::CommandSpec;
use crate::output::{self, Tone};
use crate::session::{Session, View};

/// Warns of old server data, and says where a command cannot keep to `--now`.
pub fn warn_before_running(spec: &CommandSpec, session: &Session) {
    let Some(server) = session.server_status() else {
        return;
    };
    if let Some(warning) = output::old_data_warning(&server, session.is_remote()) {
        print::complain(&warning);
    }
    if let Some(remark) = spec
        .remark_on_now
        .filter(|_| server.view == View::ServerNow)
    {
        print::complain(remark);
    }
}

/// Text ends with the line. What is meant for programs stays as it is, and only a person who
/// watches is told.
pub fn add_to_reply(reply: &mut Reply, session: &Session) {
    let notice = session
        .server_status()
        .map(|server| output::server_notice(&server) + ".");
    match (&mut reply.printout, notice) {
        (Printout::Sheet(sheet), Some(notice)) => _ = sheet.gap().text(Tone::Faint.of(notice)),
        (Printout::Sheet(sheet), None) if io::stdout().is_terminal() => {
            let notice = "This is the YAML alone, without what was changed on a server.";
            sheet.gap().text(Tone::Faint.of(notice));
        }
        (Printout::Verbatim(_), Some(notice)) if io::stderr().is_terminal() => {
            print::complain(&notice);
        }
        (Printout::Sheet(_) | Printout::Verbatim(_), _) => {}
    }
}
