//! `user import`, and the reader of spreadsheets behind it.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use serde_json::{Value, json};

use crate::support::{Project, Run};

const IMPORT: &str = "--as helpdesk --server exports user import";

fn demo() -> Project {
    let project = Project::demo();
    project.commit();
    project
}

fn import(project: &Project, file: impl AsRef<[u8]>, options: &str) -> Run {
    project.write("../users", file);
    project.run(&format!("{IMPORT} ../users {options}"))
}

#[track_caller]
fn refused(project: &Project, file: impl AsRef<[u8]>) -> Run {
    project.write("../users", file);
    project.refuses(2, &format!("{IMPORT} ../users"))
}

#[track_caller]
fn after_release(project: &Project, user: &str) -> Value {
    let users = project.json("--server exports user list");
    let mut users = users.as_array().unwrap().iter();
    users.find(|entry| entry["name"] == user).unwrap().clone()
}

#[test]
fn it_creates_and_updates_in_one_change_and_only_once() {
    let project = demo();
    let file = "Like,Username,E-mail,Surname,Active,Groups\n\
        day-editor,late-editor,,,,support\n\
        night-editor,day-editor,day@example.org,Editor,,news-authors; everybody\n\
        ,news-intern,,Trainee,no,author\n\
        ,news-editor,,,FALSE,\n";
    import(&project, file, "")
        .exits(0)
        .says("2 users will be created. 2 users will be updated.");
    let groups = |user| after_release(&project, user)["groups"].clone();
    assert_eq!(
        groups("late-editor"),
        json!(["editor", "everybody", "news-authors", "support"])
    );
    assert_eq!(
        groups("news-intern"),
        json!(["author", "everybody", "news-authors"])
    );
    let inactive = project.run("--server exports user list --where is:inactive");
    inactive
        .says("news-intern")
        .says("Trainee")
        .says("news-editor");

    let before = project.image();
    import(&project, file, "")
        .exits(0)
        .says("Nothing to change.");
    assert!(before == project.image());
}

#[test]
fn the_list_of_users_imports_as_no_change() {
    let project = demo();
    let odd = "name,first_name,last_name\n'007,'=1+1,'t Hart\n7,,\n'=cmd,a;'-b,\n";
    import(&project, odd, "").exits(0);
    project.run("user show 007").says("=1+1 't Hart");
    project.run("user show =cmd").says("a;-b");
    for server in ["", "--server exports"] {
        let list = project.run(&format!("{server} user list --format csv"));
        let command = project.command(&format!("--as helpdesk {server} user import -"));
        Run::of(command, &list.out)
            .exits(0)
            .says("Nothing to change.")
            .never_says("not read");
    }
}

#[test]
fn every_wrong_row_is_named_and_nothing_is_written() {
    let file = "Joiners\n\nname,email,active,groups,like\n\
        good,,,,\n\
        one,no-address,,,\n\n\
        two,,ture,news-autors,\n\
        Good,,,,night-editr\n\
        ,x@example.org,,,\n\
        News-Editor,,,,\n\
        three,,,author,editor,more\n\
        Total,,,,\n";
    refused(&demo(), file)
        .says("the file has 7 wrong rows")
        .says("row 5, column email: no-address is not an email address")
        .says("row 7, column active: ture is neither true nor false; did you mean true?")
        .says("row 7, column groups: there is no group news-autors; did you mean news-authors?")
        .says("row 8, column name: Good is in row 4 too")
        .says("row 8, column like: there is no user night-editr; did you mean night-editor?")
        .says("row 9, column name: the username is missing")
        .says("row 10, column name: News-Editor differs from the user news-editor only in capitals")
        .says("row 11 has 6 cells, and the headings have 5")
        .says("row 12, column name: Total looks like a remark");
}

#[test]
fn csv_is_read_as_spreadsheets_save_it() {
    let project = demo();
    let text = "Name;First name;Groups\r\n;;\r\nclerk;Café;\"author;editor\"\r\n";
    let utf16 = format!("\u{feff}{}", text.replace(';', "\t").replace("r\te", "r;e"));
    let files: [Vec<u8>; 4] = [
        format!("\u{feff}{text}").into(),
        format!("sep=;\rNew people, May\r{}", text.replace('\n', "")).into(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for (position, file) in files.iter().enumerate() {
        let run = import(&project, file, "--dry-run")
            .exits(0)
            .says("Café")
            .says("author, editor");
        assert_eq!(run.out.contains("Windows-1252"), position == 3);
    }
}

#[test]
fn a_file_that_is_ambiguous_is_refused() {
    let project = demo();
    for (file, message) in [
        (
            "name,last_name\na,\"Open\nb,B\n",
            "row 2 has a quote (\") that is never closed",
        ),
        (
            "user,login\na,b\n",
            "the columns A (user) and B (login) both stand for name",
        ),
        ("name,gruops\na,author\n", "did you mean groups?"),
        ("a,author\n", "no row with headings was found"),
        ("name,like\na,b\nb,a\n", "in a circle"),
        ("name,email\n1.23457E+11,\n", "into a rounded number"),
    ] {
        refused(&project, file).says(message);
    }
}

#[test]
fn a_workbook_is_read_from_the_sheet_that_has_the_headings() {
    let project = demo();
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .set_name("Notes")
        .unwrap()
        .write(0, 0, "Read me")
        .unwrap();
    let sheet = workbook.add_worksheet().set_name("People").unwrap();
    sheet.write(0, 0, "Joiners").unwrap();
    sheet.write_row(2, 1, ["Username", "Active"]).unwrap();
    sheet.write(3, 1, 4711).unwrap().write(3, 2, false).unwrap();
    import(&project, workbook.save_to_buffer().unwrap(), "--dry-run")
        .exits(0)
        .says("/hippo:users/4711:")
        .says("Created inactive")
        .says("Only the sheet People was read");

    let date = ExcelDateTime::from_ymd(2026, 3, 1).unwrap();
    let as_date = Format::new().set_num_format("d-mmm");
    let sheet = workbook.worksheet_from_index(1).unwrap();
    sheet.write_with_format(4, 1, &date, &as_date).unwrap();
    refused(&project, workbook.save_to_buffer().unwrap())
        .says("row 5, column name: the spreadsheet has turned this cell into a date (2026-03-01)");

    let sheet = workbook.add_worksheet().set_name("More").unwrap();
    sheet.write_column(0, 0, ["name", "clerk"]).unwrap();
    refused(&project, workbook.save_to_buffer().unwrap())
        .says("the sheets People and More could both be meant");
}

#[test]
fn a_password_is_never_read_or_shown() {
    let project = demo();
    import(
        &project,
        "name,Initial password,email\nclerk,Otter#1234x,\n",
        "--dry-run",
    )
    .exits(0)
    .says("passwords was not read")
    .never_says("Otter");
    refused(&project, "name,email,password\nclerk,Otter#1234x\n")
        .says("row 2 has 2 cells")
        .never_says("Otter");
}

#[test]
fn the_guards_refuse_the_whole_file() {
    let project = demo();
    project.write("../users", "name,groups\nclerk,author\nclimber,admin\n");
    project.refuses(3, &format!("{IMPORT} ../users"));
    project.refuses(3, "--as auditor user import ../users");
}

#[test]
fn over_ssh_only_standard_input_is_read() {
    let project = demo();
    let remote = |asked: &str| {
        let mut command = project.command("ssh --as helpdesk");
        command.env("SSH_ORIGINAL_COMMAND", asked);
        Run::of(command, "name\nclerk\n")
    };
    for asked in ["user import joiners.csv", "recertify --apply joiners.csv"] {
        remote(asked)
            .exits(3)
            .says("- < FILE")
            .never_says("sports-author");
    }
    remote("user import - --dry-run").exits(0).says("clerk");
}

#[test]
fn the_console_imports_with_one_preview_and_one_undo() {
    let project = demo();
    project.write("wrong.csv", "name,groups\nclerk,autor\n");
    let before = project.image();
    project
        .console("--as helpdesk")
        .sees("Users")
        .types("Iwrong.csv\r")
        .sees("Row 2, column groups")
        .types("q\x15joiners.csv\r")
        .sees("3 users will be created")
        .types("\r")
        .sees("Saved: Import 3 users")
        .types("u")
        .sees("Undone");
    assert!(before == project.image());
}

#[test]
fn a_merged_cell_counts_for_each_of_its_rows() {
    let project = demo();
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    let plain = Format::new();
    sheet.write_row(0, 0, ["Username", "Groups"]).unwrap();
    sheet.merge_range(0, 2, 1, 2, "Surname", &plain).unwrap();
    sheet
        .write_column(1, 0, ["first", "second", "third"])
        .unwrap();
    sheet.merge_range(1, 1, 2, 1, "author", &plain).unwrap();
    import(&project, workbook.save_to_buffer().unwrap(), "").exits(0);

    let first = after_release(&project, "first");
    assert_eq!(first["groups"], json!(["author", "everybody"]));
    assert!(!first.to_string().contains("Surname"));
    assert_eq!(after_release(&project, "second")["groups"], first["groups"]);
    assert_eq!(
        after_release(&project, "third")["groups"],
        json!(["everybody"])
    );
}

#[test]
fn a_misspelt_leaver_is_not_taken_for_a_deactivation() {
    import(&demo(), "name,active\nnight-editr,false\n", "--dry-run")
        .exits(0)
        .says("Nobody is deactivated for night-editr (did you mean night-editor?)");
}

#[test]
fn a_second_account_for_the_same_person_gets_a_warning() {
    let project = demo();
    import(
        &project,
        "name\nr\u{e9}dacteur\no'desk\n\u{7de8}\u{96c6}\n",
        "",
    )
    .exits(0);
    let file =
        "name\nre\u{301}dacteur\no\u{2019}desk\nnight-editor@example.org\n\u{7ffb}\u{8a33}\n";
    import(&project, file, "--dry-run")
        .exits(0)
        .says("looks like the user r\u{e9}dacteur")
        .says("looks like the user o'desk")
        .says("is the email address of the user night-editor. If it is");
    project
        .run("--as helpdesk --server exports user create Night-Editor --like partner --dry-run")
        .says("Night-Editor looks like the user night-editor");
}

#[test]
fn an_account_that_the_server_may_have_is_not_passed_off_as_new() {
    let project = demo();
    project
        .run("--as helpdesk --server exports user create night-editor --dry-run")
        .says("Warning: night-editor is not a new account")
        .never_says("no password yet");

    project.write("../users", "name\nnight-editor\n");
    project
        .run("--as helpdesk user import ../users --dry-run")
        .says("someone who was created in the CMS counts as new");
}
