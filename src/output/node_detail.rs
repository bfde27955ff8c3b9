//! One node of the known tree, for a narrow pane: what one user or group has there, then who has what.

use super::presenter::Presenter;
use super::sheet::{Line, Sheet, Tone};
use super::tiers::level_tone;
use crate::access::{Grant, Level, Reach, Tier, TreeAccess};
use crate::hcm::{NodePath, Origin};
use crate::model::{Kind, Principal};
use crate::text::count;

/// That of the longest level but "sees folder".
const LEVEL_WIDTH: usize = 6;
const PLATFORM: &str = "platform";

impl Presenter<'_> {
    pub fn node_detail(
        self,
        survey: &TreeAccess,
        path: &NodePath,
        whose: Option<&Principal>,
    ) -> Sheet {
        let mut sheet = Sheet::titled(&**path);
        let node = survey.tree.node(path);
        let [what, place] = self.node_cells(&survey.tree, node);
        sheet.row_at(0, vec![what, place.giving_way()]);
        if node.is_none() {
            sheet.text(Tone::Faint.of("Only a rule names this path."));
        }
        if let Some(whose) = whose {
            self.own_access(sheet.gap(), survey, path, whose);
            sheet.heading("Everyone");
        } else {
            sheet.gap();
        }
        let tiers = survey.tiers(path);
        if tiers.is_empty() {
            sheet.text(Tone::Faint.of("Nobody can read this."));
        }
        tiers.iter().for_each(|tier| self.tier(&mut sheet, tier));
        if !survey.lists_users() {
            sheet
                .gap()
                .text(Tone::Faint.of("Groups only: there are too many users to list."));
        }
        self.unread_files(&mut sheet, &survey.tree);
        sheet
    }

    fn own_access(
        self,
        sheet: &mut Sheet,
        survey: &TreeAccess,
        path: &NodePath,
        Principal { kind, name }: &Principal,
    ) {
        let access = survey
            .ground()
            .access(survey.model.asker(*kind, name), path);
        sheet.text(
            Tone::Strong
                .of(format!("{name}: "))
                .then(self.rating(access.rating)),
        );
        let mut grants: Vec<_> = access.grants.iter().collect();
        // The way to other folders matters only where nothing else lets them in.
        if access.rating.sure > Level::SeesFolder {
            grants.retain(|grant| !matches!(grant.reach, Reach::Towards(_)));
        }
        grants.sort_by_key(|grant| {
            (
                !grant.conditions.is_empty(),
                std::cmp::Reverse(Level::of(&grant.privileges)),
            )
        });
        let mut seen = rustc_hash::FxHashSet::default();
        grants.retain(|grant| seen.insert(std::ptr::from_ref(grant.permission.authrole)));
        for grant in grants.iter().take(self.limit()) {
            let origin = grant
                .through
                .and_then(|binding| grant.permission.origin_of(binding));
            sheet.row([grant.permission.in_words().into(), self.cite(origin)]);
            qualification(grant, self.sees_files())
                .into_iter()
                .for_each(|words| _ = sheet.indented(4, 4, Tone::Faint.of(words)));
        }
        if grants.len() > self.limit() {
            sheet.item(Tone::Faint.of(self.and_more(grants.len() - self.limit())));
        }
        for missed in access.missed.iter().take(1) {
            let words = format!(
                "{} lists a name that brXM does not match.",
                missed.permission.in_words()
            );
            sheet.item(Tone::Warn.of(words));
        }
        access
            .caveats
            .iter()
            .filter(|_| self.sees_files())
            .for_each(|caveat| _ = sheet.item(Tone::Warn.of(caveat)));
    }

    fn tier(self, sheet: &mut Sheet, tier: &Tier<'_>) {
        let word = match tier.is_conditional {
            true => Tone::Warn.of(format!("{}?", tier.level.name())),
            false => level_tone(tier.level).of(tier.level.name()),
        };
        sheet.indented(
            0,
            2,
            word.padded(LEVEL_WIDTH)
                .and(Tone::Plain, " ")
                .then(self.those_of(tier)),
        );
        let is_platforms = |origin: &Option<Origin>| self.place(*origin) == PLATFORM;
        let (platforms, own): (Vec<_>, Vec<_>) = tier
            .reasons
            .iter()
            .partition(|(_, origin)| is_platforms(origin));
        if !own.is_empty() {
            self.rows(sheet, &own, |(permission, origin)| {
                let domain = &permission.domain.item.name;
                // A file that is named after its domain says both.
                match self
                    .place(*origin)
                    .rsplit('/')
                    .next()
                    .filter(|file| file.starts_with(&format!("{domain}.yaml:")))
                {
                    Some(file) if self.is_brief() => [Tone::Faint.of(file), Line::default()],
                    _ => [Tone::Faint.of(domain), self.cite(*origin)],
                }
            });
        }
        if !platforms.is_empty() {
            let domains = self.enumerate(
                platforms
                    .iter()
                    .map(|(permission, _)| &permission.domain.item.name),
            );
            sheet.item(Tone::Faint.of(format!("{domains} ({PLATFORM})")));
        }
    }

    /// The groups by name. Their members are only counted, unless there is room.
    fn those_of(
        self,
        Tier {
            level,
            groups,
            users,
            ..
        }: &Tier<'_>,
    ) -> Line {
        let names = |kind: Kind, names: &[&str]| match self.gated.sees(kind)
            && !(self.is_brief() && *level == Level::SeesFolder && names.len() > 2)
        {
            true => self.enumerate(names),
            false => count(names.len(), kind.name()),
        };
        let users = match users.len() {
            0 => return names(Kind::Group, groups).into(),
            many if !self.gated.sees(Kind::User)
                || many > self.limit()
                || (self.is_brief() && !groups.is_empty()) =>
            {
                count(many, "user")
            }
            many => format!(
                "{} {}",
                if many == 1 { "user" } else { "users" },
                self.enumerate(users)
            ),
        };
        match groups.is_empty() {
            true => users.into(),
            false => Line::from(names(Kind::Group, groups)).and(Tone::Faint, format!("; {users}")),
        }
    }
}

/// A condition can name the groups of the user who is asked about.
fn qualification(grant: &Grant<'_>, names_conditions: bool) -> Option<String> {
    match &grant.reach {
        _ if !grant.conditions.is_empty() && !names_conditions => Some("on conditions".to_owned()),
        _ if !grant.conditions.is_empty() => Some(format!("if {}", grant.conditions.join(" and "))),
        Reach::Towards(target) => Some(format!("on the way to {target}")),
        Reach::Direct | Reach::Inherited(_) => None,
    }
}
