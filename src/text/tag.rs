//! A document's inline markup, as single characters inside the text to translate.

/// The tags fill Unicode's last private-use plane, a band for each kind.
const PLANE: u32 = 0x10_0000;
const BAND: u32 = 12_000;

/// A numbered piece of markup. The document keeps what the number stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    /// Starts a range that must stay in one piece, such as a link.
    Open(u16),
    /// Starts a range that is repeated if its words move apart, such as bold type.
    Style(u16),
    /// Ends the range with this number. Without such a range it is a point that stays beside its word.
    Close(u16),
    /// Stands in the sentence like a name, as code does.
    Atom(u16),
    /// A line break that is only a space. It is kept between sentences, and lost inside one.
    Wrap(u16),
}

impl Tag {
    /// Numbers are below this.
    pub const LIMIT: usize = BAND as usize;

    pub fn from_char(character: char) -> Option<Self> {
        let offset = u32::from(character).checked_sub(PLANE)?;
        let number = (offset % BAND) as u16;
        Some(match offset / BAND {
            0 => Self::Atom(number),
            1 => Self::Open(number),
            2 => Self::Style(number),
            3 => Self::Close(number),
            4 => Self::Wrap(number),
            _ => return None,
        })
    }

    pub fn to_char(self) -> char {
        let (band, number) = match self {
            Self::Atom(number) => (0, number),
            Self::Open(number) => (1, number),
            Self::Style(number) => (2, number),
            Self::Close(number) => (3, number),
            Self::Wrap(number) => (4, number),
        };
        char::from_u32(PLANE + band * BAND + u32::from(number)).unwrap_or(char::REPLACEMENT_CHARACTER)
    }
}
