//! Snapshots of the pickers and the answers behind `C`.

use super::console_as;

#[test]
fn from_a_user() {
    console_as("helpdesk")
        .types(":news-author\rC")
        .shows("can_action", "What does news-author want to do?")
        .types("\r")
        .shows("can_folder", "In which folder?")
        .types("\r")
        .shows("can_no", "Add news-author to the group news-editors");
}

#[test]
fn an_auditor_is_told_whom_to_ask() {
    console_as("auditor")
        .types(":news-author\rC\r\r")
        .shows("can_no_for_auditor", "You may not make this change");
}
