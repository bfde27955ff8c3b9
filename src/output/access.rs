//! The privileges at a path: the verdict first, then where it comes from.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::{Value, json};

use super::Answer;
use super::presenter::Presenter;
use super::sheet::{Line, Sheet, Tone};
use super::tiers::{Room, in_lines};
use super::traces::gathered;
use crate::access::{
    Access, AccessContext, Alike, Audience, Grant, Level, LevelRange, PathEvaluator, Reach, Rights,
    Tier,
};
use crate::content::{Tree, Witness};
use crate::hcm::NodePath;
use crate::model::privilege::{self, Privileges};
use crate::model::{Facts, Kind};
use crate::session::{Error, Result};
use crate::text::count;
use crate::yaml::MAX_DEPTH;

/// For who has what. With the title, the conditions and the remarks, that comes to less than 80 lines.
const LINES_FOR_LEVELS: usize = 58;
const MOST_CONDITIONS: usize = 4;
/// Of the paths below that make a folder readable, if they exist.
const MOST_WAYS: usize = 2;

/// The part that the known tree has in an answer.
#[derive(Clone, Copy, Default)]
pub enum TreeUse<'q> {
    #[default]
    None,
    /// It is read only to tell whether it would settle the conditions.
    Offered(&'q dyn Fn() -> Arc<Tree>),
    Settles(&'q Tree),
}

#[derive(Clone, Copy)]
pub struct AccessQuestion<'q> {
    pub path: &'q NodePath,
    /// A user or a group; without, everyone.
    pub asker: Option<(Kind, &'q str)>,
    pub facts: &'q Facts,
    pub tree: TreeUse<'q>,
    pub is_verbose: bool,
}

pub(super) fn require_plain(path: &NodePath) -> Result<()> {
    if path.depth() > MAX_DEPTH || path.segments().any(|name| matches!(name, "." | "..")) {
        return Err(Error::Invalid(format!(
            "a repository path has no . or .. in it, and at most {MAX_DEPTH} levels"
        )));
    }
    Ok(())
}

impl<'s> Presenter<'s> {
    pub fn access(self, question: AccessQuestion<'_>) -> Result<Answer> {
        self.gated.require(&Kind::ALL)?;
        require_plain(question.path)?;
        let mut answer = match question.asker {
            Some((kind, name)) => {
                self.access_of(kind, &self.gated.item(kind, name)?.name, question)
            }
            None => self.access_for_everyone(question),
        };
        if let TreeUse::Settles(tree) = question.tree {
            answer.json["node"] = tree
                .node(question.path)
                .map(|node| self.node_json(tree, node))
                .into();
            self.unread_files(&mut answer.sheet, tree);
        }
        Ok(answer)
    }

    fn ground<'q>(self, question: AccessQuestion<'q>) -> AccessContext<'q>
    where
        's: 'q,
    {
        let tree = if let TreeUse::Settles(tree) = question.tree {
            Some(tree)
        } else {
            None
        };
        AccessContext::for_node(self.model, question.path, question.facts, tree)
    }

    fn access_of(self, kind: Kind, name: &'s str, question: AccessQuestion<'_>) -> Answer {
        let (path, subject) = (question.path, self.model.asker(kind, name));
        let access = self.ground(question).access(subject.clone(), path);
        let (granted, conditional) = (&access.rights.granted, &access.rights.conditional);
        let unknown_roles = self.unknown_roles(access.grants.iter());
        let mut sheet = Sheet::titled(format!("Access of {kind} {name} to {path}"));
        let listed = |privileges: &Privileges<'_>| self.enumerate(privilege::condensed(privileges));
        sheet.fact("Level", self.rating(access.rating));
        sheet.fact(
            "Granted",
            if granted.is_empty() {
                Tone::Faint
            } else {
                Tone::Good
            }
            .of(listed(granted)),
        );
        if !conditional.is_empty() {
            sheet.fact("Conditional", Tone::Warn.of(listed(conditional)));
        }
        if !unknown_roles.is_empty() {
            sheet.fact("Unknown", unknown_roles_in_words(&unknown_roles));
        }
        self.node_fact(&mut sheet, question);
        access
            .caveats
            .iter()
            .for_each(|caveat| _ = sheet.gap().text(caveat));
        self.missed(&mut sheet, &access.missed);
        let (shown, left_out) = self.telling_grants(&access, question.is_verbose);
        self.traces(&mut sheet, shown);
        if left_out > 0 {
            let paths = count(left_out, "more path");
            sheet.gap().text(Tone::Faint.of(format!(
                "{paths} below could make it readable too; --verbose traces all."
            )));
        }
        let open = |ground: AccessContext<'_>| {
            ground
                .access(subject.clone(), path)
                .rights
                .conditional
                .len()
        };
        self.way_to_settle(&mut sheet, question, conditional.len(), open);
        let json = json!({
            "path": &**path,
            "level": access.rating.sure.name(),
            "granted": granted,
            "conditional": conditional,
            "unknown_roles": unknown_roles,
            "caveats": access.caveats,
            "grants": self.grants_json(&access.grants),
            "not_bound": self.grants_json(&access.missed),
        });
        Answer::new(sheet, json)
    }

    fn grants_json(self, grants: &[Grant<'_>]) -> Value {
        grants.iter().map(|grant| self.grant_json(grant)).collect()
    }

    /// Those that explain the verdict, and how many more paths below there are to tell of.
    fn telling_grants<'a, 'm>(
        self,
        access: &'a Access<'m>,
        is_verbose: bool,
    ) -> (Vec<&'a Grant<'m>>, usize) {
        let granted = &access.rights.granted;
        let is_way = |grant: &Grant<'_>| matches!(grant.reach, Reach::Towards(_));
        // A grant on conditions that adds nothing to the certain ones is only noise.
        let adds = |grant: &Grant<'_>| {
            !grant.privileges.is_subset(granted)
                || self.model.is_unknown_role(grant.permission.role())
        };
        let (ways, mut shown): (Vec<_>, Vec<_>) = access
            .grants
            .iter()
            .filter(|it| is_verbose || it.conditions.is_empty() || adds(it))
            .partition(|it| is_way(it));
        let reads_directly = shown
            .iter()
            .any(|it| it.conditions.is_empty() && it.privileges.contains(privilege::READ));
        let ways = gathered(ways, |a, b| a.reach == b.reach);
        let most = match granted.contains(privilege::READ) {
            _ if is_verbose => ways.len(),
            true => usize::from(!reads_directly),
            false => MOST_WAYS,
        };
        let left_out = if granted.contains(privilege::READ) {
            0
        } else {
            ways.len().saturating_sub(most)
        };
        shown.extend(ways.into_iter().take(most).flatten());
        shown.sort_by_key(|grant| !grant.conditions.is_empty());
        (shown, left_out)
    }

    fn node_fact(self, sheet: &mut Sheet, question: AccessQuestion<'_>) {
        let TreeUse::Settles(tree) = question.tree else {
            return;
        };
        let node = tree.node(question.path);
        let [ty, place] = self.node_cells(tree, node);
        let is_content = node.is_some_and(
            |it| matches!(&it.witness, Witness::File(file, _) if file.module.is_some()),
        );
        let caution = if is_content {
            "; editors may have changed it since"
        } else {
            ""
        };
        sheet.fact(
            "Node",
            ty.and(Tone::Plain, "  ")
                .then(place)
                .and(Tone::Faint, caution)
                .trimmed(),
        );
    }

    /// `count_open` counts what would be left open on other ground.
    fn way_to_settle(
        self,
        sheet: &mut Sheet,
        question: AccessQuestion<'_>,
        open: usize,
        count_open: impl Fn(AccessContext<'_>) -> usize,
    ) {
        if open == 0 {
            return;
        }
        let with_tree = |tree: &Tree| {
            count_open(AccessContext::for_node(
                self.model,
                question.path,
                question.facts,
                Some(tree),
            ))
        };
        let advice = match question.tree {
            TreeUse::Settles(tree)
                if tree.node(question.path).is_some_and(|node| node.is_whole) =>
            {
                return;
            }
            TreeUse::Offered(read) => match with_tree(&read()) {
                0 => Some("--content settles this from the checkout's own nodes."),
                left if left < open => {
                    Some("--content settles some of this from the checkout's own nodes.")
                }
                _ => None,
            },
            _ => None,
        };
        sheet.gap().text(Tone::Faint.of(
            advice.unwrap_or("State the node's type and properties to settle the conditions."),
        ));
    }

    fn access_for_everyone(self, question: AccessQuestion<'_>) -> Answer {
        let (model, path) = (self.model, question.path);
        let (audience, mut trail) = (
            Audience::of(model, &[Kind::Group, Kind::User]),
            PathEvaluator::for_anyone(self.ground(question)),
        );
        let everyone = audience.at(trail.go_to(path));
        let grants = trail.grants();
        let mut sheet = Sheet::titled(format!("Access to {path}"));
        let tiers = Tier::all(model, &everyone);
        let one_screen = Room {
            groups: LINES_FOR_LEVELS.saturating_sub(2 * tiers.len()),
            users: 1,
            reasons: 1,
        };
        self.tiers(
            &mut sheet,
            &tiers,
            if question.is_verbose {
                Room::UNBOUNDED
            } else {
                one_screen
            },
        );
        sheet.gap();
        self.node_fact(&mut sheet, question);
        let unknown_roles = self.unknown_roles(grants.iter());
        if !unknown_roles.is_empty() {
            sheet.fact("Unknown", unknown_roles_in_words(&unknown_roles));
        }
        if question.is_verbose {
            self.traces(&mut sheet, grants.iter().collect());
        } else {
            self.conditions(&mut sheet, &grants);
        }
        let conditional = |grants: &[Grant<'_>]| {
            grants
                .iter()
                .filter(|grant| !grant.conditions.is_empty())
                .count()
        };
        let open = |ground: AccessContext<'_>| {
            conditional(&PathEvaluator::for_anyone(ground).go_to(path).grants())
        };
        self.way_to_settle(&mut sheet, question, conditional(&grants), open);
        if !question.is_verbose {
            sheet.gap().text(Tone::Faint.of(
                "--verbose names everyone and traces each grant; --user or --group asks for one.",
            ));
        }
        let [groups, users] =
            [Kind::Group, Kind::User].map(|kind| self.holders_json(kind, &everyone));
        Answer::new(
            sheet,
            json!({"path": &**path, "grants": self.grants_json(&grants), "groups": groups, "users": users}),
        )
    }

    /// Each set of conditions once, with the most that it gives and to whom.
    fn conditions(self, sheet: &mut Sheet, grants: &[Grant<'_>]) {
        let level = |grant: &&Grant<'_>| {
            if matches!(grant.reach, Reach::Towards(_)) {
                Level::SeesFolder
            } else {
                Level::of(&grant.privileges)
            }
        };
        let mut open: Vec<_> = grants
            .iter()
            .filter(|it| !it.conditions.is_empty() && level(it) > Level::None)
            .collect();
        open.sort_by_key(|grant| std::cmp::Reverse(level(grant)));
        let sets = gathered(open, |a, b| a.conditions == b.conditions);
        if !sets.is_empty() {
            sheet.heading("On conditions");
        }
        for set in sets.iter().take(MOST_CONDITIONS) {
            let domains: BTreeSet<_> = set
                .iter()
                .map(|grant| &*grant.permission.domain.item.name)
                .collect();
            let through = in_lines(&Vec::from_iter(domains), 1).concat();
            sheet.row([
                Tone::Warn.of(level(&set[0]).name()),
                format!("if {}", set[0].conditions.join(" and ")).into(),
            ]);
            sheet.row([
                Line::default(),
                Tone::Faint.of(format!("through {through}")),
            ]);
        }
        if let Some(more) = sets
            .len()
            .checked_sub(MOST_CONDITIONS)
            .filter(|more| *more > 0)
        {
            sheet.item(Tone::Faint.of(format!("and {more} more")));
        }
    }

    /// Those with the most privileges first.
    fn holders_json(self, kind: Kind, everyone: &[Alike<'_>]) -> Value {
        let of_kind = everyone.iter().filter(|alike| alike.kind == kind);
        let rated: Vec<_> = of_kind
            .map(|it| {
                (
                    it.standing.rights(self.model),
                    it.standing.rating(),
                    it.members,
                )
            })
            .collect();
        let holding = rated
            .iter()
            .filter(|(rights, ..)| rights.granted.len() + rights.conditional.len() > 0);
        let mut each: Vec<_> = holding
            .flat_map(|(rights, rating, members)| {
                members.iter().map(move |it| (rights, *it, rating))
            })
            .collect();
        each.sort_by_key(|(rights, member, _)| {
            (std::cmp::Reverse(rights.granted.len()), *rights, *member)
        });
        let entry = |(rights, member, rating): (&Rights<'_>, u32, &LevelRange)| {
            let name = &*self.model.table(kind)[member as usize].name;
            json!({"name": name, "level": rating.sure.name(), "granted": rights.granted, "conditional": rights.conditional})
        };
        each.into_iter().map(entry).collect()
    }
}

fn unknown_roles_in_words(roles: &[&str]) -> Line {
    let names = in_lines(roles, 1).concat();
    Tone::Warn.of(match roles {
        [_] => format!("role {names} applies here, and its privileges are unknown (try --with)"),
        _ => format!("roles {names} apply here, and their privileges are unknown (try --with)"),
    })
}
