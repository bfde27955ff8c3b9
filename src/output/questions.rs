//! Why, who, which features, and how two holders differ.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use super::hidden::HIDDEN;
use super::{Answer, Line, Presenter, Sheet, Tone};
use crate::model::names::EVERYONE;
use crate::model::{App, Feature, Item, Kind, Step, Subject, prop};
use crate::session::{Error, Result};
use crate::text::count;

/// A holder of a userrole, the groups through which it has it, and its own userroles that lead there.
type HolderRow<'s> = (Kind, &'s Item, Vec<&'s str>, Vec<&'s str>);

impl<'s> Presenter<'s> {
    pub fn chains(self, sheet: &mut Sheet, chains: &[Vec<Step<'_>>]) {
        const DEEPEST: usize = 6;
        let (most_chains, most_steps) = (self.limit() / 2, self.limit().max(12));
        for (index, chain) in chains.iter().take(most_chains).enumerate() {
            if index > 0 {
                sheet.row([Line::default()]);
            }
            let is_own = self.gated.is_viewer(chain[0].kind, chain[0].name);
            let skipped = chain.len().saturating_sub(most_steps);
            for (depth, step) in chain
                .iter()
                .enumerate()
                .filter(|(depth, _)| *depth < 2 || *depth >= 2 + skipped)
            {
                let name = if is_own {
                    step.name
                } else {
                    self.gated.name_of(step.kind, step.name)
                };
                let lead = if depth == 0 {
                    String::new()
                } else {
                    format!("{}└ ", "  ".repeat((depth - 1).min(DEEPEST)))
                };
                let kind = if step.kind == Kind::Group && depth > 0 {
                    "group "
                } else {
                    ""
                };
                let gap = if skipped > 0 && depth == 2 + skipped {
                    format!("({skipped} more) ")
                } else {
                    String::new()
                };
                let line = Tone::Faint.of(lead + &gap + kind).and(Tone::Plain, name);
                sheet.row([line, self.cite(step.origin.filter(|_| depth > 0))]);
            }
        }
        if let Some(more) = chains
            .len()
            .checked_sub(most_chains)
            .filter(|more| *more > 0)
        {
            sheet.item(Tone::Faint.of(format!("and {}", count(more, "longer chain"))));
        }
    }

    /// A userrole that something names, or the viewer may not ask after, gets an answer even if it is undefined.
    fn require_userrole(self, name: &str) -> Result<()> {
        let is_named = || {
            self.model
                .reference_slots(Kind::Userrole)
                .any(|(_, holder, property)| holder.lists(property, name))
        };
        match self.model.userroles.named(name).is_some()
            || !self.gated.sees(Kind::Userrole)
            || is_named()
        {
            true => Ok(()),
            false => Err(Error::Invalid(self.model.not_found(Kind::Userrole, name))),
        }
    }

    pub fn why(self, kind: Kind, name: &str, userrole: &str) -> Result<Answer> {
        let (holder, model, is_own) = (
            self.gated.item(kind, name)?,
            self.model,
            self.gated.is_viewer(kind, name),
        );
        if !is_own {
            self.gated.require(&[Kind::Userrole])?;
        }
        self.require_userrole(userrole)?;
        let chains = model.chains(kind, &holder.name, userrole);
        let step = |step: &Step<'_>| {
            let name = if is_own {
                step.name
            } else {
                self.gated.name_of(step.kind, step.name)
            };
            json!({"kind": step.kind.name(), "name": name, "source": self.full_place(step.origin)})
        };
        let steps: Vec<Vec<_>> = chains
            .iter()
            .map(|chain| chain.iter().map(step).collect())
            .collect();
        let mut json = json!({"granted": !chains.is_empty(), "chains": steps});
        let mut sheet = Sheet::default();
        if chains.is_empty() {
            sheet.text(
                Tone::Warn
                    .of("No: ")
                    .and(Tone::Plain, format!("{name} does not hold {userrole}.")),
            );
            let giving = model.userroles_giving(userrole);
            let groups = self
                .gated
                .items(Kind::Group)
                .iter()
                .filter(|it| model.lists_any(it, &giving) && !model.is_ignored_group(it));
            let groups: Vec<_> = groups
                .filter(|_| kind == Kind::User)
                .map(|group| &*group.name)
                .collect();
            let userroles: Vec<_> = giving
                .ones()
                .filter_map(|it| self.gated.items(Kind::Userrole).get(it))
                .map(|it| &*it.name)
                .collect();
            if giving.is_clear() && self.gated.sees(Kind::Userrole) {
                sheet.text("That userrole is not defined, so brXM drops it wherever it is listed.");
            }
            for (heading, names) in [
                ("These groups would give it", &groups),
                ("These userroles would give it", &userroles),
            ] {
                if !names.is_empty() {
                    sheet.heading(heading).item(self.enumerate(names));
                }
            }
            json["would_give"] = json!({"groups": groups, "userroles": userroles});
        } else {
            sheet
                .text(
                    Tone::Good
                        .of("Yes: ")
                        .and(Tone::Plain, format!("{name} holds {userrole}.")),
                )
                .gap();
            self.chains(&mut sheet, &chains);
        }
        Ok(Answer {
            sheet,
            json,
            is_negative: chains.is_empty(),
        })
    }

    pub(super) fn holder_rows(self, userrole: &str) -> Result<Vec<HolderRow<'s>>> {
        self.gated
            .require(&[Kind::Userrole, Kind::User, Kind::Group])?;
        self.require_userrole(userrole)?;
        let model = self.model;
        let (holders, giving) = (model.holders(userrole), model.userroles_giving(userrole));
        let leads_there = |name: &&str| {
            model
                .userroles
                .position(name)
                .is_some_and(|it| giving.contains(it))
        };
        let holds = |group: &&Item| {
            model
                .groups
                .position(&group.name)
                .is_some_and(|it| holders.groups.contains(it))
        };
        let groups = holders
            .groups
            .ones()
            .map(|position| (Kind::Group, &model.groups[position]));
        let all = groups.chain(
            holders
                .users
                .ones()
                .map(|position| (Kind::User, &model.users[position])),
        );
        let row = |(kind, item): (Kind, &'s Item)| {
            let groups = if kind == Kind::User {
                model.groups_of(&item.name)
            } else {
                Vec::new()
            };
            let own = item
                .distinct_names(prop::USERROLES)
                .into_iter()
                .filter(leads_there)
                .collect();
            (
                kind,
                item,
                groups
                    .into_iter()
                    .filter(holds)
                    .map(|group| &*group.name)
                    .collect(),
                own,
            )
        };
        Ok(all.map(row).collect())
    }

    /// The members of the holding groups who may exist on the server, each with those groups.
    pub(super) fn undefined_members(
        self,
        holders: &[HolderRow<'s>],
    ) -> BTreeMap<&'s str, Vec<&'s str>> {
        let mut strangers: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (_, group, ..) in holders.iter().filter(|(kind, ..)| *kind == Kind::Group) {
            for name in group
                .names(prop::MEMBERS)
                .filter(|it| *it != EVERYONE && self.model.users.named(it).is_none())
            {
                strangers.entry(name).or_default().push(&*group.name);
            }
        }
        strangers
    }

    pub fn who(self, userrole: &str) -> Result<Answer> {
        let rows = self.holder_rows(userrole)?;
        let of = |wanted: Kind| rows.iter().filter(move |(kind, ..)| *kind == wanted);
        let mut sheet = Sheet::titled(format!("Who holds {userrole}"));
        for kind in [Kind::Group, Kind::User] {
            self.rows(
                sheet.heading(count(of(kind).count(), kind.name())),
                of(kind),
                |(_, item, groups, own)| {
                    let own = own.iter().map(|name| {
                        if *name == userrole {
                            "directly".to_owned()
                        } else {
                            format!("through {name}")
                        }
                    });
                    let ways: Vec<_> = own
                        .chain(groups.iter().map(|group| format!("in group {group}")))
                        .collect();
                    let marks =
                        Some(self.marks(kind, item).join(", ")).filter(|marks| !marks.is_empty());
                    [
                        Line::from(&item.name).and(
                            Tone::Faint,
                            marks.map(|it| format!(" ({it})")).unwrap_or_default(),
                        ),
                        ways.join(", ").into(),
                    ]
                },
            );
        }
        let strangers: Vec<_> = self.undefined_members(&rows).into_keys().collect();
        if !strangers.is_empty() {
            sheet
                .heading("Members of those groups who are not defined here")
                .item(self.enumerate(&strangers));
        }
        let names = |kind| {
            of(kind)
                .map(|(_, item, ..)| &*item.name)
                .collect::<Vec<_>>()
        };
        Ok(Answer::new(
            sheet,
            json!({"users": names(Kind::User), "groups": names(Kind::Group), "undefined_members": strangers}),
        ))
    }

    pub fn feature_rows(self, sheet: &mut Sheet, features: &[Feature], subject: &Subject<'_>) {
        for feature in features {
            let lacking = feature
                .needs
                .iter()
                .filter(|(userrole, _)| !self.model.holds(subject, userrole));
            let (verdict, reason) = match feature.removed_at {
                Some(origin) => (
                    Tone::Faint.of("no"),
                    format!("deleted at {}", self.place(Some(origin))),
                ),
                None if feature.is_open_to(self.model, subject) => {
                    (Tone::Good.of("yes"), String::new())
                }
                None => {
                    let lacking = lacking.map(|(name, origin)| {
                        let is_public = origin.is_none_or(|origin| self.is_from_platform(origin));
                        if !is_public && !self.gated.sees(Kind::Userrole) {
                            HIDDEN.to_owned()
                        } else if self.model.userroles.named(name).is_some() {
                            name.to_string()
                        } else {
                            format!("{name}, which no module defines")
                        }
                    });
                    (
                        Tone::Faint.of("no"),
                        format!("needs {}", self.enumerate(lacking)),
                    )
                }
            };
            let mut ours = feature
                .needs
                .iter()
                .filter_map(|(name, origin)| Some((name, (*origin)?)));
            let ours =
                ours.rfind(|(_, origin)| self.model.config.module(origin.module()).is_writable());
            let gate = ours.map(|(name, origin)| {
                let name = self.gated.name_of(Kind::Userrole, name);
                format!("gate {name} at {}", self.place(Some(origin)))
            });
            let remarks: Vec<_> = [reason]
                .into_iter()
                .filter(|reason| !reason.is_empty())
                .chain(gate)
                .collect();
            sheet.row([
                verdict,
                Line::from(&feature.name),
                Tone::Faint.of(remarks.join("; ")),
            ]);
        }
    }

    pub fn features(self, name: &str) -> Result<Answer> {
        let (user, model) = (self.gated.item(Kind::User, name)?, self.model);
        let (subject, features) = (model.subject(Kind::User, &user.name), model.features());
        let mut sheet = Sheet::titled(format!("CMS features of {name}"));
        for (app, line) in self.logins(user, &subject) {
            sheet.fact(app.name(), line);
        }
        self.feature_rows(sheet.heading("Menu, once logged in"), &features, &subject);
        let logins = App::BOTH.map(|app| {
            model
                .login_barrier(user, &subject, app, jiff::Timestamp::now())
                .is_none()
        });
        Ok(Answer::new(
            sheet,
            self.features_json(logins, &features, &subject),
        ))
    }

    /// Whether a member can log in also turns on the account, which a group does not tell.
    pub fn features_of_group(self, name: &str) -> Result<Answer> {
        let (group, model) = (self.gated.item(Kind::Group, name)?, self.model);
        let (subject, features) = (model.asker(Kind::Group, &group.name), model.features());
        let mut sheet = Sheet::titled(format!("CMS features of a member of {name}"));
        let barriers = App::BOTH.map(|app| (app, model.holdings_barrier(&subject, app)));
        for (app, barrier) in &barriers {
            let line = match barrier {
                None => Tone::Good
                    .of("can log in")
                    .and(Tone::Faint, ", with an active account and a password"),
                Some(barrier) => Tone::Warn
                    .of("cannot log in: ")
                    .and(Tone::Plain, barrier.to_string()),
            };
            sheet.fact(app.name(), line);
        }
        self.feature_rows(sheet.heading("Menu, once logged in"), &features, &subject);
        Ok(Answer::new(
            sheet,
            self.features_json(
                barriers.map(|(_, barrier)| barrier.is_none()),
                &features,
                &subject,
            ),
        ))
    }

    fn features_json(
        self,
        logins: [bool; 2],
        features: &[Feature],
        subject: &Subject<'_>,
    ) -> Value {
        let logins = App::BOTH
            .map(|app| format!("Log in to the {}", app.name()))
            .into_iter()
            .zip(logins);
        let menu = features.iter().map(|feature| {
            (
                feature.name.clone(),
                feature.is_open_to(self.model, subject),
            )
        });
        logins
            .chain(menu)
            .map(|(name, open)| (name, Value::Bool(open)))
            .collect::<Map<_, _>>()
            .into()
    }

    pub fn compare(self, kind: Kind, names: [&str; 2]) -> Result<Answer> {
        self.gated.require(&[kind])?;
        let (items, model) = (
            [
                self.gated.item(kind, names[0])?,
                self.gated.item(kind, names[1])?,
            ],
            self.model,
        );
        let subjects = items.map(|item| model.subject(kind, &item.name));
        let aspect = |of: &dyn Fn(usize) -> BTreeSet<String>| [of(0), of(1)];
        let related = match kind {
            Kind::User => (
                "groups",
                Kind::Group,
                aspect(&|at| {
                    subjects[at]
                        .groups
                        .iter()
                        .map(|it| it.name.to_string())
                        .collect()
                }),
            ),
            _ => (
                "members",
                Kind::User,
                aspect(&|at| items[at].names(prop::MEMBERS).map(str::to_owned).collect()),
            ),
        };
        let userroles = aspect(&|at| {
            model
                .effective_userroles(&subjects[at])
                .map(|it| it.name.to_string())
                .collect()
        });
        let permissions = aspect(&|at| {
            model
                .permissions_of(&subjects[at])
                .iter()
                .map(|(it, _)| it.in_words())
                .collect()
        });
        let mut sheet = Sheet::titled(format!("{} and {}", names[0], names[1]));
        let mut json = json!({"left": names[0], "right": names[1]});
        let aspects = [
            related,
            ("userroles", Kind::Userrole, userroles),
            ("permissions", Kind::Domain, permissions),
        ];
        for (aspect, _, [left, right]) in aspects
            .into_iter()
            .filter(|(_, kind, _)| self.gated.sees(*kind))
        {
            let [only_left, only_right, both] = [&left - &right, &right - &left, &left & &right];
            sheet.row_at(
                0,
                [&crate::text::capitalised(aspect), names[0], names[1]]
                    .map(|it| Tone::Strong.of(it))
                    .into(),
            );
            for (set, has) in [
                (&only_left, [true, false]),
                (&only_right, [false, true]),
                (&both, [true, true]),
            ] {
                let tone = if has == [true, true] {
                    Tone::Faint
                } else {
                    Tone::Plain
                };
                for name in set.iter().take(self.limit().saturating_mul(10)) {
                    let cells = has.map(|has| tone.of(if has { "yes" } else { "-" }));
                    sheet.row_at(
                        0,
                        [tone.of(format!("  {name}"))]
                            .into_iter()
                            .chain(cells)
                            .collect(),
                    );
                }
            }
            sheet.row_at(0, Vec::new());
            json[aspect] = json!({"left_only": only_left, "right_only": only_right, "both": both});
        }
        Ok(Answer::new(sheet, json))
    }
}
