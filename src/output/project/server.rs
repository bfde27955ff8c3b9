//! Which view the answers are about, and how old the server data is.

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::output::json::{ServerExportJson, ServerJson};
use crate::server::Bootstrap;
use crate::session::{ServerStatus, View};
use crate::text::count_of;

/// Older server data gets a warning.
const ONE_WEEK: SignedDuration = SignedDuration::from_hours(7 * 24);

fn time_of_reading(status: &ServerStatus) -> Option<Timestamp> {
    let pulled_at = status.snapshot.as_ref().map(|snapshot| snapshot.pulled_at);
    pulled_at.or_else(|| status.oldest_export())
}

fn age_of_data(status: &ServerStatus) -> Option<SignedDuration> {
    Some(Timestamp::now().duration_since(time_of_reading(status)?))
}

/// How old the snapshot or the oldest export is, such as "3 days".
pub fn export_age(status: &ServerStatus) -> Option<String> {
    let minutes = usize::try_from(age_of_data(status)?.as_mins()).unwrap_or(0);
    let hours = minutes / 60;
    Some(match hours {
        0..2 => count_of(minutes, "minute"),
        2..48 => count_of(hours, "hour"),
        _ => count_of(hours / 24, "day"),
    })
}

/// Such as "14:05 today" or "3 days ago".
fn time_in_words(time: Timestamp, now: Timestamp, zone: &TimeZone) -> String {
    let [time, now] = [time, now].map(|moment| zone.to_datetime(moment));
    let days = now.date().duration_since(time.date()).as_hours() / 24;
    match days {
        0 => time.strftime("%H:%M today").to_string(),
        1 => time.strftime("%H:%M yesterday").to_string(),
        2.. => format!("{days} days ago"),
        _ => time.strftime("%Y-%m-%d %H:%M").to_string(),
    }
}

/// The name of the view with its server data, from the fullest wording to the shortest.
pub fn view_titles(status: &ServerStatus) -> Vec<String> {
    let details = match status.view {
        View::Yaml => vec!["without what was changed on the server".to_owned()],
        View::ServerNow | View::AfterRelease => data_in_words(status),
    };
    let name = status.view.name();
    let titles = details.iter().map(|detail| format!("{name} ({detail})"));
    titles.chain([name.to_owned()]).collect()
}

/// From the fullest wording to the shortest.
fn data_in_words(status: &ServerStatus) -> Vec<String> {
    let environment = match &status.environment {
        Some(name) => format!("{name}, "),
        None => String::new(),
    };
    if status.exports.is_empty() {
        return vec![
            "no server data, so taken as a fresh install".to_owned(),
            "no server data".to_owned(),
        ];
    }
    let Some(read_at) = time_of_reading(status) else {
        return vec![format!("{environment}server data of unknown age")];
    };
    let time = time_in_words(read_at, Timestamp::now(), &TimeZone::system());
    vec![
        format!("{environment}server data from {time}"),
        format!("{environment}read {time}"),
    ]
}

/// Says which view the answers are about, and what is assumed about the server.
pub fn server_notice(status: &ServerStatus) -> String {
    let title = view_titles(status).swap_remove(0);
    match status.view {
        View::Yaml => title,
        View::ServerNow if status.snapshot.is_some() => title,
        View::ServerNow | View::AfterRelease => {
            format!("{title}. {}", deployment_assumption(status))
        }
    }
}

/// What the server runs, and how it will take the next release.
pub fn deployment_assumption(status: &ServerStatus) -> String {
    let bootstrap = status.bootstrap.name();
    if status.snapshot.is_some() {
        let applied = match status.bootstrap {
            Bootstrap::Full => "all YAML again",
            Bootstrap::True => "only the YAML that changed",
        };
        return format!("The release is assumed to apply {applied} (bootstrap {bootstrap})");
    }
    let running = status.deployed.as_deref().unwrap_or("this checkout");
    format!("The server is taken to run {running}, with bootstrap {bootstrap}")
}

/// `None` unless the server data is over a week old. An SSH client cannot read the server again.
pub fn old_data_warning(status: &ServerStatus, is_remote: bool) -> Option<String> {
    if age_of_data(status)? <= ONE_WEEK {
        return None;
    }
    let advice = match &status.environment {
        _ if is_remote => "Ask whoever runs this host to read the server again.".to_owned(),
        Some(name) => format!(
            "Read it again with `xmadmin pull {}`.",
            shell_words::quote(name)
        ),
        None => "Pull or export it again.".to_owned(),
    };
    let age = export_age(status)?;
    Some(format!(
        "The server data is {age} old, so the answers may be out of date. {advice}"
    ))
}

/// The name of a view in JSON.
pub fn view_key(view: View) -> &'static str {
    match view {
        View::Yaml => "yaml",
        View::ServerNow => "now",
        View::AfterRelease => "after_release",
    }
}

pub(super) fn server_json(status: &ServerStatus) -> ServerJson {
    let exports = status.exports.iter().map(|export| ServerExportJson {
        path: export.path.to_string(),
        file: export.file.display().to_string(),
        taken: export.exported_at.map(|time| time.to_string()),
    });
    let snapshot = status.snapshot.as_ref();
    ServerJson {
        view: view_key(status.view),
        environment: status.environment.clone(),
        url: snapshot.map(|snapshot| snapshot.url.clone()),
        pulled_at: snapshot.map(|snapshot| snapshot.pulled_at.to_string()),
        deployed: status.deployed.clone(),
        bootstrap: status.bootstrap.name(),
        exports: exports.collect(),
    }
}

#[cfg(test)]
mod tests {
    use jiff::Timestamp;
    use jiff::tz::{Offset, TimeZone};

    use super::time_in_words;

    #[test]
    fn a_time_is_named_by_the_readers_own_day() {
        let at = |text: &str| text.parse::<Timestamp>().unwrap();
        let now = at("2026-03-10T08:00:00Z");
        let zone = TimeZone::fixed(Offset::constant(2));
        for (time, words) in [
            ("2026-03-09T22:30:00Z", "00:30 today"),
            ("2026-03-09T21:30:00Z", "23:30 yesterday"),
            ("2026-03-01T12:00:00Z", "9 days ago"),
            ("2026-03-12T12:00:00Z", "2026-03-12 14:00"),
        ] {
            assert_eq!(time_in_words(at(time), now, &zone), words);
        }
    }
}
