//! `xmadmin userrole`: lists, shows and changes userroles.

use anyhow::Result;
use clap::Subcommand;

use super::common::{self, CommonVerb, GrantArguments, NameAndDescription, SystemFlag};
use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::Content;
use crate::model::{Kind, prop};
use crate::output::MermaidJson;

/// List, show and change userroles
#[derive(Debug, Subcommand)]
#[command(
    after_help = "Examples:\n  xmadmin userrole graph xm.default-user.editor\n  xmadmin --as admin userrole create acme.news.editor --implies xm.cms.user"
)]
pub enum UserroleCommand {
    #[command(flatten)]
    Common(CommonVerb),
    /// Create a userrole
    Create {
        #[command(flatten)]
        userrole: NameAndDescription,
        /// A userrole that it implies (repeatable)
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
    /// Make a userrole imply others
    Grant(GrantArguments),
    /// Stop a userrole from implying others
    Revoke(GrantArguments),
    /// Print the implications as a Mermaid flowchart
    Graph {
        /// Only what this userrole implies, and what implies it
        name: Option<String>,
    },
}

pub const SPECS: &[CommandSpec] = &[
    CommandSpec::reading("userrole list")
        .with_formats(&[Format::Text, Format::Json, Format::Mermaid])
        .over_ssh(&[]),
    CommandSpec::reading("userrole show").over_ssh(&["name"]),
    CommandSpec::reading("userrole graph")
        .with_formats(&[Format::Text, Format::Json, Format::Mermaid])
        .over_ssh(&["name"]),
    CommandSpec::writing("userrole rename")
        .with_options(&["unlock"])
        .over_ssh(&["old", "new"]),
    CommandSpec::writing("userrole clone").over_ssh(&["original", "name"]),
    CommandSpec::writing("userrole delete")
        .with_options(&["unlock"])
        .over_ssh(&["names"]),
    CommandSpec::writing("userrole create")
        .with_options(&["allow_unknown", "unlock"])
        .over_ssh(&["name", "description", "implies"]),
    CommandSpec::writing("userrole set")
        .with_options(&["unlock"])
        .over_ssh(&["name", "description", "system"]),
    CommandSpec::writing("userrole grant")
        .with_options(&["allow_unknown", "unlock"])
        .over_ssh(&["name", "userroles"]),
    CommandSpec::writing("userrole revoke")
        .with_options(&["unlock"])
        .over_ssh(&["name", "userroles"]),
];

pub fn run(verb: &UserroleCommand, invocation: &mut Invocation<'_>) -> Result<Reply> {
    match verb {
        UserroleCommand::Common(CommonVerb::List) if invocation.format == Format::Mermaid => {
            graph(None, invocation)
        }
        UserroleCommand::Common(verb) => common::run(Kind::Userrole, verb, invocation),
        UserroleCommand::Create { userrole, implies } => {
            let values = vec![(prop::USERROLES, Content::list(implies))];
            invocation.edit([userrole.create(Kind::Userrole, values)])
        }
        UserroleCommand::Set { userrole, flag } => {
            let intents = [
                userrole.set_description(Kind::Userrole),
                flag.set(Kind::Userrole, &userrole.name),
            ];
            invocation.edit(intents.into_iter().flatten())
        }
        UserroleCommand::Grant(arguments) => invocation.edit(arguments.grant(Kind::Userrole)),
        UserroleCommand::Revoke(arguments) => invocation.edit(arguments.revoke(Kind::Userrole)),
        UserroleCommand::Graph { name } => graph(name.as_deref(), invocation),
    }
}

fn graph(userrole: Option<&str>, invocation: &Invocation<'_>) -> Result<Reply> {
    let mermaid = invocation.presenter().mermaid(userrole)?;
    if invocation.format == Format::Json {
        return Reply::json(&MermaidJson { mermaid });
    }
    Ok(Reply::verbatim(mermaid))
}
