//! Classes, signs, rules, definitions and lists.

use super::{Cursor, Read, Rule, letters, span};

impl Cursor<'_> {
    pub(super) fn statement(&mut self) -> Read {
        let keyword = self.word();
        let (rule, read): (_, fn(&mut Self) -> Read) = match keyword {
            "sign" => (Rule::sign, Self::sign),
            "word" => (Rule::word, Self::function_word),
            "class" => (Rule::class, Self::class),
            "text" => (Rule::text, Self::text),
            "define" => (Rule::define, Self::define),
            "rule" | "raise" | "compose" | "root" | "fragment" => (Rule::production, Self::production),
            _ => return None,
        };
        self.node(rule, |cursor| {
            if rule == Rule::production {
                cursor.leaf(Rule::rule_kind, keyword.len())
            } else {
                cursor.expect(keyword)
            }?;
            read(cursor)?;
            cursor.expect(".")
        })
    }

    fn class(&mut self) -> Read {
        self.node(Rule::names, |cursor| cursor.until(b":;.", Self::name))?;
        if self.eat(":") {
            self.items()?;
        }
        self.attributes()
    }

    fn text(&mut self) -> Read {
        self.name()?;
        self.expect("=")?;
        self.node(Rule::strings, |cursor| cursor.until(b".", Self::string))
    }

    fn sign(&mut self) -> Read {
        self.node(Rule::names, |cursor| cursor.until(b":", Self::name))?;
        self.body()
    }

    fn function_word(&mut self) -> Read {
        self.separated(",", Self::headword)?;
        self.items()?;
        self.forms()?;
        if self.next() == b':' { self.body() } else { Some(()) }
    }

    fn define(&mut self) -> Read {
        self.name()?;
        self.arguments(Self::variable)?;
        self.expect("=")?;
        self.slashed()?;
        self.attributes()
    }

    fn production(&mut self) -> Read {
        self.name()?;
        self.body()
    }

    fn body(&mut self) -> Read {
        self.expect(":")?;
        self.node(Rule::body, |cursor| {
            cursor.slashed()?;
            if cursor.eat("=>") || cursor.eat(",") {
                cursor.slashed()?;
            }
            if cursor.eat(":") {
                cursor.separated(",", Self::pattern)?;
            }
            cursor.attributes()
        })
    }

    fn pattern(&mut self) -> Read {
        self.node(Rule::pattern, |cursor| {
            match cursor.next() {
                b'<' => cursor.node(Rule::kinds, |it| it.enclosed("<", ">", |it| it.separated("|", Self::name))),
                b'$' | b'@' | b'"' => cursor.constant(),
                _ => {
                    let mut length = letters(cursor.rest);
                    while let Some(sense) = cursor.rest[length..].strip_prefix('/') {
                        length += 1 + letters(sense);
                    }
                    cursor.leaf(Rule::predicate, length)
                }
            }?;
            cursor.arguments(Self::value)
        })
    }

    fn arguments(&mut self, read: fn(&mut Self) -> Read) -> Read {
        if self.next() == b'(' { self.enclosed("(", ")", |cursor| cursor.separated(",", read)) } else { Some(()) }
    }

    fn slashed(&mut self) -> Read {
        self.node(Rule::slashed, |cursor| {
            cursor.named()?;
            while matches!(cursor.next(), b'/' | b'\\' | b'|') {
                cursor.leaf(Rule::slash, 1)?;
                cursor.named()?;
            }
            Some(())
        })
    }

    fn named(&mut self) -> Read {
        self.node(Rule::named, |cursor| {
            let is_tight = |rest: &str| !rest.starts_with([' ', '\n', '\t', '\r', '\u{a0}', '\u{feff}']);
            if cursor.next().is_ascii_uppercase() && cursor.after_word().strip_prefix(':').is_some_and(is_tight) {
                cursor.variable()?;
                cursor.expect(":")?;
            }
            match cursor.next() {
                b'(' => cursor.enclosed("(", ")", Self::slashed),
                b'A'..=b'Z' => cursor.variable(),
                b'_' => cursor.leaf(Rule::anything, 1),
                _ => cursor.node(Rule::call, |cursor| cursor.name().and_then(|()| cursor.arguments(Self::value))),
            }?;
            while cursor.next() == b'[' {
                cursor.node(Rule::brackets, |it| it.enclosed("[", "]", |it| it.until(b"]", Self::assignment)))?;
            }
            Some(())
        })
    }

    fn assignment(&mut self) -> Read {
        self.node(Rule::assignment, |cursor| {
            if cursor.after_word().starts_with('=') {
                cursor.name()?;
                cursor.expect("=")?;
            }
            cursor.value()
        })
    }

    fn value(&mut self) -> Read {
        self.node(Rule::value, |cursor| {
            match cursor.next() {
                b'A'..=b'Z' if cursor.after_word().starts_with(':') => {
                    cursor.variable()?;
                    cursor.expect(":")?;
                }
                b'@' => {
                    cursor.constant()?;
                    if !cursor.eat(":") {
                        return Some(());
                    }
                }
                _ => {}
            }
            match cursor.next() {
                b'$' | b'@' | b'"' => cursor.constant(),
                b'!' => cursor.choice(),
                _ if cursor.is_name() && !cursor.after_word().starts_with(['(', '[']) => cursor.choice(),
                _ => cursor.named(),
            }
        })
    }

    /// `$`, `@feature` or a string.
    fn constant(&mut self) -> Read {
        match self.next() {
            b'$' => self.leaf(Rule::lemma, 1),
            b'@' => self.node(Rule::own, |it| it.expect("@").filter(|()| it.is_tight()).and_then(|()| it.name())),
            _ => self.string(),
        }
    }

    fn choice(&mut self) -> Read {
        self.node(Rule::choice, |cursor| {
            cursor.marker(Rule::negation, "!");
            cursor.separated("|", Self::name)
        })?;
        (!matches!(self.next(), b'(' | b'[')).then_some(())
    }

    fn variable(&mut self) -> Read {
        self.leaf(Rule::variable, if self.next().is_ascii_uppercase() { letters(self.rest) } else { 0 })
    }

    fn attributes(&mut self) -> Read {
        while self.eat(";") {
            let keyword = self.word();
            let (rule, token) = match keyword {
                "example" => (Rule::example, None),
                "when" => (Rule::when, None),
                "cost" => (Rule::cost, None),
                "parse" | "generate" if self.after_word().starts_with("only") => (Rule::only, Some(Rule::mode)),
                "parse" | "generate" => (Rule::cost, Some(Rule::mode)),
                "if" => (Rule::guard, Some(Rule::keyword_if)),
                "unless" => (Rule::guard, Some(Rule::keyword_unless)),
                "needs" | "after" | "before" | "follows" | "precedes" => (Rule::gate, Some(Rule::gate_kind)),
                "in" => (Rule::in_order, None),
                "default" => (Rule::default, None),
                "want" => (Rule::want, None),
                "new" => (Rule::new, None),
                _ => return None,
            };
            self.node(rule, |cursor| {
                match token {
                    Some(token) => cursor.leaf(token, keyword.len()),
                    None => cursor.expect(keyword),
                }?;
                cursor.attribute(rule, token.is_some())
            })?;
        }
        Some(())
    }

    /// What follows an attribute's first word.
    fn attribute(&mut self, rule: Rule, has_mode: bool) -> Read {
        match rule {
            Rule::example => self.until(b";.", Self::string),
            Rule::when => self.until(b";.", Self::condition),
            Rule::cost if has_mode => self.expect("cost").and_then(|()| self.attribute(rule, false)),
            Rule::cost => self.leaf(Rule::number, span(self.rest, |byte| byte.is_ascii_digit())),
            Rule::only => self.expect("only"),
            Rule::guard => self.separated("|", Self::pattern),
            Rule::gate => self.separated("|", |cursor| cursor.string().or_else(|| cursor.name())),
            Rule::in_order => self.expect("order"),
            Rule::default => self.name(),
            Rule::want => self.variable().and_then(|()| self.choice()),
            _ => self.until(b";.", Self::variable),
        }
    }

    fn condition(&mut self) -> Read {
        self.node(Rule::condition, |cursor| {
            if cursor.rest.starts_with("not ") {
                cursor.leaf(Rule::keyword_not, "not".len())?;
            }
            let has_keyword = matches!(cursor.word(), "not" | "given") || cursor.after_word().starts_with("ends");
            if has_keyword { None } else { cursor.item() }
        })
    }
}
