//! The features of a word or of one of its forms.

use smallvec::SmallVec;

use super::Tag;

/// A declared feature. The top bit marks those whose values are words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FeatureId(u16);

impl FeatureId {
    pub const MAX: usize = 0x7ff0;
    /// The word's own lemma, written `$`.
    pub const LEMMA: Self = Self(u16::MAX);

    pub fn new(number: usize, is_word: bool) -> Self {
        Self(number as u16 | u16::from(is_word) << 15)
    }

    pub fn number(self) -> usize {
        usize::from(self.0 & 0x7fff)
    }

    pub fn tag(self) -> Tag {
        if self.0 >> 15 == 1 { Tag::Word } else { Tag::Finite }
    }
}

/// Values by feature, in order. A feature that is left out is open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Features(SmallVec<[(FeatureId, u64); 8]>);

impl Features {
    pub fn iter(&self) -> impl Iterator<Item = (FeatureId, u64)> + Clone + '_ {
        self.0.iter().copied()
    }

    pub fn get(&self, feature: FeatureId) -> Option<u64> {
        self.iter().find(|&(own, _)| own == feature).map(|(_, value)| value)
    }

    pub fn set(&mut self, feature: FeatureId, value: u64) {
        let at = self.0.iter().position(|&(own, _)| own >= feature).unwrap_or(self.0.len());
        match self.0.get_mut(at) {
            Some(old) if old.0 == feature => old.1 = value,
            _ => self.0.insert(at, (feature, value)),
        }
    }

    /// These values, with the other's in place of them.
    pub fn overridden(&self, other: &Self) -> Self {
        let mut result = Self(SmallVec::from_slice(&self.0));
        other.iter().for_each(|(feature, value)| result.set(feature, value));
        result
    }

    pub fn only(&self, keep: impl Fn(FeatureId) -> bool) -> Self {
        Self(self.iter().filter(|&(feature, _)| keep(feature)).collect())
    }

    pub fn allows(&self, feature: FeatureId, value: u64) -> bool {
        self.get(feature).is_none_or(|own| feature.tag().meet(own, value).is_some())
    }

    pub fn agrees(&self, other: &Self) -> bool {
        other.iter().all(|(feature, value)| self.allows(feature, value))
    }

    pub fn meet(&self, other: &Self) -> Option<Self> {
        let mut both = Self(SmallVec::from_slice(&self.0));
        for (feature, value) in other.iter() {
            both.set(feature, self.get(feature).map_or(Some(value), |own| feature.tag().meet(own, value))?);
        }
        Some(both)
    }

    /// Becomes the narrowest features that also allow all that `other` allows.
    pub fn widen(&mut self, other: &Self) {
        self.0.retain(|(feature, own)| {
            let theirs = other.get(*feature).filter(|theirs| feature.tag() == Tag::Finite || own == theirs);
            theirs.map(|theirs| *own |= theirs).is_some()
        });
    }

    /// Whether everything that `other` allows is allowed here.
    pub fn includes(&self, other: &Self) -> bool {
        self.iter().all(|(feature, own)| other.get(feature).is_some_and(|it| feature.tag().meet(own, it) == Some(it)))
    }

    /// What is allowed here and not by `other`, in parts that do not overlap.
    pub fn without(&self, other: &Self) -> Vec<Self> {
        let (mut rest, mut parts) = (self.clone(), Vec::new());
        for (feature, value) in other.iter().filter(|(feature, _)| feature.tag() == Tag::Finite) {
            let own = rest.get(feature).unwrap_or(u64::MAX);
            if own & !value != 0 {
                rest.set(feature, own & !value);
                parts.push(rest.clone());
            }
            rest.set(feature, own & value);
        }
        parts
    }

    /// Adds a set of values to a list, joining it with others where the join allows nothing new.
    pub fn merge_into(mut self, list: &mut Vec<Self>) {
        while let Some(at) = list.iter().position(|other| self.joins_exactly(other)) {
            self.widen(&list.remove(at));
        }
        list.push(self);
    }

    fn joins_exactly(&self, other: &Self) -> bool {
        let pairs = self.iter().zip(other.iter());
        let same_features = self.0.len() == other.0.len() && pairs.clone().all(|(mine, theirs)| mine.0 == theirs.0);
        let mut differing = pairs.filter(|(mine, theirs)| mine != theirs).map(|(mine, _)| mine.0.tag());
        same_features && differing.next() == Some(Tag::Finite) && differing.next().is_none()
            || self.includes(other)
            || other.includes(self)
    }
}
