//! `xmadmin domain`: lists, shows and changes domains, their rules and their authroles.

use anyhow::{Result, bail};
use clap::builder::BoolishValueParser;
use clap::{Args, Subcommand};

use super::common::{self, CommonVerb, NameAndDescription};
use crate::cli::invocation::Invocation;
use crate::cli::print::Reply;
use crate::cli::spec::CommandSpec;
use crate::edit::{FacetSpec, Intent, NewValue, NewValues, NodeRef, PropertyEdit};
use crate::hcm::NodePath;
use crate::model::{FacetKind, ItemKind, prop};

const EXAMPLES: &str = "\
The rules of a domain say which nodes it covers. Its authroles, which the CMS
calls permissions, say who has which role on those nodes.

Examples:
  xmadmin --demo domain list
  xmadmin --demo domain show news
  xmadmin --demo --as admin domain create events --path /content/documents/events --role editor --group news-editors
  xmadmin --demo --as admin domain set news --description 'The news desk'
  xmadmin --demo --as admin domain rename news newsroom
  xmadmin --demo --as admin domain clone news night-news
  xmadmin --demo --as admin domain delete news
  xmadmin --demo --as admin domain add-rule news --path /content/documents/events
  xmadmin --demo --as admin domain rename-rule news articles news-folder
  xmadmin --demo --as admin domain remove-rule news articles
  xmadmin --demo --as admin domain add-facet news articles --facet hippostd:state --value draft --equals false
  xmadmin --demo --as admin domain set-facet news articles below-news --path /content/documents/events
  xmadmin --demo --as admin domain remove-facet news articles below-news
  xmadmin --demo --as admin domain add-authrole news readonly --group auditors
  xmadmin --demo --as admin domain set-authrole news author --role editor
  xmadmin --demo --as admin domain rename-authrole news author writer
  xmadmin --demo --as admin domain remove-authrole news author
  xmadmin --demo --as admin domain bind news editor --group support
  xmadmin --demo --as admin domain unbind news author --userrole acme.news.author";

/// List, show and change domains: who has which role where
#[derive(Debug, Subcommand)]
#[command(after_help = EXAMPLES)]
pub enum DomainCommand {
    #[command(flatten)]
    Common(CommonVerb),
    /// Create a domain; --path and --role also give it a rule and an authrole
    Create {
        #[command(flatten)]
        domain: NameAndDescription,
        /// Create a federated domain in this folder, such as /hst:hst/hst:domains for the site
        #[arg(long, value_name = "PATH")]
        folder: Option<String>,
        /// The domain covers this path and everything below it
        #[arg(long = "path", value_name = "PATH")]
        below: Option<String>,
        /// The role that the domain gives
        #[arg(long, requires = "below")]
        role: Option<String>,
        #[command(flatten)]
        holders: HolderArguments,
    },
    /// Change a domain's description
    Set(NameAndDescription),
    /// Add a rule; the domain covers every node that matches one of its rules
    AddRule {
        /// The domain, by name or path
        domain: String,
        /// The name of the new rule [default: made from the condition]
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
        /// The new name
        new: String,
    },
    /// Remove a rule
    RemoveRule {
        /// The domain, by name or path
        domain: String,
        /// The rule, as `domain show` names it
        rule: String,
    },
    /// Add a condition to a rule; a node must meet all conditions of the rule
    AddFacet {
        /// The domain, by name or path
        domain: String,
        /// The rule, as `domain show` names it
        rule: String,
        /// The name of the new condition [default: made from the condition]
        name: Option<String>,
        #[command(flatten)]
        condition: FacetArguments,
    },
    /// Change a condition of a rule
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
    /// Remove a condition from a rule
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
        /// The role that the authrole gives [default: the name of the authrole]
        #[arg(long)]
        role: Option<String>,
        #[command(flatten)]
        holders: HolderArguments,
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
        /// The new name
        new: String,
    },
    /// Remove an authrole
    RemoveAuthrole {
        /// The domain, by name or path
        domain: String,
        /// The name of the authrole
        authrole: String,
    },
    /// Add groups or users to an authrole, or set its userrole
    Bind {
        /// The domain, by name or path
        domain: String,
        /// The name of the authrole
        authrole: String,
        #[command(flatten)]
        holders: HolderArguments,
    },
    /// Remove groups, users or the userrole from an authrole
    Unbind {
        /// The domain, by name or path
        domain: String,
        /// The name of the authrole
        authrole: String,
        #[command(flatten)]
        holders: HolderArguments,
    },
}

#[derive(Debug, Args)]
pub struct HolderArguments {
    /// For everyone who has this userrole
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
    /// What the condition tests: jcr:path, jcr:uuid, nodetype, nodename, jcr:primaryType, or the name of a property
    #[arg(long)]
    pub facet: Option<String>,
    /// The value to compare with; *, __user__, __group__ and __role__ work too
    #[arg(long, allow_hyphen_values = true)]
    pub value: Option<String>,
    /// The type of the value [default: the usual type for the facet]
    #[arg(long = "type", value_name = "TYPE", value_parser = ["String", "Name", "Reference"])]
    pub value_type: Option<String>,
    /// With false, the condition matches the nodes that do not have the value [default: true]
    #[arg(long, value_name = "BOOL", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub equals: Option<bool>,
    /// With true, the condition also matches nodes without the property [default: false]
    #[arg(long, value_name = "BOOL", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub filter: Option<bool>,
}

pub const SPECS: &[CommandSpec] = &[
    CommandSpec::reading("domain list").over_ssh(&[]),
    CommandSpec::reading("domain show").over_ssh(&["name", "all"]),
    CommandSpec::writing("domain rename").over_ssh(&["old", "new"]),
    CommandSpec::writing("domain clone").over_ssh(&["original", "name"]),
    CommandSpec::writing("domain delete").over_ssh(&["names"]),
    CommandSpec::writing("domain create")
        .describing_options(&["allow_unknown", "escaped_twins"])
        .over_ssh(&[
            "name",
            "description",
            "folder",
            "below",
            "role",
            "userrole",
            "groups",
            "users",
        ]),
    CommandSpec::writing("domain set").over_ssh(&["name", "description"]),
    CommandSpec::writing("domain add-rule").over_ssh(&[
        "domain",
        "rule",
        "below",
        "facet",
        "value",
        "value_type",
        "equals",
        "filter",
    ]),
    CommandSpec::writing("domain rename-rule").over_ssh(&["domain", "old", "new"]),
    CommandSpec::writing("domain remove-rule").over_ssh(&["domain", "rule"]),
    CommandSpec::writing("domain add-facet").over_ssh(&[
        "domain",
        "rule",
        "name",
        "below",
        "facet",
        "value",
        "value_type",
        "equals",
        "filter",
    ]),
    CommandSpec::writing("domain set-facet").over_ssh(&[
        "domain",
        "rule",
        "name",
        "below",
        "facet",
        "value",
        "value_type",
        "equals",
        "filter",
    ]),
    CommandSpec::writing("domain remove-facet").over_ssh(&["domain", "rule", "name"]),
    CommandSpec::writing("domain add-authrole")
        .describing_options(&["allow_unknown", "escaped_twins"])
        .over_ssh(&["domain", "authrole", "role", "userrole", "groups", "users"]),
    CommandSpec::writing("domain set-authrole")
        .describing_options(&["allow_unknown", "escaped_twins"])
        .over_ssh(&["domain", "authrole", "role"]),
    CommandSpec::writing("domain rename-authrole").over_ssh(&["domain", "old", "new"]),
    CommandSpec::writing("domain remove-authrole").over_ssh(&["domain", "authrole"]),
    CommandSpec::writing("domain bind")
        .describing_options(&["allow_unknown", "escaped_twins"])
        .over_ssh(&["domain", "authrole", "userrole", "groups", "users"]),
    CommandSpec::writing("domain unbind")
        .over_ssh(&["domain", "authrole", "userrole", "groups", "users"]),
];

pub fn run(verb: &DomainCommand, invocation: &mut Invocation<'_>) -> Result<Reply> {
    match verb {
        DomainCommand::Common(verb) => common::run(ItemKind::Domain, verb, invocation),
        DomainCommand::Create {
            domain,
            folder,
            below,
            role,
            holders,
        } => {
            let name = match folder {
                Some(folder) => format!("{}/{}", NodePath::new(folder), domain.name),
                None => domain.name.clone(),
            };
            let domain = NameAndDescription {
                name,
                description: domain.description.clone(),
            };
            let mut intents = vec![domain.create(ItemKind::Domain, NewValues::new())];
            if let (Some(path), Some(role)) = (below, role) {
                intents.extend(Intent::create_grant(
                    &domain.name,
                    path,
                    role,
                    holders.values(),
                ));
            } else if !holders.is_empty() {
                bail!("--userrole, --group and --user need --role and --path");
            } else if let Some(path) = below {
                intents.extend(Intent::create_rule(
                    &domain.name,
                    None,
                    &FacetSpec::below(path),
                ));
            }
            invocation.edit(intents)
        }
        DomainCommand::Set(domain) => invocation.edit(domain.set_description(ItemKind::Domain)),
        DomainCommand::AddRule {
            domain,
            rule,
            condition,
        } => {
            let facet = condition.complete_facet()?;
            invocation.edit(Intent::create_rule(domain, rule.as_deref(), &facet))
        }
        DomainCommand::RenameRule { domain, old, new } => {
            invocation.edit([Intent::rename(NodeRef::rule(domain, old), new)])
        }
        DomainCommand::RemoveRule { domain, rule } => {
            invocation.edit([Intent::Delete(NodeRef::rule(domain, rule))])
        }
        DomainCommand::AddFacet {
            domain,
            rule,
            name,
            condition,
        } => {
            let facet = condition.complete_facet()?;
            let name = name.clone().unwrap_or_else(|| facet.suggested_name());
            let node = NodeRef::facet(domain, rule, &name);
            invocation.edit([Intent::create(node, facet.values())])
        }
        DomainCommand::SetFacet {
            domain,
            rule,
            name,
            condition,
        } => {
            let node = NodeRef::facet(domain, rule, name);
            invocation.edit(common::set_properties(&node, condition.given_values()))
        }
        DomainCommand::RemoveFacet { domain, rule, name } => {
            invocation.edit([Intent::Delete(NodeRef::facet(domain, rule, name))])
        }
        DomainCommand::AddAuthrole {
            domain,
            authrole,
            role,
            holders,
        } => {
            let mut values = holders.values();
            values.push((
                prop::ROLE,
                NewValue::text(role.as_ref().unwrap_or(authrole)),
            ));
            let node = NodeRef::authrole_named(domain, authrole);
            invocation.edit([Intent::create(node, values)])
        }
        DomainCommand::SetAuthrole {
            domain,
            authrole,
            role,
        } => {
            let node = NodeRef::authrole_named(domain, authrole);
            invocation.edit([Intent::amend(
                node,
                prop::ROLE,
                PropertyEdit::set_text(role),
            )])
        }
        DomainCommand::RenameAuthrole { domain, old, new } => {
            invocation.edit([Intent::rename(NodeRef::authrole_named(domain, old), new)])
        }
        DomainCommand::RemoveAuthrole { domain, authrole } => {
            invocation.edit([Intent::Delete(NodeRef::authrole_named(domain, authrole))])
        }
        DomainCommand::Bind {
            domain,
            authrole,
            holders,
        } => invocation.edit(holders.bind(NodeRef::authrole_named(domain, authrole))),
        DomainCommand::Unbind {
            domain,
            authrole,
            holders,
        } => invocation.edit(holders.unbind(NodeRef::authrole_named(domain, authrole))),
    }
}

impl HolderArguments {
    fn is_empty(&self) -> bool {
        self.userrole.is_none() && self.groups.is_empty() && self.users.is_empty()
    }

    fn values(&self) -> NewValues {
        let mut values = vec![
            (prop::GROUPS, NewValue::list(&self.groups)),
            (prop::USERS, NewValue::list(&self.users)),
        ];
        if let Some(userrole) = &self.userrole {
            values.push((prop::USERROLE, NewValue::text(userrole)));
        }
        values
    }

    fn bind(&self, authrole: NodeRef) -> Vec<Intent> {
        let mut intents = Vec::new();
        intents.extend(common::add_to_list(&authrole, prop::GROUPS, &self.groups));
        intents.extend(common::add_to_list(&authrole, prop::USERS, &self.users));
        if let Some(userrole) = &self.userrole {
            intents.push(Intent::amend(
                authrole,
                prop::USERROLE,
                PropertyEdit::set_text(userrole),
            ));
        }
        intents
    }

    fn unbind(&self, authrole: NodeRef) -> impl Iterator<Item = Intent> {
        let intents = [
            common::remove_from_list(&authrole, prop::GROUPS, &self.groups),
            common::remove_from_list(&authrole, prop::USERS, &self.users),
            common::remove_from_list(&authrole, prop::USERROLE, self.userrole.as_slice()),
        ];
        intents.into_iter().flatten()
    }
}

impl FacetArguments {
    fn facet(&self) -> Option<&str> {
        if self.below.is_some() {
            Some("jcr:path")
        } else {
            self.facet.as_deref()
        }
    }

    fn value(&self) -> Option<&str> {
        self.below.as_deref().or(self.value.as_deref())
    }

    fn complete_facet(&self) -> Result<FacetSpec> {
        let (Some(facet), Some(value)) = (self.facet(), self.value()) else {
            bail!("a condition needs --path, or --facet and --value");
        };
        Ok(FacetSpec {
            facet: facet.to_owned(),
            value: value.to_owned(),
            value_type: self.value_type.clone(),
            equals: self.equals.unwrap_or(true),
            filter: self.filter.unwrap_or(false),
        })
    }

    /// Only the properties that were given. A new facet brings the type that it needs.
    fn given_values(&self) -> NewValues {
        let usual_type = self.facet().map(|facet| FacetKind::of(facet).usual_type());
        let value_type = self.value_type.as_deref().or(usual_type);
        let mut values = NewValues::new();
        for (property, value) in [
            (prop::FACET, self.facet().map(NewValue::text)),
            (prop::VALUE, self.value().map(NewValue::text)),
            (prop::TYPE, value_type.map(NewValue::text)),
            (prop::EQUALS, self.equals.map(NewValue::flag)),
            (prop::FILTER, self.filter.map(NewValue::flag)),
        ] {
            if let Some(value) = value {
                values.push((property, value));
            }
        }
        values
    }
}
