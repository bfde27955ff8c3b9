//! `xmadmin userrole`: lists, shows and changes userroles.

use anyhow::Result;
use clap::Subcommand;

use super::common::{self, CommonVerb, GrantArguments, NameAndDescription, SystemFlag};
use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::NewValue;
use crate::model::{ItemKind, prop};
use crate::output::MermaidJson;

/// List, show and change userroles
#[derive(Debug, Subcommand)]
#[command(after_help = "\
A userrole is a named right that a user or group has. A userrole can imply
other userroles, and whoever has it then has those too.

Examples:
  xmadmin --demo userrole list
  xmadmin --demo userrole show acme.news.editor
  xmadmin --demo userrole graph xm.default-user.editor
  xmadmin --demo --as admin userrole create acme.reviewer --implies xm.cms.user
  xmadmin --demo --as admin userrole grant acme.news.author xm.report.user
  xmadmin --demo --as admin userrole revoke acme.news.editor acme.news.author
  xmadmin --demo --as admin userrole set acme.news.author --description Writes
  xmadmin --demo --as admin userrole rename acme.news.author acme.news.writer
  xmadmin --demo --as admin userrole clone acme.news.author acme.night.author
  xmadmin --demo --as admin userrole delete acme.news.author --migrate")]
pub enum UserroleCommand {
    #[command(flatten)]
    Common(CommonVerb),
    /// Create a userrole
    Create {
        #[command(flatten)]
        userrole: NameAndDescription,
        /// Whoever has the new userrole also gets this userrole (repeatable)
        #[arg(long, value_name = "USERROLE")]
        implies: Vec<String>,
    },
    /// Change a userrole's description or system flag
    Set {
        #[command(flatten)]
        userrole: NameAndDescription,
        #[command(flatten)]
        flag: SystemFlag,
    },
    /// Make a userrole imply other userroles
    Grant(GrantArguments),
    /// Stop a userrole from implying other userroles
    Revoke(GrantArguments),
    /// Draw which userroles imply which, as a Mermaid flowchart
    Graph {
        /// Draw only the userroles that this userrole implies, or is implied by
        name: Option<String>,
    },
}

pub const SPECS: &[CommandSpec] = &[
    CommandSpec::reading("userrole list")
        .with_formats(&[Format::Text, Format::Json, Format::Mermaid])
        .over_ssh(&[]),
    CommandSpec::reading("userrole show").over_ssh(&["name", "all"]),
    CommandSpec::reading("userrole graph")
        .with_formats(&[Format::Text, Format::Json, Format::Mermaid])
        .over_ssh(&["name"]),
    CommandSpec::writing("userrole rename")
        .describing_options(&["unlock"])
        .over_ssh(&["old", "new"]),
    CommandSpec::writing("userrole clone").over_ssh(&["original", "name"]),
    CommandSpec::writing("userrole delete")
        .describing_options(&["unlock"])
        .over_ssh(&["names"]),
    CommandSpec::writing("userrole create")
        .describing_options(&["allow_unknown", "unlock"])
        .over_ssh(&["name", "description", "implies"]),
    CommandSpec::writing("userrole set")
        .describing_options(&["unlock"])
        .over_ssh(&["name", "description", "system"]),
    CommandSpec::writing("userrole grant")
        .describing_options(&["allow_unknown", "unlock"])
        .over_ssh(&["name", "userroles"]),
    CommandSpec::writing("userrole revoke")
        .describing_options(&["unlock"])
        .over_ssh(&["name", "userroles"]),
];

pub fn run(verb: &UserroleCommand, invocation: &mut Invocation<'_>) -> Result<Reply> {
    match verb {
        UserroleCommand::Common(CommonVerb::List(_)) if invocation.format == Format::Mermaid => {
            graph(None, invocation)
        }
        UserroleCommand::Common(verb) => common::run(ItemKind::Userrole, verb, invocation),
        UserroleCommand::Create { userrole, implies } => {
            let values = vec![(prop::USERROLES, NewValue::list(implies))];
            invocation.edit([userrole.create(ItemKind::Userrole, values)])
        }
        UserroleCommand::Set { userrole, flag } => {
            let intents = [
                userrole.set_description(ItemKind::Userrole),
                flag.set(ItemKind::Userrole, &userrole.name),
            ];
            invocation.edit(intents.into_iter().flatten())
        }
        UserroleCommand::Grant(arguments) => invocation.edit(arguments.grant(ItemKind::Userrole)),
        UserroleCommand::Revoke(arguments) => invocation.edit(arguments.revoke(ItemKind::Userrole)),
        UserroleCommand::Graph { name } => graph(name.as_deref(), invocation),
    }
}

fn graph(userrole: Option<&str>, invocation: &Invocation<'_>) -> Result<Reply> {
    let mermaid = invocation.presenter().userrole_flowchart(userrole)?;
    if invocation.format == Format::Json {
        return Reply::json(&MermaidJson { mermaid });
    }
    Ok(Reply::verbatim(mermaid))
}
