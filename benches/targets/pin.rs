//! Pinning a large war, and opening a project that has a pin.

use std::fmt::Write as _;
use std::io::{Cursor, Write};
use std::path::Path;

use fastrand::Rng;
use zip::write::SimpleFileOptions;

use crate::generate::{Size, other_source};
use crate::{PROGRAM, median, milliseconds, opening, project, report, report_time};

const JARS: usize = 300;
/// Of the jars, so many are modules. A real CMS has about as many.
const MODULES: usize = 80;
const CLASSES_EACH: usize = 330;
const CLASS_BYTES: usize = 2000;

fn zip(files: impl Iterator<Item = (String, Vec<u8>)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive
            .start_file(
                name,
                SimpleFileOptions::default().compression_level(Some(1)),
            )
            .unwrap();
        archive.write_all(&bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A userrole, five node types, five plugins of the CMS, and twenty sources that have nothing to do with security.
fn module(index: usize) -> Vec<(String, Vec<u8>)> {
    let name = format!("plugin{index:03}");
    let mut main = format!(
        "definitions:\n  namespace:\n    {name}: {{uri: 'urn:{name}', cnd: types.cnd}}\n  config:\n    \
         /hippo:configuration/hippo:userroles/{name}.all.user:\n      jcr:primaryType: hipposys:userrole\n      \
         hipposys:system: true\n      hipposys:userroles: [xm.cms.user]\n"
    );
    let mut types = String::new();
    for part in 0..5 {
        writeln!(
            types,
            "[{name}:type{part}] > hippo:document\n- {name}:a (string)\n- {name}:b (long)\n- {name}:c (date)"
        )
        .unwrap();
        writeln!(
            main,
            "    /hippo:configuration/hippo:frontend/cms/cms-static/{name}-{part}:\n      jcr:primaryType: frontend:plugin\n      \
             plugin.class: org.example.Plugin{part}"
        )
        .unwrap();
    }
    let others = (0..20).map(|part| {
        (
            format!("hcm-config/type{part}.yaml"),
            other_source(part).replace("acme/", &format!("{name}/editor/")),
        )
    });
    let own = [
        (
            "hcm-module.yaml".to_owned(),
            format!("{{group: hippo-cms, project: plugins, module: {name}}}"),
        ),
        ("hcm-config/main.yaml".to_owned(), main),
        ("hcm-config/types.cnd".to_owned(), types),
    ];
    own.into_iter()
        .chain(others)
        .map(|(name, text)| (name, text.into_bytes()))
        .collect()
}

/// Gives the project a built war, and says how many bytes that has.
fn build_war(root: &Path) -> usize {
    let mut rng = Rng::with_seed(1);
    let jar = |index: usize| {
        let class = |number| {
            let mut bytes = vec![0; CLASS_BYTES];
            rng.fill(&mut bytes);
            (format!("org/example/p{index}/Class{number}.class"), bytes)
        };
        let files = (0..CLASSES_EACH).map(class).chain(if index < MODULES {
            module(index)
        } else {
            Vec::new()
        });
        (format!("WEB-INF/lib/library{index:03}-1.0.jar"), zip(files))
    };
    let war = zip((0..JARS).map(jar));
    std::fs::create_dir_all(root.join("cms/target")).unwrap();
    std::fs::write(root.join("cms/target/cms.war"), &war).unwrap();
    war.len()
}

/// The poms of the archetype, with as many dependencies and as much else as a real project has in them.
pub fn write_poms(root: &Path) {
    let dependency = |name: &str| {
        format!(
            "<dependency><groupId>org.example</groupId><artifactId>{name}</artifactId></dependency>\n"
        )
    };
    let pom = |folder: &str, parent: &str, packaging: &str, needs: &str| {
        let libraries: String = (0..20)
            .map(|index| dependency(&format!("library{index}")))
            .collect();
        let plugins =
            "<plugin><artifactId>a</artifactId><configuration><b>c</b></configuration></plugin>\n"
                .repeat(40);
        let text = format!(
            "<project><parent><artifactId>{parent}</artifactId><version>15.2.3</version></parent>\n<artifactId>acme{}</artifactId>\
             <packaging>{packaging}</packaging>\n<dependencies>{libraries}{}</dependencies><build><plugins>{plugins}</plugins></build></project>",
            folder.replace('/', "-"),
            dependency(needs)
        );
        std::fs::create_dir_all(root.join(folder)).unwrap();
        std::fs::write(root.join(folder).join("pom.xml"), text).unwrap();
    };
    pom("", "hippo-cms7-enterprise-release", "pom", "none");
    pom("cms", "acme", "war", "acmecms-dependencies");
    pom(
        "cms-dependencies",
        "acme",
        "pom",
        "acmerepository-data-application",
    );
    for folder in [
        "site",
        "site/components",
        "repository-data",
        "repository-data/application",
        "repository-data/development",
        "repository-data/webfiles",
    ] {
        pom(folder, "acme", "jar", "none");
    }
}

pub fn run(size: Size) {
    let root = project("pinned", size);
    write_poms(&root);
    report("pin: the war", build_war(&root) as f64 / 1e6, None, "MB");
    report_time(
        "pin: reading it",
        median(3, || crate::run(&root, &PROGRAM, &["pin"])),
        milliseconds(2000),
    );
    report(
        "pin: the pin",
        root.join(".xmadmin-pin.yaml").metadata().unwrap().len() as f64 / 1e3,
        None,
        "kB",
    );
    std::fs::remove_dir_all(root.join("cms/target")).unwrap();
    opening("pin", &root, 21, Some, None);
}
