//! A bare repository with the sample project, and checkouts of it.

use std::os::unix::fs::PermissionsExt;

use super::{Project, Run};

pub struct Remote {
    pub bare: Project,
}

impl Remote {
    pub fn with_demo() -> Self {
        let bare = Project::named("site.git");
        bare.git("init -q --bare -b main");
        Project::demo()
            .commit()
            .git(&format!("push -q '{}' main", bare.root.display()));
        Self { bare }
    }

    pub fn checkout(&self) -> Project {
        let checkout = Project::named("acme");
        checkout.git(&format!("clone -q '{}' .", self.bare.root.display()));
        checkout
    }

    /// Newest first.
    pub fn subjects(&self) -> Vec<String> {
        let log = self.bare.git("log --format=%s main");
        log.lines().map(str::to_owned).collect()
    }

    /// A script that git runs on the remote's side, once.
    pub fn hook_once(&self, name: &str, script: &str) {
        let hook = format!("hooks/{name}");
        self.bare
            .write(&hook, format!("#!/bin/sh\nrm \"$0\"\n{script}\n"));
        let executable = std::fs::Permissions::from_mode(0o755);
        std::fs::set_permissions(self.bare.root.join(hook), executable).unwrap();
    }

    /// Lets another checkout's edit land while the next push is under way.
    pub fn overtake_once(&self, edit: &str) {
        let other = self.checkout();
        other.edit(&format!("--commit {edit}"));
        other.git("push -q origin HEAD:refs/heads/other");
        self.hook_once("update", "git update-ref refs/heads/main refs/heads/other");
    }
}

/// HEAD, the index and the state of the files.
pub fn git_state(checkout: &Project) -> [String; 3] {
    ["rev-parse HEAD", "ls-files --stage", "status --porcelain"].map(|it| checkout.git(it))
}

/// Runs a command as sshd would for a client.
pub fn over_ssh(checkout: &Project, operator: &str, asked: &str) -> Run {
    let mut command = checkout.command(&format!("ssh {operator}"));
    command.env("SSH_ORIGINAL_COMMAND", asked);
    Run::of(command, "")
}
