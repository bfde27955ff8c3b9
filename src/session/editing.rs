//! From a request to the disk: plan, judge, log, write, commit; and undo.

use std::path::Path;
use std::sync::Arc;

use super::audit::Event;
use super::guard::{self, Guards};
use super::{Error, Result, Session, Step, Viewer, denied};
use crate::edit::{
    Context, FileEdit, Intent, Job, Migrate, NewPassword, NodeRef, Outline, Plan, Request, Rollout,
    YamlPart,
};
use crate::hcm::Module;
use crate::model::Snapshot;
use crate::model::password::Password;
use crate::model::{Kind, prop};
use crate::project::{self, Author, Lock, hold_off_writes};
use crate::server::Updater;

/// A plan that has passed the guards.
pub struct Proposal {
    pub request: Request,
    pub plan: Plan,
    pub base: Arc<Snapshot>,
    pub outline: Outline,
    /// The system flags that the request's `unlock` passed, in words.
    pub unlocked: Vec<String>,
}

impl Proposal {
    /// What there is to say beside the diff and its effects.
    pub fn notes(&self) -> Vec<String> {
        let folders: Vec<_> = self
            .outline
            .folders
            .iter()
            .map(|folder| &**folder)
            .collect();
        let missing = (!folders.is_empty()).then(|| {
            format!(
                "No folder yet, as far as is known here, at {}.",
                folders.join(", ")
            )
        });
        missing
            .into_iter()
            .chain(self.outline.notes.iter().chain(&self.plan.notes).cloned())
            .collect()
    }
}

pub enum Applied {
    Written(Proposal),
    /// The project changed after the preview. Nothing was written, and this is the edit planned again.
    PlannedAgain(Proposal),
}

fn reversed(files: &[FileEdit]) -> Vec<FileEdit> {
    files.iter().map(FileEdit::reversed).collect()
}

fn random<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes)
        .map_err(|error| Error::Invalid(format!("no random bytes are to be had: {error}")))?;
    Ok(bytes)
}

impl Session {
    /// Why nothing at all can be written, if that is so.
    pub fn read_only_because(&self) -> Option<String> {
        if self.terms.read_only {
            Some("started with --read-only".to_owned())
        } else if let Some(barrier) = self.release_barrier() {
            Some(barrier)
        } else if !self.faults.is_empty() {
            Some("the project has errors".to_owned())
        } else {
            self.unwritable
                .as_ref()
                .map(|_| "the checkout cannot be written".to_owned())
        }
    }

    pub fn is_unwritable(&self) -> bool {
        self.unwritable.is_some() && !self.terms.read_only
    }

    /// Whether the viewer may change things of this kind at all. The guards then judge each edit.
    pub fn may_change(&self, kind: Kind) -> Result<()> {
        self.require_writable(false)?;
        self.require_right(self.require_viewer()?, kind)
    }

    /// The same for one node: its property, or with `None` the node as a whole. What can be unlocked counts as open.
    pub fn may_change_node(&self, handle: &NodeRef, property: Option<&str>) -> Result<()> {
        self.may_change(handle.kind().owner().unwrap_or(Kind::Domain))?;
        let judge = Guards {
            viewer: self.require_viewer()?,
            identities: self.identities(),
            gated: &self.gated(),
            unlock: true,
        };
        judge.require_unprotected(&self.loaded.snapshot.all, handle, property)?;
        let NodeRef::Item(Kind::User, user) = handle else {
            return Ok(());
        };
        judge.require_no_higher_rank(&self.loaded.snapshot, user)
    }

    /// The modules that an edit can go to.
    pub fn writable_modules(&self) -> impl Iterator<Item = &Module> {
        self.loaded
            .snapshot
            .config()
            .modules
            .iter()
            .filter(|module| module.is_writable())
    }

    fn require_viewer(&self) -> Result<&Viewer> {
        self.viewer.as_ref().map_or_else(
            || denied("an edit needs a viewer: give --as USER or set XMADMIN_AS"),
            Ok,
        )
    }

    fn require_writable(&self, is_dry_run: bool) -> Result<()> {
        self.require_sound()?;
        if let Some(barrier) = self.release_barrier() {
            return Err(Error::Invalid(format!(
                "this project cannot be edited: {barrier}"
            )));
        }
        match self.read_only_because() {
            Some(reason) if self.terms.read_only || !is_dry_run => {
                denied(format!("this session is read-only: {reason}"))
            }
            _ => Ok(()),
        }
    }

    fn require_right(&self, viewer: &Viewer, kind: Kind) -> Result<()> {
        guard::require_userrole(viewer, kind)?;
        self.gated().require(&[kind])
    }

    /// The viewer with what they held at sign-in and still hold.
    fn writer(&self) -> Result<Viewer> {
        self.require_viewer()?.as_of_now(self.identities())
    }

    pub fn new_password(password: Password) -> Result<NewPassword> {
        Ok(NewPassword {
            password,
            salt: random()?,
            at: jiff::Timestamp::now(),
        })
    }

    /// Plans and judges, and writes nothing.
    pub fn propose(&self, request: Request) -> Result<Proposal> {
        self.logged(&request.summary(), self.plan(request, false))
    }

    fn plan(&self, mut request: Request, is_own_password: bool) -> Result<Proposal> {
        self.require_writable(true)?;
        if request.migrate == Migrate::AsConfigured {
            let is_wanted =
                self.loaded.settings.migrate && !request.declare_config && !is_own_password;
            request.migrate = if is_wanted { Migrate::Yes } else { Migrate::No };
        }
        let (viewer, base, gated) = (self.writer()?, &self.loaded.snapshot, self.gated());
        gated.require(request.job.as_ref().map_or(&[], |job| job.reveals()))?;
        let mut outline = request.spell_out(&base.all)?;
        if let Some(Job::Expect(expectation)) = &request.job {
            self.require_right(&viewer, Kind::Domain)?;
            let plan = self.plan_expectation(expectation)?;
            return Ok(Proposal {
                request,
                plan,
                base: Arc::clone(base),
                outline,
                unlocked: Vec::new(),
            });
        }
        // Asked before planning, so that an error about a name tells nothing to someone who may not see it.
        for handle in request
            .intents
            .iter()
            .map(Intent::handle)
            .filter(|_| !is_own_password)
        {
            let owner = match &handle {
                NodeRef::Node(path) => base.all.kind_at(path).and_then(|(kind, _)| kind.owner()),
                _ => handle.kind().owner(),
            };
            self.require_right(&viewer, owner.unwrap_or(Kind::Userrole))?;
        }
        if request.migrate == Migrate::All {
            gated.require(&Kind::ALL)?;
            self.require_right(&viewer, Kind::User)
                .or_else(|_| self.require_right(&viewer, Kind::Domain))?;
        }
        let judge = Guards {
            viewer: &viewer,
            identities: self.identities(),
            gated: &gated,
            unlock: request.unlock,
        };
        let context = Context {
            default_module: self.loaded.settings.default_module.as_deref(),
            known: &self.loaded.settings.known,
            obstacle: &|kind, item, property| judge.obstacle(base, kind, item, property),
            may_see: &|kind| gated.sees(kind),
        };
        judge.forestall(base, &request)?;
        let mut plan = match &self.server.shown {
            Some(shown) => {
                judge.forestall_on_server(&shown.model, base, &request)?;
                let part = YamlPart::of(&request, base, &shown.model, &context)?;
                let plan = Plan::new(
                    base,
                    &part.request,
                    &Context {
                        known: &part.known,
                        ..context
                    },
                )?;
                Plan {
                    members_to_carry: part.members_to_carry,
                    ..plan
                }
            }
            None => Plan::new(base, &request, &context)?,
        };
        self.roll_out(&mut plan, &request, &context, &judge)?;
        self.require_loaded_once(&plan.files)?;
        let left_out = self.project.left_out(&self.loaded);
        if !left_out.is_empty()
            && request
                .intents
                .iter()
                .any(|it| matches!(it, Intent::Rename { .. } | Intent::Delete(_)))
        {
            plan.notes.push(format!(
                "Warning: references in what is left out ({}) are not mended.",
                left_out.join(", ")
            ));
        }
        if !is_own_password {
            judge.judge(&plan.review)?;
        }
        plan.notes.extend(self.expectations_broken_by(&plan));
        let unlocked = judge.unlocked(&plan.review);
        plan.notes
            .extend(unlocked.iter().map(|flag| format!("Unlocked: {flag}.")));
        if !outline.folders.is_empty() {
            outline.folders = self.tree_reader()?.missing(outline.folders);
        }
        Ok(Proposal {
            request,
            plan,
            base: Arc::clone(base),
            outline,
            unlocked,
        })
    }

    /// Adds the migration, and holds the plan against the server.
    fn roll_out(
        &self,
        plan: &mut Plan,
        request: &Request,
        context: &Context<'_>,
        judge: &Guards<'_>,
    ) -> Result<()> {
        let base = &self.loaded.snapshot;
        let (updaters, yaml_files) = (self.project.updaters(base.config()), plan.files.len());
        plan.take_back_steps(base, request, &updaters, self.shown())?;
        // Most edits arrive as they are, and those need not wait for git.
        let arrives = plan.review.deploy.is_empty() && plan.files.len() == yaml_files;
        if arrives && self.server.shown.is_none() && !request.migrate.is_wanted() {
            return Ok(());
        }
        let server = self.deployed_server()?;
        let name = Updater::next_name(
            jiff::Timestamp::now(),
            u16::from_le_bytes(random()?),
            &updaters,
        );
        let obstacle = &|step: &_, model: &_| judge.step_obstacle(step, model);
        Ok(plan.roll_out(
            base,
            request,
            context,
            &Rollout {
                outlook: self.outlook(&server),
                updaters: &updaters,
                name,
                obstacle,
            },
        )?)
    }

    /// Exactly these files, held against the server.
    fn plan_files(&self, files: Vec<FileEdit>) -> Result<Plan> {
        let base = &self.loaded.snapshot;
        if files.iter().any(FileEdit::is_settings) {
            self.may_expect()?;
        }
        let mut plan = Plan::of_files(base, files)?;
        if self.server.shown.is_some()
            || plan
                .files
                .iter()
                .any(|file| file.is_migration(base.config()))
        {
            plan.foresee(
                base,
                self.outlook(&self.deployed_server()?),
                &self.project.updaters(base.config()),
            );
        }
        Ok(plan)
    }

    fn lock(&mut self) -> Result<Lock> {
        self.require_viewer()?;
        if self.terms.read_only {
            self.require_writable(false)?;
        }
        let lock = self.project.lock_for_writing()?;
        self.refresh_under(Some(&lock))?;
        self.require_writable(false)?;
        Ok(lock)
    }

    /// Writes what was previewed, provided that the project is still as the preview saw it.
    pub fn apply(&mut self, proposal: Proposal) -> Result<Applied> {
        let lock = self.lock();
        let lock = self.logged(&proposal.request.summary(), lock)?;
        if Arc::ptr_eq(&proposal.base, &self.loaded.snapshot) {
            match self.write_new(&lock, &proposal) {
                Err(Error::Store(project::Error::ChangedMeanwhile(_))) => {
                    _ = self.refresh_under(Some(&lock))?
                }
                outcome => return outcome.map(|()| Applied::Written(proposal)),
            }
        }
        self.propose(proposal.request).map(Applied::PlannedAgain)
    }

    /// Plans and writes in one turn, so that parallel commands all land.
    pub fn run(&mut self, request: Request) -> Result<Proposal> {
        const TRIES: usize = 3;
        let lock = self.lock();
        let lock = self.logged(&request.summary(), lock)?;
        for _ in 1..TRIES {
            let proposal = self.propose(request.clone())?;
            match self.write_new(&lock, &proposal) {
                Err(Error::Store(project::Error::ChangedMeanwhile(_))) => {
                    _ = self.refresh_under(Some(&lock))?
                }
                outcome => return outcome.map(|()| proposal),
            }
        }
        let proposal = self.propose(request)?;
        self.write_new(&lock, &proposal).map(|()| proposal)
    }

    /// Takes no userrole, only the old password. It cannot be undone.
    pub fn change_own_password(&mut self, old: &Password, new: Password) -> Result<Proposal> {
        const WHAT: &str = "change their own password";
        let viewer = self.require_viewer()?.clone();
        if !viewer.by_password {
            return self.logged(
                WHAT,
                denied("only someone who signed in with a password can change it here"),
            );
        }
        self.refresh()?;
        // Not under the lock: a wrong password waits, and other writers must not wait with it.
        self.check_password(&viewer.name, old, WHAT)?;
        let checked = Arc::clone(&self.loaded.snapshot);
        let lock = self.lock();
        let lock = self.logged(WHAT, lock)?;
        if !Arc::ptr_eq(&checked, &self.loaded.snapshot) {
            self.check_password(&viewer.name, old, WHAT)?;
        }
        let request = Request::new([Intent::SetPassword {
            user: viewer.name,
            password: Self::new_password(new)?,
        }]);
        let proposal = self.logged(WHAT, self.plan(request, true))?;
        self.write(&lock, &proposal.plan, &proposal.request.summary())?;
        Ok(proposal)
    }

    pub fn has_step(&self, step: Step) -> bool {
        !self.history.0[step as usize].is_empty()
    }

    /// Restores the bytes of before or after the last edit, under the same guards. Returns that edit's summary.
    pub fn step(&mut self, step: Step) -> Result<String> {
        let verb = ["Undo", "Redo"][step as usize];
        let Some((summary, files)) = self.history.0[step as usize].last().cloned() else {
            return Err(Error::Invalid(format!(
                "there is nothing to {}",
                verb.to_lowercase()
            )));
        };
        let what = format!("{verb}: {summary}");
        let outcome = self.lock().and_then(|lock| {
            let plan = self.plan_files(files)?;
            // A system flag in the way was unlocked for the edit itself.
            Guards {
                viewer: &self.writer()?,
                identities: self.identities(),
                gated: &self.gated(),
                unlock: true,
            }
            .judge(&plan.review)?;
            self.write(&lock, &plan, &what).map(|()| plan)
        });
        let plan = self.logged(&what, outcome)?;
        self.history.0[step as usize].pop();
        self.history.0[1 - step as usize].push((summary.clone(), reversed(&plan.files)));
        Ok(summary)
    }

    fn write_new(&mut self, lock: &Lock, proposal: &Proposal) -> Result<()> {
        if proposal.plan.files.is_empty() {
            return Ok(());
        }
        let all: Vec<_> = proposal
            .request
            .intents
            .iter()
            .map(Intent::summary)
            .collect();
        let summary = proposal.request.summary();
        let what = if all.len() > 1 {
            format!("{summary}\n\n{}", all.join("\n"))
        } else {
            summary.clone()
        };
        let written = self.write(lock, &proposal.plan, &what);
        self.logged(&summary, written)?;
        self.history.0[Step::Undo as usize].push((summary, reversed(&proposal.plan.files)));
        self.history.0[Step::Redo as usize].clear();
        Ok(())
    }

    fn write(&mut self, lock: &Lock, plan: &Plan, what: &str) -> Result<()> {
        let paths: Vec<&Path> = plan.files.iter().map(|file| &*file.path).collect();
        let prepared = self
            .project
            .prepare(&plan.files)
            .map_err(|error| match error {
                project::Error::ReadOnly(_) => Error::Denied(error.to_string()),
                other => other.into(),
            })?;
        let author = self
            .terms
            .commit
            .then(|| {
                self.project
                    .check_committable(&paths)
                    .map(|()| self.author())
            })
            .transpose()?;
        let _uninterrupted = hold_off_writes();
        self.log_event(Event::Change, what, &paths)?;
        let written = self.project.write(lock, prepared).and_then(|()| {
            let message: Vec<_> = what.lines().map(crate::text::safe).collect();
            let Some(Err(error)) =
                author.map(|author| self.project.commit(&paths, &author, &message.join("\n")))
            else {
                return Ok(());
            };
            let undoing = self.project.prepare(&reversed(&plan.files))?;
            self.project.write(lock, undoing).and(Err(error))
        });
        if let Err(error) = written {
            // The cause of the failure matters more than a log that fails as well.
            drop(self.log_event(Event::Failure, &format!("{what}: {error}"), &paths));
            return Err(error.into());
        }
        let mut loaded = self.loaded.clone();
        loaded.snapshot = Arc::clone(&plan.after);
        self.adopt(loaded);
        // The change has happened. The next refresh reports what keeps the server from being shown anew.
        drop(self.follow_server());
        if plan.files.iter().any(FileEdit::is_settings) {
            drop(self.refresh_under(Some(lock)));
        }
        Ok(())
    }

    pub(super) fn author(&self) -> Author {
        let name = self
            .viewer
            .as_ref()
            .map_or("xmadmin", |viewer| &viewer.name);
        let email = self
            .identities()
            .users
            .named(name)
            .and_then(|user| user.node.text(prop::EMAIL));
        let clean = |text: &str| crate::text::safe(text).replace(['<', '>'], "");
        Author {
            email: clean(email.unwrap_or(&format!("{name}@xmadmin.invalid"))),
            name: clean(name),
        }
    }
}
