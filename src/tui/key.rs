//! Keys as the console tells them apart, and the motions of a cursor.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Plain(KeyCode),
    Control(char),
}

impl Key {
    pub const BACKSPACE: Self = Self::Plain(KeyCode::Backspace);
    pub const DELETE: Self = Self::Plain(KeyCode::Delete);
    pub const DOWN: Self = Self::Plain(KeyCode::Down);
    pub const END: Self = Self::Plain(KeyCode::End);
    pub const ENTER: Self = Self::Plain(KeyCode::Enter);
    pub const ESC: Self = Self::Plain(KeyCode::Esc);
    pub const HOME: Self = Self::Plain(KeyCode::Home);
    pub const LEFT: Self = Self::Plain(KeyCode::Left);
    pub const PAGE_DOWN: Self = Self::Plain(KeyCode::PageDown);
    pub const PAGE_UP: Self = Self::Plain(KeyCode::PageUp);
    pub const RIGHT: Self = Self::Plain(KeyCode::Right);
    pub const SHIFT_TAB: Self = Self::Plain(KeyCode::BackTab);
    pub const SPACE: Self = key(' ');
    pub const TAB: Self = Self::Plain(KeyCode::Tab);
    pub const UP: Self = Self::Plain(KeyCode::Up);

    pub fn of(event: KeyEvent) -> Self {
        match event.code {
            KeyCode::Char(letter) if event.modifiers.contains(KeyModifiers::CONTROL) => {
                Self::Control(letter)
            }
            code => Self::Plain(code),
        }
    }

    /// As the footer, the help and the manual write it.
    pub fn name(self) -> String {
        match self {
            Self::Control(letter) => format!("ctrl-{letter}"),
            Self::Plain(KeyCode::Char(letter)) if letter != ' ' => letter.to_string(),
            Self::PAGE_UP => "pgup".to_owned(),
            Self::PAGE_DOWN => "pgdn".to_owned(),
            Self::SHIFT_TAB => "shift-tab".to_owned(),
            Self::Plain(code) => code.to_string().to_lowercase(),
        }
    }
}

pub const fn key(letter: char) -> Key {
    Key::Plain(KeyCode::Char(letter))
}

pub const fn ctrl(letter: char) -> Key {
    Key::Control(letter)
}

/// A key and what it does, for the footer.
#[derive(Debug, Clone, Copy)]
pub struct KeyHint {
    pub key: &'static str,
    pub effect: &'static str,
}

impl KeyHint {
    pub const fn new(key: &'static str, effect: &'static str) -> Self {
        Self { key, effect }
    }
}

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
    const ALL: [Self; 6] = [
        Self::Up,
        Self::Down,
        Self::PageUp,
        Self::PageDown,
        Self::First,
        Self::Last,
    ];

    /// The keys that make this motion, in a list of rows and in a pager alike.
    pub const fn keys(self) -> &'static [Key] {
        match self {
            Self::Up => const { &[key('k'), Key::UP] },
            Self::Down => const { &[key('j'), Key::DOWN] },
            Self::PageUp => const { &[Key::PAGE_UP, ctrl('b'), ctrl('u')] },
            Self::PageDown => const { &[Key::PAGE_DOWN, ctrl('f'), ctrl('d')] },
            Self::First => const { &[key('g'), Key::HOME] },
            Self::Last => const { &[key('G'), Key::END] },
        }
    }

    pub fn of_key(key: Key) -> Option<Self> {
        let mut motions = Self::ALL.into_iter();
        motions.find(|motion| motion.keys().contains(&key))
    }

    /// The new position among `count` places.
    pub fn apply(self, position: usize, count: usize, page_height: usize) -> usize {
        let wanted = match self {
            Self::Up => position.saturating_sub(1),
            Self::Down => position + 1,
            Self::PageUp => position.saturating_sub(page_height.max(1)),
            Self::PageDown => position + page_height.max(1),
            Self::First => 0,
            Self::Last => count,
        };
        wanted.min(count.saturating_sub(1))
    }
}
