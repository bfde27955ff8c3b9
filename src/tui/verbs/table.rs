//! The table of keys. The footer, the help and the palette all read it.

use super::verb::Audience::{UnlessDenied, UserEditors, ViewersWithAnOpenScreen};
use super::verb::Topic::{Ask, Change, Move, Session};
use super::verb::{Verb, verb};
use super::{
    account, can, content, editor, environments, expectations, items, lists, navigation, people,
    questions, server, spreadsheets, teams, users, views,
};
use crate::model::ItemKind;
use crate::tui::key::{Key, Motion, ctrl, key};
use crate::tui::screens::Screen;

/// A line has the heading in the help, the name in the log, the keys, the function and the
/// description, which starts with a verb. A verb without keys is run from the palette, which finds
/// it by its description and by the words in `found_by`.
///
/// The order is that of the help and the footer, so what a help desk needs most comes first. A
/// `hint` goes in the footer's first line, for the selected row, and a `general_hint` in its second.
/// A narrow footer drops hints from the end, but keeps the last three.
#[rustfmt::skip]
pub static VERBS: &[Verb] = &[
    // Solving a problem.
    verb(Ask, "can", &[key('C')], can::ask, "Check if someone can publish, edit or upload, and why not").found_by("can't cannot cant who allowed permission denied missing view delete").hint("can they?"),
    verb(Change, "fix", &[key('f')], lists::fix, "Fix this problem as suggested").found_by("repair solve apply").hint("fix"),

    // Giving access.
    verb(Change, "add", &[key('a')], lists::add, "Add a group, member, userrole, rule or authrole to this row").found_by("grant give join assign access permission").hint("add"),
    verb(Change, "new colleague", &[key('N')], people::new_colleague, "Create a new colleague with the same access as this user").found_by("joiner onboard starter hire add like copy employee account").hint("new like this").listed(UserEditors),
    verb(Change, "move user", &[key('M')], people::move_user, "Move this user to another team").found_by("mover transfer change switch department group job").hint("move").listed(UserEditors),
    verb(Change, "offboard", &[key('O')], people::offboard, "Offboard this user: deactivate, and take away all access").found_by("leaver leave left disable remove delete quit resign terminate revoke account").hint("offboard").listed(UserEditors),
    verb(Change, "adopt", &[key('A')], server::adopt, "Adopt this item from the server into the YAML").found_by("import capture").hint("adopt"),

    // Many people at once.
    verb(Change, "import users", &[key('I')], spreadsheets::import_users, "Import users from a spreadsheet").found_by("csv xlsx excel file bulk many joiners upload create").listed(UserEditors),
    verb(Ask, "review sheet", &[], spreadsheets::write_review_sheet, "Write the review sheet, for managers to fill in").found_by("recertify recertification audit access export csv spreadsheet"),
    verb(Change, "apply review", &[], spreadsheets::apply_review, "Apply a review: carry out the decisions in a sheet").found_by("recertify recertification audit csv xlsx spreadsheet").listed(UserEditors),

    // Changing the selected row.
    verb(Change, "remove", &[key('d'), Key::DELETE], lists::remove, "Remove this row from its list, or delete it everywhere").found_by("revoke leave take away user group member").hint("remove"),
    verb(Move, "follow", &[Key::ENTER], navigation::follow, "Open this row, or go to what it names").found_by("expand follow").hint("open").listed(ViewersWithAnOpenScreen),
    verb(Ask, "folders", &[key('o')], content::show_folders, "View the folders as this user or group").found_by("content access rights where impersonate").hint("view as"),
    verb(Ask, "teammenu", &[key('T')], teams::team_menu, "Show, clone, rename or delete the team of this row").hint("team"),
    verb(Change, "edit", &[key('e')], items::edit, "Edit the name, email, description, role or condition").found_by("change update modify details e-mail").hint("edit"),
    verb(Change, "password", &[key('p')], items::set_password, "Set this user's password").found_by("reset change forgot").hint("password").listed(UserEditors),
    verb(Change, "toggleactive", &[key('t')], items::toggle_active, "Activate or deactivate this user").found_by("enable disable block unblock lock unlock suspend").hint("deactivate").listed(UserEditors),
    verb(Change, "rename", &[key('r')], items::rename, "Rename this item, and update every reference to it").found_by("change username").hint("rename"),
    verb(Change, "clone", &[key('c')], items::clone, "Clone this item, with its groups and authroles").found_by("copy duplicate").hint("clone"),
    verb(Change, "mark", &[Key::SPACE], navigation::mark, "Mark this row, to change several rows at once").found_by("select bulk many").hint("mark"),
    verb(Change, "markall", &[key('*')], navigation::mark_siblings, "Mark all rows of this list").found_by("select bulk many filtered").hint("mark all"),
    verb(Change, "expect", &[key('E')], expectations::expect, "Add a test that this access stays as it is").found_by("expect expectation assert").hint("add test"),
    verb(Change, "editor", &[key('i')], editor::open_in_editor, "Open this row's file in your own editor").found_by("yaml source line vim nano $editor").hint("open file").listed(UnlessDenied),

    // Finding a row.
    verb(Move, "filter", &[key('/')], navigation::filter, "Find rows in this list").found_by("filter search where").general_hint("find"),
    verb(Move, "clear", &[Key::ESC], navigation::clear, "Clear the marks, or else the filter").found_by("unmark reset").general_hint("clear"),
    verb(Ask, "pending", &[key('!')], views::list_pending, "List what is pending until the next release").found_by("waiting unreleased changes deploy").general_hint("pending"),
    verb(Ask, "switchview", &[key('V')], views::switch_view, "Switch the view: next release, server now, or YAML").found_by("live today production deployed").general_hint("switch view"),
    verb(Move, "sort", &[key('S')], users::sort, "Sort the users").found_by("order column name status groups last login").general_hint("sort"),
    verb(Ask, "copycsv", &[key('X')], users::copy_csv, "Copy the listed users, or who has this userrole, as CSV").found_by("export spreadsheet excel clipboard").general_hint("to CSV"),
    verb(Move, "back", &[Key::BACKSPACE], navigation::back, "Go back to the row that you came from").found_by("return previous").general_hint("back"),

    // Undoing.
    verb(Change, "undo", &[key('u')], items::undo, "Undo the last change").found_by("revert"),
    verb(Change, "redo", &[ctrl('r')], items::redo, "Redo the change that was undone").general_hint("redo"),

    // Creating.
    verb(Change, "new", &[key('n')], items::new_on_this_screen, "Create an item on this screen").found_by("new add").general_hint("new"),
    verb(Change, "new user", &[], |state| items::new(state, ItemKind::User), "Create a user").found_by("new add account person").listed(UnlessDenied).not_in_help(),
    verb(Change, "new group", &[], |state| items::new(state, ItemKind::Group), "Create a group").found_by("new add").listed(UnlessDenied).not_in_help(),
    verb(Change, "new userrole", &[], |state| items::new(state, ItemKind::Userrole), "Create a userrole").found_by("new add").listed(UnlessDenied).not_in_help(),
    verb(Change, "new domain", &[], |state| items::new(state, ItemKind::Domain), "Create a domain").found_by("new add").listed(UnlessDenied).not_in_help(),
    verb(Change, "new role", &[], |state| items::new(state, ItemKind::Role), "Create a role").found_by("new add").listed(UnlessDenied).not_in_help(),

    // Teams.
    verb(Change, "clone team", &[], teams::clone, "Clone a team").found_by("copy duplicate new create").listed(UnlessDenied),
    verb(Change, "rename team", &[], teams::rename, "Rename a team").listed(UnlessDenied),
    verb(Change, "delete team", &[], teams::delete, "Delete a team").found_by("remove").listed(UnlessDenied),
    verb(Ask, "show team", &[], teams::show, "Show a team's groups, domains and folders"),

    // Questions about access.
    verb(Ask, "why", &[key('w')], questions::why, "Explain why this user or group has a userrole, or not").found_by("reason missing").hint("why"),
    verb(Ask, "who", &[key('W')], questions::who, "List who has a userrole").found_by("holds holders"),
    verb(Ask, "access", &[key('x')], questions::access, "Show the privileges at a path").found_by("access permissions rights node").hint("privileges"),
    verb(Ask, "features", &[key('F')], questions::features, "Show which parts of the CMS this user gets").found_by("features menus apps"),
    verb(Ask, "compare", &[key('=')], questions::compare, "Compare with another user or group").found_by("difference same").hint("compare"),
    verb(Ask, "myself", &[key('m')], account::own_userroles, "Show my own userroles").found_by("me whoami account"),

    // The past.
    verb(Ask, "changes", &[key('D')], questions::diff, "Show what changed since a git revision").found_by("diff changes"),
    verb(Ask, "history", &[key('H')], questions::history_of_item, "Show the history of this item's access").found_by("log commits when who changed audit"),
    verb(Ask, "wholehistory", &[], questions::whole_history, "Show the history of all access").found_by("log commits audit"),

    // The server.
    verb(Ask, "drift", &[], server::compare, "Compare with another server, or the YAML with a server").found_by("drift difference environment snapshot console export"),
    verb(Change, "adopt all", &[], server::adopt_everything, "Adopt everything that exists only on the server").found_by("yaml capture").listed(UnlessDenied).not_in_help(),
    verb(Change, "migrate", &[], items::migrate, "Write a migration for changes that a release would skip").found_by("migrate deploy deployment updater"),
    verb(Session, "pull", &[key('R')], environments::pull, "Pull a new snapshot from the server").found_by("refresh reload read live update"),
    verb(Session, "environment", &[], environments::switch, "Switch to another environment").found_by("server production test env choose"),

    // Taking things out of the console.
    verb(Ask, "copy", &[key('y')], questions::copy_name, "Copy the name").found_by("clipboard yank").hint("copy name").listed(ViewersWithAnOpenScreen),
    verb(Ask, "copyplace", &[key('Y')], questions::copy_place, "Copy the file name and line number").found_by("clipboard path location").listed(ViewersWithAnOpenScreen),
    verb(Ask, "copymermaid", &[], questions::copy_mermaid, "Copy a diagram of the userroles, as Mermaid").found_by("export graph chart"),

    // Moving around.
    verb(Move, "down", Motion::Down.keys(), |_| navigation::move_cursor(Motion::Down), "Go to the next row").not_in_palette(),
    verb(Move, "up", Motion::Up.keys(), |_| navigation::move_cursor(Motion::Up), "Go to the previous row").not_in_palette(),
    verb(Move, "unfold", &[key('l'), Key::RIGHT], navigation::unfold, "Open this row").not_in_palette(),
    verb(Move, "fold", &[key('h'), Key::LEFT], navigation::fold, "Close this row, or go to the row that it is in").not_in_palette(),
    verb(Move, "page down", Motion::PageDown.keys(), |_| navigation::move_cursor(Motion::PageDown), "Go to the next page").not_in_palette(),
    verb(Move, "page up", Motion::PageUp.keys(), |_| navigation::move_cursor(Motion::PageUp), "Go to the previous page").not_in_palette(),
    verb(Move, "first", Motion::First.keys(), |_| navigation::move_cursor(Motion::First), "Go to the first row").not_in_palette(),
    verb(Move, "last", Motion::Last.keys(), |_| navigation::move_cursor(Motion::Last), "Go to the last row").not_in_palette(),
    verb(Move, "detail down", &[key('J')], |_| navigation::scroll_detail(Motion::PageDown), "Scroll the details down").not_in_palette(),
    verb(Move, "detail up", &[key('K')], |_| navigation::scroll_detail(Motion::PageUp), "Scroll the details up").not_in_palette(),
    verb(Move, "zoom", &[key('v')], navigation::view_detail, "Show all details of this row, at full size").found_by("view zoom more").general_hint("all details").listed(ViewersWithAnOpenScreen),

    // The screens.
    verb(Move, "next screen", &[Key::TAB], |state| navigation::show(state.screen.next()), "Go to the next screen").found_by("tab"),
    verb(Move, "previous screen", &[Key::SHIFT_TAB], |state| navigation::show(state.screen.previous()), "Go to the previous screen").found_by("tab"),
    verb(Move, "users", &[key('1')], |_| navigation::show(Screen::Users), "Go to Users").found_by("people accounts"),
    verb(Move, "groups", &[key('2')], |_| navigation::show(Screen::Groups), "Go to Groups"),
    verb(Move, "userroles", &[key('3')], |_| navigation::show(Screen::Userroles), "Go to Userroles"),
    verb(Move, "permissions", &[key('4')], |_| navigation::show(Screen::Permissions), "Go to Permissions").found_by("domains roles authroles"),
    verb(Move, "problems", &[key('5')], |_| navigation::show(Screen::Problems), "Go to Problems").found_by("check findings errors warnings"),
    verb(Move, "system", &[key('6')], |_| navigation::show(Screen::System), "Go to System").found_by("information modules version"),
    verb(Move, "content", &[key('7')], |_| navigation::show(Screen::Content), "Go to Content").found_by("folders documents images"),

    // The session.
    verb(Session, "switchviewer", &[key('s')], account::switch_viewer, "Sign in as another user").found_by("switch viewer login log in").general_hint("switch user"),
    verb(Session, "ownpassword", &[key('P')], account::change_own_password, "Change my own password").general_hint("my password"),
    verb(Session, "refresh", &[ctrl('l')], navigation::reload, "Read the files again").found_by("refresh reload redraw"),
    verb(Session, "suspend", &[ctrl('z')], navigation::suspend, "Suspend xmadmin and return to the shell"),
    verb(Session, "palette", &[key(':')], navigation::palette, "Find any command or item by name").general_hint("commands").not_in_palette(),
    verb(Session, "help", &[key('?')], navigation::help, "Show all keys").found_by("help shortcuts").general_hint("help"),
    verb(Session, "quit", &[key('q'), ctrl('c')], navigation::quit, "Quit").found_by("exit close logout").general_hint("quit"),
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
