//! The one table of actions. Keys, footer, help and palette all read it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::model::Kind;
use crate::session;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    PageUp,
    PageDown,
    First,
    Last,
}

impl Motion {
    /// The new position among `count` places.
    pub fn apply(self, position: usize, count: usize, page: usize) -> usize {
        let wanted = match self {
            Self::Up => position.saturating_sub(1),
            Self::Down => position + 1,
            Self::PageUp => position.saturating_sub(page.max(1)),
            Self::PageDown => position + page.max(1),
            Self::First => 0,
            Self::Last => count,
        };
        wanted.min(count.saturating_sub(1))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TeamVerb {
    Show,
    Clone,
    Rename,
    Delete,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Move(Motion),
    Expand,
    Collapse,
    Follow,
    Back,
    /// With a position in the table of screens.
    Show(usize),
    /// One that a screen defines, by its name in the log.
    OfScreen(&'static str),
    NextScreen,
    PreviousScreen,
    ScrollDetail(Motion),
    Zoom,
    Filter,
    Clear,
    Palette,
    Mark,
    MarkAll,
    Add,
    Remove,
    New,
    NewOf(Kind),
    Edit,
    Rename,
    Clone,
    TeamMenu,
    Team(TeamVerb),
    Password,
    ToggleActive,
    Fix,
    Migrate,
    Undo,
    Redo,
    Why,
    Who,
    Features,
    Access,
    Compare,
    Changes,
    /// Of the item under the cursor.
    History,
    WholeHistory,
    Drift,
    Myself,
    Copy,
    CopyPlace,
    CopyCsv,
    CopyMermaid,
    SwitchViewer,
    OwnPassword,
    Help,
    Refresh,
    Suspend,
    Quit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Plain(KeyCode),
    Control(char),
}

impl Key {
    pub fn of(event: KeyEvent) -> Self {
        match event.code {
            KeyCode::Char(letter) if event.modifiers.contains(KeyModifiers::CONTROL) => {
                Self::Control(letter)
            }
            code => Self::Plain(code),
        }
    }

    pub fn name(self) -> String {
        match self {
            Self::Control(letter) => format!("ctrl-{letter}"),
            Self::Plain(KeyCode::Char(letter)) if letter != ' ' => letter.to_string(),
            Self::Plain(KeyCode::PageUp) => "pgup".to_owned(),
            Self::Plain(KeyCode::PageDown) => "pgdn".to_owned(),
            Self::Plain(KeyCode::BackTab) => "shift-tab".to_owned(),
            Self::Plain(code) => code.to_string().to_lowercase(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Change,
    Ask,
    Move,
    Session,
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub action: Action,
    pub topic: Topic,
    pub keys: &'static [Key],
    /// For the footer; empty for what is not shown there.
    pub hint: &'static str,
    pub description: &'static str,
}

macro_rules! key {
    ((ctrl $letter:literal)) => {
        Key::Control($letter)
    };
    ($letter:literal) => {
        Key::Plain(KeyCode::Char($letter))
    };
    ($code:ident) => {
        Key::Plain(KeyCode::$code)
    };
}

macro_rules! bindings {
    ($($topic:ident: [$($key:tt)*] $action:expr, $hint:literal, $description:literal;)*) => {
        &[$(Binding { action: $action, topic: Topic::$topic, keys: &[$(key!($key)),*], hint: $hint, description: $description }),*]
    };
}

/// In the order in which the footer offers them. The screens add their digits.
pub const ACTIONS: &[Binding] = bindings! {
    Change: ['f'] Action::Fix, "fix", "Apply the ready-made fix";
    Change: ['a'] Action::Add, "add", "Add: grant a userrole, add a member, a rule or an authrole";
    Change: ['d' Delete] Action::Remove, "remove", "Remove from the list, or delete with every reference";
    Move: [Enter] Action::Follow, "open", "Open the row, or go to what it names";
    Move: [Backspace] Action::Back, "back", "Go back to where the last reference was followed";
    Move: [Esc] Action::Clear, "clear", "Clear the marks, then the filter";
    Ask: ['T'] Action::TeamMenu, "team", "The team that this row is named for: show, clone, rename, delete";
    Move: ['/'] Action::Filter, "filter", "Filter the list";
    Change: ['n'] Action::New, "new", "Create an item on this screen";
    Change: ['e'] Action::Edit, "edit", "Edit names, email, description, role or condition";
    Change: ['r'] Action::Rename, "rename", "Rename, and mend every reference";
    Change: ['u'] Action::Undo, "undo", "Undo the last change";
    Change: [(ctrl 'r')] Action::Redo, "redo", "Redo";
    Change: ['p'] Action::Password, "password", "Set the user's password";
    Change: ['t'] Action::ToggleActive, "on/off", "Activate or deactivate the user";
    Change: ['c'] Action::Clone, "clone", "Clone, with memberships and authroles";
    Change: [' '] Action::Mark, "mark", "Mark the row for a bulk add, remove or deactivate";
    Change: ['*'] Action::MarkAll, "", "Mark the row and all its siblings";
    Change: [] Action::NewOf(Kind::User), "", "New user";
    Change: [] Action::NewOf(Kind::Group), "", "New group";
    Change: [] Action::NewOf(Kind::Userrole), "", "New userrole";
    Change: [] Action::NewOf(Kind::Domain), "", "New domain";
    Change: [] Action::NewOf(Kind::Role), "", "New role";
    Change: [] Action::Team(TeamVerb::Clone), "", "Team: clone one as a new team";
    Change: [] Action::Team(TeamVerb::Rename), "", "Team: give one another word";
    Change: [] Action::Team(TeamVerb::Delete), "", "Team: delete one";
    Ask: [] Action::Team(TeamVerb::Show), "", "Team: show what one owns";
    Ask: ['w'] Action::Why, "why", "Why does this user or group hold a userrole, or not?";
    Ask: ['W'] Action::Who, "", "Who holds a userrole?";
    Ask: ['x'] Action::Access, "access", "Access: which privileges apply at a path?";
    Ask: ['F'] Action::Features, "", "Features: which parts of the CMS does this user get?";
    Ask: ['='] Action::Compare, "compare", "Compare with another user or group";
    Ask: ['D'] Action::Changes, "", "Diff: what changed since a git revision?";
    Change: [] Action::Migrate, "", "Migrate: make all that a deployment would ignore take";
    Ask: ['H'] Action::History, "", "History: which commits changed this item's access?";
    Ask: [] Action::WholeHistory, "", "History of all access";
    Ask: [] Action::Drift, "", "Drift: compare with a Console export";
    Ask: ['m'] Action::Myself, "", "My own userroles";
    Ask: ['y'] Action::Copy, "copy", "Copy the name";
    Ask: ['Y'] Action::CopyPlace, "", "Copy the file and line";
    Ask: [] Action::CopyCsv, "", "Copy the users, or this userrole's holders, as CSV";
    Ask: [] Action::CopyMermaid, "", "Copy the userrole graph as Mermaid";
    Move: ['j' Down] Action::Move(Motion::Down), "", "Next row";
    Move: ['k' Up] Action::Move(Motion::Up), "", "Previous row";
    Move: ['l' Right] Action::Expand, "", "Unfold";
    Move: ['h' Left] Action::Collapse, "", "Fold, or go to the parent";
    Move: [PageDown (ctrl 'f') (ctrl 'd')] Action::Move(Motion::PageDown), "", "Next page";
    Move: [PageUp (ctrl 'b') (ctrl 'u')] Action::Move(Motion::PageUp), "", "Previous page";
    Move: ['g' Home] Action::Move(Motion::First), "", "First row";
    Move: ['G' End] Action::Move(Motion::Last), "", "Last row";
    Move: ['J'] Action::ScrollDetail(Motion::PageDown), "", "Scroll the detail down";
    Move: ['K'] Action::ScrollDetail(Motion::PageUp), "", "Scroll the detail up";
    Move: ['v'] Action::Zoom, "view", "View the detail at full size, with whole paths";
    Move: [Tab] Action::NextScreen, "", "Next screen";
    Move: [BackTab] Action::PreviousScreen, "", "Previous screen";
    Session: ['s'] Action::SwitchViewer, "switch viewer", "Switch the viewer";
    Session: ['P'] Action::OwnPassword, "my password", "Change my own password";
    Session: [(ctrl 'l')] Action::Refresh, "", "Read the files again and redraw";
    Session: [(ctrl 'z')] Action::Suspend, "", "Suspend";
    Session: [':'] Action::Palette, "command", "Find any command or item";
    Session: ['?'] Action::Help, "help", "Help";
    Session: ['q' (ctrl 'c')] Action::Quit, "quit", "Quit";
};

/// Whether an action can be taken: here, now, by this viewer.
pub enum Availability {
    Yes,
    /// With where it would apply, if that is worth saying.
    NotHere(&'static str),
    /// With the userrole or guard.
    Denied(String),
}

impl From<session::Result<()>> for Availability {
    fn from(outcome: session::Result<()>) -> Self {
        outcome.map_or_else(|error| Self::Denied(error.to_string()), |()| Self::Yes)
    }
}
