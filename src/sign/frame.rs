//! The structure and sharing of a category, apart from its values.

use super::codes::{Code, Codes};
use super::{BACKWARD, Category, FIRST_ATOM, FORWARD, OPEN, SLASH, Tag};
use crate::grammar::Signature;

#[derive(Debug)]
pub(super) struct Frame {
    /// The category with every feature open.
    pub open: Category,
    /// The variable that each of a category's values belongs to, in order.
    pub variables: Box<[(u16, Tag)]>,
    /// The places of the values that several leaves share.
    pub shared: Box<[(u16, Tag)]>,
    pub settlings: Vec<Settling>,
}

/// What a category becomes when some of its shared values are settled: a frame, and the old place of each value.
#[derive(Debug)]
pub(super) struct Settling {
    pub settled: Box<[bool]>,
    pub frame: u32,
    pub places: Box<[u16]>,
}

impl Frame {
    pub fn new(category: &Category, signature: &Signature) -> Self {
        let (mut open, mut variables, mut shared) = (category.clone(), Vec::new(), Vec::new());
        for cell in category.cells.iter().filter(|cell| matches!(cell.tag, Tag::Finite | Tag::Word)) {
            open.values[cell.id as usize] = if cell.tag == Tag::Finite { u64::MAX } else { OPEN };
            match variables.binary_search_by_key(&(cell.id as u16), |&(variable, _)| variable) {
                Ok(at) if shared.contains(&(at as u16, cell.tag)) => {}
                Ok(at) => shared.push((at as u16, cell.tag)),
                // Variables are numbered as they first occur.
                Err(_) => variables.push((cell.id as u16, cell.tag)),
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
        Self { open, variables: variables.into(), shared: shared.into(), settlings: Vec::new() }
    }

    /// Writes out the category that has this frame and these values.
    pub fn fill(&self, values: &[Code], codes: &Codes, category: &mut Category) {
        category.cells.clone_from(&self.open.cells);
        category.indices.clear();
        category.indices.extend_from_slice(&self.open.indices);
        category.values.clone_from(&self.open.values);
        for (&(variable, _), &code) in self.variables.iter().zip(values) {
            category.values[usize::from(variable)] = codes.decode(code);
        }
    }
}
