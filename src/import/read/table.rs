//! Finds a table's header, and reads its rows by it.

use super::{Concept, Names, Reading, Skip, Term, label};

/// How many rows of titles and notes may stand above the header.
const MAX_TITLE_ROWS: usize = 20;

pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Column<'a> {
    Term(&'a str),
    /// The source or target term, and the name of its language, in a table that gives those row by row.
    SideTerm(usize),
    SideLanguage(usize),
    /// Each of these two may name the language that it is for.
    Part(Option<&'a str>),
    Gender(Option<&'a str>),
    Domain,
    Other,
}

/// The first of the tables that has a header. They are a workbook's sheets, or a text split in different ways.
pub(super) fn read(
    tables: impl Iterator<Item = Result<Vec<Row>, String>>,
    names: &Names,
    direction: Option<[&str; 2]>,
) -> Result<Reading, String> {
    let mut likeliest = None;
    for table in tables {
        let table = table.map(|rows| rows.into_iter().filter(|row| row.filled().next().is_some()).collect::<Vec<_>>());
        for (at, row) in table.iter().flatten().take(MAX_TITLE_ROWS).enumerate() {
            if let Some((columns, rows)) = header(row, names, direction)?.zip(table.as_ref().ok()) {
                return concepts(&rows[at + 1..], &columns, names, direction);
            }
        }
        likeliest = likeliest.or(Some(table).filter(|table| !table.as_ref().is_ok_and(Vec::is_empty)));
    }
    let rows = likeliest.ok_or("it is empty; a glossary starts with a header such as `en,es`")??;
    let first = rows.iter().position(|row| row.filled().count() > 1).unwrap_or_default();
    let Row { line, cells } = &rows[first];
    let is_pair = |row: &Row| row.cells.iter().skip(2).all(|cell| cell.trim().is_empty());
    let is_header = cells.iter().any(|cell| names.language(cell).is_some());
    match direction {
        Some(codes) if !is_header && rows.iter().all(is_pair) => {
            concepts(&rows[first..], &codes.map(Column::Term), names, None)
        }
        _ => {
            let codes: Vec<&str> =
                names.names.chunk_by(|one, other| one.1 == other.1).map(|all| all[0].1.as_str()).collect();
            let found = rows[first].filled().take(4).collect::<Vec<_>>().join("`, `");
            Err(format!(
                "line {line}: expected a header that names two of the languages {}, but found `{found}`",
                codes.join(", ")
            ))
        }
    }
}

impl Row {
    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty())
    }
}

fn header<'a>(row: &Row, names: &'a Names, direction: Option<[&str; 2]>) -> Result<Option<Vec<Column<'a>>>, String> {
    let columns: Vec<Column> = row.cells.iter().map(|cell| column(cell, names)).collect();
    let has_side = |side| {
        columns.contains(&Column::SideTerm(side))
            && (direction.is_some() || columns.contains(&Column::SideLanguage(side)))
    };
    let terms: Vec<&Column> = columns.iter().filter(|column| matches!(column, Column::Term(_))).collect();
    match (1..terms.len()).find(|&at| terms[..at].contains(&terms[at])).map(|at| terms[at]) {
        Some(Column::Term(code)) => {
            Err(format!("line {}: two columns are for the language {code}; rename or remove one", row.line))
        }
        _ => Ok((terms.len() >= 2 || has_side(0) && has_side(1)).then_some(columns)),
    }
}

fn column<'a>(title: &str, names: &'a Names) -> Column<'a> {
    let title = crate::tools::normalised(title).to_lowercase();
    let words: Vec<&str> = title.split(|letter: char| !letter.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let language = words.iter().find_map(|word| names.language(word));
    let rest: String = words.iter().copied().filter(|word| names.language(word).is_none()).collect();
    let side = ["source", "target"].iter().enumerate().find_map(|(side, name)| Some((side, rest.strip_prefix(name)?)));
    match (rest.as_str(), language, side) {
        ("gender" | "grammaticalgender", ..) => Column::Gender(language),
        ("pos" | "partofspeech" | "wordclass", ..) => Column::Part(language),
        ("domain" | "domains" | "subject" | "subjectfield", None, _) => Column::Domain,
        ("term" | "word", Some(code), _) | (_, Some(code), Some((_, "" | "term"))) => Column::Term(code),
        (_, None, Some((side, "" | "string" | "term" | "text"))) => Column::SideTerm(side),
        (_, None, Some((side, "lang" | "language" | "locale"))) => Column::SideLanguage(side),
        ("term", None, _) => Column::SideTerm(0),
        ("translation", None, _) => Column::SideTerm(1),
        _ => names.language(&title).map_or(Column::Other, Column::Term),
    }
}

fn concepts(rows: &[Row], columns: &[Column], names: &Names, direction: Option<[&str; 2]>) -> Result<Reading, String> {
    let mut reading = Reading::default();
    for row in rows {
        if row.cells.iter().skip(columns.len()).any(|cell| !cell.trim().is_empty()) {
            let line = row.line;
            return Err(format!(
                "line {line}: this row has more cells than the header; put quotes around a term that holds the separator"
            ));
        }
        let cells = || columns.iter().copied().zip(&row.cells).enumerate();
        let language_of = |side| match cells().find(|(_, (column, _))| *column == Column::SideLanguage(side)) {
            Some((_, (_, name))) => names.language(name),
            None => direction.map(|codes| codes[side]),
        };
        let term = |(at, (column, text)): (usize, (Column, &String))| match column {
            Column::Term(code) => Some((at, Term::new(code, text))),
            Column::SideTerm(side) => Some((at, Term::new(language_of(side)?, text))),
            _ => None,
        };
        let mut terms: Vec<(usize, Term)> =
            cells().filter_map(term).filter(|(_, term)| !term.text.is_empty()).collect();
        let mut concept = Concept { line: row.line, ..Concept::default() };
        for (at, (column, text)) in cells() {
            match column {
                Column::Domain => concept.domains.extend(text.split([',', ';']).map(crate::tools::normalised)),
                Column::Part(Some(code)) => {
                    terms.iter_mut().filter(|it| it.1.language == code).for_each(|it| it.1.label(text))
                }
                Column::Part(None) => terms.iter_mut().for_each(|(_, term)| term.label(text)),
                Column::Gender(code) => {
                    let gendered = terms.iter_mut().filter(|(_, term)| {
                        code.map_or(names.gendered.contains(&term.language), |code| term.language == code)
                    });
                    let nearest_to_the_left = gendered.min_by_key(|(own, _)| (*own > at, own.abs_diff(at)));
                    nearest_to_the_left.into_iter().for_each(|(_, term)| term.gender = label(text));
                }
                _ => {}
            }
        }
        concept.terms = terms.into_iter().map(|(_, term)| term).collect();
        if concept.terms.len() < 2 {
            let text = row.filled().take(3).collect::<Vec<_>>().join(", ");
            reading.skipped.push(Skip { line: row.line, text, reason: "it lacks a term in one language" });
        } else {
            reading.concepts.push(concept);
        }
    }
    Ok(reading)
}
