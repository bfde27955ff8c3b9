//! The names of properties, each stored once: there are few of them, and a large project repeats them endlessly.

use std::cell::RefCell;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::hcm::Name;

type Vocabulary = FxHashMap<&'static str, &'static Name>;

static SHARED: LazyLock<Mutex<Vocabulary>> = LazyLock::new(Mutex::default);

thread_local! {
    /// So that threads which read side by side do not wait for each other.
    static SEEN_HERE: RefCell<Vocabulary> = RefCell::default();
}

pub(super) fn property_name(text: &str) -> &'static Name {
    SEEN_HERE.with_borrow_mut(|seen| {
        seen.get(text).copied().unwrap_or_else(|| {
            let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
            let name = shared
                .get(text)
                .copied()
                .unwrap_or_else(|| Box::leak(Box::new(text.into())));
            shared.insert(name, name);
            seen.insert(name, name);
            name
        })
    })
}
