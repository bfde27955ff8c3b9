//! What is wrong with the migrations, and what only a server shows.

use std::sync::Arc;

use crate::check::Finding;
use crate::check::rule::Rule;
use crate::hcm::{Location, Name, Node, NodePath, Origin, Unwritten, is_secret};
use crate::model::names::EVERYONE;
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{Kind, Model, NodeKind, prop};
use crate::server::{Export, QUEUE, Step, Unjudged, Updater};
use crate::text::count;
use crate::yaml::Position;

/// A value or node that the YAML no longer has and a server keeps.
pub struct Dropped {
    /// The one that takes it off the server.
    pub step: Step,
    origin: Origin,
}

pub fn dropped_on_server(server: &Model) -> Vec<Dropped> {
    let mut found = Vec::new();
    gather_dropped(
        &NodePath::root(),
        NodeKind::Other,
        &server.config.root,
        &mut found,
    );
    found
}

fn gather_dropped(parent: &NodePath, parent_kind: NodeKind, node: &Node, found: &mut Vec<Dropped>) {
    let is_dropped = |origin: Origin| Unwritten::of(origin.source) == Some(Unwritten::Dropped);
    for child in &node.children {
        let (kind, path) = (parent_kind.of_child(child), || parent.child(&child.name));
        if kind != NodeKind::Other && child.origin().is_some_and(is_dropped) {
            found.push(Dropped {
                step: Step::Delete { path: path() },
                origin: line_of(child),
            });
            continue;
        }
        let grants = child.properties.iter().filter(|it| {
            Kind::named_by(it.name.as_str()).is_some() && !is_secret(it.name.as_str())
        });
        for (property, value) in grants.flat_map(|it| {
            it.items()
                .iter()
                .map(move |value| (it.name.as_str(), value))
        }) {
            let step = || Step::Remove {
                path: path(),
                property: property.into(),
                value: value.text.clone(),
            };
            found.extend(is_dropped(value.origin).then(|| Dropped {
                step: step(),
                origin: value.origin,
            }));
        }
        if !child.children.is_empty() {
            gather_dropped(&path(), kind, child, found);
        }
    }
}

/// In its export, where a node stands right above its first property.
fn line_of(node: &Node) -> Origin {
    node.properties
        .iter()
        .map(|property| property.origin)
        .min()
        .unwrap_or(Unwritten::Server.origin())
}

fn finding(
    rule: Rule,
    name: &str,
    message: String,
    location: Location,
    node: Option<NodePath>,
) -> Finding {
    Finding {
        node,
        ..Finding::new(rule, name.into(), message, location)
    }
}

pub struct ServerFacts {
    /// What ships.
    pub yaml: Arc<Model>,
    pub updaters: Vec<Updater>,
    /// What the server holds once that is deployed, if answers are about the server.
    pub deployed: Option<Arc<Model>>,
    pub exports: Arc<[Export]>,
}

impl ServerFacts {
    /// A name that the server has is no longer one that leads nowhere.
    pub(super) fn amend(&self, findings: &mut Vec<Finding>) {
        findings.extend(check_updaters(&self.yaml, &self.updaters));
        findings.extend(self.failing_steps());
        let Some(server) = &self.deployed else { return };
        findings.retain(|finding| match finding.rule {
            Rule::UndefinedMember => {
                !knows_all_users(&self.exports) && server.users.named(&finding.name).is_none()
            }
            Rule::UndefinedGroup => server.groups.named(&finding.name).is_none(),
            Rule::UndefinedUserrole => server.userroles.named(&finding.name).is_none(),
            Rule::UndefinedRole => server.roles.named(&finding.name).is_none(),
            _ => true,
        });
        let mut checker = ServerChecker {
            yaml: &self.yaml,
            server,
            exports: &self.exports,
            findings,
        };
        self.yaml.prepare_for_many_questions();
        checker.revoked();
        checker.administrators();
        checker.members();
    }

    fn failing_steps(&self) -> Vec<Finding> {
        let root = &self.deployed.as_ref().unwrap_or(&self.yaml).config.root;
        let mut findings = Vec::new();
        for updater in &self.updaters {
            let (name, steps) = (&updater.name, updater.known_steps());
            for (index, step) in steps.iter().enumerate() {
                let Some(failure) = step.failure(root) else {
                    continue;
                };
                let words = step.in_words(&[root]);
                let mut message = format!("migration {name} cannot {words}: {failure}");
                let lost = steps.len() - index - 1;
                if lost > 0 {
                    message += &format!("; that loses the {} after it", count(lost, "step"));
                }
                let location = updater.locate(step);
                findings.push(finding(Rule::FailingStep, name, message, location, None));
            }
        }
        findings
    }
}

fn knows_all_users(exports: &[Export]) -> bool {
    exports
        .iter()
        .any(|export| Kind::User.folder().is_within(&export.path))
}

fn check_updaters(yaml: &Model, updaters: &[Updater]) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (index, updater) in updaters.iter().enumerate() {
        let (name, location) = (&updater.name, updater.location.clone());
        let mut report =
            |rule, message, location| findings.push(finding(rule, name, message, location, None));
        if let Some(first) = updaters[..index].iter().find(|other| other.name == *name) {
            report(
                Rule::FaultyMigration,
                format!("{name} is queued at {} too", first.location),
                location.clone(),
            );
        }
        match &updater.steps {
            Err(reason @ Unjudged::Foreign) => {
                report(
                    Rule::UnjudgedUpdater,
                    format!("updater {name} is not judged: {reason}"),
                    location,
                );
            }
            Err(reason) => report(
                Rule::FaultyMigration,
                format!("migration {name} is not judged: {reason}"),
                location,
            ),
            Ok(steps) => {
                for step in steps
                    .iter()
                    .filter(|step| updater.ships && step.contradicts(yaml))
                {
                    let words = step.in_words(&[&yaml.config.root]);
                    let message =
                        format!("migration {name} would {words}, against what the YAML says");
                    report(Rule::ContradictingStep, message, updater.locate(step));
                }
            }
        }
    }
    let configured = yaml
        .config
        .node(QUEUE)
        .into_iter()
        .flat_map(|queue| &queue.children);
    for (node, origin) in configured.filter_map(|node| Some((node, node.origin()?))) {
        let message = format!(
            "updater {} is not judged, and as configuration it runs again with each `full`",
            node.name
        );
        let report = || {
            finding(
                Rule::UnjudgedUpdater,
                &node.name,
                message,
                yaml.config.locate(origin),
                None,
            )
        };
        findings.extend(
            yaml.config
                .module(origin.module())
                .is_writable()
                .then(report),
        );
    }
    findings
}

struct ServerChecker<'c> {
    yaml: &'c Model,
    server: &'c Model,
    exports: &'c [Export],
    findings: &'c mut Vec<Finding>,
}

impl ServerChecker<'_> {
    /// At its line of the export that has the node, or else of the YAML that has what is nearest.
    fn report(&mut self, rule: Rule, name: &str, message: String, path: NodePath, origin: Origin) {
        let export = self
            .exports
            .iter()
            .rfind(|export| path.is_within(&export.path));
        let nearest = || {
            std::iter::once(path.clone())
                .chain(path.ancestors())
                .find_map(|it| self.yaml.config.node(&it))
        };
        let location = match (Unwritten::of(origin.source), export) {
            (None, _) => self.server.config.locate(origin),
            (Some(_), Some(export)) => Location {
                file: export.file.clone(),
                at: origin.at,
            },
            (Some(_), None) => match nearest().and_then(|node| node.definitions.last()) {
                Some(definition) => self.yaml.config.locate(definition.origin),
                None => Location {
                    file: "server".into(),
                    at: Position::START,
                },
            },
        };
        self.findings
            .push(finding(rule, name, message, location, Some(path)));
    }

    fn revoked(&mut self) {
        for Dropped { step, origin } in dropped_on_server(self.server) {
            let Some(path) = step.path() else { continue };
            let holder = self.server.describe(path);
            let (name, message): (Name, _) = match &step {
                Step::Remove {
                    property, value, ..
                } => (
                    value.clone(),
                    format!(
                        "the server keeps {value} in the {} of {holder}",
                        prop::short(property)
                    ),
                ),
                _ => (path.name().into(), format!("the server keeps {holder}")),
            };
            self.report(
                Rule::RevokedOnServer,
                &name,
                message + ", though the YAML dropped it",
                path.clone(),
                origin,
            );
        }
    }

    fn administrators(&mut self) {
        let (server, yaml) = (self.server, self.yaml);
        let mut beyond_yaml = std::collections::BTreeMap::<_, Vec<_>>::new();
        for userrole in ADMINISTRATIVE {
            for user in server
                .holders(userrole)
                .users
                .ones()
                .filter(|user| server.users[*user].is_active())
            {
                if !yaml.holds(
                    &yaml.subject(Kind::User, &server.users[user].name),
                    userrole,
                ) {
                    beyond_yaml.entry(user).or_default().push(userrole);
                }
            }
        }
        for (user, userroles) in beyond_yaml
            .into_iter()
            .map(|(user, userroles)| (&server.users[user], userroles))
        {
            let chain = server
                .chains(Kind::User, &user.name, userroles[0])
                .into_iter()
                .next()
                .unwrap_or_default();
            let Some(first) = chain.get(1) else { continue };
            let holder = server
                .groups
                .named(first.name)
                .filter(|_| first.kind == Kind::Group)
                .unwrap_or(user);
            let message = format!(
                "user {} holds {} on the server, through {} {}, and not by the YAML",
                user.name,
                userroles.join(", "),
                first.kind,
                first.name
            );
            let origin = first.origin.unwrap_or(line_of(&user.node));
            self.report(
                Rule::ServerAdministrator,
                &user.name,
                message,
                holder.path(),
                origin,
            );
        }
    }

    fn members(&mut self) {
        let server = self.server;
        if !knows_all_users(self.exports) {
            return;
        }
        for (_, holder, property) in server.reference_slots(Kind::User) {
            let is_stranger = |name: &Name| {
                name != EVERYONE && !name.is_empty() && server.users.named(name).is_none()
            };
            for value in holder
                .values(property)
                .iter()
                .filter(|value| is_stranger(&value.text))
            {
                let message = format!(
                    "{} names {}, who has no account on the server",
                    server.describe(&holder.path()),
                    value.text
                );
                self.report(
                    Rule::MemberWithoutAccount,
                    &value.text,
                    message,
                    holder.path(),
                    value.origin,
                );
            }
        }
    }
}
