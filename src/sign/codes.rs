//! Feature values in sixteen bits. Small masks stand for themselves, and words and wide masks are listed.

use rustc_hash::FxHashMap;

use super::Tag;

pub(super) type Code = u16;

/// Codes from here up are places in the list.
const LISTED: Code = 1 << 15;

#[derive(Debug, Default)]
pub(super) struct Codes {
    listed: Vec<u64>,
    known: FxHashMap<u64, Code>,
}

impl Codes {
    /// Half of the list is far more room than one sentence can need.
    pub fn is_full(&self) -> bool {
        self.listed.len() > usize::from(LISTED / 2)
    }

    pub fn encode(&mut self, value: u64) -> Option<Code> {
        if value < LISTED.into() {
            return Some(value as Code);
        }
        if let Some(&code) = self.known.get(&value) {
            return Some(code);
        }
        let code = Code::try_from(usize::from(LISTED) + self.listed.len()).ok()?;
        self.listed.push(value);
        self.known.insert(value, code);
        Some(code)
    }

    #[inline]
    pub fn decode(&self, code: Code) -> u64 {
        if code < LISTED { code.into() } else { self.listed[usize::from(code - LISTED)] }
    }

    #[inline]
    pub fn meet(&mut self, tag: Tag, one: Code, other: Code) -> Option<Code> {
        if tag == Tag::Finite && one | other >= LISTED {
            return self.encode(tag.meet(self.decode(one), self.decode(other))?);
        }
        tag.meet(one.into(), other.into()).map(|both| both as Code)
    }

    #[inline]
    pub fn is_settled(&self, tag: Tag, code: Code) -> bool {
        tag.is_settled(self.decode(code))
    }
}
