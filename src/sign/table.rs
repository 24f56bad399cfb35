//! Interned categories, stored small: many share their cells, and differ only in a few short values.

use std::collections::hash_map;
use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Category;

/// Values from here up are stored by their number in a list.
const LISTED: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CategoryId(u32);

#[derive(Debug, Default)]
pub(super) struct Table {
    /// Categories without their values.
    frames: Vec<Category>,
    frame_ids: FxHashMap<u64, u32>,
    stored: Vec<Stored>,
    ids: FxHashMap<u64, u32>,
    values: Vec<u32>,
    long_values: Vec<u64>,
    long_ids: FxHashMap<u64, u32>,
    frame_cells: usize,
}

#[derive(Clone, Copy, Debug)]
struct Stored {
    frame: u32,
    start: u32,
    length: u16,
    index_count: u8,
}

impl CategoryId {
    /// Stands in where an edge has no category.
    pub const NONE: Self = Self(u32::MAX);

    pub(super) fn number(self) -> usize {
        self.0 as usize
    }
}

impl Table {
    pub fn bytes(&self) -> usize {
        8 * self.frame_cells + 4 * self.values.len() + 40 * self.stored.len() + 120 * self.frames.len()
    }

    pub fn intern(&mut self, category: &Category) -> CategoryId {
        let is_frame =
            |id: usize| self.frames[id].cells == category.cells && self.frames[id].indices == category.indices;
        let frame = number(&mut self.frame_ids, (&category.cells, &category.indices), is_frame);
        if frame as usize == self.frames.len() {
            self.frame_cells += category.cells.len();
            self.frames.push(Category { values: Vec::new(), ..category.clone() });
        }
        let start = self.values.len();
        self.values.extend(category.values.iter().map(|&value| match u32::try_from(value) {
            Ok(short @ ..LISTED) => short,
            _ => *self.long_ids.entry(value).or_insert_with(|| {
                self.long_values.push(value);
                LISTED + self.long_values.len() as u32 - 1
            }),
        }));
        let values = &self.values[start..];
        let is_same = |id: usize| {
            self.stored[id].frame == frame && self.values[self.stored[id].start as usize..][..values.len()] == *values
        };
        let id = number(&mut self.ids, (frame, values), is_same);
        if id as usize == self.stored.len() {
            let (length, index_count) = (values.len() as u16, category.indices.len() as u8);
            self.stored.push(Stored { frame, start: start as u32, length, index_count });
        } else {
            self.values.truncate(start);
        }
        CategoryId(id)
    }

    #[inline]
    pub fn index_count(&self, id: CategoryId) -> usize {
        self.stored[id.number()].index_count.into()
    }

    pub fn read(&self, id: CategoryId, category: &mut Category) {
        let Stored { frame, start, length, .. } = self.stored[id.number()];
        let long =
            |&value: &u32| if value < LISTED { value.into() } else { self.long_values[(value - LISTED) as usize] };
        category.cells.clone_from(&self.frames[frame as usize].cells);
        category.indices.clone_from(&self.frames[frame as usize].indices);
        category.values.clear();
        category.values.extend(self.values[start as usize..][..length.into()].iter().map(long));
    }
}

/// The number of a key, or the next free one if it is new. A key whose hash is taken goes under the next hash.
fn number(numbers: &mut FxHashMap<u64, u32>, key: impl Hash, is_same: impl Fn(usize) -> bool) -> u32 {
    let (mut hash, next) = (FxBuildHasher.hash_one(key), numbers.len() as u32);
    loop {
        match numbers.entry(hash) {
            hash_map::Entry::Occupied(known) if is_same(*known.get() as usize) => return *known.get(),
            hash_map::Entry::Occupied(_) => hash = hash.wrapping_add(1),
            hash_map::Entry::Vacant(free) => return *free.insert(next),
        }
    }
}
