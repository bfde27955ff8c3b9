//! Console exports, written from nodes by path as `xmadmin export` gives them.

use std::fmt::Write as _;
use std::io::{Cursor, Write};

use serde_json::{Map, Value};

pub type Nodes = Map<String, Value>;

fn children<'n>(nodes: &'n Nodes, parent: &'n str) -> impl Iterator<Item = &'n str> {
    nodes
        .keys()
        .map(String::as_str)
        .filter(move |path| path.rsplit_once('/').unwrap().0 == parent)
}

fn name(path: &str) -> &str {
    path.rsplit('/').next().unwrap()
}

pub fn as_yaml(nodes: &Nodes, path: &str) -> String {
    let properties = nodes[path]
        .as_object()
        .unwrap()
        .iter()
        .map(|(key, value)| format!("{key}: {value}\n"));
    let body: String = properties
        .chain(children(nodes, path).map(|child| as_yaml(nodes, child)))
        .collect();
    format!(
        "/{}:\n{}",
        name(path),
        body.lines()
            .map(|line| format!("  {line}\n"))
            .collect::<String>()
    )
}

pub fn as_xml(nodes: &Nodes, path: &str) -> String {
    let mut xml = format!(
        "<sv:node xmlns:sv=\"http://www.jcp.org/jcr/sv/1.0\" sv:name=\"{}\">\n",
        name(path)
    );
    for (key, value) in nodes[path].as_object().unwrap() {
        let ty = if key.starts_with("jcr:") {
            "Name"
        } else if value.is_boolean() {
            "Boolean"
        } else {
            "String"
        };
        write!(
            xml,
            "<sv:property sv:name=\"{key}\" sv:type=\"{ty}\" sv:multiple=\"{}\">",
            value.is_array()
        )
        .unwrap();
        for item in value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice)
        {
            let text = item
                .as_str()
                .map_or_else(|| item.to_string(), str::to_owned);
            write!(
                xml,
                "<sv:value>{}</sv:value>",
                text.replace('&', "&amp;").replace('<', "&lt;")
            )
            .unwrap();
        }
        xml += "</sv:property>\n";
    }
    xml + &children(nodes, path)
        .map(|child| as_xml(nodes, child))
        .collect::<String>()
        + "</sv:node>\n"
}

pub fn zipped(name: &str, text: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file(name, zip::write::SimpleFileOptions::default())
        .unwrap();
    zip.write_all(text.as_bytes()).unwrap();
    zip.finish().unwrap().into_inner()
}

/// `null` takes a node or a property away.
pub fn changed(nodes: &Nodes, changes: &Value) -> Nodes {
    let mut nodes = nodes.clone();
    for (path, change) in changes.as_object().unwrap() {
        let Some(properties) = change.as_object() else {
            nodes.retain(|other, _| !format!("{other}/").starts_with(&format!("{path}/")));
            continue;
        };
        let node = nodes
            .entry(path)
            .or_insert(Map::new().into())
            .as_object_mut()
            .unwrap();
        node.extend(properties.clone());
        node.retain(|_, value| !value.is_null());
    }
    nodes
}
