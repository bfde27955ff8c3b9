//! What someone can do, in words: short for a row or a cell, and in full for a sentence.

use crate::access::{
    Action, ActionLevel, ActionLevelRange, FolderAccess, Holds, Level, LevelRange,
};
use crate::model::Verdict;
use crate::output::{Line, Presenter, Tone};

/// A verb or a noun, short enough for a cell of the matrix.
pub fn action_level_word(level: ActionLevel) -> &'static str {
    match level {
        ActionLevel::NoAccess => "no access",
        ActionLevel::Browse => "browse",
        ActionLevel::View => "view",
        ActionLevel::Write => "write",
        ActionLevel::Organise => "organise",
        ActionLevel::AuthorRights => "author rights",
        ActionLevel::EditorRights => "editor rights",
        ActionLevel::Edit => "edit",
        ActionLevel::Upload => "upload",
        ActionLevel::Publish => "publish",
        ActionLevel::FullControl => "full control",
    }
}

/// Such as "publish", "maybe edit" or "view, maybe edit".
pub fn action_levels_in_words(levels: ActionLevelRange) -> String {
    let sure = action_level_word(levels.sure);
    let possible = action_level_word(levels.possible);
    if !levels.is_conditional() {
        sure.to_owned()
    } else if levels.sure <= ActionLevel::Browse {
        format!("maybe {possible}")
    } else {
        format!("{sure}, maybe {possible}")
    }
}

/// The whole of what someone can do, such as "Can edit and request publication".
pub fn access_in_words(access: FolderAccess) -> String {
    if !access.has_actions() {
        return rights_in_words(access.levels);
    }
    let abilities = access.abilities;
    let levels = access.action_levels();
    if levels.sure == ActionLevel::FullControl {
        return "Full control".to_owned();
    } else if levels.possible == ActionLevel::NoAccess {
        return "No access".to_owned();
    }
    let mut words = abilities.phrase();
    if let Some(verb) = missing_main_action(access) {
        words += &format!(", but cannot {verb}");
    }
    let items = items_in(abilities.holds);
    match writes_beyond_actions(access) {
        Verdict::Yes => words += &format!("; can change {items} outside the CMS"),
        Verdict::Maybe => words += &format!("; can change some {items} outside the CMS"),
        Verdict::No => {}
    }
    if access.levels.has_unknown_role {
        words += "; has a role whose privileges are not known";
    }
    words
}

/// The action that a reader would expect next to the others, and that is missing.
fn missing_main_action(access: FolderAccess) -> Option<&'static str> {
    let abilities = access.abilities;
    let (main, suggested_from) = match abilities.holds {
        Holds::Documents => (Action::Publish, ActionLevel::Edit),
        Holds::Images | Holds::Assets if access.is_folder => (Action::Upload, ActionLevel::Write),
        Holds::Images | Holds::Assets | Holds::Other => return None,
    };
    let is_missing = abilities.verdict(main) == Verdict::No;
    (is_missing && access.action_levels().sure >= suggested_from).then(|| main.verb())
}

/// Whether write privileges let someone change what is on the site, though no action does.
fn writes_beyond_actions(access: FolderAccess) -> Verdict {
    if access.abilities.changes_the_site() >= access.writes_directly {
        Verdict::No
    } else {
        access.writes_directly
    }
}

fn items_in(holds: Holds) -> &'static str {
    match holds {
        Holds::Documents => "documents",
        Holds::Images => "images",
        Holds::Assets => "assets",
        Holds::Other => "nodes",
    }
}

/// The rights on one node, for where no action of the CMS applies.
pub(super) fn rights_in_words(levels: LevelRange) -> String {
    let mut words = String::from(match levels.sure {
        Level::None => "No access",
        Level::SeesFolder => "Can only browse through",
        Level::Read => "Can read",
        Level::Write => "Can read and write",
        Level::Author => "Has an author's rights",
        Level::Editor => "Has an editor's rights",
        Level::Admin => "Has an administrator's rights",
    });
    if levels.possible > levels.sure {
        words += ", but in some cases ";
        words += match levels.possible {
            Level::None | Level::SeesFolder => "can browse through",
            Level::Read => "can read",
            Level::Write => "can write",
            Level::Author => "has an author's rights",
            Level::Editor => "has an editor's rights",
            Level::Admin => "has an administrator's rights",
        };
    } else if levels.has_unknown_role {
        words += ", and has a role whose privileges are not known";
    }
    words
}

/// Heads the row of those who have this level.
pub(super) fn rights_label(level: Level) -> &'static str {
    match level {
        Level::None => "No access",
        Level::SeesFolder => "Browse only",
        Level::Read => "Can read",
        Level::Write => "Can write",
        Level::Author => "Author rights",
        Level::Editor => "Editor rights",
        Level::Admin => "Full control",
    }
}

/// Turns "Can edit" into "can edit" and "No access" into "has no access", to follow a name.
pub(super) fn after_a_name(words: &str) -> String {
    let mut letters = words.chars();
    let first = letters.next().unwrap_or_default().to_ascii_lowercase();
    let has_verb = ["Can ", "Has ", "May "]
        .iter()
        .any(|verb| words.starts_with(verb));
    let verb = if has_verb { "" } else { "has " };
    format!("{verb}{first}{}", letters.as_str())
}

pub(super) fn level_word(level: Level) -> &'static str {
    match level {
        Level::None => "no access",
        Level::SeesFolder => "browse only",
        other => other.name(),
    }
}

/// Such as "author" or "read, maybe write". `word` names one level.
pub fn levels_in_words(levels: LevelRange, word: fn(Level) -> &'static str) -> String {
    let sure = word(levels.sure);
    let possible = word(levels.possible);
    if !levels.is_conditional() {
        sure.to_owned()
    } else if levels.sure == levels.possible {
        format!("{sure}, maybe more")
    } else if levels.sure == Level::None {
        format!("maybe {possible}")
    } else {
        format!("{sure}, maybe {possible}")
    }
}

pub(super) fn tone_of(levels: ActionLevelRange) -> Tone {
    if levels.is_conditional() {
        Tone::Warn
    } else if levels.sure <= ActionLevel::Browse {
        Tone::Faint
    } else if levels.sure == ActionLevel::View {
        Tone::Plain
    } else {
        Tone::Good
    }
}

pub(super) fn access_line(access: FolderAccess) -> Line {
    tone_of(access.action_levels()).of(access_in_words(access))
}

impl Presenter<'_> {
    /// What someone can do, in the few words that fit beside a folder's name.
    pub fn access_note(self, access: FolderAccess) -> Line {
        let levels = access.action_levels();
        let words = action_levels_in_words(levels);
        let note = match levels.sure {
            ActionLevel::Browse if !levels.is_conditional() => "browse only".to_owned(),
            ActionLevel::View
            | ActionLevel::Write
            | ActionLevel::Organise
            | ActionLevel::Edit
            | ActionLevel::Upload
            | ActionLevel::Publish => format!("can {words}"),
            ActionLevel::NoAccess
            | ActionLevel::Browse
            | ActionLevel::AuthorRights
            | ActionLevel::EditorRights
            | ActionLevel::FullControl => words,
        };
        tone_of(levels).of(note)
    }
}
