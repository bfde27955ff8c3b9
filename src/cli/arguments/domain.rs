//! The verbs for domains, their rules and their authroles.

use clap::builder::BoolishValueParser;
use clap::{Args, Subcommand};

use super::items::{Common, Described};

const EXAMPLES: &str = "\
Examples:
  xmadmin --as admin domain create news --path /content/documents/news --role editor --group news-editors
  xmadmin --as admin domain add-facet news below-news --facet hippostd:state --value draft --equals false
  xmadmin --as admin domain bind news editor --group night-desk";

#[derive(Debug, Args)]
pub struct Holders {
    /// For the holders of this userrole
    #[arg(long)]
    pub userrole: Option<String>,
    /// For this group (repeatable)
    #[arg(long = "group", value_name = "GROUP")]
    pub groups: Vec<String>,
    /// For this user (repeatable)
    #[arg(long = "user", value_name = "USER")]
    pub users: Vec<String>,
}

#[derive(Debug, Args)]
pub struct FacetArguments {
    /// Short for --facet jcr:path --value PATH
    #[arg(long = "path", value_name = "PATH", conflicts_with_all = ["facet", "value"])]
    pub below: Option<String>,
    /// jcr:path, jcr:uuid, nodetype, nodename, jcr:primaryType, or the name of a property
    #[arg(long)]
    pub facet: Option<String>,
    /// What to compare with; also *, __user__, __group__ and __role__
    #[arg(long, allow_hyphen_values = true)]
    pub value: Option<String>,
    /// How the value is read [default: the one that the facet needs]
    #[arg(long = "type", value_name = "TYPE", value_parser = ["String", "Name", "Reference"])]
    pub value_type: Option<String>,
    /// false negates the condition [default: true]
    #[arg(long, value_name = "BOOL", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub equals: Option<bool>,
    /// true also matches nodes without the property [default: false]
    #[arg(long, value_name = "BOOL", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub filter: Option<bool>,
}

#[derive(Debug, Subcommand)]
#[command(after_help = EXAMPLES)]
pub enum DomainCommand {
    #[command(flatten)]
    Common(Common),
    /// Create a domain; with --path and --role, a whole one
    Create {
        #[command(flatten)]
        domain: Described,
        /// Make it a federated domain in this folder, such as /hst:hst/hst:domains for the site
        #[arg(long, value_name = "PATH")]
        folder: Option<String>,
        /// It applies at and below this path
        #[arg(long = "path", value_name = "PATH")]
        below: Option<String>,
        /// It gives this role
        #[arg(long, requires = "below")]
        role: Option<String>,
        #[command(flatten)]
        holders: Holders,
    },
    /// Change a domain's description
    Set(Described),
    /// Add a rule with its first condition; a node must match any one rule
    AddRule {
        /// The domain, by name or path
        domain: String,
        /// The name of the new rule [default: after its condition]
        rule: Option<String>,
        #[command(flatten)]
        condition: FacetArguments,
    },
    /// Rename a rule
    RenameRule {
        /// The domain, by name or path
        domain: String,
        /// The rule
        old: String,
        /// Its new name
        new: String,
    },
    /// Remove a rule
    RemoveRule {
        /// The domain, by name or path
        domain: String,
        /// The rule, as `domain show` names it
        rule: String,
    },
    /// Add a condition to a rule; a node must meet them all
    AddFacet {
        /// The domain, by name or path
        domain: String,
        /// The rule, as `domain show` names it
        rule: String,
        /// The name of the new condition [default: after what it says]
        name: Option<String>,
        #[command(flatten)]
        condition: FacetArguments,
    },
    /// Change a condition
    SetFacet {
        /// The domain, by name or path
        domain: String,
        /// The rule, as `domain show` names it
        rule: String,
        /// The condition, as `domain show` names it
        name: String,
        #[command(flatten)]
        condition: FacetArguments,
    },
    /// Remove a condition
    RemoveFacet {
        /// The domain, by name or path
        domain: String,
        /// The rule, as `domain show` names it
        rule: String,
        /// The condition, as `domain show` names it
        name: String,
    },
    /// Add an authrole, which gives a role to a userrole, groups and users
    AddAuthrole {
        /// The domain, by name or path
        domain: String,
        /// The name of the authrole
        authrole: String,
        /// The role that it gives [default: the name of the authrole]
        #[arg(long)]
        role: Option<String>,
        #[command(flatten)]
        holders: Holders,
    },
    /// Change the role that an authrole gives
    SetAuthrole {
        /// The domain, by name or path
        domain: String,
        /// The name of the authrole
        authrole: String,
        /// The role
        #[arg(long)]
        role: String,
    },
    /// Rename an authrole
    RenameAuthrole {
        /// The domain, by name or path
        domain: String,
        /// The authrole
        old: String,
        /// Its new name
        new: String,
    },
    /// Remove an authrole
    RemoveAuthrole {
        /// The domain, by name or path
        domain: String,
        /// The name of the authrole
        authrole: String,
    },
    /// Name groups, users or the one userrole in an authrole
    Bind {
        /// The domain, by name or path
        domain: String,
        /// The name of the authrole
        authrole: String,
        #[command(flatten)]
        holders: Holders,
    },
    /// Take groups, users or the userrole out of an authrole
    Unbind {
        /// The domain, by name or path
        domain: String,
        /// The name of the authrole
        authrole: String,
        #[command(flatten)]
        holders: Holders,
    },
}
