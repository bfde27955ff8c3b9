//! Gives the text of a merged cell to each of its rows, as the reader of the sheet sees it.

use std::collections::BTreeMap;

use calamine::Dimensions;

use super::grid::{Cell, Grid, Result};

struct TallCell {
    cell: Cell,
    last_row: usize,
}

/// A workbook stores the text of a merged cell only in its first row. Rows are counted from 1 here.
#[derive(Default)]
pub struct MergedCells {
    /// By first row and column.
    last_rows: BTreeMap<(usize, usize), usize>,
    /// The cells that reach the current row, by column.
    reaching_down: BTreeMap<usize, TallCell>,
    current_row: usize,
}

impl MergedCells {
    pub fn of(areas: &[Dimensions]) -> Self {
        let mut merged = Self::default();
        for area in areas {
            let ((first_row, column), (last_row, _)) = (area.start, area.end);
            let start = (first_row as usize + 1, column as usize);
            merged.last_rows.insert(start, last_row as usize + 1);
        }
        merged
    }

    /// Adds a cell, and with the first cell of a row also those that reach down into that row.
    pub fn add_to(&mut self, grid: &mut Grid, row: usize, cell: Cell) -> Result<()> {
        if cell.text.is_empty() {
            return Ok(());
        }
        if row != self.current_row {
            self.current_row = row;
            self.reaching_down.retain(|_, tall| tall.last_row >= row);
            for tall in self.reaching_down.values() {
                grid.add(row, 0, tall.cell.clone())?;
            }
        }
        // A merged cell can hide older text.
        if self.reaching_down.contains_key(&cell.column) {
            return Ok(());
        }
        if let Some(&last_row) = self.last_rows.get(&(row, cell.column)) {
            let cell = Cell {
                merged_from: Some(row),
                ..cell.clone()
            };
            self.reaching_down
                .insert(cell.column, TallCell { cell, last_row });
        }
        grid.add(row, 0, cell)
    }
}
