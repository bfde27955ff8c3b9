//! The line breaks of YAML 1.1 beyond ASCII, which brXM's parser honours.

use crate::support::{Project, expand, source};

/// Each with its name in messages.
const BREAKS: [(char, &str); 3] = [
    ('\u{85}', "U+0085"),
    ('\u{2028}', "U+2028"),
    ('\u{2029}', "U+2029"),
];
const FILE: &str = "application/hcm-config/desk.yaml";

/// A group with these properties, from line 5 of its file on.
fn with_desk(properties: &str) -> Project {
    let project = Project::with("~/users/clerk:\n  jcr:primaryType: h:user");
    let group = format!("~/groups/desk:\n  jcr:primaryType: h:group\n  {properties}");
    project.write(FILE, source(&group));
    project
}

#[test]
fn a_break_ends_a_comment_and_a_name() {
    for (line_break, _) in BREAKS {
        let grant = "h:userroles: [xm.report.user]";
        for properties in [
            format!("h:members: [clerk]\n  # a remark{line_break}      {grant}"),
            format!("h:members: [clerk{line_break}        ]\n  {grant}"),
            format!("h:members: [clerk{line_break}]\n  {grant}"),
        ] {
            with_desk(&properties)
                .run("why clerk xm.report.user")
                .exits(0);
        }
    }
}

#[test]
fn a_value_that_a_break_cuts_off_is_an_error_that_names_the_character() {
    for (line_break, name) in BREAKS {
        with_desk(&format!("h:description: front{line_break}desk"))
            .run("check")
            .exits(1)
            .says("desk.yaml:5")
            .says(name);
    }
}

#[test]
fn a_source_is_parsed_when_escaped_breaks_spell_a_security_path() {
    for (line_break, _) in BREAKS {
        let project = with_desk("h:members: [clerk]");
        let split = |text: &str| text.replace('^', &format!("\\{line_break}        "));
        let amendment = split(
            "definitions:\n  config:\n    ? \"/hippo:configuration/hip^po:groups/desk\"\n    \
             : ? \"hip^posys:userroles\"\n      : [xm.report.user]\n",
        );
        project
            .write("development/hcm-config/b.yaml", amendment)
            .run("why clerk xm.report.user")
            .exits(0);
    }
}

#[test]
fn an_edit_of_a_file_with_a_break_is_refused() {
    for (line_break, name) in BREAKS {
        with_desk(&format!("# a remark{line_break}      h:members: [clerk]"))
            .refuses(2, "--as admin group remove-member desk clerk")
            .says("desk.yaml:5")
            .says(name);
    }
}

#[test]
fn a_break_in_a_new_value_is_written_as_an_escape() {
    for (line_break, name) in BREAKS {
        let project = with_desk("h:members: [clerk]");
        project.edit(&format!(
            "group set desk --description 'front{line_break}desk'"
        ));
        let escaped = format!("h:description: \"front\\u{}desk\"", &name[2..]);
        assert!(project.read(FILE).contains(&expand(&escaped)));
    }
}

#[test]
fn a_descriptor_is_read_with_the_same_breaks() {
    for (line_break, _) in BREAKS {
        let project = with_desk("h:members: [clerk]\n  h:userroles: [xm.report.user]");
        let descriptor = "application/hcm-module.yaml";
        let hidden = project
            .read(descriptor)
            .replace('\n', &format!(" # a remark{line_break}"));
        project
            .write(descriptor, hidden)
            .run("why clerk xm.report.user")
            .exits(0);
    }
}
