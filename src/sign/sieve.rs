//! The rules whose daughter a category may be, found by testing a few of its values.

use super::codes::{Code, Codes};
use super::table::Frame;
use super::{Category, Tag};

/// For one frame: the rules that fit its structure, each with what it asks of the values.
#[derive(Debug, Default)]
pub(super) struct Sieve {
    /// A rule's number, and where its demands end.
    rules: Vec<(u32, u32)>,
    demands: Vec<(u16, Code, Tag)>,
}

impl Sieve {
    /// Each daughter is a rule's shape and the position in it.
    pub fn new<'a>(frame: &Frame, daughters: impl Iterator<Item = (&'a Category, usize)>, codes: &mut Codes) -> Self {
        let mut sieve = Self::default();
        for (number, (shape, at)) in (0..).zip(daughters) {
            let start = sieve.demands.len();
            let fits = shape.pair_leaves(at, &frame.open, 0, |tag, wanted, variable| {
                let open = frame.open.values[variable as usize];
                let Some(both) = tag.meet(wanted, open) else { return false };
                if both != open
                    && let Ok(place) = frame.variables.binary_search_by_key(&variable, |it| it.0)
                {
                    sieve.demands.extend(codes.encode(both).map(|code| (place as u16, code, tag)));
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

    /// Visits the numbers of the rules that these values may satisfy. It ignores sharing.
    pub fn sift(&self, values: &[Code], codes: &Codes, mut visit: impl FnMut(usize)) {
        let mut start = 0;
        for &(number, end) in &self.rules {
            let demands = &self.demands[std::mem::replace(&mut start, end as usize)..end as usize];
            if demands.iter().all(|&(place, code, tag)| codes.overlap(tag, values[usize::from(place)], code)) {
                visit(number as usize);
            }
        }
    }
}
