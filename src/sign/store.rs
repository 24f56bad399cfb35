//! The workspace in which categories are unified.

use super::{Category, Cell, NONE, OPEN, SLASH, Tag};

/// The most cells in a category. It stops a grammar whose categories grow without end.
const MAX_CELLS: usize = 2_000;
const MAX_DEPTH: usize = 64;
/// The most nodes that one unification may visit.
const FUEL: usize = 20_000;
const UNNUMBERED: u32 = u32::MAX;

/// Cells are addressed by position. A bound slot holds the position of its category, plus one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    cells: Vec<Cell>,
    values: Vec<u64>,
    parents: Vec<u32>,
    numbers: Vec<u32>,
    origins: Vec<u32>,
    fuel: usize,
}

/// Where a loaded category's cells and variables begin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loaded {
    pub cell: usize,
    pub variable: u32,
}

impl Store {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.values.clear();
        self.parents.clear();
    }

    pub fn size(&self) -> usize {
        self.cells.len()
    }

    pub fn variable_count(&self) -> usize {
        self.values.len()
    }

    pub fn load(&mut self, category: &Category) -> Loaded {
        let loaded = Loaded { cell: self.cells.len(), variable: self.values.len() as u32 };
        let shifted = |&cell: &Cell| Cell { id: cell.id + u32::from(cell.tag != Tag::Node) * loaded.variable, ..cell };
        self.cells.extend(category.cells.iter().map(shifted));
        self.values.extend_from_slice(&category.values);
        self.parents.extend(loaded.variable..self.values.len() as u32);
        loaded
    }

    pub fn leaf(&mut self, tag: Tag, value: u64) -> usize {
        let id = self.values.len() as u32;
        self.values.push(value);
        self.parents.push(id);
        self.cells.push(Cell { tag, size: 1, id });
        self.cells.len() - 1
    }

    /// A node over leaves that `leaf` or `node` returned. The result is itself a leaf: a bound slot.
    pub fn node(&mut self, kind: u32, children: &[usize]) -> usize {
        let at = self.cells.len();
        self.cells.push(Cell { tag: Tag::Node, size: children.len() as u16 + 1, id: kind });
        for &child in children {
            self.cells.push(self.cells[child]);
        }
        self.leaf(Tag::Slot, at as u64 + 1)
    }

    /// The kind and the children of the node at a position, unless it is a leaf.
    pub fn open(&self, at: usize) -> Option<(u32, impl Iterator<Item = usize> + '_)> {
        let at = self.resolve(at);
        let Cell { tag, size, id } = self.cells[at];
        let inside = move |child: usize| (child < at + usize::from(size)).then_some(child);
        let next = move |&child: &usize| inside(child + usize::from(self.cells[child].size));
        (tag == Tag::Node).then(|| (id, std::iter::successors(inside(at + 1), next)))
    }

    /// The positions of a functor's direction, result and argument.
    pub fn slash(&self, at: usize) -> Option<[usize; 3]> {
        let (_, mut children) = self.open(at).filter(|(kind, _)| *kind == SLASH)?;
        Some([children.next()?, children.next()?, children.next()?])
    }

    /// The variable of the leaf at a position.
    pub fn variable(&self, at: usize) -> u32 {
        self.find(self.cells[at].id)
    }

    #[inline]
    pub fn find(&self, mut variable: u32) -> u32 {
        while self.parents[variable as usize] != variable {
            variable = self.parents[variable as usize];
        }
        variable
    }

    pub fn value(&self, variable: u32) -> u64 {
        self.values[self.find(variable) as usize]
    }

    pub fn narrow(&mut self, variable: u32, tag: Tag, value: u64) -> bool {
        let variable = self.find(variable) as usize;
        tag.meet(self.values[variable], value).map(|both| self.values[variable] = both).is_some()
    }

    #[inline]
    fn resolve(&self, mut at: usize) -> usize {
        while self.cells[at].tag == Tag::Slot && self.value(self.cells[at].id) != OPEN {
            at = self.value(self.cells[at].id) as usize - 1;
        }
        at
    }

    /// After a failure the store is half changed, and must be cleared.
    pub fn unify(&mut self, left: usize, right: usize) -> bool {
        self.fuel = FUEL;
        self.unify_at(left, right, 0)
    }

    fn unify_at(&mut self, left: usize, right: usize, depth: usize) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        let (mine, theirs) = (self.cells[left], self.cells[right]);
        match (mine.tag, theirs.tag) {
            _ if left == right => true,
            (Tag::Node, Tag::Node) => {
                if mine.id != theirs.id || !self.spend(depth) {
                    return false;
                }
                let (mut one, mut other) = (left + 1, right + 1);
                while one < left + usize::from(mine.size) {
                    let (mine, theirs) = (self.cells[one], self.cells[other]);
                    let fits = match mine.tag {
                        Tag::Node | Tag::Slot => self.unify_at(one, other, depth + 1),
                        _ => self.unify_leaves(mine, theirs),
                    };
                    if !fits {
                        return false;
                    }
                    one += usize::from(mine.size);
                    other += usize::from(theirs.size);
                }
                true
            }
            (Tag::Slot, Tag::Node) => self.bind(mine.id, right),
            (Tag::Node, Tag::Slot) => self.bind(theirs.id, left),
            _ => self.unify_leaves(mine, theirs),
        }
    }

    #[inline]
    fn unify_leaves(&mut self, mine: Cell, theirs: Cell) -> bool {
        let (one, other) = (self.find(mine.id), self.find(theirs.id));
        let both = mine.tag.meet(self.values[one as usize], self.values[other as usize]);
        let Some(both) = both.filter(|_| mine.tag == theirs.tag) else { return false };
        self.values[one as usize] = both;
        self.parents[other as usize] = one;
        true
    }

    fn bind(&mut self, slot: u32, node: usize) -> bool {
        let slot = self.find(slot);
        let free = self.is_free_of(slot, node, 0);
        if free {
            self.values[slot as usize] = node as u64 + 1;
        }
        free
    }

    fn is_free_of(&mut self, slot: u32, node: usize, depth: usize) -> bool {
        self.spend(depth)
            && (node..node + usize::from(self.cells[node].size)).all(|at| {
                let cell = self.cells[at];
                cell.tag != Tag::Slot
                    || match self.value(cell.id) {
                        OPEN => self.find(cell.id) != slot,
                        bound => self.is_free_of(slot, bound as usize - 1, depth + 1),
                    }
            })
    }

    fn spend(&mut self, depth: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0 && depth < MAX_DEPTH
    }

    /// Writes the trees at these positions into `category`. False if it would be too big.
    pub fn extract(&mut self, roots: &[usize], category: &mut Category) -> bool {
        category.cells.clear();
        category.values.clear();
        category.indices.clear();
        self.numbers.clear();
        self.origins.clear();
        self.numbers.resize(self.values.len(), UNNUMBERED);
        roots.iter().all(|&root| self.extract_at(root, category, 0))
    }

    /// The number that the last `extract` gave a variable. One that can change no more has none.
    pub fn extracted(&self, variable: u32) -> Option<u32> {
        self.numbers.get(self.find(variable) as usize).copied().filter(|&number| number != UNNUMBERED)
    }

    /// The store's variable behind one of the category that was last extracted.
    pub fn origin(&self, variable: u32) -> u32 {
        self.origins[variable as usize]
    }

    fn extract_at(&mut self, at: usize, category: &mut Category, depth: usize) -> bool {
        let at = self.resolve(at);
        let (cell, start) = (self.cells[at], category.cells.len());
        if cell.tag != Tag::Node {
            self.extract_leaf(cell, category);
            return true;
        }
        category.cells.push(cell);
        let mut child = at + 1;
        while child < at + usize::from(cell.size) {
            let inner = self.cells[child];
            match inner.tag {
                Tag::Node | Tag::Slot if depth < MAX_DEPTH && self.extract_at(child, category, depth + 1) => {}
                Tag::Node | Tag::Slot => return false,
                _ => self.extract_leaf(inner, category),
            }
            child += usize::from(inner.size);
        }
        category.cells[start].size = (category.cells.len() - start) as u16;
        category.cells.len() <= MAX_CELLS
    }

    #[inline]
    fn extract_leaf(&mut self, cell: Cell, category: &mut Category) {
        let variable = self.find(cell.id) as usize;
        let mut id = self.numbers[variable];
        if id == UNNUMBERED {
            let value = self.values[variable];
            id = category.values.len() as u32;
            category.values.push(value);
            self.origins.push(variable as u32);
            // Sharing a settled value means nothing, and forgetting it makes more categories equal.
            if !cell.tag.is_settled(value) {
                self.numbers[variable] = id;
            }
            if cell.tag == Tag::Index && value != NONE {
                category.indices.push(id);
            }
        }
        category.cells.push(Cell { id, ..cell });
    }
}
