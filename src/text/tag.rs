//! A document's inline markup, as single characters inside the text to translate.

/// The tags fill Unicode's last private-use plane, a quarter for each kind.
const PLANE: u32 = 0x10_0000;
const QUARTER: u32 = 0x4000;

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
}

impl Tag {
    /// Numbers are below this.
    pub const LIMIT: usize = QUARTER as usize;

    pub fn from_char(character: char) -> Option<Self> {
        let offset = u32::from(character).checked_sub(PLANE)?;
        let number = (offset % QUARTER) as u16;
        Some(match offset / QUARTER {
            0 => Self::Atom(number),
            1 => Self::Open(number),
            2 => Self::Style(number),
            _ => Self::Close(number),
        })
    }

    pub fn to_char(self) -> char {
        let (quarter, number) = match self {
            Self::Atom(number) => (0, number),
            Self::Open(number) => (1, number),
            Self::Style(number) => (2, number),
            Self::Close(number) => (3, number),
        };
        char::from_u32(PLANE + quarter * QUARTER + u32::from(number)).unwrap_or(char::REPLACEMENT_CHARACTER)
    }
}
