//! Files that lie where nothing reads them.

use crate::Data;
use crate::diagnostic::{Diagnostic, Place};

pub(super) fn misplaced(data: &Data) -> Vec<Diagnostic> {
    let languages = data.languages();
    let pairs: Vec<String> = data.pairs().iter().map(|(left, right)| format!("{left}-{right}")).collect();
    let mut warnings = Vec::new();
    for (path, file) in data.files() {
        let folder = path.split('/').nth(1).unwrap_or_default();
        let hint = match path.ends_with(".entries") {
            true if pairs.iter().any(|pair| pair == folder) => continue,
            true if languages.iter().any(|code| folder == format!("{code}-{code}")) => continue,
            true => format!("entries belong in the folder of a pair: lexicons/{}", pairs.join(", lexicons/")),
            false if folder == "common" || languages.contains(&folder) => continue,
            false => format!("it belongs in the folder of a language that has a grammar: {}", languages.join(", ")),
        };
        warnings.push(Place::new(file, 0..0).warning("this file is never read").hint(hint));
    }
    warnings
}
