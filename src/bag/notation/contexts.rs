//! Emele and Dorna's view: each term once, with the choices under which it holds.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::bag::{Node, NodeId, Packed, Part};

/// A disjunction of alternatives, each a choice's number and its own. `None` stands for every reading.
type Context = BTreeSet<Option<(usize, usize)>>;

pub(super) fn lines(packed: &Packed) -> Vec<String> {
    let forest = &packed.forest;
    let order = in_written_order(packed);
    let choices: Vec<_> = order.iter().copied().filter(|&id| matches!(forest.node(id), Node::Or(_))).collect();
    let numbers: FxHashMap<_, _> = choices.iter().copied().zip(0..).collect();
    let mut contexts = vec![Context::new(); forest.size()];
    contexts[forest.root().index()].insert(None);
    for id in forest.ids().rev() {
        for (alternative, child) in forest.children(id).iter().enumerate() {
            let inherited =
                numbers.get(&id).map_or_else(|| contexts[id.index()].clone(), |&at| [Some((at, alternative))].into());
            contexts[child.index()].extend(inherited);
        }
    }
    // All the alternatives of a choice together hold wherever the choice does.
    let show = |mut context: Context| {
        let whole = |context: &Context| {
            let starts = context.iter().flatten().filter(|&&(_, alternative)| alternative == 0);
            starts.map(|&(choice, _)| choice).find(|&choice| {
                (1..forest.children(choices[choice]).len()).all(|other| context.contains(&Some((choice, other))))
            })
        };
        while let Some(choice) = whole(&context) {
            context.retain(|member| member.is_none_or(|(other, _)| other != choice));
            context.extend(&contexts[choices[choice].index()]);
        }
        let labels: Option<Vec<_>> = context.into_iter().map(|member| member.map(label)).collect();
        labels.map_or_else(|| "true".into(), |labels| labels.join(" | "))
    };

    let mut texts: Vec<(String, Context)> = Vec::new();
    let mut places = FxHashMap::default();
    for id in order {
        let written = match forest.node(id) {
            Node::Leaf(Part::Group(group)) => group.terms.iter().map(|term| packed.term(term)).collect(),
            Node::Leaf(equation) => vec![packed.part(equation, false)],
            _ => Vec::new(),
        };
        for text in written {
            let place = *places.entry(text.clone()).or_insert(texts.len());
            texts.resize(texts.len().max(place + 1), (text, Context::new()));
            texts[place].1.extend(&contexts[id.index()]);
        }
    }
    let declarations = choices.iter().enumerate().map(|(choice, &id)| {
        let labels: Vec<_> = (0..forest.children(id).len()).map(|alternative| label((choice, alternative))).collect();
        format!("{}: choose {}", show(contexts[id.index()].clone()), labels.join(" | "))
    });
    declarations.chain(texts.into_iter().map(|(text, context)| format!("{}: {text}", show(context)))).collect()
}

fn in_written_order(packed: &Packed) -> Vec<NodeId> {
    let (mut order, mut seen, mut stack) = (Vec::new(), vec![false; packed.forest.size()], vec![packed.forest.root()]);
    while let Some(id) = stack.pop() {
        if !std::mem::replace(&mut seen[id.index()], true) {
            order.push(id);
            stack.extend(packed.forest.children(id).iter().rev());
        }
    }
    order
}

/// `a1`, `a2`, `b1`, and after `z`, `aa1`.
fn label((choice, alternative): (usize, usize)) -> String {
    let digits: Vec<_> = std::iter::successors(Some(choice), |rest| (rest / 26).checked_sub(1)).collect();
    let letters: String = digits.iter().rev().map(|rest| char::from(b'a' + (rest % 26) as u8)).collect();
    format!("{letters}{}", alternative + 1)
}
