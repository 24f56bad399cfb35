//! Interned categories. Each is a frame, which hundreds of them share, and a short list of values.

use std::collections::hash_map;
use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Category;
use super::codes::{Code, Codes};
use super::frame::{Frame, Settling};
use super::plan::Workspace;
use crate::grammar::Signature;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CategoryId(u32);

#[derive(Debug, Default)]
pub(super) struct Table {
    pub frames: Vec<Frame>,
    pub codes: Codes,
    frame_ids: FxHashMap<u32, u32>,
    stored: Vec<Stored>,
    ids: FxHashMap<u32, u32>,
    values: Vec<Code>,
    /// The ids that were forgotten, and may be given out again.
    free: Vec<u32>,
    frame_cells: usize,
}

#[derive(Clone, Copy, Debug)]
struct Stored {
    frame: u32,
    start: u32,
    length: u16,
    index_count: u8,
    is_pinned: bool,
}

impl CategoryId {
    /// Stands in where an edge has no category.
    pub const NONE: Self = Self(u32::MAX);
    /// Two ids and a rule's number make one key of 64 bits.
    pub(super) const BITS: u32 = 22;

    pub(super) fn new(number: u32) -> Self {
        Self(number)
    }

    pub(super) fn number(self) -> usize {
        self.0 as usize
    }
}

impl Table {
    pub fn with_capacity(categories: usize) -> Self {
        Self { stored: Vec::with_capacity(categories), values: Vec::with_capacity(40 * categories), ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.stored.len() - self.free.len()
    }

    pub fn category_bytes(&self) -> usize {
        2 * self.values.len() + 26 * self.len()
    }

    pub fn frame_bytes(&self) -> usize {
        20 * self.frame_cells + 400 * self.frames.len()
    }

    /// The number of a category's frame.
    pub fn frame_for(&mut self, category: &Category, signature: &Signature) -> u32 {
        let is_frame = |id: usize| {
            let open = &self.frames[id].open;
            open.cells == category.cells && open.indices == category.indices
        };
        let frame =
            number(&mut self.frame_ids, (&category.cells, &category.indices), self.frames.len() as u32, is_frame);
        if frame as usize == self.frames.len() {
            self.frame_cells += category.cells.len();
            self.frames.push(Frame::new(category, signature));
        }
        frame
    }

    /// Sharing a settled value means nothing, so a result that does moves to a frame that does not. Its values are
    /// the workspace's.
    pub fn settle(&mut self, frame: u32, work: &mut Workspace, signature: &Signature) -> Option<u32> {
        let own = &self.frames[frame as usize];
        let is_settled = |&(at, tag): &(u16, _)| self.codes.is_settled(tag, work.values[usize::from(at)]);
        if !own.shared.iter().any(is_settled) {
            return Some(frame);
        }
        let known =
            own.settlings.iter().position(|it| own.shared.iter().map(is_settled).eq(it.settled.iter().copied()));
        let at = known.unwrap_or(own.settlings.len());
        if known.is_none() {
            let settled = own.shared.iter().map(is_settled).collect();
            own.fill(&work.values, &self.codes, &mut work.category);
            work.store.clear();
            let root = work.store.load(&work.category).cell;
            work.extract(root)?;
            let new = self.frame_for(&work.category, signature);
            let place = |&(variable, _): &(u16, _)| {
                let (old, origin) = (&self.frames[frame as usize].variables, work.store.origin(variable.into()));
                old.partition_point(|&(old, _)| u32::from(old) < origin) as u16
            };
            let places = self.frames[new as usize].variables.iter().map(place).collect();
            self.frames[frame as usize].settlings.push(Settling { settled, frame: new, places });
        }
        let settling = &self.frames[frame as usize].settlings[at];
        std::mem::swap(&mut work.row, &mut work.values);
        work.gather(&settling.places);
        Some(settling.frame)
    }

    /// A category's id, and whether it is new.
    pub fn intern(&mut self, frame: u32, values: &[Code]) -> Option<(CategoryId, bool)> {
        let next = self.free.last().copied().unwrap_or(self.stored.len() as u32);
        (next < 1 << CategoryId::BITS).then_some(())?;
        let is_same = |id: usize| {
            let stored = self.stored[id];
            stored.frame == frame && self.values[stored.start as usize..][..values.len()] == *values
        };
        let id = number(&mut self.ids, (frame, values), next, is_same);
        if id == next {
            let (start, length) = (self.values.len() as u32, values.len() as u16);
            let index_count = self.frames[frame as usize].open.indices.len() as u8;
            let stored = Stored { frame, start, length, index_count, is_pinned: false };
            match self.free.pop() {
                Some(id) => self.stored[id as usize] = stored,
                None => self.stored.push(stored),
            }
            self.values.extend_from_slice(values);
        }
        Some((CategoryId(id), id == next))
    }

    pub fn pin(&mut self, id: CategoryId) {
        self.stored[id.number()].is_pinned = true;
    }

    pub fn pinned(&self) -> impl Iterator<Item = CategoryId> {
        (0..).zip(&self.stored).filter(|(_, stored)| stored.is_pinned).map(|(id, _)| CategoryId(id))
    }

    /// Forgets the categories that are not pinned. The others keep their ids.
    pub fn forget(&mut self) {
        let mut kept = Vec::new();
        self.ids.clear();
        self.free.clear();
        for (id, stored) in self.stored.iter_mut().enumerate().rev() {
            if !stored.is_pinned {
                self.free.push(id as u32);
                continue;
            }
            let values = &self.values[stored.start as usize..][..stored.length.into()];
            number(&mut self.ids, (stored.frame, values), id as u32, |_| false);
            stored.start = kept.len() as u32;
            kept.extend_from_slice(values);
        }
        self.values.clone_from(&kept);
    }

    #[inline]
    pub fn index_count(&self, id: CategoryId) -> usize {
        self.stored[id.number()].index_count.into()
    }

    #[inline]
    pub fn frame_of(&self, id: CategoryId) -> u32 {
        self.stored[id.number()].frame
    }

    #[inline]
    pub fn values(&self, id: CategoryId) -> &[Code] {
        let Stored { start, length, .. } = self.stored[id.number()];
        &self.values[start as usize..][..length.into()]
    }

    pub fn read(&self, id: CategoryId, category: &mut Category) {
        self.frames[self.frame_of(id) as usize].fill(self.values(id), &self.codes, category);
    }
}

/// The number of a key, or `next` if it is new. A key whose hash is taken goes under the next hash.
fn number(numbers: &mut FxHashMap<u32, u32>, key: impl Hash, next: u32, is_same: impl Fn(usize) -> bool) -> u32 {
    let mut hash = FxBuildHasher.hash_one(key) as u32;
    loop {
        match numbers.entry(hash) {
            hash_map::Entry::Occupied(known) if is_same(*known.get() as usize) => return *known.get(),
            hash_map::Entry::Occupied(_) => hash = hash.wrapping_add(1),
            hash_map::Entry::Vacant(free) => return *free.insert(next),
        }
    }
}
