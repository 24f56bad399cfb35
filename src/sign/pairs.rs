//! A cache of fixed size for the steps that join two categories.

use super::{CategoryId, Step};

const BUCKETS_LOG: u32 = 15;

/// Each bucket has two keys with their steps, the newer first. No key is zero.
#[derive(Debug)]
pub(super) struct Pairs(Vec<[u64; 4]>);

/// Two categories and the number of a rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Key(u64);

/// A rule that may join two categories. Trials are resolved in batches, so that their waits for memory overlap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial<T> {
    pub(super) key: Key,
    pub step: Step,
    pub about: T,
}

impl Pairs {
    pub fn new() -> Self {
        Self(vec![[0; 4]; 1 << BUCKETS_LOG])
    }

    pub fn clear(&mut self) {
        self.0.fill([0; 4]);
    }

    pub fn fetch<T>(&self, trials: &[Trial<T>]) {
        std::hint::black_box(trials.iter().fold(0, |all, trial| {
            let bucket = &self.0[trial.key.bucket()];
            all | bucket[0] | bucket[3]
        }));
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<Step> {
        let [newer, own, older, other] = self.0[key.bucket()];
        let step = if newer == key.0 { own } else { (older == key.0).then_some(other)? };
        Some(Step { join: (step >> 32) as u32, result: CategoryId::new(step as u32) })
    }

    pub fn insert(&mut self, key: Key, step: Step) {
        let bucket = &mut self.0[key.bucket()];
        *bucket = [key.0, u64::from(step.join) << 32 | step.result.number() as u64, bucket[0], bucket[1]];
    }
}

impl Key {
    #[inline]
    pub fn new(left: CategoryId, right: CategoryId, rule: usize) -> Self {
        Self(((rule as u64 + 1) << CategoryId::BITS | right.number() as u64) << CategoryId::BITS | left.number() as u64)
    }

    pub fn parts(self) -> ([CategoryId; 2], usize) {
        let category = |side| CategoryId::new((self.0 >> (side * CategoryId::BITS)) as u32 % (1 << CategoryId::BITS));
        ([0, 1].map(category), (self.0 >> (2 * CategoryId::BITS)) as usize - 1)
    }

    #[inline]
    fn bucket(self) -> usize {
        (self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - BUCKETS_LOG)) as usize
    }
}

impl<T> Trial<T> {
    #[inline]
    pub(super) fn new(key: Key, about: T) -> Self {
        Self { key, step: Step { join: 0, result: CategoryId::NONE }, about }
    }
}
