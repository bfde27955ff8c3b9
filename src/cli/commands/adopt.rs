//! `xmadmin adopt`: writes into the YAML what was defined only on the server.

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};

use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::{Job, NodeRef};
use crate::model::ItemKind;

/// Write into the YAML what exists only on the server
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  xmadmin --demo --as admin adopt --env production --dry-run\n  xmadmin --demo --as admin adopt group weekend-desk --env production"
)]
pub struct AdoptArguments {
    /// The kind of item to adopt [default: all groups, userroles, roles, domains and authroles]
    #[arg(requires = "name")]
    kind: Option<AdoptedKind>,
    /// The item to adopt. Name an authrole as DOMAIN/NAME
    name: Option<String>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum AdoptedKind {
    User,
    Group,
    Userrole,
    Role,
    Domain,
    Authrole,
}

impl AdoptedKind {
    fn node_named(self, name: &str) -> Result<NodeRef> {
        let kind = match self {
            Self::User => ItemKind::User,
            Self::Group => ItemKind::Group,
            Self::Userrole => ItemKind::Userrole,
            Self::Role => ItemKind::Role,
            Self::Domain => ItemKind::Domain,
            Self::Authrole => {
                let Some((domain, authrole)) = name.rsplit_once('/') else {
                    bail!("name an authrole with its domain, as DOMAIN/{name}");
                };
                return Ok(NodeRef::authrole_named(domain, authrole));
            }
        };
        Ok(NodeRef::item(kind, name))
    }
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::writing("adopt")
    .hiding_options(&["migrate", "no_migrate", "declare_config"])
    .describing_options(&["environment", "server"])
    .over_ssh(&["kind", "name"])];

pub fn run(arguments: &AdoptArguments, invocation: &mut Invocation<'_>) -> Result<Reply> {
    let named = arguments.kind.zip(arguments.name.as_deref());
    let node = named.map(|(kind, name)| kind.node_named(name));
    invocation.run_job(Job::Adopt(node.transpose()?))
}
