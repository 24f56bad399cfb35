//! Unification compiled for frames. Trees are walked once, and each category of those frames then costs a few ANDs.

use smallvec::SmallVec;

use super::codes::Code;
use super::step::{Join, Via};
use super::table::Table;
use super::{Category, CategoryId, MAX_INDICES, Store, Tag};
use crate::grammar::{Grammar, Mode};

/// What one rule does with the values of its daughters. They lie in a row, followed by the rule's constants.
#[derive(Debug)]
pub(super) struct Plan {
    constants: Box<[Code]>,
    /// Each narrows its first place by its second.
    meets: Box<[(u16, u16, Tag)]>,
    /// The store's variable for each place.
    leaders: Box<[(u32, Tag)]>,
    /// The places that the result shares, until they are settled.
    shared: Box<[(u16, Tag)]>,
    layouts: Vec<Layout>,
}

/// The result's frame, and the place of each of its values, when these of the shared places are settled.
#[derive(Debug)]
struct Layout {
    settled: Box<[bool]>,
    frame: u32,
    places: Box<[u16]>,
}

/// Buffers for making and running plans.
#[derive(Debug, Default)]
pub(super) struct Workspace {
    pub store: Store,
    pub category: Category,
    /// Those of the latest result.
    pub values: Vec<Code>,
    row: Vec<Code>,
    settled: Vec<bool>,
    /// What the plans take, roughly.
    pub bytes: usize,
}

/// Where the variables of the daughters and of the rule begin in the store, and the position of the result.
struct Unified {
    starts: [u32; 3],
    root: usize,
}

impl Workspace {
    fn unify(&mut self, grammar: &Grammar, table: &Table, via: Via, daughters: &[CategoryId]) -> Option<Unified> {
        self.store.clear();
        let (mut cells, mut starts) = ([0; 2], [0; 3]);
        for (side, &daughter) in daughters.iter().enumerate() {
            let loaded = self.store.load(&table.frames[table.frame_of(daughter) as usize].open);
            (cells[side], starts[side]) = (loaded.cell, loaded.variable);
        }
        let (root, own) = via.apply(grammar, &mut self.store, &cells[..daughters.len()])?;
        starts[2] = own;
        Some(Unified { starts, root })
    }

    /// Reads the category at a position of the store, unless it is too big.
    pub fn extract(&mut self, root: usize) -> Option<()> {
        (self.store.extract(&[root], &mut self.category) && self.category.indices.len() <= MAX_INDICES).then_some(())
    }
}

impl Plan {
    /// The plan for all daughters with the frames of these. `None` if no such daughters combine.
    pub fn new(
        (grammar, mode): (&Grammar, Mode),
        table: &mut Table,
        work: &mut Workspace,
        via: Via,
        daughters: &[CategoryId],
    ) -> Option<(Self, Join)> {
        let Unified { starts, root } = work.unify(grammar, table, via, daughters)?;
        work.extract(root)?;
        let (store, result) = (&work.store, &work.category);
        let frames: SmallVec<[_; 2]> = daughters.iter().map(|&it| &table.frames[table.frame_of(it) as usize]).collect();
        let indices = [0, 1].map(|side| frames.get(side).map_or(&[][..], |frame| &frame.open.indices));
        let join = Join::new((grammar, mode), via, store, indices, starts, result)?;

        let (mut leaders, mut meets, mut narrowed) = (Vec::new(), Vec::new(), Vec::new());
        let place = |leaders: &[(u32, Tag)], leader| leaders.iter().position(|it| it.0 == leader).map(|at| at as u16);
        for (frame, start) in frames.iter().zip(starts) {
            for &(variable, tag) in &frame.variables {
                let (leader, own) = (store.find(start + variable), leaders.len() as u16);
                match place(&leaders, leader) {
                    Some(first) => meets.push((first, own, tag)),
                    None if store.value(leader) != frame.open.values[variable as usize] => narrowed.push(own),
                    None => {}
                }
                leaders.push((leader, tag));
            }
        }
        let first_constant = leaders.len();
        for at in narrowed {
            let leader = leaders[usize::from(at)];
            meets.push((at, leaders.len() as u16, leader.1));
            leaders.push(leader);
        }
        let (mut seen, mut shared) = (vec![0; result.values.len()], Vec::new());
        for cell in result.cells.iter().filter(|cell| matches!(cell.tag, Tag::Finite | Tag::Word)) {
            let leader = store.origin(cell.id);
            let at = place(&leaders, leader).unwrap_or_else(|| {
                leaders.push((leader, cell.tag));
                leaders.len() as u16 - 1
            });
            seen[cell.id as usize] += 1;
            shared.extend((seen[cell.id as usize] == 2).then_some((at, cell.tag)));
        }
        drop(frames);
        let constants = leaders[first_constant..].iter().map(|&(leader, _)| table.codes.encode(store.value(leader)));
        let constants = constants.collect::<Option<_>>()?;
        work.bytes += size_of::<Self>() + size_of::<Join>() + 12 * leaders.len() + 100;
        let (meets, leaders, shared) = (meets.into(), leaders.into(), shared.into());
        Some((Self { constants, meets, leaders, shared, layouts: Vec::new() }, join))
    }

    /// The frame of the result, if the daughters' values agree. Its own values are left in the workspace.
    pub fn run(
        &mut self,
        grammar: &Grammar,
        table: &mut Table,
        work: &mut Workspace,
        via: Via,
        daughters: &[CategoryId],
    ) -> Option<u32> {
        let row = &mut work.row;
        row.clear();
        daughters.iter().for_each(|&daughter| row.extend_from_slice(table.values(daughter)));
        row.extend_from_slice(&self.constants);
        for &(one, other, tag) in &self.meets {
            row[usize::from(one)] = table.codes.meet(tag, row[usize::from(one)], row[usize::from(other)])?;
        }
        work.settled.clear();
        work.settled.extend(self.shared.iter().map(|&(at, tag)| table.codes.is_settled(tag, row[usize::from(at)])));
        let known = self.layouts.iter().position(|layout| self.shared.is_empty() || *layout.settled == work.settled);
        let layout = known.or_else(|| self.add_layout(grammar, table, work, via, daughters))?;
        let Layout { frame, places, .. } = &self.layouts[layout];
        work.values.clear();
        work.values.extend(places.iter().map(|&at| work.row[usize::from(at)]));
        Some(*frame)
    }

    #[cold]
    fn add_layout(
        &mut self,
        grammar: &Grammar,
        table: &mut Table,
        work: &mut Workspace,
        via: Via,
        daughters: &[CategoryId],
    ) -> Option<usize> {
        let root = work.unify(grammar, table, via, daughters)?.root;
        for (&(leader, tag), &code) in self.leaders.iter().zip(&work.row) {
            work.store.narrow(leader, tag, table.codes.decode(code));
        }
        work.extract(root)?;
        let frame = table.frame_for(&work.category, &grammar.signature);
        let place = |&(variable, _): &(u32, Tag)| {
            self.leaders.iter().position(|it| it.0 == work.store.origin(variable)).map(|at| at as u16)
        };
        let places: Box<[u16]> = table.frames[frame as usize].variables.iter().map(place).collect::<Option<_>>()?;
        work.bytes += 2 * size_of::<Layout>() + 2 * places.len() + 32;
        self.layouts.push(Layout { settled: work.settled[..].into(), frame, places });
        Some(self.layouts.len() - 1)
    }
}
