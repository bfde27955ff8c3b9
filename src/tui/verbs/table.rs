//! The table of keys. The footer, the help and the palette all read it.

use super::verb::Audience::{UnlessDenied, UserEditors, ViewersWithAnOpenScreen};
use super::verb::Topic::{Ask, Change, Move, Session};
use super::verb::{Verb, verb};
use super::{account, content, expectations, items, lists, navigation, questions, teams};
use crate::model::ItemKind;
use crate::tui::key::{Key, Motion, ctrl, key};
use crate::tui::screens::Screen;

/// A line has the heading in the help, the name in the log, the keys, the function and the
/// description. A verb without keys is run from the palette.
///
/// The order is that of the footer. A narrow footer keeps the last three hints, and drops those
/// before them from the end.
#[rustfmt::skip]
pub static VERBS: &[Verb] = &[
    verb(Change, "fix", &[key('f')], lists::fix, "Apply the ready-made fix").hint("fix"),
    verb(Change, "add", &[key('a')], lists::add, "Add: grant a userrole, add a member, a rule or an authrole").hint("add"),
    verb(Change, "remove", &[key('d'), Key::DELETE], lists::remove, "Remove from the list, or delete with every reference").hint("remove"),
    verb(Move, "follow", &[Key::ENTER], navigation::follow, "Open the row, or go to what it names").hint("open").listed(ViewersWithAnOpenScreen),
    verb(Change, "expect", &[key('E')], expectations::expect, "Expect today's answer for this userrole or folder from now on").hint("expect"),
    verb(Ask, "folders", &[key('o')], content::show_folders, "Folders: what can a user or group do where?").hint("folders"),
    verb(Move, "back", &[Key::BACKSPACE], navigation::back, "Go back to where the last reference was followed").hint("back"),
    verb(Move, "clear", &[Key::ESC], navigation::clear, "Clear the marks, then the filter").hint("clear"),
    verb(Ask, "teammenu", &[key('T')], teams::team_menu, "The team that this row is named for: show, clone, rename, delete").hint("team"),
    verb(Move, "filter", &[key('/')], navigation::filter, "Filter the list").hint("filter"),
    verb(Change, "new", &[key('n')], items::new_on_this_screen, "Create an item on this screen").hint("new"),
    verb(Change, "edit", &[key('e')], items::edit, "Edit names, email, description, role or condition").hint("edit"),
    verb(Change, "rename", &[key('r')], items::rename, "Rename, and mend every reference").hint("rename"),
    verb(Change, "undo", &[key('u')], items::undo, "Undo the last change").hint("undo"),
    verb(Change, "redo", &[ctrl('r')], items::redo, "Redo").hint("redo"),
    verb(Change, "password", &[key('p')], items::set_password, "Set the user's password").hint("password").listed(UserEditors),
    verb(Change, "toggleactive", &[key('t')], items::toggle_active, "Activate or deactivate the user").hint("on/off").listed(UserEditors),
    verb(Change, "clone", &[key('c')], items::clone, "Clone, with memberships and authroles").hint("clone"),
    verb(Change, "mark", &[Key::SPACE], navigation::mark, "Mark the row for a bulk add, remove or deactivate").hint("mark"),
    verb(Change, "markall", &[key('*')], navigation::mark_siblings, "Mark the row and all its siblings"),
    verb(Change, "new user", &[], |state| items::new(state, ItemKind::User), "New user").listed(UnlessDenied).not_in_help(),
    verb(Change, "new group", &[], |state| items::new(state, ItemKind::Group), "New group").listed(UnlessDenied).not_in_help(),
    verb(Change, "new userrole", &[], |state| items::new(state, ItemKind::Userrole), "New userrole").listed(UnlessDenied).not_in_help(),
    verb(Change, "new domain", &[], |state| items::new(state, ItemKind::Domain), "New domain").listed(UnlessDenied).not_in_help(),
    verb(Change, "new role", &[], |state| items::new(state, ItemKind::Role), "New role").listed(UnlessDenied).not_in_help(),
    verb(Change, "clone team", &[], teams::clone, "Team: clone one as a new team").listed(UnlessDenied),
    verb(Change, "rename team", &[], teams::rename, "Team: give one another word").listed(UnlessDenied),
    verb(Change, "delete team", &[], teams::delete, "Team: delete one").listed(UnlessDenied),
    verb(Ask, "show team", &[], teams::show, "Team: show what one owns"),
    verb(Ask, "why", &[key('w')], questions::why, "Why does this user or group hold a userrole, or not?").hint("why"),
    verb(Ask, "who", &[key('W')], questions::who, "Who holds a userrole?"),
    verb(Ask, "access", &[key('x')], questions::access, "Access: which privileges apply at a path?").hint("access"),
    verb(Ask, "features", &[key('F')], questions::features, "Features: which parts of the CMS does this user get?"),
    verb(Ask, "compare", &[key('=')], questions::compare, "Compare with another user or group").hint("compare"),
    verb(Ask, "changes", &[key('D')], questions::diff, "Diff: what changed since a git revision?"),
    verb(Change, "migrate", &[], items::migrate, "Migrate: make all that a deployment would ignore take"),
    verb(Ask, "history", &[key('H')], questions::history_of_item, "History: which commits changed this item's access?"),
    verb(Ask, "wholehistory", &[], questions::whole_history, "History of all access"),
    verb(Ask, "drift", &[], questions::drift, "Drift: compare with a Console export"),
    verb(Ask, "myself", &[key('m')], account::own_userroles, "My own userroles"),
    verb(Ask, "copy", &[key('y')], questions::copy_name, "Copy the name").hint("copy").listed(ViewersWithAnOpenScreen),
    verb(Ask, "copyplace", &[key('Y')], questions::copy_place, "Copy the file and line").listed(ViewersWithAnOpenScreen),
    verb(Ask, "copycsv", &[], questions::copy_csv, "Copy the users, or this userrole's holders, as CSV"),
    verb(Ask, "copymermaid", &[], questions::copy_mermaid, "Copy the userrole graph as Mermaid"),
    verb(Move, "down", Motion::Down.keys(), |_| navigation::move_cursor(Motion::Down), "Next row").not_in_palette(),
    verb(Move, "up", Motion::Up.keys(), |_| navigation::move_cursor(Motion::Up), "Previous row").not_in_palette(),
    verb(Move, "unfold", &[key('l'), Key::RIGHT], navigation::unfold, "Unfold").not_in_palette(),
    verb(Move, "fold", &[key('h'), Key::LEFT], navigation::fold, "Fold, or go to the parent").not_in_palette(),
    verb(Move, "page down", Motion::PageDown.keys(), |_| navigation::move_cursor(Motion::PageDown), "Next page").not_in_palette(),
    verb(Move, "page up", Motion::PageUp.keys(), |_| navigation::move_cursor(Motion::PageUp), "Previous page").not_in_palette(),
    verb(Move, "first", Motion::First.keys(), |_| navigation::move_cursor(Motion::First), "First row").not_in_palette(),
    verb(Move, "last", Motion::Last.keys(), |_| navigation::move_cursor(Motion::Last), "Last row").not_in_palette(),
    verb(Move, "detail down", &[key('J')], |_| navigation::scroll_detail(Motion::PageDown), "Scroll the detail down").not_in_palette(),
    verb(Move, "detail up", &[key('K')], |_| navigation::scroll_detail(Motion::PageUp), "Scroll the detail up").not_in_palette(),
    verb(Move, "zoom", &[key('v')], navigation::view_detail, "View the detail at full size, with whole paths").hint("view").listed(ViewersWithAnOpenScreen),
    verb(Move, "next screen", &[Key::TAB], |state| navigation::show(state.screen.next()), "Next screen"),
    verb(Move, "previous screen", &[Key::SHIFT_TAB], |state| navigation::show(state.screen.previous()), "Previous screen"),
    verb(Move, "users", &[key('1')], |_| navigation::show(Screen::Users), "Users"),
    verb(Move, "groups", &[key('2')], |_| navigation::show(Screen::Groups), "Groups"),
    verb(Move, "userroles", &[key('3')], |_| navigation::show(Screen::Userroles), "Userroles"),
    verb(Move, "permissions", &[key('4')], |_| navigation::show(Screen::Permissions), "Permissions: domains and roles"),
    verb(Move, "problems", &[key('5')], |_| navigation::show(Screen::Problems), "Problems"),
    verb(Move, "system", &[key('6')], |_| navigation::show(Screen::System), "System Information"),
    verb(Move, "content", &[key('7')], |_| navigation::show(Screen::Content), "Content: who can do what in which folder"),
    verb(Session, "switchviewer", &[key('s')], account::switch_viewer, "Switch the viewer").hint("switch viewer"),
    verb(Session, "ownpassword", &[key('P')], account::change_own_password, "Change my own password").hint("my password"),
    verb(Session, "refresh", &[ctrl('l')], navigation::reload, "Read the files again and redraw"),
    verb(Session, "suspend", &[ctrl('z')], navigation::suspend, "Suspend"),
    verb(Session, "palette", &[key(':')], navigation::palette, "Find any command or item").hint("command").not_in_palette(),
    verb(Session, "help", &[key('?')], navigation::help, "Help").hint("help"),
    verb(Session, "quit", &[key('q'), ctrl('c')], navigation::quit, "Quit").hint("quit"),
];

pub fn verb_for(key: Key) -> Option<&'static Verb> {
    VERBS.iter().find(|verb| verb.keys.contains(&key))
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::VERBS;

    #[test]
    fn no_key_is_bound_twice() {
        let keys = VERBS.iter().flat_map(|verb| verb.keys);
        let bound_twice: Vec<_> = keys.map(|key| key.name()).duplicates().collect();
        assert!(bound_twice.is_empty(), "{bound_twice:?}");
    }

    #[test]
    fn the_manual_lists_every_key() {
        let manual = include_str!("../../../docs/console.md");
        for key in VERBS.iter().filter_map(|verb| verb.keys.first()) {
            let name = format!("`{}`", key.name());
            assert!(manual.contains(&name), "{name} is not in docs/console.md");
        }
    }
}
