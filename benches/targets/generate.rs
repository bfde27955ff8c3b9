//! Writes seeded projects of a given size, in the style of auto-export.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use itertools::Itertools;

use crate::measure::is_trial;

const APPLICATION: &str = "repository-data/application/src/main/resources";
const DEVELOPMENT: &str = "repository-data/development/src/main/resources";
const USERS_PER_FILE: usize = 1000;
const GROUPS_PER_USER: usize = 3;
const GROUPS_PER_AUTHROLE: usize = 3;
/// A trial has at most this many of anything.
const MOST_IN_A_TRIAL: usize = 20;

#[derive(Clone, Copy)]
pub struct Size {
    pub users: usize,
    pub groups: usize,
    pub userroles: usize,
    pub domains: usize,
    /// Each team has a group and a domain of its own, besides those counted above.
    pub teams: usize,
    pub documents: usize,
    /// How many groups, userroles, domains or teams share a source.
    pub items_per_file: usize,
}

/// Writes the project afresh in cargo's temporary folder, where it stays for a profiler to use.
pub fn project(name: &str, mut size: Size) -> PathBuf {
    if is_trial() {
        for count in [
            &mut size.users,
            &mut size.groups,
            &mut size.userroles,
            &mut size.domains,
            &mut size.teams,
            &mut size.documents,
        ] {
            *count = MOST_IN_A_TRIAL.min(*count);
        }
    }
    let root = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("benchmark")
        .join(name);
    if root.exists() {
        fs::remove_dir_all(&root).unwrap();
    }
    let (application, development) = (root.join(APPLICATION), root.join(DEVELOPMENT));
    // A module that does not ship makes every edit compare production too, as in a real project.
    write_descriptor(&application, "application", "");
    write_descriptor(&development, "development", "application");
    write_sources(
        &development,
        "users",
        1,
        [node("users", "developer", "user")].into_iter(),
    );

    let mut rng = Rng::with_seed(1);
    let users = (0..size.users).map(|index| user(index, size, &mut rng));
    write_sources(&application, "users", USERS_PER_FILE, users);
    let per_file = size.items_per_file;
    let members = random_members(size, &mut rng);
    let groups = (0..size.groups).map(|index| group(index, &members[index], size, &mut rng));
    write_sources(&application, "groups", per_file, groups);
    let userroles = (0..size.userroles).map(|index| userrole(index, &mut rng));
    write_sources(&application, "userroles", per_file, userroles);
    let domains = (0..size.domains).map(|index| domain(index, size, &mut rng));
    write_sources(&application, "domains", per_file, domains);
    write_sources(&application, "teams", per_file, (0..size.teams).map(team));
    write_content(&application, size);
    // Otherwise the system would write these files to disk while the program is timed.
    if !is_trial() {
        rustix::fs::sync();
    }
    root
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn write_descriptor(module: &Path, name: &str, after: &str) {
    let text = format!(
        "group: {{name: acme, after: hippo-cms}}
project: acme
module: {{name: {name}, after: [{after}]}}
"
    );
    write(&module.join("hcm-module.yaml"), &text);
}

fn write_sources(
    module: &Path,
    folder: &str,
    per_file: usize,
    nodes: impl Iterator<Item = String>,
) {
    let nodes: Vec<_> = nodes.collect();
    for (number, nodes) in nodes.chunks(per_file).enumerate() {
        let path = module.join(format!(
            "hcm-config/configuration/{folder}/{number:05}.yaml"
        ));
        write(
            &path,
            &format!("definitions:\n  config:\n{}", nodes.concat()),
        );
    }
}

fn user_name(index: usize) -> String {
    format!("user{index:06}")
}

fn group_name(index: usize) -> String {
    format!("group{index:05}")
}

fn userrole_name(index: usize) -> String {
    format!("acme.area{index:05}.user")
}

/// The names are `taaaa`, `tbaaa` and so on.
fn team_name(index: usize) -> String {
    let letters = (0..4).map(|place| char::from(b'a' + (index / 26_usize.pow(place) % 26) as u8));
    format!("t{}", String::from_iter(letters))
}

/// The folder of a domain lies in that of a team, if there are teams.
fn domain_folder(index: usize, size: Size) -> String {
    format!("{}/area{index}", team_name(index % size.teams.max(1)))
}

fn node(folder: &str, name: &str, node_type: &str) -> String {
    format!(
        "    /hippo:configuration/hippo:{folder}/{name}:
      jcr:primaryType: hipposys:{node_type}
"
    )
}

/// A list that the CMS may add to. `depth` is the number of spaces before its key.
fn system_list(depth: usize, name: &str, values: &[String]) -> String {
    let indent = " ".repeat(depth);
    let mut lines = values.chunks(5).map(|line| line.join(", "));
    let values = lines.join(&format!(",\n{indent}    "));
    format!(
        "{indent}hipposys:{name}:
{indent}  .meta:category: system
{indent}  .meta:add-new-system-values: true
{indent}  type: string
{indent}  value: [{values}]
"
    )
}

fn random_letters(count: usize, rng: &mut Rng) -> String {
    (0..count).map(|_| rng.alphanumeric()).collect()
}

/// One user in five has a userrole of their own.
fn user(index: usize, size: Size, rng: &mut Rng) -> String {
    let name = user_name(index);
    let [last_name, salt, hash] = [7, 10, 42].map(|count| random_letters(count, rng));
    let mut text = node("users", &name, "user");
    text += &format!(
        "      hipposys:active: true
      hipposys:email: {name}@example.org
      hipposys:firstname: Account
      hipposys:lastname: N{last_name}
      hipposys:password:
        .meta:category: system
        value: $SHA-256${salt}A=${hash}A=
      hipposys:securityprovider: internal
"
    );
    if index.is_multiple_of(5) {
        text += &system_list(
            6,
            "userroles",
            &[userrole_name(rng.usize(..size.userroles))],
        );
    }
    text
}

/// The members of each group.
fn random_members(size: Size, rng: &mut Rng) -> Vec<Vec<String>> {
    let mut members = vec![Vec::new(); size.groups];
    for user in 0..size.users {
        for group in random_groups(GROUPS_PER_USER, size, rng) {
            members[group].push(user_name(user));
        }
    }
    members
}

fn random_groups(most: usize, size: Size, rng: &mut Rng) -> BTreeSet<usize> {
    (0..most).map(|_| rng.usize(..size.groups)).collect()
}

fn group(index: usize, members: &[String], size: Size, rng: &mut Rng) -> String {
    let userroles = [
        "xm.cms.user".to_owned(),
        userrole_name(rng.usize(..size.userroles)),
    ];
    node("groups", &group_name(index), "group")
        + &system_list(6, "members", members)
        + &system_list(6, "userroles", &userroles)
}

/// Each userrole implies an earlier one, so all of them imply the first.
fn userrole(index: usize, rng: &mut Rng) -> String {
    let implied = match index {
        0 => "xm.dashboard.user".to_owned(),
        _ => userrole_name(rng.usize(..index)),
    };
    node("userroles", &userrole_name(index), "userrole")
        + &format!("      hipposys:userroles: [{implied}]\n")
}

fn domain_without_authroles(name: &str, folder: &str) -> String {
    node("domains", name, "domain")
        + &format!(
            "      /documents:
        jcr:primaryType: hipposys:domainrule
        /path:
          jcr:primaryType: hipposys:facetrule
          hipposys:equals: true
          hipposys:facet: jcr:path
          hipposys:type: Reference
          hipposys:value: /content/documents/{folder}
"
        )
}

fn authrole(role: &str, groups: &[String]) -> String {
    let head = format!(
        "      /{role}:
        jcr:primaryType: hipposys:authrole
        hipposys:role: {role}
"
    );
    head + &system_list(8, "groups", groups)
}

fn domain(index: usize, size: Size, rng: &mut Rng) -> String {
    let name = format!("domain{index:05}");
    let mut text = domain_without_authroles(&name, &domain_folder(index, size));
    for role in ["author", "editor", "readwrite"] {
        let groups = random_groups(GROUPS_PER_AUTHROLE, size, rng);
        text += &authrole(role, &groups.into_iter().map(group_name).collect_vec());
        let userrole = userrole_name(rng.usize(..size.userroles));
        text += &format!("        hipposys:userrole: {userrole}\n");
    }
    text
}

fn team(index: usize) -> String {
    let name = team_name(index);
    let editors = format!("{name}-editors");
    node("groups", &editors, "group")
        + &system_list(6, "userroles", &["xm.cms.user".to_owned()])
        + &domain_without_authroles(&name, &name)
        + &authrole("editor", &[editors])
}

/// Writes a file for each document and for each folder above it.
fn write_content(module: &Path, size: Size) {
    let write_node = |path: &str, node_type: &str, children: &str| {
        let file = module.join(format!("hcm-content/content/documents/{path}.yaml"));
        let text =
            format!("/content/documents/{path}:\n  jcr:primaryType: {node_type}\n{children}");
        write(&file, &text);
    };
    for index in 0..size.domains.min(size.documents) {
        let folder = domain_folder(index, size);
        let (team_folder, _) = folder.split_once('/').unwrap();
        write_node(team_folder, "hippostd:folder", "");
        write_node(&folder, "hippostd:folder", "");
    }
    for index in 0..size.documents {
        let name = format!("article{index}");
        let path = format!("{}/{name}", domain_folder(index % size.domains, size));
        let variants =
            variant(&name, 1, "unpublished", "preview") + &variant(&name, 2, "published", "live");
        write_node(&path, "hippo:handle", &variants);
    }
}

fn variant(name: &str, index: usize, state: &str, availability: &str) -> String {
    format!(
        "  /{name}[{index}]:
    jcr:primaryType: acme:article
    jcr:mixinTypes: ['mix:referenceable']
    acme:title: The title of {name}
    hippo:availability: [{availability}]
    hippostd:state: {state}
    hippostdpubwf:createdBy: admin
    hippostdpubwf:creationDate: 2026-01-05T10:15:00+01:00
    /acme:body:
      jcr:primaryType: hippostd:html
      hippostd:content: <p>Some words of text, as an editor would write them.</p>
"
    )
}
