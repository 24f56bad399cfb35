//! `--formal` and `--domain`, which every command that translates takes.

use std::collections::BTreeSet;

use super::warn;
use crate::diagnostic::nearest;
use crate::{Data, Error, Translator};

#[derive(clap::Args)]
pub(super) struct Preferences {
    /// Address people formally, where the source does not show which is meant
    #[arg(long)]
    formal: bool,
    /// Prefer the entries marked for this domain; repeatable
    #[arg(long, value_name = "NAME")]
    domain: Vec<String>,
}

impl Preferences {
    pub fn translator(&self, data: &Data, direction: &str) -> Result<Translator, Error> {
        let translator = Translator::new(data, direction)?.formal(self.formal);
        if !self.domain.is_empty() {
            self.warn_of_unknown_domains(data, &data.codes(direction)?);
        }
        Ok(self.domain.iter().fold(translator, Translator::domain))
    }

    fn warn_of_unknown_domains(&self, data: &Data, codes: &[&str]) {
        let pairs = codes.windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]);
        let files: Vec<_> = pairs.flat_map(|(left, right)| data.pair_files(left, right)).collect();
        let known: BTreeSet<&str> = files.iter().flat_map(|file| domains(&file.text)).collect();
        for name in self.domain.iter().filter(|name| !known.contains(name.as_str())) {
            let hint = match nearest(name, known.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None if known.is_empty() => "mark one with `; domain NAME`".to_owned(),
                None => format!("the domains are {}", Vec::from_iter(known.iter().copied()).join(", ")),
            };
            warn(format!("no entry of this direction has the domain `{name}`; {hint}"));
        }
    }
}

fn domains(entries: &str) -> impl Iterator<Item = &str> {
    let attributes = entries.split(';').skip(1);
    let lists = attributes.filter_map(|attribute| attribute.trim_start().strip_prefix("domain ")?.split('.').next());
    lists.flat_map(|list| list.split(',')).map(|name| name.trim().trim_matches('"'))
}
