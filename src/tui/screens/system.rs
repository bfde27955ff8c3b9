//! The System screen, which has an overview and the modules with their files.

use super::filter::{Filter, TopRows};
use crate::session::GatedModel;
use crate::tui::rows::Row;

pub(super) fn top_rows(gated: &GatedModel, filter: &Filter) -> TopRows {
    let mut top = TopRows::default();
    top.rows.push(Row::SystemOverview);
    for (id, module) in gated.modules() {
        top.counts.total += 1;
        if filter.passes(&module.name) {
            top.counts.passing += 1;
            top.rows.push(Row::Module(id));
        }
    }
    top
}
