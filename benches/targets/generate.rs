//! Seeded projects of a given size, written as auto-export writes them.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use fastrand::Rng;

pub const SOURCES: &str = "repository-data/application/src/main/resources/hcm-config";
const HEAD: &str = "definitions:\n  config:\n";

#[derive(Debug, Clone, Copy, Default)]
pub struct Size {
    pub users: usize,
    pub user_files: usize,
    pub groups: usize,
    pub userroles: usize,
    pub domains: usize,
    /// Sources that have nothing to do with security.
    pub other_sources: usize,
    /// Java, content and the like.
    pub other_files: usize,
    /// Makes the userroles one chain, and puts every user in the first group.
    pub is_extreme: bool,
}

fn write(root: &Path, path: &str, text: &str) {
    let path = root.join(path);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn system_list(indent: &str, name: &str, values: &[String]) -> String {
    let lines: Vec<_> = values.chunks(5).map(|line| line.join(", ")).collect();
    let value = format!("  value: [{}]", lines.join(&format!(",\n{indent}    ")));
    let lines = [
        &format!("hipposys:{name}:"),
        "  .meta:category: system",
        "  .meta:add-new-system-values: true",
        "  type: string",
        &value,
    ];
    lines.map(|line| format!("{indent}{line}\n")).concat()
}

fn start(folder: &str, name: &str, ty: &str) -> String {
    format!(
        "    /hippo:configuration/hippo:{folder}/{name}:\n      jcr:primaryType: hipposys:{ty}\n"
    )
}

fn user(rng: &mut Rng, index: usize, size: Size) -> String {
    let mut letters = |count| (0..count).map(|_| rng.alphanumeric()).collect::<String>();
    let mut text = start("users", &format!("user{index:06}"), "user");
    write!(
        text,
        "      hipposys:active: true\n      hipposys:email: user{index:06}@example.org\n      hipposys:firstname: Account\n      \
         hipposys:lastname: N{}\n      hipposys:password:\n        .meta:category: system\n        value: $SHA-256${}A=${}A=\n      \
         hipposys:securityprovider: internal\n",
        letters(7),
        letters(10),
        letters(42)
    )
    .unwrap();
    if rng.usize(..5) == 0 {
        text += &system_list(
            "      ",
            "userroles",
            &[userrole_name(rng.usize(..size.userroles))],
        );
    }
    text
}

fn userrole_name(index: usize) -> String {
    format!("acme.area{index:05}.user")
}

fn domain(rng: &mut Rng, index: usize, size: Size) -> String {
    let mut text = start("domains", &format!("domain{index:04}"), "domain");
    write!(
        text,
        "      /documents:\n        jcr:primaryType: hipposys:domainrule\n        /path:\n          jcr:primaryType: hipposys:facetrule\n          \
         hipposys:equals: true\n          hipposys:facet: jcr:path\n          hipposys:type: Reference\n          \
         hipposys:value: /content/documents/area{index}\n"
    )
    .unwrap();
    for role in ["author", "editor", "readwrite"] {
        let groups: Vec<_> = (0..3)
            .map(|_| format!("group{:04}", rng.usize(..size.groups)))
            .collect();
        let userrole = userrole_name(rng.usize(..size.userroles));
        write!(text, "      /{role}:\n        jcr:primaryType: hipposys:authrole\n        hipposys:role: {role}\n        hipposys:userrole: {userrole}\n").unwrap();
        text += &system_list("        ", "groups", &groups);
    }
    text
}

pub fn other_source(index: usize) -> String {
    let field = |field| {
        format!(
            "      /field{field}:\n        jcr:primaryType: hipposysedit:field\n        hipposysedit:mandatory: false\n        hipposysedit:path: acme:field{field}\n        hipposysedit:type: String\n"
        )
    };
    let category = if index.is_multiple_of(10) {
        "      hipposysedit:version:\n        .meta:category: system\n"
    } else {
        ""
    };
    format!(
        "{HEAD}    /hippo:namespaces/acme/type{index}:\n      jcr:primaryType: hipposysedit:templatetype\n{category}{}",
        (0..16).map(field).collect::<String>()
    )
}

pub fn project(root: &Path, size: Size) {
    let mut rng = Rng::with_seed(1);
    for (module, after) in [("application", ""), ("development", "application")] {
        let descriptor = format!(
            "group: {{name: acme, after: hippo-cms}}\nproject: acme\nmodule: {{name: {module}, after: [{after}]}}\n"
        );
        write(
            root,
            &format!("repository-data/{module}/src/main/resources/hcm-module.yaml"),
            &descriptor,
        );
    }
    let developer = format!("{HEAD}{}", start("users", "developer", "user"));
    write(
        root,
        &format!(
            "{}/developer.yaml",
            SOURCES.replace("application", "development")
        ),
        &developer,
    );
    let source = |path: String, definitions: String| {
        write(
            root,
            &format!("{SOURCES}/configuration/{path}.yaml"),
            &format!("{HEAD}{definitions}"),
        )
    };
    let per_file = size.users / size.user_files;
    for file in 0..size.user_files {
        source(
            format!("users/{file:06}"),
            (file * per_file..(file + 1) * per_file)
                .map(|index| user(&mut rng, index, size))
                .collect(),
        );
    }
    let mut members = vec![Vec::new(); size.groups];
    for index in 0..size.users {
        let first = if size.is_extreme {
            0
        } else {
            rng.usize(..size.groups)
        };
        let groups = std::collections::BTreeSet::from([
            first,
            rng.usize(..size.groups),
            rng.usize(..size.groups),
        ]);
        groups
            .into_iter()
            .for_each(|group| members[group].push(format!("user{index:06}")));
    }
    for (index, members) in members.iter().enumerate() {
        let userroles = [
            "xm.cms.user".to_owned(),
            userrole_name(rng.usize(..size.userroles)),
        ];
        let lists = system_list("      ", "members", members)
            + &system_list("      ", "userroles", &userroles);
        source(
            format!("groups/group{index:04}"),
            start("groups", &format!("group{index:04}"), "group") + &lists,
        );
    }
    for index in 0..size.userroles {
        let implied = match index {
            0 => "xm.dashboard.user".to_owned(),
            _ => userrole_name(if size.is_extreme {
                index - 1
            } else {
                rng.usize(..index)
            }),
        };
        source(
            format!("userroles/{}", userrole_name(index)),
            start("userroles", &userrole_name(index), "userrole")
                + &format!("      hipposys:userroles: [{implied}]\n"),
        );
    }
    (0..size.domains).for_each(|index| {
        source(
            format!("domains/domain{index:04}"),
            domain(&mut rng, index, size),
        )
    });
    (0..size.other_sources).for_each(|index| {
        write(
            root,
            &format!("{SOURCES}/namespaces/n{}/type{index}.yaml", index / 12),
            &other_source(index),
        )
    });
    for index in 0..size.other_files {
        let place = [
            "cms/src/main/java/acme",
            "site/components/src/main/java/acme",
            "repository-data/webfiles/src/main/resources/site",
        ][index % 3];
        write(
            root,
            &format!("{place}/p{}/File{index}.java", index / 30),
            "class File {}\n",
        );
    }
}
