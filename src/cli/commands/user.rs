//! `xmadmin user`: lists, shows and changes users.

use std::io::{BufRead, IsTerminal, Read, stdin};

use anyhow::{Context, Result, ensure};
use clap::builder::BoolishValueParser;
use clap::{ArgGroup, Args, Subcommand};

use super::common::{self, CommonVerb, GrantArguments, SystemFlag};
use super::user_list::{self, UserListArguments};
use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::{
    Intent, Job, NewAccess, NewPassword, NewUser, NewValue, NewValues, NodeRef, PeopleJob,
    PropertyEdit,
};
use crate::hcm::Name;
use crate::model::password::Password;
use crate::model::{ItemKind, prop};
use crate::session::{Session, SpreadsheetUse};

const LONGEST_PASSWORD: usize = 4096;

/// List, show, create, move and offboard users
#[derive(Debug, Subcommand)]
#[command(after_help = "\
Examples:
  xmadmin --demo --env production user list --where idle:90d --sort last-login
  xmadmin --demo user show news-author
  xmadmin --demo user compare news-author news-editor
  xmadmin --demo --as admin user create sports-editor --like news-editor
  xmadmin --demo --as admin user move news-author --from news-authors --to news-editors
  xmadmin --demo --as admin user offboard partner
  xmadmin --demo --as admin user import joiners.csv
  xmadmin --demo --as admin user join news-author news-editors
  xmadmin --demo --as admin user leave news-author news-authors --migrate
  xmadmin --demo --as admin user grant news-author xm.report.user
  xmadmin --demo --as admin user revoke architect xm.cms.user --migrate
  xmadmin --demo --as admin user set news-author --email news@example.org
  xmadmin --as admin user passwd partner
  xmadmin --demo --as admin user rename partner partner-site
  xmadmin --demo --as admin user clone news-author night-author
  xmadmin --demo --as admin user delete partner --migrate")]
pub enum UserCommand {
    #[command(flatten)]
    Common(CommonVerb<UserListArguments>),
    /// Create a user, with the access of a colleague if you name one (a joiner)
    Create {
        /// The name to log in with
        name: String,
        #[command(flatten)]
        fields: UserFields,
        /// Give the user the groups, userroles and authroles of this colleague
        #[arg(long, value_name = "USER")]
        like: Option<String>,
        /// Add the user to this group (repeatable)
        #[arg(long = "group", value_name = "GROUP")]
        groups: Vec<String>,
        /// Give the user this userrole (repeatable)
        #[arg(long = "userrole", value_name = "USERROLE")]
        userroles: Vec<String>,
        /// Read a password from the first line of standard input
        #[arg(long)]
        password_stdin: bool,
    },
    /// Move a user to another team, and replace their old access (a mover)
    #[command(group(ArgGroup::new("new_access").required(true).args(["like", "from"])))]
    Move {
        /// The user
        name: String,
        /// The group to leave (repeatable)
        #[arg(long, value_name = "GROUP", requires = "to")]
        from: Vec<String>,
        /// The group to join (repeatable)
        #[arg(long, value_name = "GROUP", requires = "from")]
        to: Vec<String>,
        /// Give the user the groups, userroles and authroles of this colleague, and take away all others
        #[arg(long, value_name = "USER", conflicts_with_all = ["from", "to"])]
        like: Option<String>,
    },
    /// Deactivate users and take away all their groups, userroles and authroles (a leaver)
    ///
    /// The accounts stay, because documents name them. This takes effect at the next release.
    Offboard {
        /// One or more users
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
    /// Create and update many users from a spreadsheet, as one change
    ///
    /// The file is CSV or .xlsx, with at most 100,000 rows. Its columns are name, first_name, last_name, email,
    /// active, groups, userroles and like, and only name is required. Groups and userroles are added, and never
    /// removed. An empty cell changes nothing. If a row is wrong, nothing is changed.
    #[command(
        after_help = "Examples:\n  xmadmin --demo --as helpdesk user import joiners.csv\n  ssh HOST user import - < joiners.xlsx"
    )]
    Import {
        /// The spreadsheet; - is standard input, which is the only way over SSH
        file: String,
    },
    /// Change a user's names or email address, or switch the account on or off
    Set {
        /// The user
        name: String,
        #[command(flatten)]
        fields: UserFields,
        #[command(flatten)]
        flag: SystemFlag,
    },
    /// Set a user's password
    Passwd {
        /// The user
        name: String,
        /// Read the password from the first line of standard input, instead of asking for it
        #[arg(long)]
        password_stdin: bool,
    },
    /// Give userroles to a user
    Grant(GrantArguments),
    /// Take userroles away from a user
    Revoke(GrantArguments),
    /// Add a user to groups
    Join {
        /// The user
        name: String,
        /// One or more groups
        #[arg(required = true, value_name = "GROUP")]
        groups: Vec<String>,
    },
    /// Remove a user from groups
    Leave {
        /// The user
        name: String,
        /// One or more groups
        #[arg(required = true, value_name = "GROUP")]
        groups: Vec<String>,
    },
    /// Show two users side by side
    Compare {
        /// The first user
        left: String,
        /// The second user
        right: String,
    },
}

#[derive(Debug, Args)]
pub struct UserFields {
    /// The first name; an empty text clears it
    #[arg(
        long,
        alias = "firstname",
        value_name = "TEXT",
        allow_hyphen_values = true
    )]
    pub first_name: Option<String>,
    /// The last name; an empty text clears it
    #[arg(
        long,
        alias = "lastname",
        value_name = "TEXT",
        allow_hyphen_values = true
    )]
    pub last_name: Option<String>,
    /// The email address; an empty text clears it
    #[arg(long, value_name = "ADDRESS")]
    pub email: Option<String>,
    /// Whether the user may log in: true or false
    #[arg(long, value_name = "BOOL", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub active: Option<bool>,
}

pub const SPECS: &[CommandSpec] = &[
    CommandSpec::reading("user list")
        .with_formats(&[Format::Text, Format::Json, Format::Csv])
        .over_ssh(&["terms", "sort"]),
    CommandSpec::reading("user show").over_ssh(&["name", "all"]),
    CommandSpec::reading("user compare").over_ssh(&["left", "right"]),
    CommandSpec::writing("user rename")
        .describing_options(&["unlock", "escaped_twins"])
        .over_ssh(&["old", "new"]),
    CommandSpec::writing("user clone")
        .describing_options(&["escaped_twins"])
        .over_ssh(&["original", "name"]),
    CommandSpec::writing("user delete")
        .describing_options(&["unlock"])
        .over_ssh(&["names"]),
    CommandSpec::writing("user create")
        .describing_options(&["allow_unknown", "unlock"])
        .over_ssh(&[
            "name",
            "first_name",
            "last_name",
            "email",
            "active",
            "like",
            "groups",
            "userroles",
            "password_stdin",
        ]),
    CommandSpec::writing("user move")
        .describing_options(&["unlock"])
        .over_ssh(&["name", "from", "to", "like"]),
    CommandSpec::writing("user offboard")
        .describing_options(&["unlock"])
        .over_ssh(&["names"]),
    CommandSpec::writing("user import")
        .describing_options(&["unlock"])
        .over_ssh(&["file"]),
    CommandSpec::writing("user set")
        .describing_options(&["unlock"])
        .over_ssh(&[
            "name",
            "first_name",
            "last_name",
            "email",
            "active",
            "system",
        ]),
    CommandSpec::writing("user passwd")
        .describing_options(&["unlock"])
        .over_ssh(&["name", "password_stdin"]),
    CommandSpec::writing("user grant")
        .describing_options(&["allow_unknown", "unlock"])
        .over_ssh(&["name", "userroles"]),
    CommandSpec::writing("user revoke")
        .describing_options(&["unlock"])
        .over_ssh(&["name", "userroles"]),
    CommandSpec::writing("user join")
        .describing_options(&["allow_unknown", "unlock"])
        .over_ssh(&["name", "groups"]),
    CommandSpec::writing("user leave")
        .describing_options(&["unlock"])
        .over_ssh(&["name", "groups"]),
];

pub fn run(verb: &UserCommand, invocation: &mut Invocation<'_>) -> Result<Reply> {
    match verb {
        UserCommand::Common(CommonVerb::List(arguments)) => user_list::run(arguments, invocation),
        UserCommand::Common(verb) => common::run(ItemKind::User, verb, invocation),
        UserCommand::Create {
            name,
            fields,
            like,
            groups,
            userroles,
            password_stdin,
        } => {
            let mut user = NewUser {
                name: name.into(),
                values: fields.values(),
                groups: as_names(groups),
                password: None,
            };
            user.values
                .push((prop::USERROLES, NewValue::list(userroles)));
            if *password_stdin {
                user.password = Some(new_password(&read_password_from_stdin()?)?);
            }
            match like {
                Some(colleague) => invocation.run_job(Job::People(PeopleJob::Join {
                    user,
                    colleague: colleague.into(),
                })),
                None => invocation.edit(user.intents()),
            }
        }
        UserCommand::Move {
            name,
            from,
            to,
            like,
        } => {
            let to = match like {
                Some(colleague) => NewAccess::Like(colleague.into()),
                None => NewAccess::Groups {
                    from: as_names(from),
                    to: as_names(to),
                },
            };
            let user = name.into();
            invocation.run_job(Job::People(PeopleJob::Move { user, to }))
        }
        UserCommand::Offboard { names } => {
            invocation.run_job(Job::People(PeopleJob::Offboard(as_names(names))))
        }
        UserCommand::Import { file } => {
            invocation.run_spreadsheet(SpreadsheetUse::ImportUsers, file)
        }
        UserCommand::Set { name, fields, flag } => {
            let user = NodeRef::item(ItemKind::User, name);
            let mut intents = common::set_properties(&user, fields.values());
            intents.extend(flag.set(ItemKind::User, name));
            invocation.edit(intents)
        }
        UserCommand::Passwd {
            name,
            password_stdin,
        } => {
            let password = if *password_stdin {
                read_password_from_stdin()?
            } else {
                refuse_before_asking(invocation.session, name)?;
                ask_for_password()?
            };
            invocation.edit([Intent::SetPassword {
                user: name.into(),
                password: new_password(&password)?,
            }])
        }
        UserCommand::Grant(arguments) => invocation.edit(arguments.grant(ItemKind::User)),
        UserCommand::Revoke(arguments) => invocation.edit(arguments.revoke(ItemKind::User)),
        UserCommand::Join { name, groups } => {
            invocation.edit(Intent::memberships(name, groups, PropertyEdit::Add))
        }
        UserCommand::Leave { name, groups } => {
            invocation.edit(Intent::memberships(name, groups, PropertyEdit::Remove))
        }
        UserCommand::Compare { left, right } => invocation.reply(
            invocation
                .presenter()
                .compare(ItemKind::User, [left, right])?,
        ),
    }
}

impl UserFields {
    /// The properties that were given.
    fn values(&self) -> NewValues {
        let mut values = NewValues::new();
        for (property, text) in [
            (prop::FIRST_NAME, &self.first_name),
            (prop::LAST_NAME, &self.last_name),
            (prop::EMAIL, &self.email),
        ] {
            if let Some(text) = text {
                values.push((property, NewValue::text(text)));
            }
        }
        if let Some(active) = self.active {
            values.push((prop::ACTIVE, NewValue::flag(active)));
        }
        values
    }
}

fn as_names(texts: &[String]) -> Vec<Name> {
    texts.iter().map(Name::new).collect()
}

fn new_password(password: &str) -> Result<NewPassword> {
    ensure!(
        password.len() <= LONGEST_PASSWORD,
        "the password is too long: the limit is {LONGEST_PASSWORD} bytes"
    );
    Ok(Session::new_password(Password::new(password))?)
}

pub(super) fn read_password_from_stdin() -> Result<String> {
    let longest_line = LONGEST_PASSWORD + "\r\n".len();
    let mut line = String::new();
    stdin()
        .lock()
        .take(longest_line as u64)
        .read_line(&mut line)
        .context("the password cannot be read")?;
    Ok(line.trim_end_matches(['\n', '\r']).to_owned())
}

/// Nobody should type a password twice only to be refused.
fn refuse_before_asking(session: &Session, user: &str) -> Result<()> {
    session.logged("user passwd", session.may_change(ItemKind::User))?;
    session.logged("user passwd", session.gated().item(ItemKind::User, user))?;
    let user = NodeRef::item(ItemKind::User, user);
    session.logged(
        "user passwd",
        session.may_change_node(&user, Some(prop::PASSWORD)),
    )?;
    Ok(())
}

fn ask_for_password() -> Result<String> {
    let password = ask_without_echo("New password: ")?;
    let repeated = ask_without_echo("Once more: ")?;
    ensure!(
        password == repeated,
        "the two passwords differ, so nothing was changed"
    );
    Ok(password)
}

pub(super) fn ask_without_echo(prompt: &str) -> Result<String> {
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

    ensure!(
        stdin().is_terminal(),
        "xmadmin cannot ask for the password without a terminal. Use --password-stdin"
    );
    // The prompt turns the echo off, and a signal must not leave it so.
    let modes = tcgetattr(stdin())?;
    crate::process::at_exit(move || _ = tcsetattr(stdin(), OptionalActions::Now, &modes));
    Ok(rpassword::prompt_password(prompt)?)
}
