//! Snapshots of the forms that import users, write the review sheet and apply a review.

use super::console_as;

#[test]
fn importing_the_sample_file() {
    console_as("helpdesk")
        .types("I")
        .shows("import_form", "To try it, type joiners.csv")
        .types("joiners.csv\r")
        .shows("preview_import", "3 users will be created");
}

#[test]
fn the_forms_of_a_review() {
    console_as("auditor")
        .types(":write the review\r")
        .shows("review_sheet_form", "review.csv");
    console_as("helpdesk")
        .types(":apply a review\r")
        .shows("apply_review_form", "kind, grant and decision");
}
