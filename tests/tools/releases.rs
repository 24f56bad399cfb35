//! Files as they were written for each release, which every later one must read. Only their translations may change.

use crate::{Desk, ROOT};

#[test]
fn the_files_of_every_release_still_work() {
    let desk = Desk::new();
    for folder in std::fs::read_dir(format!("{ROOT}/tests/releases")).unwrap() {
        let folder = folder.unwrap().path().display().to_string();
        let file = |name: &str| format!("{folder}/{name}");
        let printed = desk.run(&["test", &folder, "--glossary", &file("terms.csv")], 0);
        assert!(printed.ends_with(" passed, 0 failed\n"), "{printed}");
        let transfer = ["transfer", "--rules", &file("test.rules"), "--input", &file("test.bag"), "--show", "readings"];
        assert_eq!(desk.run(&transfer, 0), std::fs::read_to_string(file("test.readings")).unwrap());
    }
}
