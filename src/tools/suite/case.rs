//! One line of a suite.

use std::fmt;

use num_bigint::BigUint;

use crate::diagnostic::{Diagnostic, Place, nearest};

const MODEL: &str = "a case looks like `LANG-LANG: SOURCE => TRANSLATION` or `LANG: SENTENCE # no parse`";
const NOTES: &str = "the notes are `# partial`, `# readings N` and `# no parse`";

#[derive(Clone, Debug)]
pub(super) struct Case {
    pub place: Place,
    /// A direction, or a language for a case that only parses.
    pub subject: String,
    pub formal: bool,
    pub domains: Vec<String>,
    pub source: String,
    pub expected: Result,
}

/// What a case expects, or what it got.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Result {
    pub translation: Option<String>,
    pub is_partial: bool,
    pub has_no_parse: bool,
    pub readings: Option<BigUint>,
}

impl Case {
    pub fn read(place: Place) -> std::result::Result<Self, Diagnostic> {
        let line = place.text();
        let (head, mut body) = line.split_once(':').ok_or_else(|| place.error("expected a colon").hint(MODEL))?;
        let mut words = head.split_whitespace();
        let subject = words.next().ok_or_else(|| place.error("expected a direction").hint(MODEL))?.to_owned();
        let (mut formal, mut domains) = (false, Vec::new());
        while let Some(flag) = words.next() {
            match (flag, words.clone().next()) {
                ("--formal", _) => formal = true,
                ("--domain", Some(_)) => domains.extend(words.next().map(str::to_owned)),
                _ => {
                    let error = place.error(format!("unknown flag `{flag}`"));
                    return Err(error.hint("a case takes `--formal` and `--domain NAME` before its colon"));
                }
            }
        }
        let mut expected = Result::default();
        while let Some((before, note)) = body.rsplit_once(" # ") {
            match note.split_whitespace().collect::<Vec<_>>()[..] {
                ["partial"] => expected.is_partial = true,
                ["no", "parse"] => expected.has_no_parse = true,
                ["readings", count] if count.parse::<BigUint>().is_ok() => expected.readings = count.parse().ok(),
                [first, ..] if first == "no" || nearest(first, ["partial", "readings"]).is_some() => {
                    return Err(place.error(format!("unknown note `{}`", note.trim())).hint(NOTES));
                }
                _ => break,
            }
            body = before;
        }
        let (source, translation) = body.split_once("=>").map_or((body, None), |(left, right)| (left, Some(right)));
        expected.translation = translation.map(|text| text.trim().to_owned());
        if source.trim().is_empty() {
            return Err(place.error("this case has no sentence").hint(MODEL));
        }
        if translation.is_some() && !subject.contains('-') {
            return Err(place.error("a translation needs a direction").hint(MODEL));
        }
        let source = source.trim().to_owned();
        Ok(Self { place, subject, formal, domains, source, expected })
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.subject, if self.formal { " --formal" } else { "" })?;
        self.domains.iter().try_for_each(|domain| write!(f, " --domain {domain}"))?;
        write!(f, ": {}", self.source)?;
        let Result { translation, is_partial, has_no_parse, readings } = &self.expected;
        translation.iter().try_for_each(|translation| write!(f, " => {translation}"))?;
        f.write_str(if *is_partial { " # partial" } else { "" })?;
        f.write_str(if *has_no_parse { " # no parse" } else { "" })?;
        readings.iter().try_for_each(|readings| write!(f, " # readings {readings}"))
    }
}
