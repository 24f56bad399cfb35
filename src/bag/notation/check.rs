//! What a written bag must satisfy beyond its syntax.

use std::sync::Arc;

use crate::bag::{Arg, Node, Packed, Part};
use crate::diagnostic::{Diagnostic, Place, Source};

/// Shared parts let a short text stand for a derivation of exponential size.
const LARGEST_DERIVATION: usize = 500_000;
const MOST_VARIABLES: usize = 20_000;

pub(super) fn nesting(source: &Arc<Source>, deepest: usize) -> Result<(), Diagnostic> {
    let (mut depth, mut closer, mut previous) = (0usize, None, b' ');
    let mut bytes = source.text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        let is_in_word = previous.is_ascii_alphanumeric() || previous >= 0x80 || b"_-/'".contains(&previous);
        match (closer, byte) {
            (Some(b'"' | b'\''), b'\\') => drop(bytes.next()),
            (Some(end), _) => closer = closer.filter(|_| byte != end && byte != b'\n'),
            (None, b'%') => closer = Some(b'\n'),
            (None, b'"') => closer = Some(byte),
            (None, b'\'') if !is_in_word => closer = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > deepest {
            let error =
                Place::new(source, offset..offset + 1).error(format!("brackets exceed the nesting limit of {deepest}"));
            return Err(error.hint("name the inner parts, as in `@part = a(1) | b(1).`"));
        }
        previous = byte;
    }
    Ok(())
}

pub(super) fn size(packed: &Packed, source: &Arc<Source>) -> Result<(), Diagnostic> {
    let forest = &packed.forest;
    let mut sizes: Vec<usize> = Vec::with_capacity(forest.size());
    for id in forest.ids() {
        let below = forest.children(id).iter().map(|child| sizes[child.index()]);
        let below = if let Node::Or(_) = forest.node(id) {
            below.max().unwrap_or(0)
        } else {
            below.fold(0, usize::saturating_add)
        };
        sizes.push(below.saturating_add(1));
    }
    let message = if sizes[forest.root().index()] > LARGEST_DERIVATION {
        format!("one reading is over the size limit of {LARGEST_DERIVATION} parts")
    } else if packed.variables.len() > MOST_VARIABLES {
        format!("the bag is over the limit of {MOST_VARIABLES} variables")
    } else {
        return Ok(());
    };
    Err(Place::new(source, 0..0).error(message).hint("give each sentence a bag of its own"))
}

/// What the derivations of a node do with 64 variables.
#[derive(Clone, Copy, Default)]
struct Bindings {
    sometimes: u64,
    always: u64,
    twice: u64,
    /// Used in a derivation that does not bind them.
    missing: u64,
}

/// No reading may bind a variable twice, or use one without binding it.
pub(super) fn variables(packed: &Packed, first_uses: &[Place]) -> Result<(), Diagnostic> {
    for (block, places) in first_uses.chunks(64).enumerate() {
        let root = bindings(packed, block as u32);
        let wrong = (root.twice | root.missing).trailing_zeros() as usize;
        if let Some(place) = places.get(wrong) {
            let name = place.text();
            return Err(if root.twice >> wrong & 1 == 1 {
                place
                    .error(format!("a reading binds `{name}` twice"))
                    .hint("put its equations in different alternatives")
            } else {
                let hint = format!("add an equation such as `{name}=1` to every alternative, or quote a constant");
                place.error(format!("a reading leaves `{name}` unbound")).hint(hint)
            });
        }
    }
    Ok(())
}

fn bindings(packed: &Packed, block: u32) -> Bindings {
    let bit = |variable: u32| if variable / 64 == block { 1 << (variable % 64) } else { 0 };
    let mut all: Vec<Bindings> = Vec::with_capacity(packed.forest.size());
    for id in packed.forest.ids() {
        let mut own = Bindings::default();
        let node = packed.forest.node(id);
        match node {
            Node::Leaf(Part::Equation { variable, .. }) => {
                (own.sometimes, own.always) = (bit(*variable), bit(*variable))
            }
            Node::Leaf(Part::Group(group)) => {
                for arg in group.terms.iter().flat_map(|term| &term.args) {
                    own.missing |= if let Arg::Variable(variable) = arg { bit(*variable) } else { 0 };
                }
            }
            Node::Or(_) => own.always = u64::MAX,
            Node::And(_) | Node::Cost(_) => {}
        }
        for child in packed.forest.children(id).iter().map(|child| all[child.index()]) {
            if let Node::And(_) = node {
                own.twice |= own.sometimes & child.sometimes;
                own.always |= child.always;
            } else {
                own.always &= child.always;
            }
            own.sometimes |= child.sometimes;
            own.twice |= child.twice;
            own.missing |= child.missing;
        }
        own.missing &= !own.always;
        all.push(own);
    }
    all[packed.forest.root().index()]
}
