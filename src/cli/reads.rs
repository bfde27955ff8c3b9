//! The commands that only read.

use std::sync::Arc;

use anyhow::{Result, bail};

use super::arguments::{
    AccessArguments, Asker, Command, Common, DomainCommand, Format, GroupCommand, RoleCommand,
    TeamCommand, UserCommand, UserroleCommand,
};
use super::print::{Outcome, Report};
use crate::access::TreeAccess;
use crate::check::Severity;
use crate::hcm::NodePath;
use crate::model::{Facts, Kind};
use crate::output::{self, AccessQuestion, Answer, Medium, Presenter, TreeUse};
use crate::session::Session;

type Reply = Result<(Report, Outcome)>;

fn outcome(is_negative: bool) -> Outcome {
    if is_negative {
        Outcome::No
    } else {
        Outcome::Yes
    }
}

pub fn reply(answer: Answer, format: Format) -> Reply {
    let report = if format == Format::Json {
        Report::json(&answer.json)?
    } else {
        Report::Sheet(answer.sheet)
    };
    Ok((report, outcome(answer.is_negative)))
}

pub fn answer(command: &Command, format: Format, session: &Session) -> Reply {
    let gated = session.gated();
    let presenter = Presenter::new(&gated, Medium::Command);
    let done = |report| Ok((report, Outcome::Yes));
    let answer = match command {
        Command::User(UserCommand::Common(verb)) => {
            return common(presenter, Kind::User, verb, format);
        }
        Command::Group(GroupCommand::Common(verb)) => {
            return common(presenter, Kind::Group, verb, format);
        }
        Command::Userrole(UserroleCommand::Common(verb)) => {
            return common(presenter, Kind::Userrole, verb, format);
        }
        Command::Role(RoleCommand::Common(verb)) => {
            return common(presenter, Kind::Role, verb, format);
        }
        Command::Domain(DomainCommand::Common(verb)) => {
            return common(presenter, Kind::Domain, verb, format);
        }
        Command::User(UserCommand::Compare { left, right }) => {
            presenter.compare(Kind::User, [left, right])?
        }
        Command::Group(GroupCommand::Compare { left, right }) => {
            presenter.compare(Kind::Group, [left, right])?
        }
        Command::Userrole(UserroleCommand::Graph { name }) => {
            let graph = presenter.mermaid(name.as_deref())?;
            return done(if format == Format::Json {
                Report::json(&serde_json::json!({"mermaid": graph}))?
            } else {
                Report::Raw(graph)
            });
        }
        Command::Team(TeamCommand::List) => presenter.teams()?,
        Command::Team(TeamCommand::Show { name }) => presenter.team(name)?,
        Command::Why {
            user,
            userrole,
            history,
        } => {
            let mut answer = presenter.why(Kind::User, user, userrole)?;
            if *history {
                let chains = gated.model.chains(Kind::User, user, userrole);
                presenter.add_origins(&mut answer, &chains, &session.origins_of_links(&chains)?);
            }
            answer
        }
        Command::Who { userrole } if format == Format::Csv => {
            return done(Report::Raw(presenter.who_csv(userrole)?));
        }
        Command::Who { userrole } => presenter.who(userrole)?,
        Command::Access(arguments) => access(presenter, session, arguments, format)?,
        Command::Reach {
            asker: Asker { user, group },
            node,
            verbose,
        } => {
            let Some(asker) = asker(user, group) else {
                bail!("name a user or a group")
            };
            let survey = TreeAccess::new(Arc::clone(&gated.model), session.tree_reader()?.read());
            let answer = presenter.reach_of(&survey, asker, &NodePath::new(node), *verbose)?;
            // Freeing a large tree would only delay the prompt.
            std::mem::forget(survey);
            answer
        }
        Command::Features {
            user: Some(user), ..
        } => presenter.features(user)?,
        Command::Features {
            group: Some(group), ..
        } => presenter.features_of_group(group)?,
        Command::Check {
            strict,
            since,
            unfold,
        } => return check(session, since.as_deref(), *strict, *unfold, format),
        Command::Diff {
            against: Some(export),
            exit_code,
            ..
        } => {
            let drift = presenter.drift(&session.drift(export)?);
            let drift = Answer {
                is_negative: drift.is_negative && *exit_code,
                ..drift
            };
            if format == Format::Markdown {
                return Ok((
                    Report::Raw(drift.sheet.as_markdown()),
                    outcome(drift.is_negative),
                ));
            }
            return reply(drift, format);
        }
        Command::Diff {
            revisions,
            exit_code,
            ..
        } => {
            let diff = session.compare_revisions(revisions)?;
            let report = match format {
                Format::Json => Report::json(&presenter.diff_json(&diff))?,
                Format::Markdown => Report::Raw(output::diff_markdown(presenter, &diff)),
                _ => Report::Sheet(presenter.diff(&diff)),
            };
            let is_different = diff.review.has_changes();
            // As with the session, freeing a second large model would only delay the prompt.
            std::mem::forget(diff);
            return Ok((report, outcome(is_different && *exit_code)));
        }
        Command::Report { since } => {
            return done(Report::Raw(report(
                presenter,
                session,
                since.as_deref(),
                format,
            )?));
        }
        Command::Export => return done(Report::json(&presenter.export()?)?),
        Command::Info => output::information(&session.information()?),
        _ => bail!("this command does not read the project"),
    };
    reply(answer, format)
}

fn common(presenter: Presenter<'_>, kind: Kind, verb: &Common, format: Format) -> Reply {
    if let Common::Show { name } = verb {
        return reply(presenter.show(kind, name)?, format);
    }
    let report = match format {
        Format::Json => Report::json(&presenter.list_json(kind)?)?,
        Format::Csv => Report::Raw(presenter.users_csv()?),
        Format::Mermaid => Report::Raw(presenter.mermaid(None)?),
        _ => Report::Sheet(presenter.list(kind)?),
    };
    Ok((report, Outcome::Yes))
}

fn asker<'a>(user: &'a Option<String>, group: &'a Option<String>) -> Option<(Kind, &'a str)> {
    user.as_deref()
        .map(|name| (Kind::User, name))
        .or(group.as_deref().map(|name| (Kind::Group, name)))
}

fn access(
    presenter: Presenter<'_>,
    session: &Session,
    arguments: &AccessArguments,
    format: Format,
) -> Result<Answer> {
    let facts = Facts {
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
    let (path, reader) = (&NodePath::new(&arguments.node), session.tree_reader()?);
    let (whole, read_around) = (arguments.content.then(|| reader.read()), || {
        reader.read_around(path)
    });
    let tree = match &whole {
        Some(tree) => TreeUse::Settles(tree),
        None if format == Format::Text => TreeUse::Offered(&read_around),
        None => TreeUse::None,
    };
    let asker = asker(&arguments.user, &arguments.group);
    Ok(presenter.access(AccessQuestion {
        path,
        asker,
        facts: &facts,
        tree,
        is_verbose: arguments.verbose,
    })?)
}

fn report(
    presenter: Presenter<'_>,
    session: &Session,
    since: Option<&str>,
    format: Format,
) -> Result<String> {
    match (format, since) {
        (Format::Csv, Some(_)) => bail!("the CSV is the matrix alone, so it takes no --since"),
        (Format::Csv, None) => Ok(output::report_csv(&session.content_survey()?)?),
        _ => Ok(output::report_html(
            presenter,
            &session.report_material(since)?,
        )),
    }
}

fn check(
    session: &Session,
    since: Option<&str>,
    strict: bool,
    unfold: bool,
    format: Format,
) -> Reply {
    let since = since
        .map(|revision| session.check_since(revision))
        .transpose()?;
    let findings = match &since {
        Some(since) => since.findings.clone(),
        None => session.checker()?(),
    };
    let report = match format {
        Format::Json => Report::json(&output::findings_json(&findings))?,
        Format::Sarif => Report::json(&output::sarif(&findings, session.path_in_repository()))?,
        _ => Report::Sheet(output::findings_sheet(&findings, since.as_ref(), unfold)),
    };
    let threshold = if strict {
        Severity::Warning
    } else {
        Severity::Error
    };
    Ok((
        report,
        outcome(
            findings
                .iter()
                .any(|finding| finding.severity() <= threshold),
        ),
    ))
}
