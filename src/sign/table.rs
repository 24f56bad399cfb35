//! Interned categories. Each is a frame, which hundreds of them share, and a short list of values.

use std::collections::hash_map;
use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::codes::{Code, Codes};
use super::{BACKWARD, Category, FIRST_ATOM, FORWARD, OPEN, SLASH, Tag};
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
    frame_cells: usize,
}

/// The structure and sharing of a category.
#[derive(Debug)]
pub(super) struct Frame {
    /// The category with every feature open.
    pub open: Category,
    /// The variable that each of a category's values belongs to.
    pub variables: Vec<(u32, Tag)>,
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
    pub fn bytes(&self) -> usize {
        24 * self.frame_cells + 2 * self.values.len() + 26 * self.stored.len() + 160 * self.frames.len()
    }

    /// The number of a category's frame.
    pub fn frame_for(&mut self, category: &Category, signature: &Signature) -> u32 {
        let is_frame = |id: usize| {
            let open = &self.frames[id].open;
            open.cells == category.cells && open.indices == category.indices
        };
        let frame = number(&mut self.frame_ids, (&category.cells, &category.indices), is_frame);
        if frame as usize == self.frames.len() {
            self.frame_cells += category.cells.len();
            self.frames.push(Frame::new(category, signature));
        }
        frame
    }

    pub fn intern(&mut self, frame: u32, values: &[Code]) -> Option<CategoryId> {
        (self.stored.len() + 1 < 1 << CategoryId::BITS).then_some(())?;
        let is_same = |id: usize| {
            let stored = self.stored[id];
            stored.frame == frame && self.values[stored.start as usize..][..values.len()] == *values
        };
        let id = number(&mut self.ids, (frame, values), is_same);
        if id as usize == self.stored.len() {
            let index_count = self.frames[frame as usize].open.indices.len() as u8;
            self.stored.push(Stored {
                frame,
                start: self.values.len() as u32,
                length: values.len() as u16,
                index_count,
            });
            self.values.extend_from_slice(values);
        }
        Some(CategoryId(id))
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
        let Frame { open, variables } = &self.frames[self.frame_of(id) as usize];
        category.cells.clone_from(&open.cells);
        category.indices.clear();
        category.indices.extend_from_slice(&open.indices);
        category.values.clone_from(&open.values);
        for (&(variable, _), &code) in variables.iter().zip(self.values(id)) {
            category.values[variable as usize] = self.codes.decode(code);
        }
    }
}

impl Frame {
    fn new(category: &Category, signature: &Signature) -> Self {
        let (mut open, mut variables) = (category.clone(), Vec::new());
        for cell in category.cells.iter().filter(|cell| matches!(cell.tag, Tag::Finite | Tag::Word)) {
            open.values[cell.id as usize] = if cell.tag == Tag::Finite { u64::MAX } else { OPEN };
            // Variables are numbered as they first occur.
            if variables.last().is_none_or(|&(last, _)| last < cell.id) {
                variables.push((cell.id, cell.tag));
            }
        }
        for (at, node) in category.cells.iter().enumerate().filter(|(_, cell)| cell.tag == Tag::Node) {
            if node.id == SLASH {
                open.values[category.cells[at + 1].id as usize] = FORWARD | BACKWARD;
            }
            let Some(atom) = node.id.checked_sub(FIRST_ATOM) else { continue };
            let mut child = at + 1;
            for &feature in &signature.atoms[atom as usize].features {
                if category.cells[child].tag == Tag::Finite {
                    open.values[category.cells[child].id as usize] = signature.open(signature.feature(feature).kind).1;
                }
                child = category.after(child);
            }
        }
        Self { open, variables }
    }
}

/// The number of a key, or the next free one if it is new. A key whose hash is taken goes under the next hash.
fn number(numbers: &mut FxHashMap<u32, u32>, key: impl Hash, is_same: impl Fn(usize) -> bool) -> u32 {
    let (mut hash, next) = (FxBuildHasher.hash_one(key) as u32, numbers.len() as u32);
    loop {
        match numbers.entry(hash) {
            hash_map::Entry::Occupied(known) if is_same(*known.get() as usize) => return *known.get(),
            hash_map::Entry::Occupied(_) => hash = hash.wrapping_add(1),
            hash_map::Entry::Vacant(free) => return *free.insert(next),
        }
    }
}
