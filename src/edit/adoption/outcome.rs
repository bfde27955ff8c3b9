//! Makes sure that a release changes nothing of what is adopted, and harms nothing beside it.

use std::sync::Arc;

use crate::edit::{PlanContext, Result, cannot_plan};
use crate::hcm::{ConfigNode, NodeChange, NodePath, Property, node_changes};
use crate::model::Model;
use crate::server::{Bootstrap, Release, Server};

/// What a release does to the server without the adoption, under both ways to bootstrap.
pub struct ExpectedServer {
    usual: Server,
    full: Server,
    /// With `bootstrap: true`, which keeps all that was made on the server.
    pub after_release: Arc<Model>,
    after_full_release: Arc<Model>,
}

impl ExpectedServer {
    /// `server_with` gives the server as it is now.
    pub fn new(server_with: impl Fn(Bootstrap) -> Server, checkout: &Release) -> Self {
        let [usual, full] = [Bootstrap::True, Bootstrap::Full].map(server_with);
        Self {
            after_release: usual.deploy(checkout).model(),
            after_full_release: full.deploy(checkout).model(),
            usual,
            full,
        }
    }

    /// Whatever the adoption changes about a release must come out as the server has it.
    pub fn require_unchanged_by(&self, adopted: &Release, context: &PlanContext<'_>) -> Result<()> {
        let expected = &self.after_release;
        for (server, without) in [
            (&self.usual, expected),
            (&self.full, &self.after_full_release),
        ] {
            let with = server.deploy(adopted).model();
            let [old, new] = [without, &with].map(|model| Some(&model.config.root));
            for NodeChange { path, after, .. } in node_changes(&NodePath::root(), old, new) {
                if !have_same_values(expected.config.node(&path), after.as_ref()) {
                    return cannot_plan(format!(
                        "a release with bootstrap {} would then change {} on the server",
                        server.bootstrap.name(),
                        context.describe(expected, &path)
                    ));
                }
            }
        }
        Ok(())
    }
}

fn have_same_values(first: Option<&Arc<ConfigNode>>, second: Option<&Arc<ConfigNode>>) -> bool {
    let (Some(first), Some(second)) = (first, second) else {
        return first.is_none() && second.is_none();
    };
    let mut properties = first.properties.iter().chain(second.properties.iter());
    properties.all(|property| {
        let [old, new] = [first, second].map(|node| node.property(&property.name));
        old.and_then(Property::values) == new.and_then(Property::values)
    })
}
