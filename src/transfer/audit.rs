//! What the tools ask of a lexicon: which entries can never do anything, and why one ranks above another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexicon::BUILT_IN_TIER;
use super::rule::{Body, General, Pattern, Rule, Test};
use super::{Direction, Lexicon, RuleId, Vocabulary};
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::language::Language;

/// Why a rule is of no use.
enum Fault {
    Dead { cause: String, hint: String },
    Shadowed(RuleId),
}

impl Lexicon {
    /// A warning for each statement none of whose rules is of any use. The languages are left and right.
    pub fn useless_entries(&self, languages: [&Language; 2]) -> Vec<Diagnostic> {
        let (mut useful, mut faults) = (FxHashSet::default(), Vec::new());
        let statement = |rule: RuleId| rule.statement;
        for (side, direction) in [Direction::Forward, Direction::Backward].into_iter().enumerate() {
            let [source, target] = [languages[side], languages[1 - side]];
            let mut earlier: FxHashMap<_, Vec<(&Rule, &Symbol)>> = FxHashMap::default();
            for rule in self.rules(direction) {
                let shadow = only_output(&rule.body).and_then(|(trigger, output)| {
                    let rivals = earlier.entry((trigger, self.tier(rule, &[]))).or_default();
                    let wins = |(rival, word): &&(&Rule, &Symbol)| {
                        statement(rival.id) != statement(rule.id)
                            && rival.cost == rule.cost
                            && covers(target, word, output)
                    };
                    let winner = rivals.iter().find(wins).map(|(rival, _)| Fault::Shadowed(rival.id));
                    rivals.push((rule, output));
                    winner.filter(|_| self.tier(rule, &[]) > 0)
                });
                match dead(&rule.body, source, target).or(shadow) {
                    Some(fault) => faults.push((rule.id, side, fault)),
                    None => _ = useful.insert(statement(rule.id)),
                }
            }
        }
        faults.retain(|(rule, ..)| !useful.contains(&statement(*rule)));
        faults.sort_by_key(|&(rule, side, _)| (rule, side));
        let warn = |faults: &[(RuleId, usize, Fault)]| {
            let place = self.place(faults[0].0);
            let mut winners = Vec::new();
            for (.., fault) in faults {
                match fault {
                    Fault::Shadowed(winner) => winners.push(self.place(*winner).to_string()),
                    Fault::Dead { cause, hint } => {
                        return Some(place.warning(format!("this entry can never fire: {cause}")).hint(hint));
                    }
                }
            }
            winners.dedup();
            // An entry that works one way and comes second is how a synonym is offered to `--all`.
            let is_two_way = faults.iter().any(|fault| fault.1 != faults[0].1);
            let hint = format!(
                "{} will always win; move it up, add a condition or a domain, or remove it",
                winners.join(" and ")
            );
            is_two_way.then(|| place.warning("this entry is shadowed in both directions").hint(hint))
        };
        faults.chunk_by(|one, other| statement(one.0) == statement(other.0)).filter_map(warn).collect()
    }

    /// Why the second entry ranks below the first, if it does.
    pub fn outranking(
        &self,
        (first, second): (RuleId, RuleId),
        direction: Direction,
        domains: &[String],
    ) -> Option<&'static str> {
        let [winner, loser] = [first, second].map(|id| self.rules(direction).iter().find(|rule| rule.id == id));
        let (winner, rank) = (winner?, |rule| (self.tier(rule, domains), Rule::conditions(rule), rule.cost));
        let ((tier, conditions, cost), (own_tier, own_conditions, own_cost)) = (rank(winner), rank(loser?));
        Some(match own_tier {
            0 if tier > 0 => "its domain is not chosen",
            _ if own_tier < tier && self.tier(winner, &[]) == 0 => "it is not in the chosen domain",
            _ if own_tier < tier && own_tier < BUILT_IN_TIER => "it is an imported fallback",
            _ if own_tier < tier => "it is in a lower layer",
            _ if own_conditions < conditions => "it has fewer conditions",
            _ if own_cost <= cost && second > first => "it comes later in the files",
            _ => return None,
        })
    }

    /// Each name that the rules of a direction consume or test, with its rule.
    pub fn inputs(&self, direction: Direction) -> impl Iterator<Item = (&Symbol, RuleId)> {
        self.rules(direction).iter().flat_map(|rule| {
            let patterns = rule.general().into_iter().flat_map(|general| &general.patterns);
            let names = patterns.flat_map(|pattern| &pattern.head.names).map(|name| &name.text);
            names.chain(renamed(rule).map(|[from, _]| from)).map(|name| (name, rule.id))
        })
    }

    /// Each name that the rules of a direction produce, with its rule.
    pub fn outputs(&self, direction: Direction) -> impl Iterator<Item = (&Symbol, RuleId)> {
        self.rules(direction).iter().flat_map(|rule| {
            let names = rule.general().into_iter().flat_map(|general| &general.outputs).map(|output| &output.name);
            names.chain(renamed(rule).map(|[_, to]| to)).map(|name| (name, rule.id))
        })
    }

    /// The source and target of each rule that pairs two words alone, in file order.
    pub fn word_pairs(&self, direction: Direction) -> impl Iterator<Item = [&Symbol; 2]> {
        self.rules(direction).iter().filter_map(renamed)
    }
}

fn renamed(rule: &Rule) -> Option<[&Symbol; 2]> {
    match &rule.body {
        Body::Rename(from, to) => Some([from, to]),
        Body::General(_) => None,
    }
}

/// A rule that produces one term, without that term's name, and the name.
fn only_output(body: &Body) -> Option<(Body, &Symbol)> {
    match body {
        Body::Rename(from, to) => Some((Body::Rename(from.clone(), Symbol::default()), to)),
        Body::General(general) if general.outputs.len() == 1 => {
            let mut nameless = general.clone();
            nameless.outputs[0].name = Symbol::default();
            Some((Body::General(nameless), &general.outputs[0].name))
        }
        Body::General(_) => None,
    }
}

/// Whether the generator could use one stem wherever it could use another.
fn covers(language: &Language, winner: &str, loser: &str) -> bool {
    let classes = |stem| language.lexicon.with_predicate(stem).flat_map(|entry| &entry.profile.classes);
    language.shape(winner).is_none() && classes(loser).all(|class| classes(winner).any(|own| own == class))
}

fn dead(body: &Body, source: &Language, target: &Language) -> Option<Fault> {
    match body {
        Body::General(general) => contradiction(general, source),
        Body::Rename(from, to) => {
            let [ours, theirs] = [(source, from), (target, to)].map(|(language, name)| {
                language.shape(name).map_or_else(|| language.arities(name), |it| 1 << it.len().min(31))
            });
            (ours & theirs == 0 && ours != 0 && theirs != 0).then(|| Fault::Dead {
                cause: format!("`{from}` and `{to}` never have the same number of arguments"),
                hint: "write their arguments, or give one of them another class".to_owned(),
            })
        }
    }
}

fn contradiction(rule: &General, source: &Language) -> Option<Fault> {
    let fault = |cause: String, hint: &str| Some(Fault::Dead { cause, hint: hint.to_owned() });
    let name = |pattern: &Pattern| pattern.head.only_name().map(|name| name.text.clone());
    let mut banned = rule.negations.iter().filter(|all| all.iter().all(|pattern| rule.patterns.contains(pattern)));
    if let Some(name) = banned.find_map(|negation| name(negation.first()?)) {
        return fault(format!("it needs `{name}` and forbids it"), "remove the term or the `not`");
    }
    for (at, pattern) in rule.patterns.iter().enumerate() {
        let Some((own, name)) =
            pattern.arguments.first().filter(|it| matches!(it, Test::Variable(_))).zip(name(pattern))
        else {
            continue;
        };
        for other in rule.patterns[at + 1..].iter().filter(|other| other.arguments.first() == Some(own)) {
            if let ([_, Test::OneOf(ours)], [_, Test::OneOf(theirs)]) = (&pattern.arguments[..], &other.arguments[..])
                && other.head == pattern.head
                && !ours.iter().any(|value| theirs.contains(value))
                && !is_cumulative(source, &name)
            {
                return fault(format!("one index cannot have both values of `{name}`"), "write `a|b` for either");
            }
            let mut names = source.grammar.signature.terms.keys().chain([&name]);
            let sorts = &other.head.sorts;
            if other.head.names.is_empty()
                && source.shape(&name).is_none()
                && !names.any(|name| sorts.iter().any(|sort| source.is_a(name, sort)))
            {
                let cause = format!("`{name}` is not of the sort `{}`", sorts.join("|"));
                return fault(cause, "give the word that sort, or test another index");
            }
        }
    }
    None
}

/// Whether the language says that an index may have several values of a term, as a verb may have two aspects.
fn is_cumulative(language: &Language, term: &str) -> bool {
    language.grammar.list("cumulative-terms").any(|listed| listed == term)
}
