//! A fixed-size summary of a category, which rules out most unifications in a few instructions.

use super::{Category, EMPTY, NONE, OPEN, SLASH, Tag};

const LANES: usize = 32;
const ANYTHING: u8 = u8::MAX;

/// Each lane has a bit for what one feature may be. Categories that unify overlap in every lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Outline([u8; LANES]);

impl Outline {
    pub const ANYTHING: Self = Self([ANYTHING; LANES]);

    pub fn new(category: &Category, at: usize) -> Self {
        let mut lanes = [ANYTHING; LANES];
        let mut free = lanes.iter_mut();
        if write(category, at, &mut free) && category.cells[at].id == SLASH {
            free.next().into_iter().for_each(|lane| *lane = category.values[category.cells[at + 1].id as usize] as u8);
            write(category, category.after(at + 2), &mut free);
        }
        Self(lanes)
    }

    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        let mut is_empty = false;
        for lane in 0..LANES {
            is_empty |= self.0[lane] & other.0[lane] == 0;
        }
        !is_empty
    }
}

/// A subtree's innermost result, as its cell and the number of slashes above it, unless that is open.
fn innermost(category: &Category, mut at: usize) -> Option<(usize, u32)> {
    let mut arguments = 0;
    loop {
        match category.cells[at] {
            cell if cell.tag != Tag::Node => return None,
            cell if cell.id == SLASH => (at, arguments) = (at + 2, arguments + 1),
            _ => return Some((at, arguments)),
        }
    }
}

/// One bit for a subtree's innermost result and how many arguments it takes. An open one has them all.
pub(super) fn shape(category: &Category, at: usize) -> u32 {
    innermost(category, at).map_or(u32::MAX, |(at, arguments)| 1 << ((category.cells[at].id + 13 * arguments) % 32))
}

fn write<'a>(category: &Category, at: usize, free: &mut impl Iterator<Item = &'a mut u8>) -> bool {
    let Some((atom, arguments)) = innermost(category, at) else { return false };
    let (kind, end) = (category.cells[atom].id, category.after(atom));
    let children = std::iter::successors(Some(atom + 1), |&child| (child < end).then(|| category.after(child)));
    let features = children.take_while(|&child| child < end).filter_map(|child| {
        let cell = category.cells[child];
        let value = || category.values[cell.id as usize];
        Some(match cell.tag {
            Tag::Index => return None,
            Tag::Node if cell.id == EMPTY => 1,
            Tag::Node => 2 << (cell.id % 7),
            Tag::Finite => value().to_le_bytes().into_iter().fold(0, |all, byte| all | byte),
            _ if value() == OPEN => ANYTHING,
            _ if value() == NONE => 1,
            _ => 2 << (value() % 7),
        })
    });
    let own = [1 << (kind % 8), 1 << ((kind / 8 + 3 * arguments) % 8)];
    own.into_iter().chain(features).zip(free).for_each(|(value, lane)| *lane = value);
    true
}
