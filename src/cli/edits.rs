//! The commands that edit, as intents.

use std::io::{BufRead, IsTerminal, Read};

use anyhow::{Context, Result, bail, ensure};

use super::arguments::{
    Command, Common, Described, DomainCommand, FacetArguments, Grant, GroupCommand, Holders,
    RoleCommand, SystemFlag, UserCommand, UserFields, UserroleCommand,
};
use crate::edit::{Content, FacetSpec, Intent, Job, NodeRef, Op, Values};
use crate::hcm::{Name, NodePath};
use crate::model::password::Password;
use crate::model::{FacetKind, Kind, prop};
use crate::session::Session;

const LONGEST_PASSWORD: u64 = 4096;

/// For the commands whose intents depend on what the project holds.
pub fn job(command: &Command) -> Result<Option<Job>> {
    match command {
        Command::Folder(command) => command.job().map(Some),
        Command::Team(command) => Ok(command.job()),
        _ => Ok(None),
    }
}

/// `None` for a command that only reads.
pub fn intents(command: &Command, session: &Session) -> Result<Option<Vec<Intent>>> {
    let intents = match command {
        Command::User(command) => user(command, session)?,
        Command::Group(command) => group(command),
        Command::Userrole(command) => userrole(command),
        Command::Role(command) => role(command),
        Command::Domain(command) => domain(command)?,
        _ => None,
    };
    ensure!(
        intents.as_ref().is_none_or(|intents| !intents.is_empty()),
        "say what to change; --help lists the options"
    );
    Ok(intents)
}

fn common(kind: Kind, command: &Common) -> Option<Vec<Intent>> {
    Some(match command {
        Common::List | Common::Show { .. } => return None,
        Common::Rename { old, new } => vec![Intent::Rename {
            handle: NodeRef::item(kind, old),
            name: new.into(),
        }],
        Common::Clone { original, name } => {
            vec![Intent::Clone {
                handle: NodeRef::item(kind, original),
                name: name.into(),
            }]
        }
        Common::Delete { names } => names
            .iter()
            .map(|name| Intent::Delete(NodeRef::item(kind, name)))
            .collect(),
    })
}

/// Nothing for no names.
fn change_list(
    handle: &NodeRef,
    property: &str,
    op: fn(Vec<Name>) -> Op,
    names: &[String],
) -> Vec<Intent> {
    let intent = || {
        Intent::amend(
            handle.clone(),
            property,
            op(names.iter().map(Name::new).collect()),
        )
    };
    (!names.is_empty()).then(intent).into_iter().collect()
}

fn grant(kind: Kind, grant: &Grant, op: fn(Vec<Name>) -> Op) -> Vec<Intent> {
    change_list(
        &NodeRef::item(kind, &grant.name),
        prop::USERROLES,
        op,
        &grant.userroles,
    )
}

fn describe(kind: Kind, item: &Described) -> Vec<Intent> {
    item.description
        .iter()
        .map(|text| {
            Intent::amend(
                NodeRef::item(kind, &item.name),
                prop::DESCRIPTION,
                Op::text(text),
            )
        })
        .collect()
}

fn set_flag(kind: Kind, name: &str, flag: &SystemFlag) -> Vec<Intent> {
    flag.system
        .map(|on| Intent::set_system(NodeRef::item(kind, name), on))
        .into_iter()
        .collect()
}

fn create<const N: usize>(
    kind: Kind,
    name: &str,
    description: Option<&str>,
    lists: [(&'static str, &[String]); N],
) -> Intent {
    let lists = lists
        .into_iter()
        .map(|(property, names)| (property, Content::list(names)));
    let values = description
        .map(|text| (prop::DESCRIPTION, Content::text(text)))
        .into_iter()
        .chain(lists)
        .collect();
    Intent::Create {
        handle: NodeRef::item(kind, name),
        values,
    }
}

fn set_each(handle: &NodeRef, values: Values) -> Vec<Intent> {
    let op = |content: Content| {
        if content.items.iter().all(|item| item.is_empty()) {
            Op::Unset
        } else {
            Op::Set(content)
        }
    };
    values
        .into_iter()
        .map(|(property, content)| Intent::amend(handle.clone(), property, op(content)))
        .collect()
}

fn user_values(fields: &UserFields) -> Values {
    let texts = [
        (prop::FIRST_NAME, &fields.first_name),
        (prop::LAST_NAME, &fields.last_name),
        (prop::EMAIL, &fields.email),
    ];
    let texts = texts
        .into_iter()
        .filter_map(|(property, text)| Some((property, Content::text(text.as_ref()?))));
    texts
        .chain(
            fields
                .active
                .map(|active| (prop::ACTIVE, Content::flag(active))),
        )
        .collect()
}

fn set_password(user: &str, from_stdin: bool) -> Result<Intent> {
    let mut line = String::new();
    if from_stdin {
        std::io::stdin()
            .lock()
            .take(LONGEST_PASSWORD + 2)
            .read_line(&mut line)
            .context("the password cannot be read")?;
        line.truncate(line.trim_end_matches(['\n', '\r']).len());
    } else {
        ensure!(
            std::io::stdin().is_terminal(),
            "there is no terminal to ask on; use --password-stdin"
        );
        let modes = rustix::termios::tcgetattr(std::io::stdin())?;
        crate::process::at_exit(move || {
            _ = rustix::termios::tcsetattr(
                std::io::stdin(),
                rustix::termios::OptionalActions::Now,
                &modes,
            )
        });
        line = rpassword::prompt_password("New password: ")?;
        ensure!(
            line == rpassword::prompt_password("Once more: ")?,
            "the two passwords differ"
        );
    }
    ensure!(
        line.len() as u64 <= LONGEST_PASSWORD,
        "a password has at most {LONGEST_PASSWORD} bytes"
    );
    Ok(Intent::SetPassword {
        user: user.into(),
        password: Session::new_password(Password::new(&line))?,
    })
}

fn user(command: &UserCommand, session: &Session) -> Result<Option<Vec<Intent>>> {
    Ok(Some(match command {
        UserCommand::Common(command) => return Ok(common(Kind::User, command)),
        UserCommand::Compare { .. } => return Ok(None),
        UserCommand::Create {
            name,
            fields,
            groups,
            userroles,
            password_stdin,
        } => {
            let values = user_values(fields)
                .into_iter()
                .chain([(prop::USERROLES, Content::list(userroles))])
                .collect();
            let mut intents = vec![Intent::Create {
                handle: NodeRef::item(Kind::User, name),
                values,
            }];
            intents.extend(
                password_stdin
                    .then(|| set_password(name, true))
                    .transpose()?,
            );
            [intents, Intent::memberships(name, groups, Op::Add)].concat()
        }
        UserCommand::Set { name, fields, flag } => [
            set_each(&NodeRef::item(Kind::User, name), user_values(fields)),
            set_flag(Kind::User, name, flag),
        ]
        .concat(),
        UserCommand::Passwd {
            name,
            password_stdin,
        } => {
            if !password_stdin {
                // Nobody should type a password twice only to be refused.
                session.may_change(Kind::User)?;
                session.gated().item(Kind::User, name)?;
            }
            vec![set_password(name, *password_stdin)?]
        }
        UserCommand::Grant(arguments) => grant(Kind::User, arguments, Op::Add),
        UserCommand::Revoke(arguments) => grant(Kind::User, arguments, Op::Remove),
        UserCommand::Join { name, groups } => Intent::memberships(name, groups, Op::Add),
        UserCommand::Leave { name, groups } => Intent::memberships(name, groups, Op::Remove),
    }))
}

fn group(command: &GroupCommand) -> Option<Vec<Intent>> {
    let members = |group: &str, op, users| {
        change_list(&NodeRef::item(Kind::Group, group), prop::MEMBERS, op, users)
    };
    Some(match command {
        GroupCommand::Common(command) => return common(Kind::Group, command),
        GroupCommand::Compare { .. } => return None,
        GroupCommand::Create {
            group,
            members,
            userroles,
        } => {
            let lists = [(prop::MEMBERS, &members[..]), (prop::USERROLES, userroles)];
            vec![create(
                Kind::Group,
                &group.name,
                group.description.as_deref(),
                lists,
            )]
        }
        GroupCommand::Set { group, flag } => [
            describe(Kind::Group, group),
            set_flag(Kind::Group, &group.name, flag),
        ]
        .concat(),
        GroupCommand::Grant(arguments) => grant(Kind::Group, arguments, Op::Add),
        GroupCommand::Revoke(arguments) => grant(Kind::Group, arguments, Op::Remove),
        GroupCommand::AddMember(arguments) => members(&arguments.group, Op::Add, &arguments.users),
        GroupCommand::RemoveMember(arguments) => {
            members(&arguments.group, Op::Remove, &arguments.users)
        }
    })
}

fn userrole(command: &UserroleCommand) -> Option<Vec<Intent>> {
    Some(match command {
        UserroleCommand::Common(command) => return common(Kind::Userrole, command),
        UserroleCommand::Graph { .. } => return None,
        UserroleCommand::Create { userrole, implies } => {
            vec![create(
                Kind::Userrole,
                &userrole.name,
                userrole.description.as_deref(),
                [(prop::USERROLES, implies)],
            )]
        }
        UserroleCommand::Set { userrole, flag } => [
            describe(Kind::Userrole, userrole),
            set_flag(Kind::Userrole, &userrole.name, flag),
        ]
        .concat(),
        UserroleCommand::Grant(arguments) => grant(Kind::Userrole, arguments, Op::Add),
        UserroleCommand::Revoke(arguments) => grant(Kind::Userrole, arguments, Op::Remove),
    })
}

fn role(command: &RoleCommand) -> Option<Vec<Intent>> {
    Some(match command {
        RoleCommand::Common(command) => return common(Kind::Role, command),
        RoleCommand::Create {
            role,
            privileges,
            implies,
        } => {
            let lists = [(prop::PRIVILEGES, &privileges[..]), (prop::ROLES, implies)];
            vec![create(
                Kind::Role,
                &role.name,
                role.description.as_deref(),
                lists,
            )]
        }
        RoleCommand::Set {
            role,
            add_privilege,
            remove_privilege,
            add_role,
            remove_role,
            flag,
        } => {
            let handle = NodeRef::item(Kind::Role, &role.name);
            [
                describe(Kind::Role, role),
                set_flag(Kind::Role, &role.name, flag),
                change_list(&handle, prop::PRIVILEGES, Op::Add, add_privilege),
                change_list(&handle, prop::ROLES, Op::Add, add_role),
                change_list(&handle, prop::PRIVILEGES, Op::Remove, remove_privilege),
                change_list(&handle, prop::ROLES, Op::Remove, remove_role),
            ]
            .concat()
        }
    })
}

impl Holders {
    fn values(&self) -> Values {
        let userrole = self
            .userrole
            .iter()
            .map(|name| (prop::USERROLE, Content::text(name)));
        userrole
            .chain([
                (prop::GROUPS, Content::list(&self.groups)),
                (prop::USERS, Content::list(&self.users)),
            ])
            .collect()
    }

    fn changes(
        &self,
        handle: &NodeRef,
        op: fn(Vec<Name>) -> Op,
        for_userrole: fn(&str) -> Op,
    ) -> Vec<Intent> {
        let userrole = self
            .userrole
            .iter()
            .map(|name| Intent::amend(handle.clone(), prop::USERROLE, for_userrole(name)))
            .collect();
        [
            change_list(handle, prop::GROUPS, op, &self.groups),
            change_list(handle, prop::USERS, op, &self.users),
            userrole,
        ]
        .concat()
    }
}

impl FacetArguments {
    fn facet(&self) -> Option<&str> {
        self.facet
            .as_deref()
            .or(self.below.as_ref().map(|_| "jcr:path"))
    }

    fn whole(&self) -> Result<FacetSpec> {
        let (Some(facet), Some(value)) =
            (self.facet(), self.value.as_ref().or(self.below.as_ref()))
        else {
            bail!("a condition needs --path, or --facet and --value");
        };
        let (equals, filter) = (self.equals.unwrap_or(true), self.filter.unwrap_or(false));
        Ok(FacetSpec {
            facet: facet.to_owned(),
            value: value.clone(),
            ty: self.value_type.clone(),
            equals,
            filter,
        })
    }

    fn given(&self) -> Values {
        let ty = self
            .value_type
            .as_deref()
            .or(self.facet().map(|facet| FacetKind::of(facet).usual_type()));
        let texts = [
            (prop::FACET, self.facet()),
            (prop::VALUE, self.value.as_deref().or(self.below.as_deref())),
            (prop::TYPE, ty),
        ];
        let texts = texts
            .into_iter()
            .filter_map(|(property, text)| Some((property, Content::text(text?))));
        let flags = [(prop::EQUALS, self.equals), (prop::FILTER, self.filter)];
        texts
            .chain(
                flags
                    .into_iter()
                    .filter_map(|(property, flag)| Some((property, Content::flag(flag?)))),
            )
            .collect()
    }
}

fn domain(command: &DomainCommand) -> Result<Option<Vec<Intent>>> {
    use DomainCommand as Verb;
    let rule = |domain: &str, name: &str| NodeRef::Rule {
        domain: domain.into(),
        name: name.into(),
    };
    let authrole = |domain: &str, name: &str| NodeRef::Authrole {
        domain: domain.into(),
        name: name.into(),
    };
    let facet = |domain: &str, rule: &str, name: &str| NodeRef::Facet {
        domain: domain.into(),
        rule: rule.into(),
        name: name.into(),
    };
    Ok(Some(match command {
        Verb::Common(command) => return Ok(common(Kind::Domain, command)),
        Verb::Create {
            domain,
            folder,
            below,
            role,
            holders,
        } => {
            let name = folder.as_ref().map_or_else(
                || domain.name.clone(),
                |it| format!("{}/{}", NodePath::new(it), domain.name),
            );
            let has_holders =
                holders.userrole.is_some() || holders.groups.len() + holders.users.len() > 0;
            let parts = match (below, role) {
                (Some(path), Some(role)) => {
                    Intent::create_grant(&name, path, role, holders.values())
                }
                _ if has_holders => bail!("--userrole, --group and --user need --role and --path"),
                (path, _) => path
                    .iter()
                    .flat_map(|path| Intent::create_rule(&name, None, &FacetSpec::below(path)))
                    .collect(),
            };
            [
                vec![create(
                    Kind::Domain,
                    &name,
                    domain.description.as_deref(),
                    [],
                )],
                parts,
            ]
            .concat()
        }
        Verb::Set(domain) => describe(Kind::Domain, domain),
        Verb::AddRule {
            domain,
            rule,
            condition,
        } => Intent::create_rule(domain, rule.as_deref(), &condition.whole()?).into(),
        Verb::RenameRule { domain, old, new } => vec![Intent::Rename {
            handle: rule(domain, old),
            name: new.into(),
        }],
        Verb::RemoveRule { domain, rule: name } => vec![Intent::Delete(rule(domain, name))],
        Verb::AddFacet {
            domain,
            rule,
            name,
            condition,
        } => {
            let condition = condition.whole()?;
            let handle = facet(
                domain,
                rule,
                &name.clone().unwrap_or_else(|| condition.suggested_name()),
            );
            vec![Intent::Create {
                handle,
                values: condition.values(),
            }]
        }
        Verb::SetFacet {
            domain,
            rule,
            name,
            condition,
        } => set_each(&facet(domain, rule, name), condition.given()),
        Verb::RemoveFacet { domain, rule, name } => vec![Intent::Delete(facet(domain, rule, name))],
        Verb::AddAuthrole {
            domain,
            authrole: name,
            role,
            holders,
        } => {
            let role = (prop::ROLE, Content::text(role.as_ref().unwrap_or(name)));
            vec![Intent::Create {
                handle: authrole(domain, name),
                values: [holders.values(), vec![role]].concat(),
            }]
        }
        Verb::SetAuthrole {
            domain,
            authrole: name,
            role,
        } => {
            vec![Intent::amend(
                authrole(domain, name),
                prop::ROLE,
                Op::text(role),
            )]
        }
        Verb::RenameAuthrole { domain, old, new } => {
            vec![Intent::Rename {
                handle: authrole(domain, old),
                name: new.into(),
            }]
        }
        Verb::RemoveAuthrole {
            domain,
            authrole: name,
        } => vec![Intent::Delete(authrole(domain, name))],
        Verb::Bind {
            domain,
            authrole: name,
            holders,
        } => holders.changes(&authrole(domain, name), Op::Add, Op::text),
        Verb::Unbind {
            domain,
            authrole: name,
            holders,
        } => holders.changes(&authrole(domain, name), Op::Remove, |name| {
            Op::Remove(vec![name.into()])
        }),
    }))
}
