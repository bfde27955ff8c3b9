//! From intents to changes: finds the nodes that names stand for, and checks what is asked.

use super::goal::Goal;
use super::placement::Placement;
use super::{Content, Intent, NewPassword, NodeRef, Op, PlanError, Result, impossible};
use crate::check::Known;
use crate::hcm::{Name, NodePath, Property, ValueType, listed_among};
use crate::model::names::{self, EVERYONE};
use crate::model::password::{self, Password, Stored};
use crate::model::{Item, Judgement, Kind, Model, NodeKind, Validators, prop};
use crate::text::capitalised;

/// Why the viewer may not change this property of this node, if they may not.
pub type Obstacle<'a> = &'a dyn Fn(NodeKind, &Item, &str) -> Option<String>;

/// What planning needs to know of the settings and the viewer.
pub struct Context<'a> {
    pub default_module: Option<&'a str>,
    pub known: &'a Known,
    pub obstacle: Obstacle<'a>,
    pub may_see: &'a dyn Fn(Kind) -> bool,
}

pub struct Resolver<'s> {
    pub placement: Placement<'s>,
    pub context: &'s Context<'s>,
    pub allow_unknown: bool,
    pub goal: Goal,
    /// To follow in a pass of their own.
    pub later: Vec<Intent>,
    pub notes: Vec<String>,
}

pub fn find<'m>(model: &'m Model, handle: &NodeRef) -> std::result::Result<&'m Item, String> {
    let domain = |name: &Name| {
        model
            .domain(name)
            .ok_or_else(|| model.not_found(Kind::Domain, name))
    };
    let among = |mut items: Box<dyn Iterator<Item = &'m Item> + 'm>,
                 name: &Name,
                 kind: NodeKind,
                 holder: String| {
        let mut others = Vec::new();
        let found = items
            .by_ref()
            .inspect(|item| others.push(item.name.as_str()))
            .find(|item| item.name == *name);
        found.ok_or_else(|| match others.is_empty() {
            true => format!("{holder} has no {} {name}", kind.name()),
            false => format!(
                "{holder} has no {} {name}; it has {}",
                kind.name(),
                others.join(", ")
            ),
        })
    };
    let rule = |of: &Name, name: &Name| {
        among(
            Box::new(domain(of)?.rules.iter().map(|rule| &rule.item)),
            name,
            NodeKind::Rule,
            format!("domain {of}"),
        )
    };
    match handle {
        NodeRef::Item(kind, name) => model
            .item(*kind, name)
            .ok_or_else(|| model.not_found(*kind, name)),
        NodeRef::Authrole { domain: of, name } => among(
            Box::new(domain(of)?.authroles.iter()),
            name,
            NodeKind::Authrole,
            format!("domain {of}"),
        ),
        NodeRef::Rule { domain: of, name } => rule(of, name),
        NodeRef::Facet {
            domain: of,
            rule: rule_name,
            name,
        } => {
            rule(of, rule_name)?;
            let facets = domain(of)?
                .rule(rule_name)
                .into_iter()
                .flat_map(|rule| &rule.facets);
            among(
                Box::new(facets.map(|facet| &facet.item)),
                name,
                NodeKind::Facet,
                format!("rule {rule_name}"),
            )
        }
        NodeRef::Node(path) => Err(format!("there is no node {path}")),
    }
}

impl<'s> Resolver<'s> {
    pub fn model(&self) -> &'s Model {
        &self.placement.snapshot.all
    }

    pub fn item(&self, handle: &NodeRef) -> Result<&'s Item> {
        let found = find(self.model(), handle);
        found.or_else(|error| {
            find(self.placement.snapshot.production(), handle).or(Err(PlanError(error)))
        })
    }

    pub fn resolve(&mut self, intent: &Intent) -> Result<()> {
        match intent {
            Intent::Create { handle, values } => self.create(handle, values),
            Intent::Amend {
                handle,
                property,
                op,
            } => self.amend(handle, property, op),
            Intent::SetPassword { user, password } => self.set_password(user, password),
            Intent::Delete(handle) => self.delete(handle),
            Intent::Rename { handle, name } => self.rename(handle, name),
            Intent::Clone { handle, name } => self.clone_item(handle, name),
            Intent::Copy {
                handle,
                name,
                rewording,
            } => self.copy_item(handle, name, Some(rewording)),
        }
    }

    fn amend(&mut self, handle: &NodeRef, property: &str, op: &Op) -> Result<()> {
        let path = match handle {
            NodeRef::Node(path) if self.placement.node(path).is_some() => path.clone(),
            _ => self.item(handle)?.path(),
        };
        let definitions = self.placement.definitions_of(&path, property);
        let listed = definitions.iter().flat_map(|definition| definition.items());
        match op {
            // A pass has room for one of these in a property.
            Op::Replace { .. } | Op::AddBeside { .. } if self.goal.amends(&path, property) => {
                self.later
                    .push(Intent::amend(handle.clone(), property, op.clone()));
                return Ok(());
            }
            Op::Add(values) | Op::Set(Content { items: values, .. }) => {
                let present = listed_among(values.iter().map(Name::as_str), listed);
                let mut new = values
                    .iter()
                    .filter(|value| !present.contains(value.as_str()));
                new.try_for_each(|value| self.check_value(property, value))?;
            }
            Op::Remove(values) if property == prop::USERROLE => {
                let current = self
                    .placement
                    .node(&path)
                    .and_then(|node| node.text(property));
                if !values.iter().all(|value| Some(value.as_str()) == current) {
                    return impossible(format!(
                        "the userrole of {} is {}",
                        self.model().describe(&path),
                        current.unwrap_or("not set")
                    ));
                }
                self.clear(path, property);
                return Ok(());
            }
            Op::Remove(values) => {
                let present = listed_among(values.iter().map(Name::as_str), listed.clone());
                for value in values
                    .iter()
                    .filter(|value| !present.contains(value.as_str()))
                {
                    self.not_listed(&path, property, value, &definitions)?;
                }
                if handle.kind() == NodeKind::Authrole {
                    let twins = values.iter().filter_map(|value| names::escaped_twin(value));
                    let twins = twins
                        .filter(|twin| listed.clone().any(|it| it.text == *twin))
                        .map(Name::from)
                        .collect();
                    self.goal.amend(path.clone(), property, Op::Remove(twins));
                }
            }
            Op::AddBeside { twin, .. } => {
                let home = self.placement.development_home_of(property, twin);
                if home.is_some_and(|home| {
                    self.placement
                        .for_development_name(&path, property, home)
                        .is_none()
                }) {
                    self.notes.push(format!(
                        "Not copied: its place in {}, which no module that stays behind with {twin} can change.",
                        self.model().describe(&path)
                    ));
                    return Ok(());
                }
            }
            Op::Unset
                if self
                    .model()
                    .kind_at(&path)
                    .is_some_and(|(kind, _)| is_mandatory(kind, property)) =>
            {
                return impossible(format!(
                    "{} must have a {}",
                    self.model().describe(&path),
                    prop::short(property)
                ));
            }
            Op::Unset => {
                self.clear(path, property);
                return Ok(());
            }
            _ => {}
        }
        self.goal.amend(path, property, op.clone());
        Ok(())
    }

    /// Clearing what only a module that does not ship says must not cost production its own value.
    fn clear(&mut self, path: NodePath, property: &str) {
        let [current, shipped] =
            [self.model(), self.placement.snapshot.production()].map(|model| {
                model
                    .config
                    .node(&path)
                    .and_then(|node| node.text(property))
            });
        let op = match current
            .zip(shipped)
            .filter(|(current, shipped)| current != shipped)
        {
            Some((current, shipped)) => {
                let (what, holder) = (prop::short(property), self.model().describe(&path));
                self.notes.push(format!(
                    "The {what} of {holder} is {shipped} again, as in production."
                ));
                Op::Withdraw(vec![current.into()])
            }
            None => Op::Unset,
        };
        self.goal.amend(path, property, op);
    }

    /// Removing what is not there is fine, unless the name is unknown too: then a slip would pass for a revocation.
    fn not_listed(
        &mut self,
        path: &NodePath,
        property: &str,
        value: &str,
        lists: &[&Property],
    ) -> Result<()> {
        let (model, kind) = (self.model(), Kind::named_by(property));
        let fact = format!(
            "{} does not list {value} in its {}",
            model.describe(path),
            prop::short(property)
        );
        if kind.is_some_and(|kind| model.item(kind, value).is_none()) && !self.allow_unknown {
            let listed = lists.iter().flat_map(|list| list.items().texts());
            let hint = names::nearest(value, listed).map(|it| format!("; did you mean {it}?"));
            return impossible(fact + &hint.unwrap_or_default());
        }
        let indirect = model
            .item_around(path)
            .filter(|_| property == prop::USERROLES)
            .and_then(|(kind, item)| {
                let chain = model.chains(kind, &item.name, value).into_iter().next()?;
                Some(format!(
                    " It holds it through {} {}.",
                    chain[1].kind, chain[1].name
                ))
            });
        self.notes.push(format!(
            "{}.{}",
            capitalised(&fact),
            indirect.unwrap_or_default()
        ));
        Ok(())
    }

    pub fn check_value(&mut self, property: &str, value: &str) -> Result<()> {
        if value.is_empty() {
            return impossible(format!(
                "{} cannot take an empty value",
                prop::short(property)
            ));
        }
        if property == prop::EMAIL && !is_email(value) {
            return impossible(format!("{value} is not an email address"));
        }
        if property == prop::TYPE && !matches!(value, "String" | "Name" | "Reference") {
            return impossible("the type of a facet rule is String, Name or Reference");
        }
        let exists = |kind: Kind, name: &str| {
            self.context.known.has(kind, name) || self.model().item(kind, name).is_some()
        };
        let is_twin = |kind: Kind| {
            matches!(property, prop::USERS | prop::GROUPS | prop::USERROLE)
                && names::originals(value).any(|original| exists(kind, &original))
        };
        let is_unknown = |kind: &Kind| {
            (property, value) != (prop::MEMBERS, EVERYONE)
                && !exists(*kind, value)
                && !is_twin(*kind)
        };
        let Some(kind) = Kind::named_by(property).filter(is_unknown) else {
            return Ok(());
        };
        if self.allow_unknown {
            self.notes.push(format!(
                "There is no {kind} {value} here; it counts only if the server has one."
            ));
            return Ok(());
        }
        let missing = match (self.context.may_see)(kind) {
            true => self.model().not_found(kind, value),
            false => format!("there is no {kind} {value}"),
        };
        impossible(format!(
            "{missing} (--allow-unknown accepts a name that exists only on the server)"
        ))
    }

    fn set_password(&mut self, name: &Name, new: &NewPassword) -> Result<()> {
        let user = self.item(&NodeRef::item(Kind::User, name))?;
        let path = user.path();
        let view =
            self.placement
                .view_of(self.placement.for_property(&path, prop::PASSWORD, None)?);
        let current = view.users.named(name).unwrap_or(user);
        let Judgement {
            objections,
            unchecked,
        } = Validators::of(&view.config).judge(&new.password, current);
        if !objections.is_empty() {
            return impossible(format!(
                "that password is not accepted: {}",
                objections.join("; ")
            ));
        }
        self.notes.extend(
            unchecked
                .iter()
                .map(|demand| format!("Unchecked, since only the CMS can: {demand}.")),
        );
        if let Some(old) = current
            .node
            .text(prop::PASSWORD)
            .filter(|old| !old.is_empty())
        {
            // A plain-text password must not live on in the history.
            let mut other_salt = new.salt;
            other_salt.iter_mut().for_each(|byte| *byte = !*byte);
            let is_plain = password::classify(old) == Stored::PlainText;
            let old = if is_plain {
                Password::new(old).hash(&other_salt)
            } else {
                old.to_owned()
            };
            let history = Content::list(
                [old.as_str()]
                    .into_iter()
                    .chain(current.names(prop::PREVIOUS_PASSWORDS)),
            );
            self.goal
                .amend(path.clone(), prop::PREVIOUS_PASSWORDS, Op::Set(history));
        }
        let stamp = Content {
            ty: ValueType::Date,
            ..Content::text(&format!("{:.3}", new.at))
        };
        self.goal
            .amend(path.clone(), prop::PASSWORD_MODIFIED, Op::Set(stamp));
        self.goal.amend(
            path,
            prop::PASSWORD,
            Op::text(&new.password.hash(&new.salt)),
        );
        Ok(())
    }
}

fn is_mandatory(kind: NodeKind, property: &str) -> bool {
    kind.shapes()
        .iter()
        .any(|shape| shape.mandatory && shape.name == property)
}

fn is_email(text: &str) -> bool {
    text.rsplit_once('@').is_some_and(|(local, domain)| {
        let is_label = |label: &str| {
            !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-')
        };
        let is_atom = |atom: &str| {
            !atom.is_empty()
                && !atom.contains(|c: char| {
                    c.is_whitespace() || c.is_control() || "()<>[]:;@\\,\"".contains(c)
                })
        };
        local.split('.').all(is_atom) && domain.split('.').all(is_label)
    })
}
