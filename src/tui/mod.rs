//! The console. Each part imports only from those before it:
//!
//! | Part | Job |
//! |---|---|
//! | `action` | The table of keys, and what each is for |
//! | `rows` | What a row of a tree stands for, its children, its label and its detail |
//! | `state` | The session, each screen's open rows, the findings and the message |
//! | `dialogs` | Forms, pickers, pagers and the preview, and the `Outcome` that each comes to |
//! | `screens` | One file or folder for each screen, and the table of them |
//! | `keys` | What keys do |
//! | `draw` | From the state to a frame |
//! | `terminal` | The event loop and the terminal: the only part that touches the outside |

mod action;
mod dialogs;
mod draw;
mod keys;
mod rows;
mod screens;
mod state;
mod terminal;

pub use terminal::{Purpose, run};
