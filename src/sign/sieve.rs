//! The rules whose daughter a category may be, found by testing a few of its values.

use super::codes::{Code, Codes};
use super::{Category, Tag};

/// For categories of one structure: the rules that fit it, each with what it asks of the values.
#[derive(Debug, Default)]
pub(super) struct Sieve {
    /// A rule's number, and where its demands end.
    rules: Vec<(u32, u32)>,
    /// Each is about one cell.
    demands: Vec<(u16, Code)>,
}

impl Sieve {
    /// `open` has every feature open. Each daughter is a rule's shape and the position in it.
    pub fn new<'a>(open: &Category, daughters: impl Iterator<Item = (&'a Category, usize)>, codes: &mut Codes) -> Self {
        let mut sieve = Self::default();
        for (number, (shape, at)) in (0..).zip(daughters) {
            let start = sieve.demands.len();
            let fits = shape.pair_leaves(at, open, 0, |tag, wanted, cell| {
                let any = open.values[open.cells[cell].id as usize];
                let Some(both) = tag.meet(wanted, any) else { return false };
                if both != any && tag != Tag::Index {
                    sieve.demands.extend(codes.encode(both).map(|code| (cell as u16, code)));
                }
                true
            });
            if fits {
                sieve.rules.push((number, sieve.demands.len() as u32));
            } else {
                sieve.demands.truncate(start);
            }
        }
        sieve.rules.shrink_to_fit();
        sieve.demands.shrink_to_fit();
        sieve
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.rules[..]) + size_of_val(&self.demands[..])
    }

    /// Visits the numbers of the rules that a category may satisfy. It ignores sharing.
    pub fn sift(&self, category: &Category, codes: &Codes, mut visit: impl FnMut(usize)) {
        let is_met = |&(cell, code): &(u16, Code)| {
            let cell = category.cells[usize::from(cell)];
            cell.tag.meet(category.values[cell.id as usize], codes.decode(code)).is_some()
        };
        let mut start = 0;
        for &(number, end) in &self.rules {
            if self.demands[std::mem::replace(&mut start, end as usize)..end as usize].iter().all(is_met) {
                visit(number as usize);
            }
        }
    }
}
