//! Every verb at random, among development modules, a site and partly known nodes. What comes of each is held against
//! what brXM needs, with the modules that do not ship and without them.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::{Map, Value};
use yaml_rust2::{Yaml, YamlLoader};

use crate::support::{DEMO_SOURCES, Image, Project, Run, source};

/// Words in capitals are filled in. One that comes twice is the same both times, also in what follows the arrow:
/// the node that the verb is about, and that it is there (`+`), gone (`-`), or has or lacks a value of a property.
const VERBS: [&str; 49] = [
    "user create NEW --group GROUP --userrole USERROLE => GROUP members + NEW",
    "user set USER --first-name NEW => USER firstname + NEW",
    "user set USER --email '' => USER email",
    "user passwd USER --password-stdin => USER +",
    "user grant USER USERROLE => USER userroles + USERROLE",
    "user revoke USER LISTED => USER userroles - LISTED",
    "user join USER GROUP => GROUP members + USER",
    "user leave LISTED GROUP => GROUP members - LISTED",
    "user rename USER NEW => USER -",
    "user clone USER NEW => USER +",
    "user delete USER => USER -",
    "group create NEW --member USER --userrole USERROLE => USER +",
    "group set GROUP --description NEW => GROUP description + NEW",
    "group grant GROUP USERROLE => GROUP userroles + USERROLE",
    "group revoke GROUP LISTED => GROUP userroles - LISTED",
    "group add-member GROUP USER => GROUP members + USER",
    "group remove-member GROUP LISTED => GROUP members - LISTED",
    "group rename GROUP NEW => GROUP -",
    "group clone GROUP NEW => GROUP +",
    "group delete GROUP => GROUP -",
    "userrole create NEW --implies USERROLE => USERROLE +",
    "userrole set USERROLE --description NEW => USERROLE description + NEW",
    "userrole grant USERROLE xm.report.user => USERROLE userroles + xm.report.user",
    "userrole revoke USERROLE LISTED => USERROLE userroles - LISTED",
    "userrole rename USERROLE NEW => USERROLE -",
    "userrole clone USERROLE NEW => USERROLE +",
    "userrole delete USERROLE => USERROLE -",
    "role create NEW --implies ROLE => ROLE +",
    "role set ROLE --add-privilege jcr:read => ROLE privileges + jcr:read",
    "role rename ROLE NEW => ROLE -",
    "role clone ROLE NEW => ROLE +",
    "role delete ROLE => ROLE -",
    "domain create NEW --folder FOLDER --path /NEW --role ROLE --group GROUP => GROUP +",
    "domain set DOMAIN --description NEW => DOMAIN description + NEW",
    "domain rename DOMAIN NEW => DOMAIN -",
    "domain clone DOMAIN NEW => DOMAIN +",
    "domain delete DOMAIN => DOMAIN -",
    "domain add-rule DOMAIN NEW --path /content --type TYPE => DOMAIN +",
    "domain rename-rule RULE NEW => RULE -",
    "domain remove-rule RULE => RULE -",
    "domain add-facet RULE NEW --path /content/NEW --equals false => RULE +",
    "domain set-facet FACET --path /NEW --type TYPE => FACET value + /NEW",
    "domain remove-facet FACET => FACET -",
    "domain add-authrole DOMAIN NEW --role ROLE --userrole USERROLE --user USER => DOMAIN +",
    "domain set-authrole AUTHROLE --role ROLE => AUTHROLE role + ROLE",
    "domain rename-authrole AUTHROLE NEW => AUTHROLE -",
    "domain remove-authrole AUTHROLE => AUTHROLE -",
    "domain bind AUTHROLE --group GROUP --userrole USERROLE => AUTHROLE groups + GROUP",
    "domain unbind AUTHROLE --userrole LISTED => AUTHROLE userrole - LISTED",
];
const FOLDERS: [&str; 6] = [
    "/hippo:configuration/hippo:domains",
    "/hst:acme/hst:domains",
    "/content/documents/domains",
    "/plugin/domains",
    "/nowhere/domains",
    "/content/documents",
];
const MODULES: [&str; 4] = ["application", "development", "site", "site-development"];

const PLUGINS: &str = "\
/plugin/domains/theirs/readers: {h:groups: {operation: add, value: [auditors]}}
~/domains/restated:
  jcr:primaryType: h:domain
  /writers: {h:groups: {operation: add, value: [support]}}
~/groups/plugin-group: {h:members: {operation: add, value: [auditor]}}";
const TRIALS: &str = "\
~/roles/trial: {jcr:primaryType: h:role}
~/userroles/acme.trial.user: {jcr:primaryType: h:userrole}
~/groups/testers: {jcr:primaryType: h:group, h:members: [developer], h:userroles: [acme.trial.user]}
~/groups/support: {h:members: [developer]}
~/domains/news/author: {h:role: trial, h:userrole: acme.trial.user}
~/domains/content/editor: {h:role: trial, h:groups: {operation: add, value: [testers]}}
/plugin/domains/theirs/testers: {h:groups: {operation: add, value: [testers]}}";

type Nodes = Map<String, Value>;

fn project() -> Project {
    let project = Project::demo();
    let resources = |module: &str| format!("repository-data/{module}/src/main/resources");
    project.write(&format!("{DEMO_SOURCES}/plugins.yaml"), source(PLUGINS));
    project.write(
        &format!("{}/hcm-config/trials.yaml", resources("development")),
        source(TRIALS),
    );
    project.write(
        &format!("{}/hcm-module.yaml", resources("site-development")),
        "group: acme\nproject: acme\nmodule: {name: acme-site-development, after: acme-site}\nsite: acme\n",
    );
    project
}

struct State {
    image: Image,
    /// With all modules, then as it ships.
    views: [Nodes; 2],
}

const VIEWS: [&str; 2] = ["", "--without development --without site-development"];

impl State {
    fn of(project: &Project) -> Self {
        let nodes = |options| {
            project.json(&format!("{options} export"))["nodes"]
                .as_object()
                .unwrap()
                .clone()
        };
        Self {
            image: project.image(),
            views: VIEWS.map(nodes),
        }
    }

    /// The path of a node of this type. The platform's are mostly passed over, since they are many.
    fn pick(&self, rng: &mut Rng, ty: &str, property: Option<&str>) -> Option<String> {
        let is_partly_known_one = |path: &str| match ty {
            "domain" => path.ends_with("/theirs"),
            "authrole" => {
                path.ends_with("/readers")
                    || path.ends_with("/writers")
                    || path.ends_with("theirs/testers")
            }
            _ => ty == "group" && path.ends_with("/plugin-group"),
        };
        let fits = |(path, node): &(&String, &Value)| {
            (node["jcr:primaryType"] == format!("hipposys:{ty}") || is_partly_known_one(path))
                && node["hipposys:system"] != true
                && !path.ends_with("/admin")
                && (!path.contains("/hippo:domains/")
                    || ["/n", "/restated", "/content"]
                        .iter()
                        .any(|it| path.contains(&format!("hippo:domains{it}"))))
                && property.is_none_or(|property| !values(node, property).is_empty())
        };
        rng.choice(self.views[0].iter().filter(fits).collect::<Vec<_>>())
            .map(|(path, _)| path.clone())
    }

    /// Each definition in the modules that ship or in all, by a second parser.
    fn definitions(&self, only_shipped: bool) -> Vec<(String, Yaml)> {
        fn gather(path: &str, node: &Yaml, found: &mut Vec<(String, Yaml)>) {
            for (key, child) in node
                .as_hash()
                .into_iter()
                .flatten()
                .filter(|(key, _)| key.as_str().unwrap().starts_with('/'))
            {
                let path =
                    format!("{path}{}", key.as_str().unwrap()).replace("/hst:hst/", "/hst:acme/");
                gather(&path, child, found);
                found.push((path, child.clone()));
            }
        }
        let mut found = Vec::new();
        for (file, bytes) in self
            .image
            .iter()
            .filter_map(|(file, bytes)| Some((file.to_str()?, bytes.as_ref()?)))
        {
            if file.contains("/hcm-config/") && !(only_shipped && file.contains("development/")) {
                let document = YamlLoader::load_from_str(std::str::from_utf8(bytes).unwrap())
                    .unwrap()
                    .remove(0);
                gather("", &document["definitions"]["config"], &mut found);
            }
        }
        found
    }

    fn system_declarations(&self) -> BTreeSet<(String, String)> {
        let declared = |(path, node): (String, Yaml)| {
            let properties = node.into_hash().unwrap().into_iter();
            let system =
                properties.filter(|(_, value)| value[".meta:category"].as_str() == Some("system"));
            system.map(move |(name, _)| (path.clone(), name.into_string().unwrap()))
        };
        self.definitions(true)
            .into_iter()
            .flat_map(declared)
            .collect()
    }
}

fn values<'n>(node: &'n Value, property: &str) -> Vec<&'n str> {
    let value = &node[format!("hipposys:{property}")];
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
        .iter()
        .filter_map(Value::as_str)
        .collect()
}

fn last_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap()
}

struct Edit {
    command: String,
    /// The paths of the nodes that the command names, by their word in capitals.
    nodes: BTreeMap<&'static str, String>,
    outcome: Vec<String>,
    module: Option<&'static str>,
}

fn fill_in(rng: &mut Rng, verb: &'static str, state: &State, new: &str) -> Option<Edit> {
    let (command, outcome) = verb.split_once(" => ").unwrap();
    let outcome: Vec<_> = outcome.split(' ').collect();
    let (mut nodes, mut words) = (BTreeMap::new(), BTreeMap::new());
    for (word, ty, depth) in [
        ("USER", "user", 0),
        ("GROUP", "group", 0),
        ("USERROLE", "userrole", 0),
        ("ROLE", "role", 0),
        ("DOMAIN", "domain", 0),
        ("RULE", "domainrule", 1),
        ("AUTHROLE", "authrole", 1),
        ("FACET", "facetrule", 2),
    ] {
        if command.split(' ').any(|it| it == word) {
            let listing = (outcome[0] == word && verb.contains("LISTED")).then(|| outcome[1]);
            let path = state.pick(rng, ty, listing)?;
            words.extend(listing.map(|it| {
                (
                    "LISTED",
                    rng.choice(values(&state.views[0][&path], it))
                        .unwrap()
                        .to_owned(),
                )
            }));
            let names: Vec<_> = path.rsplit('/').take(depth + 1).collect();
            words.insert(word, names.into_iter().rev().collect::<Vec<_>>().join(" "));
            nodes.insert(word, path);
        }
    }
    words.insert("FOLDER", FOLDERS[rng.usize(..FOLDERS.len())].to_owned());
    words.insert(
        "TYPE",
        ["Reference", "Reference", "String"][rng.usize(..3)].to_owned(),
    );
    let filled = |word: &str| {
        words
            .get(word)
            .cloned()
            .unwrap_or_else(|| word.replace("NEW", new))
    };
    let module = (rng.usize(..3) == 0).then(|| MODULES[rng.usize(..MODULES.len())]);
    let options = module
        .map(|module| format!(" --module {module}"))
        .unwrap_or_default();
    Some(Edit {
        command: command.split(' ').map(filled).collect::<Vec<_>>().join(" ") + &options,
        outcome: [nodes[outcome[0]].clone()]
            .into_iter()
            .chain(outcome[1..].iter().map(|it| filled(it)))
            .collect(),
        nodes,
        module,
    })
}

impl Edit {
    fn came_true_in(&self, nodes: &Nodes) -> bool {
        let outcome: Vec<_> = self.outcome.iter().map(String::as_str).collect();
        let node = nodes.get(outcome[0]).unwrap_or(&Value::Null);
        match outcome[1..] {
            ["+"] => !node.is_null(),
            ["-"] => node.is_null(),
            [property] => values(node, property).is_empty(),
            [property, sign, value] => values(node, property).contains(&value) == (sign == "+"),
            _ => unreachable!(),
        }
    }

    fn is_sent_to_development(&self) -> bool {
        self.module
            .is_some_and(|module| module.ends_with("development"))
    }

    /// Whether it is about what production neither has nor names.
    fn is_about_development(&self, before: &State) -> bool {
        let (shipped, subject) = (&before.views[1], &self.outcome[0]);
        let takes_back = matches!(&self.outcome[1..], [property, sign, value] if sign == "-"
            && !shipped.get(subject).is_some_and(|node| values(node, property).contains(&&**value)));
        let is_unknown_there = !Value::from(shipped.clone())
            .to_string()
            .contains(&format!("\"{}\"", last_name(subject)))
            && !shipped.contains_key(subject)
            && before.views[0][subject].get("jcr:primaryType").is_some();
        self.module.is_none()
            && (takes_back || (is_unknown_there && !self.command.contains(" create ")))
    }

    fn names_only_what_ships(&self, before: &State) -> bool {
        let ships = |path: &String| before.views[1].contains_key(path);
        let is_hidden = |property: &String| {
            values(&before.views[0][&self.outcome[0]], property)
                != values(&before.views[1][&self.outcome[0]], property)
        };
        !self.is_sent_to_development()
            && self.nodes.values().all(ships)
            && !(self.outcome.len() == 2 && is_hidden(&self.outcome[1]))
    }
}

fn assert_brxm_takes_it(project: &Project, before: &State, after: &State) {
    for ((old, new), options) in before.views.iter().zip(&after.views).zip(VIEWS) {
        project.run(&format!("{options} check")).exits(0);
        for (path, node) in new.iter().filter(|(path, _)| !old.contains_key(*path)) {
            let parent = path.rsplit_once('/').unwrap().0;
            assert!(
                node["jcr:primaryType"].is_string() && !last_name(path).contains(':'),
                "{path} {options}: {node}"
            );
            let is_known = new
                .get(parent)
                .is_some_and(|it| it["jcr:primaryType"].is_string())
                || old
                    .keys()
                    .any(|known| known.starts_with(&format!("{parent}/")) || known == parent)
                || parent == "/content/documents";
            assert!(is_known, "{path} has no parent {options}");
        }
    }
    for (path, node) in after
        .definitions(false)
        .iter()
        .filter(|(_, node)| !node["jcr:primaryType"].is_badvalue())
    {
        let adds = node
            .as_hash()
            .unwrap()
            .values()
            .any(|value| value["operation"].as_str() == Some("add"));
        assert!(!adds, "{path} adds to a list where it begins");
    }
}

fn assert_no_harm(edit: &Edit, before: &State, after: &State) {
    assert!(edit.came_true_in(&after.views[0]), "not done");
    if edit.is_sent_to_development() || edit.is_about_development(before) {
        assert!(before.views[1] == after.views[1], "production changed");
    } else if edit.names_only_what_ships(before) {
        assert!(edit.came_true_in(&after.views[1]), "not done in production");
    }
    if edit.outcome.len() > 2 && !edit.command.contains(" create ") {
        for (old, new) in before.views.iter().zip(&after.views) {
            let changed = old
                .iter()
                .filter(|(path, node)| new.get(*path) != Some(node) && **path != edit.outcome[0]);
            assert_eq!(
                changed
                    .filter(|(_, node)| node["jcr:primaryType"].is_string())
                    .count(),
                0,
                "another node changed"
            );
        }
    }
    for (path, property) in before
        .system_declarations()
        .difference(&after.system_declarations())
    {
        let is_meant = edit.command.starts_with("domain unbind") && property == "hipposys:userrole";
        assert!(
            is_meant || !after.views[1].contains_key(path),
            "{property} of {path} is no longer declared system"
        );
    }
}

#[test]
fn no_verb_writes_what_brxm_refuses_or_reaches_production_by_the_way() {
    let projects = std::env::var("PROPTEST_CASES").map_or(12, |count| count.parse().unwrap());
    let (mut succeeded, mut turn) = (BTreeSet::new(), 0);
    for seed in 0..projects {
        let (mut rng, project) = (Rng::with_seed(seed), project());
        let mut before = State::of(&project);
        for step in 0..14 {
            // Each verb has its turn until it has succeeded once.
            turn = (1..=VERBS.len())
                .map(|on| (turn + 5 * on) % VERBS.len())
                .find(|it| !succeeded.contains(it))
                .unwrap_or(rng.usize(..VERBS.len()));
            let Some(edit) = fill_in(&mut rng, VERBS[turn], &before, &format!("n{step}")) else {
                continue;
            };
            println!("seed {seed}: {}", edit.command);
            let run = Run::of(
                project.command(&format!("--as admin {}", edit.command)),
                &format!("Tr0ub4dor!{step}\n"),
            );
            if run.code != 0 {
                assert!(
                    matches!(run.code, 2 | 3) && project.image() == before.image,
                    "{run:?}"
                );
                assert!(
                    edit.module.is_some() || !run.err.contains("would not come out as intended"),
                    "{run:?}"
                );
                continue;
            }
            let after = State::of(&project);
            assert_brxm_takes_it(&project, &before, &after);
            assert_no_harm(&edit, &before, &after);
            succeeded.insert(turn);
            before = after;
        }
    }
    assert_eq!(succeeded.len(), VERBS.len());
}
