//! Every key: those of the actions and of the screens, and a digit for each screen.

use std::sync::LazyLock;

use crossterm::event::KeyCode;

use crate::tui::action::{ACTIONS, Action, Binding, Key, Topic};
use crate::tui::screens::{SCREENS, screen_keys};

pub static BINDINGS: LazyLock<Vec<Binding>> = LazyLock::new(|| {
    static DIGITS: LazyLock<Vec<[Key; 1]>> = LazyLock::new(|| {
        ('1'..='9')
            .map(|digit| [Key::Plain(KeyCode::Char(digit))])
            .collect()
    });
    let screens = SCREENS
        .iter()
        .zip(&*DIGITS)
        .enumerate()
        .map(|(index, (screen, keys))| Binding {
            action: Action::Show(index),
            topic: Topic::Move,
            keys,
            hint: "",
            description: screen.description,
        });
    let (before, after) = ACTIONS.split_at(
        ACTIONS
            .iter()
            .take_while(|it| it.topic != Topic::Session)
            .count(),
    );
    let mut all: Vec<_> = before
        .iter()
        .copied()
        .chain(screens)
        .chain(after.iter().copied())
        .collect();
    // Early, since a narrow footer drops keys from the end.
    let early = all
        .iter()
        .position(|it| it.action == Action::Back)
        .unwrap_or_default();
    all.splice(
        early..early,
        screen_keys().flat_map(|keys| keys.bindings()).copied(),
    );
    all
});

pub fn action_for(key: Key) -> Option<Action> {
    BINDINGS
        .iter()
        .find(|binding| binding.keys.contains(&key))
        .map(|binding| binding.action)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice() {
        for binding in BINDINGS.iter() {
            for key in binding.keys {
                assert_eq!(action_for(*key), Some(binding.action), "{}", key.name());
            }
        }
    }

    #[test]
    fn the_manual_lists_every_key() {
        let manual = include_str!("../../../docs/console.md");
        for key in BINDINGS.iter().filter_map(|binding| binding.keys.first()) {
            assert!(
                manual.contains(&format!("`{}`", key.name())),
                "{} is not in docs/console.md",
                key.name()
            );
        }
    }
}
