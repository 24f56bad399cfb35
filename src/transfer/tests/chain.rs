//! Bags whose readings grow as the Catalan numbers. The growth benchmark uses them too.

/// A verb, its object and some prepositional phrases, which attach in every way that does not cross. An attachment
/// is an equation or else a term.
pub fn chain(size: usize, has_senses: bool, by_equation: bool) -> String {
    let noun = |at| if has_senses { format!("(kollege({at}) | other({at}))") } else { format!("kollege({at})") };
    let attach = |head, at| if by_equation { format!("X{at}={head}") } else { format!("adjn({head},{})", 2 * at) };
    let below = |head, first, last| if first > last { "true".into() } else { format!("@m{head}_{first}_{last}") };
    let mut text = format!("treffen(0), obj(0,1), {}", noun(1));
    for at in 1..=size {
        text += &format!(", in({0}), obj({0},{1}), {2}", 2 * at, 2 * at + 1, noun(2 * at + 1));
        if by_equation {
            text += &format!(", adjn(X{at},{})", 2 * at);
        }
    }
    let tops: Vec<_> = (0..=size).map(|end| format!("{}, {}", below(1, 1, end), below(0, end + 1, size))).collect();
    text += &format!(", ({}).", tops.join(" | "));
    for (first, last) in (1..=size).flat_map(|first| (first..=size).map(move |last| (first, last))) {
        for head in (1..2 * first).step_by(2).chain([0]) {
            let one = |end| [attach(head, first), below(2 * first + 1, first + 1, end), below(head, end + 1, last)];
            let alternatives: Vec<_> = (first..=last).map(|end| one(end).join(", ")).collect();
            text += &format!("\n{} = {}.", below(head, first, last), alternatives.join(" | "));
        }
    }
    text
}
