//! The verbs that import users from a spreadsheet, write the review sheet, and apply a review.

use super::users::users_to_copy;
use super::verb::{Action, Offer};
use crate::model::ItemKind;
use crate::output::{Medium, Presenter, Sheet, Tone};
use crate::session::{self, SpreadsheetSource, SpreadsheetUse};
use crate::text::{capitalised, count_of, sentence};
use crate::tui::dialogs::{Field, FieldOption, Form, Outcome};
use crate::tui::state::State;

const FILE: &str = "File";
const DESTINATION: &str = "Write to";
/// An option of the field `DESTINATION`.
const TO_A_FILE: usize = 0;

/// The sample project has this file.
const SAMPLE_JOINERS: &str = "joiners.csv";
const USUAL_REVIEW_FILE: &str = "review.csv";

pub(super) fn import_users(state: &State) -> Offer<'_> {
    state.session.may_change(ItemKind::User)?;
    Ok(Action::new(|| {
        let mut introduction = Sheet::default();
        introduction
            .text("The file is CSV or .xlsx, with a row for each user below these headings. Only name is required. Usual headings such as Username or Surname work too.")
            .gap()
            .fact("name", "the name to log in with")
            .fact("first_name, last_name, email", "an empty cell changes nothing")
            .fact("groups, userroles", "to add, with ; between them")
            .fact("like", "a colleague whose access to add")
            .fact("active", "false deactivates the user");
        if !state.session.is_remote() && state.session.root().join(SAMPLE_JOINERS).is_file() {
            introduction.gap().text(format!(
                "This project has such a file. To try it, type {SAMPLE_JOINERS}."
            ));
        }
        file_form(
            state,
            "Import users",
            SpreadsheetUse::ImportUsers,
            introduction,
        )
    }))
}

pub(super) fn apply_review(state: &State) -> Offer<'_> {
    state.session.may_change(ItemKind::User)?;
    Ok(Action::new(|| {
        let mut introduction = Sheet::default();
        introduction
            .text("The file is a review sheet, as CSV or .xlsx. It needs the columns user, kind, grant and decision.")
            .gap()
            .fact("remove", "takes that group, userrole or authrole away")
            .fact("keep", "changes nothing, and nor does an empty decision")
            .gap();
        introduction.text(if state.review_file.is_some() {
            "The file below is the sheet that you wrote last. Have it filled in first."
        } else if state.presenter().require_review_sheet().is_ok() {
            "To get a sheet, press : and choose \"Write the review sheet\"."
        } else {
            "To get a sheet, ask an auditor or an administrator."
        });
        file_form(
            state,
            "Apply a review",
            SpreadsheetUse::ApplyReview,
            introduction,
        )
    }))
}

/// Over SSH it gives the command to use, in place of the form.
fn file_form(state: &State, title: &str, purpose: SpreadsheetUse, introduction: Sheet) -> Outcome {
    if let Err(refusal) = state.session.may_name_spreadsheet(purpose) {
        let mut sheet = Sheet::titled(title);
        let advice = capitalised(&sentence(&refusal.to_string()));
        sheet
            .text(Tone::Strong.of(advice))
            .gap()
            .append(introduction);
        return sheet.into();
    }
    let suggestion = match purpose {
        SpreadsheetUse::ApplyReview => state.review_file.as_deref(),
        SpreadsheetUse::ImportUsers => None,
    };
    let file = Field::text(FILE, suggestion.unwrap_or_default())
        .required()
        .with_hint("The path of the file. Nothing is saved before the preview");
    let form = Form::new(title, "preview", vec![file], move |state, form| {
        let path = form.trimmed_text(FILE);
        let job = state
            .session
            .job_from_spreadsheet(purpose, SpreadsheetSource::File(&path));
        job.map(Outcome::propose_job).into()
    });
    form.introduced_by(introduction).into()
}

pub(super) fn write_review_sheet(state: &State) -> Offer<'_> {
    state.presenter().require_review_sheet()?;
    Ok(Action::new(|| review_sheet_form(state)))
}

fn review_sheet_form(state: &State) -> Form {
    let people = users_to_copy(state)
        .iter()
        .filter(|user| !user.is_system())
        .count();
    let mut introduction = Sheet::default();
    introduction
        .text(format!(
            "The sheet is CSV, with a row for each group, userrole and authrole of {}. To review fewer, first \
             filter the Users screen with /.",
            count_of(people, "user")
        ))
        .gap()
        .text(
            "A manager writes keep or remove in its column decision. A user administrator then presses : and \
             chooses \"Apply a review\".",
        );
    let mut fields = Vec::new();
    if state.session.is_remote() {
        introduction
            .gap()
            .text("For a file, run this on your own computer: ssh HOST recertify > review.csv");
        let clipboard = FieldOption::new("the clipboard", "Over SSH the sheet can only be copied");
        fields.push(Field::select(DESTINATION, vec![clipboard], 0));
    } else {
        let options = vec![
            FieldOption::new(
                "a file",
                "Or press space, to copy the sheet to the clipboard",
            ),
            FieldOption::new(
                "the clipboard",
                "Paste the sheet into a file whose name ends in .csv",
            ),
        ];
        fields.push(Field::select(DESTINATION, options, TO_A_FILE));
        let file = Field::text(FILE, USUAL_REVIEW_FILE).required();
        fields.push(
            file.with_hint("The path of a new file")
                .shown_if(DESTINATION, TO_A_FILE),
        );
    }
    Form::new("Write the review sheet", "write", fields, |state, form| {
        deliver_sheet(state, form).into()
    })
    .introduced_by(introduction)
}

fn deliver_sheet(state: &State, form: &Form) -> session::Result<Outcome> {
    let presenter = Presenter::new(state.gated(), Medium::CommandLine);
    let csv = presenter.review_sheet_csv(&users_to_copy(state))?;
    // A line break in a name is written as an escape, so each row is one line.
    let row_count = csv.lines().skip(1).count();
    if row_count == 0 {
        return Ok(Outcome::Fail(
            "the listed users have no access to review".to_owned(),
        ));
    }
    let outcome = if state.session.is_remote() || form.selected(DESTINATION) != TO_A_FILE {
        Outcome::Copy(csv)
    } else {
        let path = state
            .session
            .save_spreadsheet(&form.trimmed_text(FILE), &csv)?;
        let message = format!("Wrote {} to {}", count_of(row_count, "row"), path.display());
        let typed_path = form.trimmed_text(FILE);
        Outcome::change_state(move |state| {
            state.review_file = Some(typed_path);
            state.inform(message);
        })
    };
    Ok(Outcome::Picked(Box::new(outcome)))
}
