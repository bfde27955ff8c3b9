//! Poms, jars and wars, as Maven would have them.

use std::io::Write;

use super::{Project, source};

pub const COMMUNITY: &str = "hippo-cms7-release";
pub const ENTERPRISE: &str = "hippo-cms7-enterprise-release";

/// `parent` is `artifact:version`, and `rest` is XML.
pub fn pom(artifact: &str, parent: &str, rest: &str) -> String {
    let (parent, version) = parent.split_once(':').unwrap_or((parent, "1"));
    format!(
        "<?xml version='1.0'?>\n<project xmlns='http://maven.apache.org/POM/4.0.0'>\n  <parent>\n    \
         <artifactId>{parent}</artifactId>\n    <version>{version}</version>\n  </parent>\n  \
         <artifactId>{artifact}</artifactId>\n  {rest}\n</project>\n"
    )
}

/// Each is an artifact of the checkout, or `group:artifact:version`.
pub fn dependencies(artifacts: &[&str]) -> String {
    let one = |artifact: &&str| match artifact.split(':').collect::<Vec<_>>()[..] {
        [group, name, version] => format!(
            "<dependency><groupId>{group}</groupId><artifactId>{name}</artifactId><version>{version}</version></dependency>"
        ),
        _ => format!(
            "<dependency><groupId>${{project.groupId}}</groupId><artifactId>{artifact}</artifactId></dependency>"
        ),
    };
    format!(
        "<dependencies>{}</dependencies>",
        artifacts.iter().map(one).collect::<String>()
    )
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn jar(module: &str, definitions: &str) -> Vec<u8> {
    let descriptor = format!("{{group: hippo-cms, project: p, module: {module}}}");
    zip(&[
        ("hcm-module.yaml", descriptor.as_bytes()),
        ("hcm-config/main.yaml", source(definitions).as_bytes()),
        ("A.class", b"\xCA\xFE"),
    ])
}

fn site_descriptor(site: &str) -> String {
    format!("name: {site}\nhstRoot: /hst:{site}\n")
}

/// Of the CMS, or of a site.
pub fn war(site: Option<&str>, jars: &[(&str, &[u8])]) -> Vec<u8> {
    let (names, descriptor): (Vec<_>, _) = (
        jars.iter()
            .map(|(name, _)| format!("WEB-INF/lib/{name}"))
            .collect(),
        site.map(site_descriptor),
    );
    let jars = names
        .iter()
        .zip(jars)
        .map(|(name, (_, bytes))| (name.as_str(), *bytes));
    zip(&jars
        .chain(
            descriptor
                .as_ref()
                .map(|text| ("META-INF/hcm-site.yaml", text.as_bytes())),
        )
        .collect::<Vec<_>>())
}

impl Project {
    /// The demo, built as the archetype builds a project.
    pub fn demo_on(release: &str, version: &str) -> Self {
        let project = Self::demo();
        project.write(
            "pom.xml",
            pom(
                "acme",
                &format!("{release}:{version}"),
                "<groupId>org.example</groupId>",
            ),
        );
        for module in ["application", "development", "site"] {
            project.library(
                &format!("repository-data/{module}"),
                &format!("data-{module}"),
                &[],
            );
        }
        project.library(
            "cms-dependencies",
            "cms-dependencies",
            &["data-application"],
        );
        project
            .webapp("cms", &["cms-dependencies"])
            .webapp("site/webapp", &["data-site"]);
        project
    }

    pub fn library(&self, folder: &str, artifact: &str, needs: &[&str]) -> &Self {
        self.write(
            &format!("{folder}/pom.xml"),
            pom(artifact, "acme", &dependencies(needs)),
        )
    }

    pub fn webapp(&self, folder: &str, needs: &[&str]) -> &Self {
        let rest = format!("<packaging>war</packaging>{}", dependencies(needs));
        self.write(
            &format!("{folder}/pom.xml"),
            pom(&folder.replace('/', "-"), "acme", &rest),
        )
    }

    pub fn site(&self, webapp: &str, name: &str) -> &Self {
        self.write(
            &format!("{webapp}/src/main/webapp/META-INF/hcm-site.yaml"),
            site_descriptor(name),
        )
    }
}
