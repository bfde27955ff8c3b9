//! The security providers, in `info` and on the System screen.

use crate::model::{Provider, ProviderKind};
use crate::output::json::ProviderJson;
use crate::output::{Line, Sheet, Tone};
use crate::session::ProviderUse;
use crate::text::count_of;

/// What a provider does when someone logs in.
pub fn provider_in_words(provider: &Provider) -> Line {
    match &provider.kind {
        ProviderKind::Standard => Tone::Faint.of("checks the password that brXM stores"),
        ProviderKind::OwnClass(class) => format!("the class {class} decides who gets in").into(),
        ProviderKind::NotKnown => "not in the YAML or the server data that was read".into(),
        ProviderKind::Missing => Tone::Warn.of("does not exist, so its users cannot log in"),
    }
}

pub(super) fn add_providers(sheet: &mut Sheet, providers: &[ProviderUse]) {
    sheet.heading("Security providers");
    for ProviderUse { provider, users } in providers {
        let mut line = Line::from(&provider.name);
        if let Some(users) = users {
            line = line.and(Tone::Faint, format!(" ({})", count_of(*users, "user")));
        }
        sheet.item(
            line.and(Tone::Plain, ": ")
                .followed_by(provider_in_words(provider)),
        );
    }
}

pub(super) fn provider_json(used: &ProviderUse) -> ProviderJson {
    let provider = &used.provider;
    ProviderJson {
        name: provider.name.to_string(),
        class: provider.class().map(str::to_owned),
        exists: match provider.kind {
            ProviderKind::Standard | ProviderKind::OwnClass(_) => Some(true),
            ProviderKind::NotKnown => None,
            ProviderKind::Missing => Some(false),
        },
        users: used.users,
    }
}
