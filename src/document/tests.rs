use super::*;
use crate::invariants::reverse;

/// The words of each sentence are reversed, and `x` becomes text that needs escaping.
#[track_caller]
fn check(format: Format, source: &str, expected: &str) {
    let document = Document::parse(format, source, Some("nplurals=2; plural=(n != 1);")).unwrap();
    assert_eq!(document.translate(|line| reverse(line).replace('x', "<&*\">")).0, expected);
}

#[test]
fn html_markup_follows_its_words() {
    let check = |source, expected| check(Format::Html, source, expected);
    check(
        "<p>one <B>two</b> <a href='a b'>three <i>four</i></a></p>",
        "<p><a href='a b'><i>four</i> three</a> <B>two</b> one</p>",
    );
    check("<b>o</b>ne t<i>w</i>o", "<i>two</i> <b>one</b>");
    check("one <code>a b</code> two<sup>1</sup> three", "three two <code>a b</code> one<sup>1</sup>");
    check("<a>One two</a> <a>Three four</a>", "<a>Two One</a> <a>Four Three</a>");
    check("<img src=a> one <img src=b> two<!-- a b -->", "<img src=a> two <img src=b> one<!-- a b -->");
    check("<b>one two <i>three four</b></i>", "<b>two one <i>four three</b></i>");
}

#[test]
fn html_structure_is_kept() {
    let kept = "<!DOCTYPE html><?php a b ?><script>if (a < b) c('<p>d e');</script><style>a b {}</style>\n\
        <pre>a <b>b</b></pre><div translate=no>a <div>b</div> c d</div><svg><text>a b</text></svg><hr title='a b'>";
    check(Format::Html, &format!("{kept}<title>one two</title><p a"), &format!("{kept}<title>two one</title><p a"));
    check(Format::Html, "<meta charset=\"latin1\">one two", "<meta charset=\"utf-8\">two one");
}

#[test]
fn html_lines_are_joined_and_wrapped_again() {
    check(Format::Html, "<p>\n  one two\n  red ten.\n  One two.\n</p>", "<p>\n  ten red\n  two one.\n  Two One.\n</p>");
    check(Format::Html, "one two<br>red ten<br>\nOne two", "ten red<br>two one<br>\nTwo One");
}

#[test]
fn text_is_escaped() {
    check(Format::Html, "x &copy; caf&eacute; &lt;b&gt;", "&lt;b&gt; café &copy; &lt;&amp;*\"&gt;");
    check(Format::Markdown, r"x one \_two\_ a_b &amp; red", r#"red &amp; a\_b \_two\_ one \<&amp;\*"\>"#);
    check(
        Format::Po,
        "msgid \"x \\\"one\\\"\"\nmsgstr \"\"",
        "#, fuzzy\nmsgid \"x \\\"one\\\"\"\nmsgstr \"\\\"one\\\" <&*\\\">\"",
    );
}

#[test]
fn markdown_markup_follows_its_words() {
    let check = |source, expected| check(Format::Markdown, source, expected);
    check(
        "# one *two* {#id}\n\n- [ ] `a b` __two__ [red ten](u \"a b\")\n",
        "# *two* one {#id}\n\n- [ ] [ten red](u \"a b\") __two__ `a b`\n",
    );
    check("> one two\r\n> red ten\r\n", "> ten red\r\n> two one\r\n");
    check(
        "one [two red] [ten two][]\n\n[two red]: u\n[ten two]: v",
        "[two ten][ten two] [red two][two red] one\n\n[two red]: u\n[ten two]: v",
    );
    check(
        "| one two | red ten |\n|-|-|\n| <b>one</b> two | ![one two](u) |",
        "| two one | ten red |\n|-|-|\n| two <b>one</b> | ![two one](u) |",
    );
    check(
        "[![](a)](b) one[^1] <http://a.b> <kbd>a b</kbd> two\n\n[^1]: one two",
        "[![](a)](b) two <kbd>a b</kbd> <http://a.b> one[^1]\n\n[^1]: two one",
    );
    check("<div>\none two\n</div>\n", "<div>\ntwo one\n</div>\n");
}

#[test]
fn markdown_code_is_kept() {
    let kept = "---\ntitle: a b\n---\n\n```a\nb c\n```\n\n    d e\n\n<script>\nf g\n</script>\n\n";
    check(Format::Markdown, &format!("{kept}one two"), &format!("{kept}two one"));
    let kept = kept.replace('\n', "\r");
    check(Format::Markdown, &format!("{kept}one two"), &format!("{kept}two one"));
}

#[test]
fn a_subtitle_is_one_passage() {
    let cues = |first, second| {
        format!("1\r\n00:00:01,000 --> 00:00:02,000\r\n{first}\r\n\r\n2\r\n00:00:03,000 --> 00:00:04,000\r\n{second}")
    };
    let source = cues("{\\an8}<i>one</i> two\r\nred ten", "- one two?\r\n- red ten");
    check(Format::Srt, &cues("one two\r\n[red ten]", "♪"), &cues("two one\r\n[ten red]", "♪"));
    check(Format::Srt, &source, &cues("{\\an8}ten red\r\ntwo <i>one</i>", "- two one?\r\n- ten red"));
}

#[test]
fn only_empty_messages_are_filled() {
    let source = r#"msgid ""
msgstr "Content-Type: text/plain; charset=CHARSET\n"
"Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;\n"

msgid "one two"
msgstr ""
"done"

#: a.c:1
#| msgid "old"
msgctxt "a b"
msgid ""
"one "
"two\n"
msgstr ""

#, c-format
msgid "%d file"
msgid_plural "%d files"
msgstr[0] ""
msgstr[1] ""

#~ msgid "a b"
#~ msgstr ""
"#;
    let expected = (source.replace("CHARSET", "UTF-8").replace("INTEGER; plural=EXPRESSION", "2; plural=(n != 1)"))
        .replace("#|", "#, fuzzy\n#|")
        .replace("#, c", "#, fuzzy, c")
        .replace("two\\n\"\nmsgstr \"", "two\\n\"\nmsgstr \"two one\\n")
        .replace("[0] \"", "[0] \"file %d")
        .replace("[1] \"", "[1] \"files %d");
    check(Format::Po, source, &expected);
}

#[test]
fn unnamed_placeholders_keep_their_arguments() {
    let entry = |flags, translation| format!("#, fuzzy, {flags}\nmsgid \"%s one two %d\"\nmsgstr \"{translation}\"\n");
    check(Format::Po, &entry("c-format", ""), &entry("c-format", "%2$d two one %1$s"));
    check(Format::Po, &entry("python-format", ""), &entry("python-format", "%s two one %d"));
}

#[test]
fn the_wrong_format_and_each_limit_are_refused_with_a_line() {
    let links: String = (0..=12_000).map(|number| format!("<a href={number}>a</a> ")).collect();
    let documents = [
        (Format::Po, "# a\nThe dog sleeps."),
        (Format::Po, "msgid \"a\"\nmsgstr \"b\n"),
        (Format::Po, "\nmsgid \"a\"\nmsgid \"b\"\nmsgstr \"\""),
        (Format::Srt, "The dog sleeps."),
        (Format::Html, &links),
        (Format::Text, &"a".repeat(super::MAX_LINE_BYTES + 1)),
    ];
    let errors = documents.map(|(format, source)| Document::parse(format, source, None).err().unwrap().to_string());
    insta::assert_snapshot!("refusals", errors.join("\n"));
}
