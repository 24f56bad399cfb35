//! Reads an XML file one record at a time.

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use crate::Symbol;

/// Elements are walked and dropped by recursion.
const MAX_DEPTH: usize = 64;

/// An element or, with no name, a run of text.
#[derive(Default)]
pub(super) struct Node {
    pub name: Symbol,
    attributes: Vec<(Symbol, Symbol)>,
    pub text: String,
    pub children: Vec<Node>,
}

/// Calls `visit` with the line and the whole of each element that has one of these names.
pub(super) fn records(text: &str, names: &[&str], mut visit: impl FnMut(usize, &Node)) -> Result<(), String> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let line_at = |offset: u64| 1 + text.bytes().take(offset as usize).filter(|&byte| byte == b'\n').count();
    let malformed = |offset, problem: &dyn std::fmt::Display| {
        format!("line {}: this is not well-formed XML: {problem}", line_at(offset))
    };
    let (mut open, mut outside) = (Vec::<Node>::new(), Vec::<Symbol>::new());
    let (mut line, mut counted) = (1, 0);
    loop {
        let event = reader.read_event().map_err(|error| malformed(reader.error_position(), &error))?;
        let at = reader.buffer_position();
        let letters = match event {
            Event::Start(_) if open.len() + outside.len() == MAX_DEPTH => {
                return Err(format!("line {}: elements nest more than {MAX_DEPTH} deep", line_at(at)));
            }
            Event::Start(start) => {
                let node = Node::new(&start).map_err(|error| malformed(at, &error))?;
                if open.is_empty() {
                    line += text
                        .as_bytes()
                        .get(counted..at as usize)
                        .unwrap_or_default()
                        .iter()
                        .filter(|&&byte| byte == b'\n')
                        .count();
                    counted = at as usize;
                }
                if open.is_empty() && !names.contains(&node.name.as_str()) {
                    outside.push(node.name)
                } else {
                    open.push(node)
                }
                continue;
            }
            Event::End(_) => {
                match (open.pop(), open.last_mut()) {
                    (Some(node), Some(parent)) => parent.children.push(node),
                    (Some(node), None) => visit(line, &node),
                    (None, _) => _ = outside.pop(),
                }
                continue;
            }
            Event::Text(letters) => letters.to_string(),
            Event::CData(letters) => letters.to_string(),
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(|error| malformed(at, &error))? {
                Some(letter) => letter.to_string(),
                None => resolve_predefined_entity(&name).map_or_else(|| format!("&{};", &*name), str::to_owned),
            },
            Event::Eof => match open.last().map(|node| &node.name).or(outside.last()) {
                Some(name) => return Err(malformed(at, &format!("the file ends inside `<{name}>`"))),
                None => return Ok(()),
            },
            _ => continue,
        };
        if let Some(parent) = open.last_mut() {
            parent.children.push(Node { text: letters, ..Node::default() });
        }
    }
}

/// The label of the encoding that an XML declaration names.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&[u8]> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let at = declaration.windows(8).position(|word| word == b"encoding")?;
    declaration[at..].split(|byte| b"\"'".contains(byte)).nth(1)
}

impl Node {
    fn new(start: &BytesStart) -> Result<Self, quick_xml::Error> {
        let mut node = Self { name: start.local_name().into_inner().into(), ..Self::default() };
        for attribute in start.attributes() {
            let attribute = attribute?;
            node.attributes.push((attribute.key.local_name().into_inner().into(), attribute.value.as_ref().into()));
        }
        Ok(node)
    }

    pub fn attribute(&self, name: &str) -> &str {
        self.attributes.iter().find(|(own, _)| own == name).map_or("", |(_, value)| value)
    }

    /// The outermost elements below this one that have one of these names, in order.
    pub fn find(&self, names: &[&str]) -> Vec<&Self> {
        let within = |child| Self::find(child, names);
        self.children
            .iter()
            .flat_map(|it| if names.contains(&it.name.as_str()) { vec![it] } else { within(it) })
            .collect()
    }

    /// All the text in it. A `<b/>` is a blank.
    pub fn content(&self) -> String {
        let own = if self.name == "b" && self.children.is_empty() { " " } else { &self.text };
        self.children.iter().fold(own.to_owned(), |text, child| text + &child.content())
    }
}
