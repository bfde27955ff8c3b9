//! What the `run` of a command is given.

use anyhow::{Result, ensure};

use super::options::{EditArguments, Format};
use super::print::{ExitStatus, Reply};
use crate::edit::{Intent, Job, Request};
use crate::output::{self, Answer, EditStage, Medium, Presenter, Sheet};
use crate::process::Progress;
use crate::session::{GatedModel, Proposal, Session, SpreadsheetSource, SpreadsheetUse};

pub struct Invocation<'a> {
    pub session: &'a mut Session,
    /// One of the formats in the command's spec.
    pub format: Format,
    pub edit_options: &'a EditArguments,
    /// What the viewer could see when the command started.
    gated: GatedModel,
    /// What an advised command must repeat, such as `--env production`.
    pub server_options: String,
}

impl<'a> Invocation<'a> {
    pub fn new(session: &'a mut Session, format: Format, edit_options: &'a EditArguments) -> Self {
        Self {
            gated: session.gated(),
            server_options: String::new(),
            session,
            format,
            edit_options,
        }
    }

    pub fn presenter(&self) -> Presenter<'_> {
        Presenter::new(&self.gated, Medium::CommandLine).with_server_options(&self.server_options)
    }

    /// Replies with an answer, as JSON or as text.
    pub fn reply(&self, answer: Answer) -> Result<Reply> {
        let reply = if self.format == Format::Json {
            Reply::json(&answer.json)?
        } else {
            Reply::sheet(answer.sheet)
        };
        Ok(reply.with_outcome(ExitStatus::no_if(answer.is_negative)))
    }

    pub fn edit(&mut self, intents: impl IntoIterator<Item = Intent>) -> Result<Reply> {
        let mut request = self.edit_options.empty_request();
        request.intents.extend(intents);
        ensure!(
            !request.intents.is_empty(),
            "say what to change, with one of the options that --help lists"
        );
        self.run_request(request)
    }

    pub fn run_job(&mut self, job: Job) -> Result<Reply> {
        let mut request = self.edit_options.empty_request();
        request.job = Some(job);
        self.run_request(request)
    }

    /// The file `-` is standard input.
    pub fn run_spreadsheet(&mut self, purpose: SpreadsheetUse, file: &str) -> Result<Reply> {
        let source = match file {
            "-" => SpreadsheetSource::StandardInput,
            path => SpreadsheetSource::File(path),
        };
        let job = self.session.job_from_spreadsheet(purpose, source)?;
        self.run_job(job)
    }

    /// Writes an edit, unless this is a dry run, and replies with its preview.
    pub fn run_request(&mut self, request: Request) -> Result<Reply> {
        let _progress = Progress::on_stderr("Editing");
        let is_dry_run = self.edit_options.dry_run;
        let proposal = if is_dry_run {
            self.session.propose(request)?
        } else {
            self.session.plan_and_write(request)?
        };
        let stage = if is_dry_run {
            EditStage::Planned
        } else if self.session.commits_edits() {
            EditStage::Committed
        } else {
            EditStage::Saved
        };
        let mut reply = if self.format == Format::Json {
            Reply::json(&output::preview_json(self.presenter(), &proposal, stage))?
        } else {
            Reply::sheet(self.preview(&proposal, stage))
        };
        reply.reports_a_written_edit = !is_dry_run;
        Ok(reply)
    }

    /// The summary comes first, and the diff follows.
    fn preview(&self, proposal: &Proposal, stage: EditStage) -> Sheet {
        let presenter = self.presenter();
        let mut sheet = presenter.preview(proposal, stage);
        if proposal.changes_files() {
            sheet.gap().append(presenter.preview_yaml(proposal));
            if self.edit_options.details {
                sheet
                    .gap()
                    .append(presenter.preview_details(proposal, stage));
            }
        }
        if stage == EditStage::Planned {
            sheet.gap().text("Dry run: nothing was written.");
        }
        sheet
    }
}
