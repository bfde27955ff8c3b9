//! `xmadmin access`: lists the privileges at a path.

use anyhow::Result;
use clap::Args;

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::hcm::NodePath;
use crate::model::{ItemKind, StatedFacts};
use crate::output::{AccessQuestion, ContentUse};

/// List the privileges at a repository path, and where each comes from
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  xmadmin access /content/documents/news/a/a --user jdoe --property hippostd:state=draft"
)]
pub struct AccessArguments {
    /// A path in the repository, such as /content/documents
    #[arg(value_name = "PATH")]
    node: String,
    /// For this user [default: for everyone]
    #[arg(long, conflicts_with = "group")]
    user: Option<String>,
    /// For any member of this group
    #[arg(long)]
    group: Option<String>,
    /// Settle the answer from the nodes and node types that the checkout has
    #[arg(long)]
    content: bool,
    /// Name everyone, and trace every grant
    #[arg(long)]
    verbose: bool,
    /// The node's primary type; repeat it for the types that this one extends
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    /// A mixin of the node; name them all, or none
    #[arg(long = "mixin", value_name = "TYPE")]
    mixins: Vec<String>,
    /// A type that the node neither has nor extends
    #[arg(long = "not-type", value_name = "TYPE")]
    not_types: Vec<String>,
    /// A property of the node; repeat it for each value
    #[arg(long = "property", value_name = "NAME=VALUE", value_parser = parse_property)]
    properties: Vec<(String, String)>,
    /// A property that the node does not have
    #[arg(long, value_name = "NAME")]
    absent: Vec<String>,
    /// Another node that exists
    #[arg(long, value_name = "PATH")]
    exists: Vec<String>,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("access").over_ssh(&[
    "node",
    "user",
    "group",
    "content",
    "verbose",
    "types",
    "mixins",
    "not_types",
    "properties",
    "absent",
    "exists",
])];

pub fn run(arguments: &AccessArguments, invocation: &Invocation<'_>) -> Result<Reply> {
    let path = NodePath::new(&arguments.node);
    let user = arguments.user.as_deref().map(|name| (ItemKind::User, name));
    let group = arguments
        .group
        .as_deref()
        .map(|name| (ItemKind::Group, name));
    let facts = StatedFacts {
        types: arguments.types.clone(),
        mixins: arguments.mixins.clone(),
        not_types: arguments.not_types.clone(),
        properties: arguments.properties.clone(),
        absent: arguments.absent.clone(),
        existing: arguments
            .exists
            .iter()
            .map(|path| NodePath::new(path))
            .collect(),
    };

    let session = &invocation.session;
    let read_whole_tree = session.gated_tree_reader()?;
    let whole_tree = arguments.content.then(read_whole_tree).transpose()?;
    let read_around_path = || session.gated_tree_around(&path);
    let tree = match &whole_tree {
        Some(tree) => ContentUse::ForTheAnswer(tree),
        None if invocation.format == Format::Text => ContentUse::OnlyForHint(&read_around_path),
        None => ContentUse::None,
    };

    let answer = invocation.presenter().access(AccessQuestion {
        path: &path,
        principal: user.or(group),
        facts: &facts,
        tree,
        is_verbose: arguments.verbose,
    })?;
    invocation.reply(answer)
}

fn parse_property(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}
