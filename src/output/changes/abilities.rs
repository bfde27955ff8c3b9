//! Tells a change in what people can do: "Group news-authors can now publish in /content/documents/sports".

use itertools::Itertools;

use crate::access::{Action, ActionSet, Holds};
use crate::diff::{AbilityChange, AbilityChanges, AbilityList, FolderActions, ModelDiff};
use crate::model::names::EVERYONE;
use crate::model::{App, ItemKind, userrole};
use crate::output::json::{AbilitiesJson, AbilityChangeJson, ChangedActionsJson, strings};
use crate::output::lists::{add_count_of_rest, group_by_key};
use crate::output::presenter::menu_name;
use crate::output::{Medium, Presenter, Sheet, Tone};
use crate::text::capitalised;

/// The console asks the evaluator about at most this many different holders, so that it stays quick.
const MOST_HOLDERS_IN_THE_CONSOLE: usize = 400;
const MOST_NAMES_IN_A_SENTENCE: usize = 8;
/// Nearly everyone has these menus, so they are named last, and not at all beside a login.
const USUAL_MENUS: [&str; 3] = ["Content", "Home", "Document search"];

/// One thing that someone can do.
pub struct Ability {
    /// What follows "can", such as "publish in all documents".
    pub verb: String,
    /// What follows "gains", such as "publishing in all documents".
    pub noun: String,
}

impl Ability {
    fn new(verb: &str, noun: &str) -> Self {
        Self {
            verb: verb.to_owned(),
            noun: noun.to_owned(),
        }
    }
}

/// "a, b and c", or with more than `most` names "a, b and 3 more".
pub(super) fn and_list(names: &[impl AsRef<str>], most: usize) -> String {
    let mut shown: Vec<_> = names.iter().map(AsRef::as_ref).collect();
    let rest;
    if names.len() > most.saturating_add(1) {
        shown.truncate(most);
        rest = format!("{} more", names.len() - most);
        shown.push(&rest);
    }
    match &shown[..] {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => shown.concat(),
    }
}

/// Such as "group editor", "users a and b", "12 users (a, b and 10 more)" or "everyone".
pub(super) fn holders_in_words(kind: ItemKind, names: &[&str], most: usize) -> String {
    match names {
        [EVERYONE] if kind == ItemKind::User => "everyone".to_owned(),
        [only] => format!("{kind} {only}"),
        _ if names.len() <= most.saturating_add(1) => format!("{kind}s {}", and_list(names, most)),
        _ => format!("{} {kind}s ({})", names.len(), and_list(names, most)),
    }
}

/// The gravest come first. A list of folders or menus is cut after `most` names.
pub fn abilities_in_words(list: &AbilityList, most: usize) -> Vec<Ability> {
    let mut abilities = Vec::new();
    if list.cms_login {
        abilities.push(Ability::new("log in", "logging in"));
    }
    abilities.extend(administration(&list.administrative_userroles));
    let mut same_actions = group_by_key(&list.folders, |folder| {
        (folder.holds, folder.sure, folder.conditional)
    });
    let gravest_first = [Action::Publish, Action::Edit, Action::Upload];
    same_actions
        .sort_by_key(|folders| gravest_first.map(|action| !folders[0].sure.contains(action)));
    for folders in same_actions {
        abilities.extend(actions_in_folders(&folders, most));
    }
    if list.console_login {
        abilities.push(Ability::new(
            "log in to the Console",
            "logging in to the Console",
        ));
    }
    abilities.extend(menus(list, most));
    abilities
}

fn administration(userroles: &[&str]) -> Option<Ability> {
    let mut parts = Vec::new();
    for &name in userroles {
        parts.extend_from_slice(match name {
            userrole::USER_ADMIN => &["users", "groups"],
            userrole::APPLICATION_ADMIN => &["userroles", "permissions"],
            userrole::SYSTEM_ADMIN => &["the system"],
            _ => &["the whole repository"],
        });
    }
    let what = match userroles.len() {
        0 => return None,
        count if count == userrole::ADMINISTRATIVE.len() => "everything".to_owned(),
        _ => and_list(&parts, parts.len()),
    };
    Some(Ability {
        verb: format!("administer {what}"),
        noun: format!("administering {what}"),
    })
}

/// The folders all have the same actions.
fn actions_in_folders(folders: &[&FolderActions], most: usize) -> Vec<Ability> {
    let FolderActions {
        holds,
        sure,
        conditional,
        ..
    } = *folders[0];
    let places: Vec<_> = folders.iter().map(|folder| place(folder, most)).collect();
    let places = and_list(&places, most);
    let condition = format!(", depending on the {}", holds.noun());
    let mut abilities = Vec::new();
    for (actions, condition) in [(sure, ""), (conditional, condition.as_str())] {
        if actions.is_empty() {
            continue;
        }
        let only_views = actions == ActionSet::of(&[Action::View]);
        let link = if only_views { " " } else { " in " };
        abilities.push(Ability {
            verb: format!("{}{link}{places}{condition}", actions.verbs(holds)),
            noun: format!("{}{link}{places}{condition}", actions.gerunds(holds)),
        });
    }
    abilities
}

fn place(folder: &FolderActions, most: usize) -> String {
    let name = match folder.holds {
        _ if folder.path.depth() > 2 => &*folder.path,
        Holds::Documents => "all documents",
        Holds::Images => "all image folders",
        Holds::Assets => "all asset folders",
        Holds::Other => &*folder.path,
    };
    if folder.exceptions.is_empty() {
        return name.to_owned();
    }
    format!(
        "{name} (except {})",
        and_list(&strings(&folder.exceptions), most)
    )
}

fn menus(list: &AbilityList, most: usize) -> Option<Ability> {
    let features = &list.menus;
    let mut names = Vec::new();
    for feature in features {
        let parent = feature.rsplit_once(" > ").map(|(parent, _)| parent);
        if !features.iter().any(|other| Some(other.as_str()) == parent) {
            names.push(menu_name(feature));
        }
    }
    if list.cms_login {
        names.retain(|name| !USUAL_MENUS.contains(name));
    }
    names.sort_by_key(|name| (name.starts_with("Plugin > "), USUAL_MENUS.contains(name)));
    let noun = match names[..] {
        [] => return None,
        [only] => format!("the {only} menu"),
        _ => format!("the menus {}", and_list(&names, most)),
    };
    Some(Ability {
        verb: format!("open {noun}"),
        noun,
    })
}

/// A sentence about a change that has been made.
pub(super) struct AbilitySentence {
    pub tone: Tone,
    pub text: String,
}

fn sentences_about(change: &AbilityChange<'_>, most: usize) -> Vec<AbilitySentence> {
    sentences_with_leads(change, most, "can now", "can no longer")
}

fn sentences_with_leads(
    change: &AbilityChange<'_>,
    most: usize,
    gains: &str,
    loses: &str,
) -> Vec<AbilitySentence> {
    let who = capitalised(&holders_in_words(change.kind, &change.names, most));
    let mut sentences = Vec::new();
    for (list, tone, lead, link) in [
        (&change.gained, Tone::Good, gains, ", and "),
        (&change.lost, Tone::Bad, loses, ", or "),
    ] {
        let abilities = abilities_in_words(list, most);
        if !abilities.is_empty() {
            let verbs = abilities.iter().map(|ability| &ability.verb).join(link);
            let text = format!("{who} {lead} {verbs}.");
            sentences.push(AbilitySentence { tone, text });
        }
    }
    sentences
}

pub(super) fn skipped_holders_sentence(skipped: usize) -> Option<String> {
    (skipped > 0)
        .then(|| format!("What {skipped} more users and groups can do was not worked out."))
}

impl Presenter<'_> {
    /// Only what the viewer may see, and nothing of those that `is_left_out`.
    pub(super) fn ability_changes_except(
        self,
        diff: &ModelDiff,
        is_left_out: impl Fn(ItemKind, &str) -> bool,
    ) -> AbilityChanges<'_> {
        let limit = match self.medium {
            Medium::Tui => MOST_HOLDERS_IN_THE_CONSOLE,
            Medium::CommandLine => usize::MAX,
        };
        let mut found = diff.ability_changes(limit, |kind, name| {
            self.gated.sees(kind) && !is_left_out(kind, name)
        });
        for change in &mut found.changes {
            for list in [&mut change.gained, &mut change.lost] {
                if !self.gated.sees(ItemKind::Domain) {
                    list.folders.clear();
                }
                if !self.gated.sees(ItemKind::Userrole) {
                    list.administrative_userroles.clear();
                }
            }
        }
        let changes = &mut found.changes;
        changes.retain(|change| !change.gained.is_empty() || !change.lost.is_empty());
        found
    }

    pub(super) fn ability_changes(self, diff: &ModelDiff) -> AbilityChanges<'_> {
        self.ability_changes_except(diff, |_, _| false)
    }

    pub(super) fn ability_sentences(
        self,
        found: &AbilityChanges<'_>,
        most: usize,
    ) -> Vec<AbilitySentence> {
        let mut sentences = Vec::new();
        for change in &found.changes {
            sentences.extend(sentences_about(change, most));
        }
        sentences.extend(skipped_holders_sentence(found.skipped_holders).map(|text| {
            AbilitySentence {
                tone: Tone::Warn,
                text,
            }
        }));
        sentences
    }

    /// For `diff` and `history`, which have the whole lists further down or in JSON.
    pub(super) fn brief_ability_sentences(self, diff: &ModelDiff) -> Vec<AbilitySentence> {
        self.ability_sentences(&self.ability_changes(diff), MOST_NAMES_IN_A_SENTENCE)
    }

    /// For a change that the server does not have yet.
    pub(in crate::behind_the_gate) fn add_coming_abilities(
        self,
        sheet: &mut Sheet,
        diff: &ModelDiff,
    ) {
        let found = self.ability_changes(diff);
        let mut sentences = Vec::new();
        for change in &found.changes {
            let most = MOST_NAMES_IN_A_SENTENCE;
            sentences.extend(sentences_with_leads(
                change,
                most,
                "will be able to",
                "will no longer be able to",
            ));
        }
        if !sentences.is_empty() {
            sheet.heading("What that means for people");
            self.add_ability_sentences(sheet, &sentences);
        }
        if let Some(text) = skipped_holders_sentence(found.skipped_holders) {
            sheet.item(Tone::Warn.of(text));
        }
    }

    pub(super) fn add_ability_sentences(self, sheet: &mut Sheet, sentences: &[AbilitySentence]) {
        for sentence in sentences.iter().take(self.list_limit) {
            sheet.indented(2, 4, sentence.tone.of(&sentence.text));
        }
        let left_out = sentences.len().saturating_sub(self.list_limit);
        add_count_of_rest(sheet, left_out);
    }

    pub(super) fn ability_changes_json(self, found: &AbilityChanges<'_>) -> Vec<AbilityChangeJson> {
        let mut entries = Vec::new();
        for change in &found.changes {
            let sentences = sentences_about(change, MOST_NAMES_IN_A_SENTENCE).into_iter();
            entries.push(AbilityChangeJson {
                kind: change.kind.name(),
                names: strings(&change.names),
                gained: abilities_json(&change.gained),
                lost: abilities_json(&change.lost),
                message: sentences.map(|sentence| sentence.text).join(" "),
            });
        }
        entries
    }
}

fn abilities_json(list: &AbilityList) -> AbilitiesJson {
    let mut login = Vec::new();
    for (app, logs_in) in [
        (App::Cms, list.cms_login),
        (App::Console, list.console_login),
    ] {
        if logs_in {
            login.push(app.name());
        }
    }
    let names = |actions: ActionSet| actions.iter().map(Action::name).collect();
    let folders = list.folders.iter().map(|folder| ChangedActionsJson {
        path: folder.path.to_string(),
        actions: names(folder.sure),
        conditional: names(folder.conditional),
        except: strings(&folder.exceptions),
    });
    AbilitiesJson {
        login,
        administrative_userroles: list.administrative_userroles.clone(),
        folders: folders.collect(),
        menus: list.menus.clone(),
    }
}
