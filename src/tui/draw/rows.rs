//! The rows of an outline that are in view, drawn with the tree widget.
//!
//! The widget flattens all that it is given in each frame, so it gets only the rows in view. It
//! cannot start below the top level, so blank ancestors are drawn above the pane and cut off.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text;
use ratatui::widgets::StatefulWidget;
use tui_tree_widget::{Tree, TreeItem, TreeState};

use super::painter::Painter;
use super::user_columns::UserColumns;
use crate::output::{Line, Tone};
use crate::tui::rows::{Row, ScreenData};
use crate::tui::state::{Outline, OutlineRow};

/// Deeper rows line up with this level, so that a long chain stays readable.
const DEEPEST: usize = 10;
/// The arrow before a row, and the space after it.
pub const ARROW_WIDTH: usize = 2;

/// A row as the widget is to draw it. Its position among these is its identifier there.
struct WidgetRow {
    depth: usize,
    text: text::Text<'static>,
    can_unfold: bool,
    is_open: bool,
}

/// Gives the area of the row under the cursor.
pub fn draw_visible_rows(
    painter: &mut Painter<'_>,
    area: Rect,
    outline: &Outline,
    data: &ScreenData,
) -> Rect {
    let Some(first) = outline.rows.get(outline.top) else {
        return Rect::ZERO;
    };
    let blank_ancestors = first.depth.min(DEEPEST);
    let mut rows = Vec::new();
    for depth in 0..blank_ancestors {
        rows.push(WidgetRow {
            depth,
            text: " ".into(),
            can_unfold: true,
            is_open: true,
        });
    }
    let mut height = blank_ancestors;
    let mut cursor_area = Rect::ZERO;
    for (index, row) in outline.rows.iter().enumerate().skip(outline.top) {
        let offset = height - blank_ancestors;
        if offset >= area.height.into() {
            break;
        }
        let mut lines = lines_of_row(painter, area.width.into(), outline, row, data);
        lines.truncate(area.height.into());
        height += lines.len();
        if index == outline.cursor {
            let y = area.y + offset as u16;
            cursor_area = Rect::new(area.x, y, area.width, lines.len() as u16).intersection(area);
        }
        rows.push(WidgetRow {
            depth: row.depth.min(DEEPEST),
            text: lines.iter().map(|line| painter.styled(line)).collect(),
            can_unfold: row.label(data).can_unfold,
            is_open: row.is_open && row.depth < DEEPEST,
        });
    }

    let items = tree_items(&rows);
    let Ok(tree) = Tree::new(&items) else {
        return Rect::ZERO;
    };
    let tree = tree.node_closed_symbol("▸ ").node_open_symbol("▾ ");
    let width = area.width.max(2 * DEEPEST as u16 + 4);
    let mut whole = Buffer::empty(Rect::new(0, 0, width, height as u16));
    tree.render(whole.area, &mut whole, &mut tree_state(&rows));

    for position in area.positions() {
        let x = position.x - area.x;
        let y = position.y - area.y + blank_ancestors as u16;
        if let Some(drawn) = whole.cell((x, y))
            && let Some(cell) = painter.buffer.cell_mut(position)
        {
            cell.clone_from(drawn);
        }
    }
    cursor_area
}

/// It makes no label for a row that cannot wrap, so it is quick for rows that are out of view.
pub fn height_of_row(
    painter: &Painter<'_>,
    pane_width: usize,
    outline: &Outline,
    row: &OutlineRow,
    data: &ScreenData,
) -> usize {
    if !row.row.wraps() {
        return 1;
    }
    lines_of_row(painter, pane_width, outline, row, data).len()
}

fn lines_of_row(
    painter: &Painter<'_>,
    pane_width: usize,
    outline: &Outline,
    row: &OutlineRow,
    data: &ScreenData,
) -> Vec<Line> {
    let indent = 2 * row.depth.min(DEEPEST) + ARROW_WIDTH;
    let width = pane_width.saturating_sub(indent);
    let label = row.label(data);
    let mut text = label.text.clone();
    let mut note = label.note.clone();
    if outline.marks.contains(&row.row) {
        text = Tone::Warn.of("* ").followed_by(text);
    }
    if let Some(cells) = &label.user_cells {
        return vec![UserColumns::new(data, outline, width).row(painter, &text, cells)];
    }
    if row.row.wraps() {
        return painter.wrap_indented(text, width, label.wrap_indent.max(ARROW_WIDTH));
    }
    // The note of a section is its size, which is not the size of what a filter leaves of it.
    if matches!(row.row, Row::Section(_)) && outline.is_filtered() {
        note = Line::default();
    }
    if label.always_shows_note {
        text = text.abridged(width.saturating_sub(note.width() + 2));
    }
    vec![painter.with_note_at_right(text, note, width)]
}

fn tree_state(rows: &[WidgetRow]) -> TreeState<usize> {
    let mut state = TreeState::default();
    let mut lineage = Vec::new();
    for (identifier, row) in rows.iter().enumerate() {
        lineage.truncate(row.depth);
        lineage.push(identifier);
        if row.is_open {
            state.open(lineage.clone());
        }
    }
    state
}

/// Nests the rows. It goes from the bottom up, so that each row finds its children made.
fn tree_items(rows: &[WidgetRow]) -> Vec<TreeItem<'static, usize>> {
    let mut items_by_depth = vec![Vec::new(); DEEPEST + 2];
    for (identifier, row) in rows.iter().enumerate().rev() {
        let mut children = std::mem::take(&mut items_by_depth[row.depth + 1]);
        children.reverse();
        // The widget draws an arrow only before an item that has children.
        if children.is_empty() && row.can_unfold {
            children.push(TreeItem::new_leaf(usize::MAX, ""));
        }
        if let Ok(item) = TreeItem::new(identifier, row.text.clone(), children) {
            items_by_depth[row.depth].push(item);
        }
    }
    let mut top_items = items_by_depth.swap_remove(0);
    top_items.reverse();
    top_items
}
