//! The sheets of an xlsx workbook.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx, XlsxError};

use super::table::Row;

const MAX_COLUMNS: usize = 64;
/// A workbook is compressed, so its size says little of what it holds.
const MAX_CELLS: usize = 4_000_000;

pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<Vec<Row>>, String> {
    sheets_within(bytes, MAX_CELLS)
}

fn sheets_within(bytes: &[u8], max_cells: usize) -> Result<Vec<Vec<Row>>, String> {
    let unreadable =
        |error: XlsxError| format!("this is not a readable xlsx workbook ({error}); save it again as .xlsx or .csv");
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut sheets, mut cells) = (Vec::new(), 0);
    for name in workbook.sheet_names() {
        // A sheet that is a chart has no cells.
        let Ok(mut reader) = workbook.worksheet_cells_reader(&name) else { continue };
        let mut rows: Vec<Row> = Vec::new();
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            let text = Data::from(cell.get_value().clone()).to_string();
            cells += 1 + text.len() / 64;
            if cells > max_cells {
                return Err(format!("this is past the limit on workbook size, {max_cells} cells; split it"));
            }
            if text.is_empty() || column >= MAX_COLUMNS {
                continue;
            }
            let mut row = rows.pop_if(|row| row.line == line).unwrap_or(Row { line, cells: Vec::new() });
            row.cells.resize(row.cells.len().max(column + 1), String::new());
            row.cells[column] = text;
            rows.push(row);
        }
        sheets.push(rows);
    }
    Ok(sheets)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_workbook_past_the_limit_is_refused() {
        let error = super::sheets_within(include_bytes!("../../../fixtures/glossaries/parts.xlsx"), 2).err().unwrap();
        insta::assert_snapshot!(error, @"this is past the limit on workbook size, 2 cells; split it");
    }
}
