//! What else a remedy gives, in words.

use crate::access::{Action, FolderGain, Gains, Holds};
use crate::output::lists::group_by_key;
use crate::output::presenter::menu_name;
use crate::text::count_of;

const MOST_NAMES: usize = 3;

pub(super) fn also_gives(gains: &Gains) -> String {
    let mut parts = gains_in_words(gains, MOST_NAMES);
    if parts.len() > MOST_NAMES + 1 {
        parts.truncate(MOST_NAMES);
        parts.push("and more".to_owned());
    }
    if parts.is_empty() {
        return "gives nothing else".to_owned();
    }
    format!("also gives: {}", parts.join("; "))
}

/// What matters most comes first.
pub(super) fn gains_in_words(gains: &Gains, most_names: usize) -> Vec<String> {
    let listed = |names: Vec<String>| {
        if names.len() > most_names.saturating_add(1) {
            let rest = names.len() - most_names;
            format!("{} and {rest} more", names[..most_names].join(", "))
        } else {
            names.join(", ")
        }
    };
    let mut parts = Vec::new();
    if !gains.administrative.is_empty() {
        parts.push(format!(
            "administrator rights ({})",
            gains.administrative.join(", ")
        ));
    }
    let doing = |gain: &&FolderGain| {
        let actions = gain.actions.gerunds(gain.holds);
        if !gain.writes_directly {
            actions
        } else if gain.actions.iter().all(|action| action == Action::View) {
            "write access".to_owned()
        } else {
            format!("{actions}, with write access,")
        }
    };
    if gains.login {
        parts.push("the use of all other access that they already have".to_owned());
    }
    if gains.full_control {
        parts.push("full control of the folder".to_owned());
    }
    let in_all = |holds: Holds| {
        let mut folders = gains.folders.iter();
        let root = folders.find(|gain| gain.holds == holds && is_root_folder(gain));
        root.map(|gain| gain.actions)
    };
    let assets_go_with_images = in_all(Holds::Images) == in_all(Holds::Assets);
    let folder_in_words = |gain: &FolderGain| match gain.holds {
        _ if !is_root_folder(gain) => gain.folder.to_string(),
        Holds::Images if assets_go_with_images => "all image and asset folders".to_owned(),
        holds => format!("all {} folders", holds.noun()),
    };
    let folders = gains.folders.iter().filter(|gain| {
        !(assets_go_with_images && gain.holds == Holds::Assets && is_root_folder(gain))
    });
    for alike in group_by_key(folders, doing) {
        let folders = alike.iter().map(|gain| folder_in_words(gain)).collect();
        parts.push(format!("{} in {}", doing(&alike[0]), listed(folders)));
    }
    if !gains.menus.is_empty() {
        let menus = gains.menus.iter().map(|menu| menu_name(menu).to_owned());
        parts.push(listed(menus.collect()));
    }
    for (role, domain) in &gains.other_roles {
        parts.push(format!("the role {role} in domain {domain}"));
    }
    for userrole in &gains.other_userroles {
        parts.push(format!("the userrole {userrole}"));
    }
    if gains.other_members > 0 {
        let others = count_of(gains.other_members, "other member");
        parts.push(format!("the same to {others} of the group"));
    }
    parts
}

fn is_root_folder(gain: &FolderGain) -> bool {
    gain.folder.depth() == 2 && ["documents", "gallery", "assets"].contains(&gain.folder.name())
}
