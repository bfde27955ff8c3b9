//! Who has what at a node, strongest first, in a bounded number of lines.

use unicode_width::UnicodeWidthStr;

use super::presenter::Presenter;
use super::sheet::{Line, Sheet, Tone};
use crate::access::{Level, LevelRange, Tier};
use crate::hcm::{Origin, Provenance};
use crate::model::{Kind, Permission};

/// With the two labels before it, a line of names fits 80 columns.
const NAMES_WIDTH: usize = 57;

/// How many lines each part may take.
#[derive(Debug, Clone, Copy)]
pub(super) struct Room {
    /// For all levels together.
    pub groups: usize,
    /// For each level.
    pub users: usize,
    pub reasons: usize,
}

impl Room {
    pub const UNBOUNDED: Self = Self {
        groups: usize::MAX,
        users: usize::MAX,
        reasons: usize::MAX,
    };
}

/// At most this many lines; the last then ends in the count of those left out.
pub(super) fn in_lines(names: &[impl AsRef<str>], most: usize) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), names);
    while !rest.is_empty() {
        let fitting = |room: usize| {
            let widths = rest.iter().scan(0, |used, name| {
                Some(
                    std::mem::replace(used, *used + name.as_ref().width() + 2)
                        + name.as_ref().width(),
                )
            });
            widths.take_while(|used| *used < room).count().max(1)
        };
        let is_cut = lines.len() + 1 >= most && fitting(NAMES_WIDTH) < rest.len();
        let shown;
        (shown, rest) = rest.split_at(fitting(
            NAMES_WIDTH - if is_cut { " and 99 more".len() } else { 0 },
        ));
        let line = shown
            .iter()
            .map(AsRef::as_ref)
            .collect::<Vec<_>>()
            .join(", ");
        if is_cut {
            lines.push(format!("{line} and {} more", rest.len()));
            break;
        }
        lines.push(if rest.is_empty() { line } else { line + "," });
    }
    lines
}

pub(super) fn level_tone(level: Level) -> Tone {
    match level {
        Level::None | Level::SeesFolder => Tone::Faint,
        Level::Read => Tone::Plain,
        _ => Tone::Good,
    }
}

impl<'s> Presenter<'s> {
    /// A level in a word or two, toned.
    pub fn rating(self, rating: LevelRange) -> Line {
        if rating.is_conditional() {
            Tone::Warn
        } else {
            level_tone(rating.sure)
        }
        .of(rating.to_string())
    }

    pub(super) fn tiers(self, sheet: &mut Sheet, tiers: &[Tier<'_>], room: Room) {
        if tiers.is_empty() {
            sheet.text(Tone::Faint.of("Nobody can read this."));
        }
        let mut left_for_groups = room.groups;
        for (index, tier) in tiers.iter().enumerate() {
            let mut word = Some(match tier.is_conditional {
                true => Tone::Warn.of(format!("{}?", tier.level.name())),
                false => level_tone(tier.level).of(tier.level.name()),
            });
            let mut rows = |label: &str, lines: Vec<Line>| {
                for (line, label) in lines
                    .into_iter()
                    .zip([label].into_iter().chain(std::iter::repeat("")))
                {
                    sheet.row_at(
                        0,
                        vec![word.take().unwrap_or_default(), Tone::Faint.of(label), line],
                    );
                }
            };
            let names = |kind, names: &[&str], most| -> Vec<Line> {
                match self.gated.lock_on_kind(kind) {
                    Some(needs) if !names.is_empty() => {
                        vec![Tone::Faint.of(format!("needs {needs}"))]
                    }
                    _ => in_lines(names, most).into_iter().map(Line::from).collect(),
                }
            };
            // Each later level keeps a line.
            let groups = names(
                Kind::Group,
                &tier.groups,
                left_for_groups.saturating_sub(tiers.len() - index - 1),
            );
            left_for_groups = left_for_groups.saturating_sub(groups.len());
            rows("groups", groups);
            rows("users", names(Kind::User, &tier.users, room.users));
            rows("through", self.reasons(tier, room.reasons));
        }
    }

    /// The project's own lines first. The platform has none to cite.
    fn reasons(self, tier: &Tier<'_>, most: usize) -> Vec<Line> {
        let is_ours = |origin: &Origin| {
            self.model.config.module(origin.module()).provenance != Provenance::Platform
        };
        let (ours, platforms): (Vec<_>, Vec<_>) = tier
            .reasons
            .iter()
            .copied()
            .partition(|(_, at)| at.as_ref().is_some_and(is_ours));
        let name = |permission: Permission<'_>| permission.domain.item.name.to_string();
        let cited = ours
            .into_iter()
            .map(|(permission, origin)| format!("{} ({})", name(permission), self.place(origin)));
        let mut reasons: Vec<_> = cited
            .chain(
                platforms
                    .into_iter()
                    .map(|(permission, _)| name(permission)),
            )
            .collect();
        reasons.dedup();
        in_lines(&reasons, most)
            .into_iter()
            .map(|line| Tone::Faint.of(line))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_shown_or_counted() {
        let names: Vec<_> = (0..12)
            .map(|number| format!("team-{number:02}-authors"))
            .collect();
        assert_eq!(in_lines(&names, 9).join(" "), names.join(", "));
        assert_eq!(
            in_lines(&names, 2),
            [
                "team-00-authors, team-01-authors, team-02-authors,",
                "team-03-authors, team-04-authors and 7 more"
            ]
        );
    }
}
