//! Terms as f-structures: Emele and Dorna's *trans*, from right to left.
//!
//! `p(1)` is `1:[PRED p]`, `g(1,v)` is `1:[G v]`, and any longer term is a PRED with its other arguments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::write::name;
use crate::bag::{Arg, Packed, Term, Value};

const DEEPEST: usize = 30;
/// The one feature whose value is a set even when it has a single member.
const SET_VALUED: &str = "adjn";

/// The f-structures of a conjunction of terms. Each index is spelled out once, where it is first met.
pub(super) fn structures(packed: &Packed, terms: &[&Term]) -> Vec<String> {
    let mut writer = Structures { packed, unwritten: FxHashMap::default() };
    for &term in terms {
        if let Some(own) = own_index(term) {
            writer.unwritten.entry(own).or_default().push(term);
        }
    }
    let embedded: FxHashSet<_> = terms.iter().flat_map(|term| term.args.iter().skip(1)).collect();
    let mut owners: Vec<_> = terms.iter().filter_map(|term| own_index(term)).collect();
    owners.sort_by_key(|own| (embedded.contains(own), matches!(own, Arg::Variable(_))));
    let mut written = Vec::new();
    for own in owners {
        if writer.unwritten.contains_key(own) {
            written.push(writer.value(own, 0));
        }
    }
    written.extend(terms.iter().filter(|term| own_index(term).is_none()).map(|term| packed.term(term)));
    written
}

struct Structures<'a> {
    packed: &'a Packed,
    unwritten: FxHashMap<&'a Arg, Vec<&'a Term>>,
}

impl Structures<'_> {
    fn value(&mut self, arg: &Arg, depth: usize) -> String {
        let label = self.packed.arg(arg);
        let Some(terms) = (depth < DEEPEST).then(|| self.unwritten.remove(arg)).flatten() else { return label };
        let (attributes, predicates): (Vec<_>, Vec<_>) = terms.into_iter().partition(|term| is_attribute(term));
        let mut features = Vec::new();
        for term in predicates {
            let others: Vec<_> = term.args[1..].iter().map(|other| self.value(other, depth + 1)).collect();
            let others = if others.is_empty() { String::new() } else { format!("({})", others.join(", ")) };
            features.push(format!("PRED {}{others}", name(&term.name)));
        }
        let mut values: FxHashMap<&str, Vec<&Arg>> = FxHashMap::default();
        attributes.iter().for_each(|term| values.entry(&term.name).or_default().push(&term.args[1]));
        for term in attributes {
            let Some(values) = values.remove(&*term.name) else { continue };
            let written = values.iter().map(|value| self.value(value, depth + 1)).collect::<Vec<_>>().join(", ");
            let is_set = values.len() > 1 || term.name == SET_VALUED;
            let feature = term.name.to_uppercase();
            features.push(if is_set { format!("{feature} {{{written}}}") } else { format!("{feature} {written}") });
        }
        format!("{label}:[{}]", features.join(", "))
    }
}

fn own_index(term: &Term) -> Option<&Arg> {
    term.args.first().filter(|own| !matches!(own, Arg::Value(Value::Atom(_))))
}

/// A stem's name has an underscore before its part of speech, so a modifier stays a predicate.
fn is_attribute(term: &Term) -> bool {
    term.args.len() == 2
        && term.name != "pred"
        && term.name.starts_with(|first: char| first.is_ascii_lowercase())
        && term.name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'-')
}
