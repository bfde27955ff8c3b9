//! Which formats a command has, and which of the global options bear on it.

use clap::{Arg, ValueEnum};

pub const EDITS: &str = "Edits";
pub const SESSIONS: &str = "Sessions";

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    Markdown,
    Sarif,
    Mermaid,
    Html,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Work {
    /// Prints something about the program itself.
    WithoutProject,
    Serving,
    /// Only leads to its verbs.
    Noun,
    Reading,
    /// Writes a file, but no source.
    Pinning,
    Editing,
}

/// How the help of a command shows a global option.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shown {
    Fully,
    ByName,
    Not,
}

/// A command, by its words.
pub struct Scope<'v> {
    verbs: &'v [&'v str],
}

impl<'v> Scope<'v> {
    pub fn of(verbs: &'v [&'v str]) -> Self {
        Self { verbs }
    }

    fn work(&self) -> Work {
        match self.verbs {
            ["completions" | "man"] => Work::WithoutProject,
            ["pin"] => Work::Pinning,
            ["ssh"] => Work::Serving,
            ["user" | "group" | "userrole" | "role" | "domain" | "folder" | "team"] => Work::Noun,
            ["migrate"] => Work::Editing,
            [_] | [_, "list" | "show" | "compare" | "graph"] => Work::Reading,
            _ => Work::Editing,
        }
    }

    /// The first is the default.
    pub fn formats(&self) -> Vec<Format> {
        let own: &[_] = match self.verbs {
            ["report"] => return vec![Format::Html, Format::Csv],
            ["user", "list"] | ["who"] => &[Format::Csv],
            ["userrole", "list" | "graph"] => &[Format::Mermaid],
            ["check"] => &[Format::Sarif],
            ["diff"] => &[Format::Markdown],
            _ => &[],
        };
        [&[Format::Text, Format::Json], own].concat()
    }

    /// Whether the edit is given the names of users, groups, userroles or roles to refer to.
    fn takes_references(&self) -> bool {
        matches!(
            self.verbs,
            ["role", "set"]
                | [
                    _,
                    "create"
                        | "grant"
                        | "join"
                        | "add-member"
                        | "add-authrole"
                        | "set-authrole"
                        | "bind"
                ]
        )
    }

    pub fn shows(&self, option: &Arg) -> Shown {
        let only_if = |applies: bool| if applies { Shown::Fully } else { Shown::Not };
        let is_edit_option = option.get_help_heading() == Some(EDITS);
        match (self.work(), option.get_id().as_str()) {
            (_, "help") => Shown::Fully,
            (Work::WithoutProject | Work::Noun, _) | (Work::Serving, "format") => Shown::Not,
            (Work::Serving, "dry_run" | "module" | "migrate")
            | (_, "format" | "directory" | "viewer") => Shown::Fully,
            (_, "server" | "deployed" | "bootstrap")
                if matches!(self.verbs, ["history" | "pin"]) =>
            {
                Shown::Not
            }
            (Work::Pinning, "dry_run") => Shown::Fully,
            (Work::Pinning, "commit" | "read_only") => Shown::ByName,
            (Work::Serving, _) => only_if(!is_edit_option),
            (Work::Editing, "dry_run" | "module" | "server") if self.verbs == ["migrate"] => {
                Shown::Fully
            }
            (Work::Editing, _) if is_edit_option && self.verbs == ["migrate"] => Shown::Not,
            (Work::Editing, "carry_members") => {
                only_if(matches!(self.verbs, ["group" | "team", "rename"]))
            }
            (Work::Editing, "no_migrate") => Shown::ByName,
            (Work::Editing, "allow_unknown") => only_if(self.takes_references()),
            (Work::Editing, "unlock") => only_if(
                !matches!(self.verbs[0], "domain" | "folder")
                    && self.verbs.last() != Some(&"clone"),
            ),
            (Work::Editing, "escaped_twins") => only_if(match self.verbs {
                ["domain" | "folder", ..] => self.takes_references(),
                verbs => matches!(verbs, ["user" | "group" | "team", "rename" | "clone"]),
            }),
            (Work::Editing, _) if is_edit_option => Shown::Fully,
            (Work::Editing, "commit" | "read_only") | (_, "log") => Shown::ByName,
            _ if is_edit_option || option.get_help_heading() == Some(SESSIONS) => Shown::Not,
            _ => Shown::ByName,
        }
    }
}
