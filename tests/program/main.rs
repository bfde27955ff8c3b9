//! The real binary, on projects in temporary folders and in a real pseudo-terminal.

#[path = "../support/mod.rs"]
mod support;

mod access;
mod answers;
mod browser;
mod build;
mod cases;
mod check;
mod commit;
mod console;
mod console_edits;
mod content;
mod content_screen;
mod deploy;
mod diff;
mod durability;
mod edits;
mod expectations;
mod folders;
mod gate;
mod harmless;
mod help;
mod history;
mod imports;
mod kept;
mod loading;
mod login;
mod manual;
mod migrate;
mod noise;
mod passwords;
mod pin;
mod placement;
mod random_edits;
mod random_verbs;
mod report;
mod revisions;
mod round_trip;
mod server;
mod ssh;
mod teams;
mod terminal;
