//! `xmadmin user list`: the users that match some terms, in some order.

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::{Reply, complain};
use crate::model::ItemKind;
use crate::output::{Tone, UserColumn, UserOrder};
use crate::session::UserFinder;
use crate::text::escape_for_terminal;

#[derive(Debug, Args)]
pub struct UserListArguments {
    /// List only the users who match all of these terms: a part of a name or email address,
    /// in:GROUP, has:USERROLE, is:active, is:inactive, is:admin, is:system, is:external,
    /// is:pending, is:server-only, no:group, idle:90d. A leading - means "not"
    #[arg(long = "where", value_name = "TERMS", allow_hyphen_values = true)]
    terms: Vec<String>,
    /// Sort by user, name, status, groups or last-login. A leading - reverses the order
    #[arg(long, value_name = "COLUMN", allow_hyphen_values = true)]
    sort: Option<UserOrder>,
}

pub fn run(arguments: &UserListArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let presenter = invocation.presenter();
    let gated = presenter.gated;
    let found = UserFinder::new(gated).find(&arguments.terms.join(" "))?;
    let order = arguments.sort.unwrap_or_default();
    let mut users = Vec::new();
    for position in presenter.user_positions_in(order)? {
        if found.positions.contains(position) {
            users.push(&gated.items(ItemKind::User)[position]);
        }
    }
    let mut notes = found.notes;
    if order.column == UserColumn::LastLogin && !gated.knows_logins() {
        notes.push("No logins are known, so the list is sorted by user.".to_owned());
    }

    let for_programs = match invocation.format {
        Format::Json => Reply::json(&presenter.users_json(&users)?)?,
        Format::Csv => Reply::verbatim(presenter.users_csv(&users)?),
        _ => {
            let mut sheet = presenter.users_sheet(&users)?;
            for note in notes {
                sheet.gap().text(Tone::Warn.of(note));
            }
            return Ok(Reply::sheet(sheet));
        }
    };
    for note in notes {
        complain(&escape_for_terminal(&note));
    }
    Ok(for_programs)
}
