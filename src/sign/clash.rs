//! Finds the one feature that keeps two categories from combining.

use super::{Category, FIRST_ATOM, FeatureId, SLASH, Store, Tag, Via};
use crate::grammar::{Grammar, Type};

/// The value that each side has.
pub(crate) struct Clash {
    pub feature: FeatureId,
    pub values: [u64; 2],
}

impl Clash {
    /// The categories clash if one of these steps fails as they are, and works once either side leaves a single
    /// value of the feature's type open.
    pub fn find(grammar: &Grammar, steps: &[Via], pair: [&Category; 2], feature: FeatureId) -> Option<Self> {
        let (kind, mut store) = (grammar.signature.feature(feature).kind, Store::default());
        let mut joins = |via: Via, [left, right]: [&Category; 2]| {
            if let Via::Rule(rule) = via {
                let shape = &grammar.schema(rule).shape;
                if !shape.may_unify(0, left, 0) || !shape.may_unify(shape.after(0), right, 0) {
                    return false;
                }
            }
            store.clear();
            let cells = [left, right].map(|category| store.load(category).cell);
            via.apply(grammar, &mut store, &cells).is_some()
        };
        let variables = pair.map(|category| variables(grammar, category, kind));
        let open = |side: usize, variables: &[usize]| {
            let mut category = pair[side].clone();
            variables.iter().for_each(|&variable| category.values[variable] = grammar.signature.open(kind).1);
            category
        };
        let loose = [0, 1].map(|side| open(side, &variables[side]));
        steps.iter().find_map(|&via| {
            if !joins(via, [&loose[0], &loose[1]]) || joins(via, pair) {
                return None;
            }
            let left = variables[0].iter().find(|&&it| joins(via, [&open(0, &[it]), pair[1]]))?;
            let right = variables[1].iter().find(|&&it| joins(via, [pair[0], &open(1, &[it])]))?;
            Some(Self { feature, values: [pair[0].values[*left], pair[1].values[*right]] })
        })
    }
}

/// The variables of a category that hold values of a finite type.
fn variables(grammar: &Grammar, category: &Category, kind: Type) -> Vec<usize> {
    let mut found = Vec::new();
    for (at, cell) in category.cells.iter().enumerate().filter(|(_, cell)| cell.tag == Tag::Node && cell.id > SLASH) {
        let mut child = at + 1;
        for &feature in &grammar.signature.atoms[(cell.id - FIRST_ATOM) as usize].features {
            found.extend((grammar.signature.feature(feature).kind == kind).then(|| category.cells[child].id as usize));
            child = category.after(child);
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
