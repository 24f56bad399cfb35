//! What the commands say of bad usage, and of files that they cannot use.

use std::fs::File;

use crate::{Desk, ROOT};

const MOST_LINES: usize = 18;
/// `_` stands for a space within an argument.
const COMMANDS: &str = "translate xa-xz cat
lookup xz cat
translate xa-xb --jsno
translate xa-xb --all --format html cat
translate xa-xb terms.csv
translate xa-xb blorf
translate xa-xb --input absent.txt
translate xa-xb --output absent/out.txt cat
translate xa-xb --input huge.html
translate xa-xb --input huge.html --format text
translate xa-xb --domain law cat
translate xa-xb --data examples --domain lav --domain cookery --domain pets cat
translate xa-xb --glossary terms.csv cat
translate xa-xb --glossary huge.html cat
translate xa-xb --data absent cat
translate xa-xb --data loose cat
translate xa-xb --data empty/lexicons cat
translate xa-xb --data deep cat
translate xa-xb --data one cat
translate xa-xb --data two cat
translate xa-xb --data many cat
parse xa --show count sleep_cat
transfer --rules bad.rules --input cat.bag
transfer --input bad.bag
generate xb --input cat.bag
readings xa --answers 1 cat
check loose
check one/lexicons/xa-xb/my.entries
test empty
test examples/lexicons/xa-xb/my.entries
test examples/my.suite
test old.suite
missing xa-xb cat
score xa-xb terms.csv
score xa-xb empty/pairs.tsv
import xa-xb terms.csv --into terms.csv
new examples";

#[test]
fn each_message_names_the_cause_and_a_way_on() {
    let desk = Desk::new();
    desk.write("terms.csv", &format!("xa,xb\n{}alone\n", "1,2\n".repeat(6)));
    desk.write("loose/my.entries", "cat <-> gato.\n");
    desk.write("empty/lexicons/notes.md", "");
    desk.write("empty/pairs.tsv", "");
    desk.write(&format!("deep/lexicons/{}my.words", "a/".repeat(17)), "");
    desk.write("one/lexicons/xa-xb/my.entries", "cat <-> gatto.\n");
    desk.write("one/lexicons/xa/my.words.txt", "");
    desk.write("many/lexicons/xa/my.words", &"dog.\n".repeat(21));
    desk.write("two/lexicons/xa/my.words", "dog.\nfox.\n");
    let entries = "café -> gato; example \"black cat\" = \"gato negro\".\ncat -> cafetín; domain law, pets.\n";
    desk.write("examples/lexicons/xa-xb/my.entries", entries);
    desk.write("examples/lexicons/en/my.words", "");
    desk.write("examples/my.suite", "xa-xb: café => cafetín\nxa-xb: blorf => blorf\n");
    desk.write("bad.rules", "a(X) b(X).\n");
    desk.write("old.suite", "% Saved with carriage returns.\rxa-xb: cafe\u{301} => cafeti\u{301}n\r");
    desk.write("bad.bag", "a(X).\n");
    desk.write("cat.bag", "gato_n(1), num(1, sg), gato_n(2), num(2, sg).\n");
    File::create(desk.0.path().join("huge.html")).unwrap().set_len(65 << 20).unwrap();

    let toy = format!("{ROOT}/fixtures/toy");
    let transcript = COMMANDS.lines().map(|command| {
        let words: Vec<String> = command.split(' ').map(|word| word.replace('_', " ")).collect();
        let arguments: Vec<&str> = ["--data", &toy].into_iter().chain(words.iter().map(String::as_str)).collect();
        let (printed, status) = desk.attempt(&arguments);
        let shown: String = printed.replace(ROOT, "").split_inclusive('\n').take(MOST_LINES).collect();
        format!("$ {command}\n{shown}[{}]\n", status.unwrap())
    });
    insta::assert_snapshot!("messages", transcript.collect::<Vec<_>>().join("\n"));
}
