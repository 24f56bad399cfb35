//! What the commands say of bad usage, of files that they cannot use, and of their own work.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{Desk, ROOT};

const MOST_LINES: usize = 18;
/// Any run of nouns is a noun, in every bracketing.
const PILES: &str = "raise pile: n[i=X] => N / N:n.\nraise heap: n[i=X] => N \\ N:n.\n";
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

    insta::assert_snapshot!("messages", transcript(&desk, COMMANDS, MOST_LINES));
}

#[test]
fn each_report_and_notice_reads_well() {
    let desk = Desk::new();
    desk.write("pairs.tsv", "black cat\tgato negro\nblorf\tblorfo\n");
    desk.write("terms.csv", "xa,xb\ndog,perro\ncat,gato\n");
    desk.write("typo.csv", "xa,xb\n\"dog,perro\n");
    let commands = "new mine
import xa-xb terms.csv --into big
import xa-xb typo.csv --into big
lookup xa cats catt qqqqqqq
missing xa-xb blorfs_sleep
score xa-xb pairs.tsv
readings xa sleep_cat
readings xc --max 1 the_dog_sees_the_cat_near_the_dog
readings de-en --answers 9 Sie_schlafen.";
    insta::assert_snapshot!("reports", transcript(&desk, commands, MOST_LINES));
}

#[test]
fn each_budget_says_that_it_ran_out() {
    let desk = Desk::new();
    let terms: Vec<String> = (0..300).map(|index| format!("a({index})")).collect();
    desk.write("wide.bag", &format!("{}.", terms.join(", ")));
    desk.write("threes.rules", "a(X), a(Y), a(Z) -> b(X, Y, Z).");
    desk.write("many.bag", &format!("{}.", ["(true | true)"; 20].join(", ")));
    desk.write("piles/grammars/xa/piles.grammar", PILES);
    desk.write("long.txt", &"cat ".repeat(100));
    desk.write("longer.txt", &"sleep ".repeat(130));
    let commands = "transfer --rules threes.rules --input wide.bag
transfer --input many.bag --show readings
parse xa --data piles --show count --input long.txt";
    let printed = transcript(&desk, commands, MOST_LINES).replace(&"cat ".repeat(98), "… ");
    let commands = "explain xa-xb --input longer.txt\nexplain xa-xb --data piles --input long.txt";
    let explained = transcript(&desk, commands, usize::MAX);
    let mut causes: Vec<&str> =
        explained.lines().filter(|it| it.contains("budget:") || it.contains("length:")).collect();
    causes.dedup();
    insta::assert_snapshot!("budgets", format!("{printed}\n{}", causes.join("\n")));
}

#[test]
fn explain_gives_each_cause_and_each_reason_for_losing() {
    let texts = ["xa-xb cat", "xa-xb --domain zoo cat", "xa-xb black_cat", "xa-xb owl", "xa-xb one_cats"];
    let texts = texts.into_iter().chain(["xa-xb cat_chase_dog", "xa-xb blorf_sleep", "xa-xb barn_owl", "xa-xc cat"]);
    let commands: String = texts.map(|text| format!("explain --data ROOT/tests/rivals {text}\n")).collect();
    insta::assert_snapshot!("explanations", transcript(&Desk::new(), &commands, usize::MAX));
}

#[test]
fn the_server_says_where_it_listens_and_what_it_reloads() {
    let desk = Desk::new();
    desk.write("mine/lexicons/es/my.words", "");
    let mut server = desk.command(&["serve", "--port", "0", "--data", "mine"]).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(server.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut said = vec![lines.next().unwrap()];
    let port = said[0].split([':', '/']).nth(4).unwrap().to_owned();
    for (text, end) in [("blorfo.\n", "still being served"), ("blorfo noun.\n", "reloaded the data")] {
        desk.write("saved", text);
        std::fs::rename(desk.0.path().join("saved"), desk.0.path().join("mine/lexicons/es/my.words")).unwrap();
        while !said.last().unwrap().ends_with(end) {
            said.push(lines.next().unwrap());
        }
    }
    let refusal = desk.attempt(&["serve", "--port", &port]).0;
    server.kill().and_then(|()| server.wait()).unwrap();
    // The cause in between is in the system's words.
    said.push(format!("{}: …;{}", refusal.rsplit_once(": ").unwrap().0, refusal.rsplit_once(';').unwrap().1));
    insta::assert_snapshot!("server", said.join("\n").replace(&port, "PORT"));
}

/// Runs each line over the toy languages. `_` stands for a space within an argument.
fn transcript(desk: &Desk, commands: &str, most_lines: usize) -> String {
    let run = |command: &str| {
        let words = "--data ROOT/fixtures/toy".split(' ').chain(command.split(' '));
        let words: Vec<String> = words.map(|word| word.replace('_', " ").replace("ROOT", ROOT)).collect();
        let (printed, status) = desk.attempt(&words.iter().map(String::as_str).collect::<Vec<_>>());
        let shown: String = printed.replace(ROOT, "").split_inclusive('\n').take(most_lines).collect();
        format!("$ {command}\n{shown}[{}]\n", status.unwrap())
    };
    commands.lines().map(run).collect::<Vec<_>>().join("\n")
}
