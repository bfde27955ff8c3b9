//! Snapshots of the forms that import users, write the review sheet and apply a review.

use super::console_as;

#[test]
fn importing_the_sample_file() {
    console_as("helpdesk")
        .types("I")
        .shows("import_form", "To try it, type joiners.csv")
        .types("joiners.csv\r")
        .shows("preview_import", "deputy-editor, like news-editor: ");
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

#[test]
fn a_whole_word_finds_its_command_before_an_item_that_starts_with_it() {
    let mut console = console_as("helpdesk");
    assert!(console.types(":import\r").screen().contains("Surname"));
    let mut console = console_as("helpdesk");
    assert!(!console.types(":importer\r").screen().contains("Surname"));
}

#[test]
fn the_sheet_that_was_written_is_offered_for_applying() {
    let mut console = console_as("helpdesk");
    let file = console.demo.root().join("may.csv").display().to_string();
    console.types(":write the review\r\t");
    console.types("\x15").console.paste(&file);
    console.types("\r:apply a review\r");
    let screen = console.screen();
    assert!(screen.contains("the sheet that you wrote last"), "{screen}");
}
