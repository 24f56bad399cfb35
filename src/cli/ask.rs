//! The questions of `translate --ask`, on standard error.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};

use crate::negotiate::{Asker, Question};

const TERMINAL: &str = if cfg!(windows) { "CONIN$" } else { "/dev/tty" };
/// No answer is longer, and reading stops there so that an endless line cannot fill the memory.
const MAX_ANSWER_BYTES: u64 = 1024;

type Answers = Box<dyn BufRead + Send>;

enum Dialogue {
    /// With the terminal's path, if standard input holds the text.
    Unopened(Option<&'static str>),
    Open(Answers),
    Ended,
}

/// The answers come from standard input or, if the text does, from the terminal.
pub(super) fn asker(input_is_text: bool) -> Asker {
    let dialogue = Mutex::new(Dialogue::Unopened(input_is_text.then_some(TERMINAL)));
    Arc::new(move |question| dialogue.lock().unwrap_or_else(PoisonError::into_inner).ask(question, &mut io::stderr()))
}

impl Dialogue {
    fn ask(&mut self, question: &Question, screen: &mut impl Write) -> Option<usize> {
        let mut answers: Answers = match std::mem::replace(self, Self::Ended) {
            Self::Ended => return None,
            Self::Open(answers) => answers,
            Self::Unopened(None) => Box::new(BufReader::new(io::stdin())),
            Self::Unopened(Some(terminal)) => match File::open(terminal) {
                Ok(terminal) => Box::new(BufReader::new(terminal)),
                Err(_) => return give_up("there is no terminal to answer from (give the text with `--input`)", screen),
            },
        };
        let Ok(Some(chosen)) = put(question, &mut answers, screen) else {
            return give_up("the answers have ended", screen);
        };
        *self = Self::Open(answers);
        Some(chosen)
    }
}

fn give_up(reason: &str, screen: &mut impl Write) -> Option<usize> {
    _ = writeln!(screen, "note: {reason}, so the likeliest readings are taken");
    None
}

/// Asks until it gets a number in the list. An empty line takes the first, and `None` is the end of the answers.
fn put(question: &Question, answers: &mut impl BufRead, screen: &mut impl Write) -> io::Result<Option<usize>> {
    writeln!(screen, "{}\n{}", question.sentence, question.prompt)?;
    for (number, answer) in question.answers.iter().enumerate() {
        writeln!(screen, "  {}. {}", number + 1, answer.paraphrase)?;
    }
    loop {
        write!(screen, "[1-{}] ", question.answers.len())?;
        let mut line = Vec::new();
        if answers.by_ref().take(MAX_ANSWER_BYTES).read_until(b'\n', &mut line)? == 0
            || line.len() as u64 == MAX_ANSWER_BYTES
        {
            return writeln!(screen).map(|()| None);
        }
        let line = String::from_utf8_lossy(&line);
        let number = if line.trim().is_empty() { Ok(1) } else { line.trim().trim_end_matches('.').parse() };
        if let Some(number) = number.ok().filter(|number| (1..=question.answers.len()).contains(number)) {
            return Ok(Some(number - 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::negotiate::Answer;

    fn question() -> Question {
        let answers = ["a", "b"].map(|text| Answer { paraphrase: text.into(), translation: text.into() }).into();
        Question { sentence: "s".into(), prompt: "?".into(), answers }
    }

    fn answered(typed: &str) -> Option<usize> {
        put(&question(), &mut typed.as_bytes(), &mut Vec::new()).unwrap()
    }

    #[test]
    fn says_once_that_it_has_no_answers() {
        let mut screen = Vec::new();
        for mut dialogue in [Dialogue::Unopened(Some("")), Dialogue::Open(Box::new(io::empty()))] {
            assert_eq!([(); 2].map(|()| dialogue.ask(&question(), &mut screen)), [None, None]);
        }
        insta::assert_snapshot!("no_answers", String::from_utf8(screen).unwrap());
    }

    #[test]
    fn asks_again_until_the_answer_is_in_the_list() {
        assert_eq!(answered("2\n"), Some(1));
        assert_eq!(answered("\n"), Some(0));
        assert_eq!(answered("0\n3\nb\n 2.\r\n"), Some(1));
        assert_eq!(answered("9\n"), None);
        assert_eq!(answered(&"1".repeat(5000)), None);
    }
}
