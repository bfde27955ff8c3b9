//! Follows the branch on the remote that the checked-out branch tracks, and pushes single commits to it.

use std::fmt;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use regex::Regex;

use super::objects::ObjectId;
use super::process::{Git, GitCommand};
use crate::project::error::{ProjectError, Result};

/// A remote that accepts a connection and then says nothing would keep git waiting for ever.
const REMOTE_TIME_LIMIT: Duration = Duration::from_secs(30);

/// A local branch, and the branch on a remote that it tracks.
#[derive(Debug, Clone)]
pub struct Upstream {
    /// As in `refs/heads/main`.
    pub local_ref: String,
    /// The remote's name, and never its address, which may have a password in it.
    remote: String,
    ref_on_remote: String,
    /// As in `refs/remotes/origin/main`.
    tracking_ref: String,
}

impl fmt::Display for Upstream {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let branch = branch_name(&self.ref_on_remote);
        write!(formatter, "{}/{branch}", self.remote)
    }
}

/// What became of a commit that was sent to the upstream branch.
pub enum Delivery {
    Arrived,
    /// Someone else pushed first.
    Overtaken,
    Refused(ProjectError),
    /// The push failed, and the remote does not say whether it has the commit.
    Unknown(ProjectError),
}

fn branch_name(full_ref: &str) -> &str {
    full_ref.strip_prefix("refs/heads/").unwrap_or(full_ref)
}

fn refusal(reason: impl fmt::Display) -> ProjectError {
    ProjectError::Other(format!("--push: {reason}"))
}

/// Takes the user and the password out of every address, whichever characters the password has.
fn without_credentials(line: &str) -> String {
    static CREDENTIALS: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(://).*@|[^\s:/']+:[^\s/]+@").expect("the pattern is valid"));
    CREDENTIALS.replace_all(line, "$1").into_owned()
}

/// The conclusion, and below it what git said. Git's hints are left out, since they advise a merge.
pub fn explained(conclusion: String, cause: ProjectError) -> ProjectError {
    let said = match cause {
        ProjectError::Git(lines) => lines,
        other => vec![other.to_string()],
    };
    let mut lines = vec![conclusion];
    for line in said {
        if !line.starts_with("git: hint:") {
            lines.push(without_credentials(&line));
        }
    }
    ProjectError::Git(lines)
}

impl Git<'_> {
    /// `None` while HEAD is detached.
    pub fn checked_out_ref(&self) -> Result<Option<String>> {
        self.command(&["symbolic-ref", "--quiet", "HEAD"])
            .optional_text()
    }

    pub fn upstream(&self) -> Result<Upstream> {
        if !self.is_in_repository() {
            return Err(refusal("the project is not in a git repository"));
        }
        self.require_no_operation_under_way("--push")?;
        let Some(local_ref) = self.checked_out_ref()? else {
            return Err(refusal(
                "the checkout is on no branch (HEAD is detached). Choose one with `git switch BRANCH`",
            ));
        };
        let format = "--format=%(upstream:remotename)%0a%(upstream:remoteref)%0a%(upstream)";
        let fields = self.command(&["for-each-ref", format, &local_ref]).text()?;
        match fields.lines().collect::<Vec<_>>()[..] {
            [remote, ref_on_remote, tracking_ref] if remote != "." => Ok(Upstream {
                remote: remote.to_owned(),
                ref_on_remote: ref_on_remote.to_owned(),
                tracking_ref: tracking_ref.to_owned(),
                local_ref,
            }),
            _ => Err(refusal(format_args!(
                "the branch {} has no upstream branch on a remote. Give it one with `git push --set-upstream REMOTE HEAD`",
                branch_name(&local_ref)
            ))),
        }
    }

    fn on_remote(&self, arguments: &[&str], upstream: &Upstream, refspec: &str) -> GitCommand {
        self.command(arguments)
            .args(["--", &upstream.remote, refspec])
            .time_limit(REMOTE_TIME_LIMIT)
    }

    /// Asks the remote for the branch's newest commit, and changes nothing here. `None` if it has no such branch.
    pub fn newest_on_remote(&self, upstream: &Upstream) -> Result<Option<ObjectId>> {
        let listing = self
            .on_remote(&["ls-remote"], upstream, &upstream.ref_on_remote)
            .text()
            .map_err(|cause| explained(format!("{upstream} cannot be reached"), cause))?;
        let mut refs = listing.lines().filter_map(|line| line.split_once('\t'));
        let branch = refs.find(|(_, name)| *name == upstream.ref_on_remote);
        Ok(branch.and_then(|(id, _)| ObjectId::from_hex(id)))
    }

    /// Gives the branch's newest commit.
    pub fn fetch(&self, upstream: &Upstream) -> Result<ObjectId> {
        let arguments = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules"];
        let refspec = format!("+{}:{}", upstream.ref_on_remote, upstream.tracking_ref);
        self.on_remote(&arguments, upstream, &refspec)
            .output()
            .map_err(|cause| explained(format!("{upstream} cannot be fetched"), cause))?;
        Ok(self.resolve(&upstream.tracking_ref)?.id)
    }

    /// Whether the commit is the tip, or one of its ancestors.
    pub fn contains(&self, tip: &ObjectId, commit: &ObjectId) -> Result<bool> {
        let question = self.command(&["merge-base", "--is-ancestor", commit, tip]);
        Ok(question.optional_output()?.is_some())
    }

    /// Moves the checkout forward to a fetched commit. Git refuses if that would overwrite uncommitted work.
    pub fn fast_forward(&self, upstream: &Upstream, newest: &ObjectId) -> Result<()> {
        let head = self.resolve("HEAD")?.id;
        if self.contains(&head, newest)? {
            return Ok(());
        }
        if !self.contains(newest, &head)? {
            return Err(refusal(format_args!(
                "the branch {} and {upstream} have diverged: each has commits that the other lacks. \
                 In the checkout, run `git pull --rebase` and `git push`, or remove the local commits",
                branch_name(&upstream.local_ref)
            )));
        }
        self.command(&["-c", "merge.autoStash=false", "merge", "--quiet"])
            .args(["--ff-only", "--no-squash", "--no-overwrite-ignore", newest])
            .time_limit(REMOTE_TIME_LIMIT)
            .output()
            .map_err(|cause| {
                let conclusion = format!(
                    "--push: the checkout cannot be brought up to date with {upstream}. \
                     If it has uncommitted changes, stash them first"
                );
                explained(conclusion, cause)
            })?;
        Ok(())
    }

    /// Gives HEAD. A push would take along every commit before it, so the upstream branch must have those.
    pub fn require_nothing_unpushed(&self, upstream: &Upstream) -> Result<ObjectId> {
        let head = self.resolve("HEAD")?.id;
        if self.contains(&self.resolve(&upstream.tracking_ref)?.id, &head)? {
            return Ok(head);
        }
        Err(refusal(format_args!(
            "the branch {} is ahead of {upstream}, and xmadmin pushes only its own commits. \
             In the checkout, run `git push`, or remove the local commits",
            branch_name(&upstream.local_ref)
        )))
    }

    /// Pushes a commit whose parent was the branch's newest commit.
    pub fn push(&self, upstream: &Upstream, commit: &ObjectId, parent: &ObjectId) -> Delivery {
        let arguments = [
            "push",
            "--quiet",
            "--no-verify",
            "--no-follow-tags",
            "--recurse-submodules=no",
        ];
        let refspec = format!("{}:{}", &**commit, upstream.ref_on_remote);
        let started = Instant::now();
        let Err(cause) = self.on_remote(&arguments, upstream, &refspec).output() else {
            return Delivery::Arrived;
        };
        let was_stopped = started.elapsed() >= REMOTE_TIME_LIMIT;
        // A push can arrive and still fail, when its answer is lost. So the remote is asked what it has.
        match self.look_for(upstream, commit, parent) {
            Ok(Some(delivery)) => delivery,
            Ok(None) if !was_stopped => Delivery::Refused(cause),
            Ok(None) | Err(_) => Delivery::Unknown(cause),
        }
    }

    /// What the remote says of a commit. `None` if the branch is still at the commit's parent.
    pub fn look_for(
        &self,
        upstream: &Upstream,
        commit: &ObjectId,
        parent: &ObjectId,
    ) -> Result<Option<Delivery>> {
        let newest = self.fetch(upstream)?;
        if self.contains(&newest, commit)? {
            return Ok(Some(Delivery::Arrived));
        }
        Ok((newest != *parent).then_some(Delivery::Overtaken))
    }
}
