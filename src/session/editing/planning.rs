//! From a request to a proposal: the change to the YAML, its migration, and the guards' consent.

use std::sync::Arc;

use itertools::Itertools;
use jiff::Timestamp;

use crate::edit::{
    FileEdit, Intent, Job, JobPreview, MigrationChoice, MigrationContext, NewPassword, NewUser,
    NodeRef, People, PeopleJob, Plan, PlanContext, Request, RequestForYaml, describe_new_users,
    warnings_of_remaining_access,
};
use crate::model::password::Password;
use crate::model::{ItemKind, Model};
use crate::server::Updater;
use crate::session::guard::Guards;
use crate::session::{Error, Proposal, Result, Session, Viewer};

fn random_bytes<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|error| {
        Error::Invalid(format!("the system cannot provide random numbers: {error}"))
    })?;
    Ok(bytes)
}

impl Session {
    pub fn new_password(password: Password) -> Result<NewPassword> {
        Ok(NewPassword {
            password,
            salt: random_bytes()?,
            at: Timestamp::now(),
        })
    }

    /// Plans and judges an edit, and writes nothing.
    pub fn propose(&self, request: Request) -> Result<Proposal> {
        self.logged(&request.summary(), self.plan(request))
    }

    pub(super) fn plan_as_asked(&self, mut request: Request) -> Result<Proposal> {
        self.require_plannable()?;
        let viewer = self.viewer_as_of_now()?;
        let gated = self.gated();
        if request.migrate == MigrationChoice::AsConfigured {
            let is_wanted = self.loaded.settings.migrate
                || request
                    .people_job()
                    .is_some_and(PeopleJob::takes_access_away);
            request.migrate = if is_wanted && !request.declare_config {
                MigrationChoice::Yes
            } else {
                MigrationChoice::No
            };
        }
        if let Some(Job::Adopt(named)) = &request.job {
            let guards = self.guards(&viewer, &gated, request.unlock);
            let (mut plan, outline) = self.with_context(&guards, |context| {
                self.plan_adoption(named.as_ref(), &request, &guards, context)
            })?;
            plan.notes.extend(self.expectations_broken_by(&plan));
            return Ok(self.proposal(request, plan, outline, Vec::new()));
        }
        self.clone_server_only_user_as_joiner(&mut request);
        if request.people_job().is_some() {
            self.require_administrator(&viewer, ItemKind::User)?;
            gated.require(&[ItemKind::Group])?;
        } else if request.job.is_some() {
            // The preview and the errors of the other jobs can name items of every kind.
            gated.require(&ItemKind::ALL)?;
        }
        let mut outline = request.expand_job(&self.loaded.snapshot.all)?;
        if let Some(Job::Expect(expectation)) = &request.job {
            let plan = self.plan_expectation(expectation)?;
            return Ok(self.proposal(request, plan, outline, Vec::new()));
        }
        let guards = self.guards(&viewer, &gated, request.unlock);
        let mut after_release = self.shown_server_after_release();
        if let Some(job) = request.people_job() {
            // What someone has on the server counts, also while the answers are about the YAML.
            let server = self.deployed_server()?;
            let after_release = match &after_release {
                Some(shown) => shown,
                None => {
                    after_release.insert(server.deploy(&self.release(&self.loaded, None)?).model())
                }
            };
            request.intents = self.with_context(&guards, |context| {
                People::new(&self.loaded.snapshot, &server, after_release, context)
                    .expand(job, &mut outline)
            })?;
        }
        self.require_administrator_for(&viewer, &request)?;

        let mut plan = self.plan_request(&request, &guards, after_release.as_deref())?;
        self.judge(&plan, &guards)?;

        if let Some(PeopleJob::Review(_)) = request.people_job() {
            self.with_context(&guards, |context| {
                warnings_of_remaining_access(plan.diff.shown(), context, &mut outline);
            });
        }
        let known = after_release
            .as_deref()
            .unwrap_or(&self.loaded.snapshot.all);
        describe_new_users(&request.intents, known, &mut outline);
        plan.notes
            .extend(self.warning_of_left_out_modules(&request));
        plan.notes.extend(self.expectations_broken_by(&plan));
        let unlocked = guards.unlocked_items(&plan.diff);
        plan.notes
            .extend(unlocked.iter().map(|item| format!("Unlocked: {item}.")));
        let folders = outline.folders_to_look_up();
        if !folders.is_empty() {
            outline.record_missing_folders(self.tree_reader_for_edits()?.missing_folders(folders));
        }
        Ok(self.proposal(request, plan, outline, unlocked))
    }

    /// One's own password takes no userrole, and gives nobody anything that they did not have.
    pub(super) fn plan_own_password(&self, password: Password) -> Result<Proposal> {
        let viewer = self.viewer_as_of_now()?;
        let gated = self.gated();
        let mut request = Request::new([Intent::SetPassword {
            user: viewer.name.clone(),
            password: Self::new_password(password)?,
        }]);
        request.migrate = MigrationChoice::No;
        let guards = self.guards(&viewer, &gated, false);
        let after_release = self.shown_server_after_release();
        let plan = self.plan_request(&request, &guards, after_release.as_deref())?;
        Ok(self.proposal(request, plan, JobPreview::default(), Vec::new()))
    }

    /// A plan of exactly these files, as for an undo.
    pub(super) fn plan_files(&self, files: Vec<FileEdit>) -> Result<Plan> {
        let yaml = &self.loaded.snapshot;
        if files.iter().any(FileEdit::is_settings) {
            self.require_may_write_settings()?;
        }
        let mut plan = Plan::of_files(yaml, files)?;
        let server = self.deployed_server()?;
        let updaters = self.project.updaters_on_disk(yaml.config());
        plan.predict_deployment(yaml, self.target_server(&server), &updaters);
        Ok(plan)
    }

    fn proposal(
        &self,
        request: Request,
        plan: Plan,
        outline: JobPreview,
        unlocked: Vec<String>,
    ) -> Proposal {
        Proposal {
            request,
            plan,
            base: Arc::clone(&self.loaded.snapshot),
            shown_model: Arc::clone(self.model_for_edits()),
            outline,
            unlocked,
            refused: Vec::new(),
        }
    }

    /// Asked before planning, so that an error about a name tells nothing to someone who may not
    /// see it.
    fn require_administrator_for(&self, viewer: &Viewer, request: &Request) -> Result<()> {
        for node in request.intents.iter().map(Intent::node) {
            let kind = if let NodeRef::Node(path) = &node {
                self.loaded.snapshot.all.kind_at(path).map(|(kind, _)| kind)
            } else {
                Some(node.kind())
            };
            let owner = kind.and_then(|kind| kind.owner());
            self.require_administrator(viewer, owner.unwrap_or(ItemKind::Userrole))?;
        }
        if request.migrate == MigrationChoice::All {
            self.gated().require(&ItemKind::ALL)?;
            self.require_administrator(viewer, ItemKind::User)
                .or_else(|_| self.require_administrator(viewer, ItemKind::Domain))?;
        }
        Ok(())
    }

    /// `None` while the answers are about the YAML.
    fn shown_server_after_release(&self) -> Option<Arc<Model>> {
        let view = self.server.view.as_ref()?;
        Some(Arc::clone(&view.after_release))
    }

    /// A user whom only the server has cannot be copied in the YAML, but a new user can get their access.
    fn clone_server_only_user_as_joiner(&self, request: &mut Request) {
        if request.job.is_none()
            && let [Intent::Clone { node, name }] = &request.intents[..]
            && let NodeRef::Item(ItemKind::User, original) = node
            && self.loaded.snapshot.all.users.named(original).is_none()
            && let Some(server) = self.shown_server_after_release()
            && server.users.named(original).is_some()
        {
            request.job = Some(Job::People(PeopleJob::Join {
                user: NewUser::named(name),
                colleague: original.clone(),
            }));
        }
    }

    fn with_context<T>(&self, guards: &Guards<'_>, work: impl FnOnce(&PlanContext<'_>) -> T) -> T {
        let yaml = &self.loaded.snapshot;
        work(&PlanContext {
            viewer: &guards.viewer.name,
            default_module: self.loaded.settings.default_module.as_deref(),
            known: &self.loaded.settings.known,
            why_protected: &|kind, item, property| {
                guards.why_reference_stays(yaml, kind, item, property)
            },
            may_see: &|kind| guards.gated.sees(kind),
            may_give: &|model, kind, name| guards.has_rights_of(model, kind, name),
        })
    }

    /// With `after_release`, the request may name what only that server has.
    fn plan_request(
        &self,
        request: &Request,
        guards: &Guards<'_>,
        after_release: Option<&Model>,
    ) -> Result<Plan> {
        let yaml = &self.loaded.snapshot;
        guards.judge_request(yaml, request)?;
        if let Some(server) = after_release {
            guards.judge_request_on_server(server, yaml, request)?;
        }
        let mut plan = self.with_context(guards, |context| -> Result<Plan> {
            let mut plan = match after_release {
                Some(server) => {
                    RequestForYaml::of(request, yaml, server, context)?.plan(yaml, context)?
                }
                None => Plan::new(yaml, request, context)?,
            };
            self.add_migration(&mut plan, request, context, guards)?;
            Ok(plan)
        })?;
        self.require_loaded_once(&plan.files)?;
        if !plan.files.is_empty() {
            plan.notes.extend(self.baseline_warning()?);
        }
        Ok(plan)
    }

    /// Adds the migration that the edit needs, and works out what the server will make of it all.
    fn add_migration(
        &self,
        plan: &mut Plan,
        request: &Request,
        context: &PlanContext<'_>,
        guards: &Guards<'_>,
    ) -> Result<()> {
        let yaml = &self.loaded.snapshot;
        let updaters = self.project.updaters_on_disk(yaml.config());
        plan.take_back_steps(yaml, request, &updaters, self.model_for_edits())?;
        let server = self.deployed_server()?;
        let salt = u16::from_le_bytes(random_bytes()?);
        let rollout = MigrationContext {
            target: self.target_server(&server),
            updaters: &updaters,
            migration_name: Updater::next_name(Timestamp::now(), salt, &updaters),
            step_obstacle: &|step, server| guards.why_step_is_left_out(step, server),
            refused_steps: &|steps, server| guards.refused_steps(steps, server),
        };
        Ok(plan.add_migration(yaml, request, context, &rollout)?)
    }

    /// A file that several sites load is several sources, of which a plan changes only one.
    pub(super) fn require_loaded_once(&self, files: &[FileEdit]) -> Result<()> {
        let config = self.loaded.snapshot.config();
        for file in files {
            let folder = &config.module(file.module).sources_folder;
            let mut sites = Vec::new();
            for module in config.modules.iter() {
                if module.sources_folder == *folder
                    && let Some(site) = &module.site
                {
                    sites.push(&site.name);
                }
            }
            if sites.len() > 1 {
                return Err(Error::Invalid(format!(
                    "the sites {} all load {}, so a change to that file would affect each of them. Edit the file \
                     by hand, or choose a module of one site with --module",
                    sites.iter().join(" and "),
                    file.path.display()
                )));
            }
        }
        Ok(())
    }

    fn warning_of_left_out_modules(&self, request: &Request) -> Option<String> {
        let left_out = self.project.left_out_modules(&self.loaded);
        let mut intents = request.intents.iter();
        let follows_references =
            intents.any(|intent| matches!(intent, Intent::Rename { .. } | Intent::Delete(_)));
        (follows_references && !left_out.is_empty()).then(|| {
            format!(
                "Warning: some modules are not loaded ({}), so references in them are not updated.",
                left_out.join(", ")
            )
        })
    }
}
