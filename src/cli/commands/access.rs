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

/// Show the privileges at a path, and where each comes from
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xmadmin --demo access /content/documents/news --content
  xmadmin --demo access /content/documents/news/a/a --user news-author --property hippostd:state=draft")]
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
    /// Use the real folders and documents, as far as the checkout and the server data have them
    #[arg(long)]
    content: bool,
    /// Also show the permissions that every user has, and conditions that this node cannot meet
    #[arg(long)]
    all: bool,
    /// Name everyone, and show where every privilege comes from; includes --all
    #[arg(long)]
    verbose: bool,
    /// The node's primary type; repeat the option for its supertypes
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    /// A mixin of the node; if you name one mixin, name them all
    #[arg(long = "mixin", value_name = "TYPE")]
    mixins: Vec<String>,
    /// A type that the node neither has nor extends
    #[arg(long = "not-type", value_name = "TYPE")]
    not_types: Vec<String>,
    /// A property of the node; repeat the option for each value
    #[arg(long = "property", value_name = "NAME=VALUE", value_parser = parse_property)]
    properties: Vec<(String, String)>,
    /// A property that the node does not have
    #[arg(long, value_name = "NAME")]
    absent: Vec<String>,
    /// Assume that this other node exists
    #[arg(long, value_name = "PATH")]
    exists: Vec<String>,
}

pub const SPECS: &[CommandSpec] = &[CommandSpec::reading("access").over_ssh(&[
    "node",
    "user",
    "group",
    "content",
    "all",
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
    let is_for_people = invocation.format == Format::Text;
    let known_tree = if arguments.content || (is_for_people && path.is_within("/content")) {
        let read_whole_tree = session.gated_tree_reader()?;
        Some(read_whole_tree()?)
    } else if is_for_people {
        Some(session.gated_tree_around(&path)?)
    } else {
        None
    };
    let tree = match &known_tree {
        Some(tree) if arguments.content => ContentUse::ForTheAnswer(tree),
        Some(tree) => ContentUse::ForTheSummary(tree),
        None => ContentUse::None,
    };

    let answer = invocation.presenter().access(AccessQuestion {
        path: &path,
        principal: user.or(group),
        facts: &facts,
        tree,
        shows_all: arguments.all || arguments.verbose,
        is_verbose: arguments.verbose,
    })?;
    invocation.reply(answer)
}

fn parse_property(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}
