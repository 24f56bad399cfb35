//! `shakebake completions` and `shakebake man`

use std::io::{self, Write};
use std::process::ExitCode;

use clap::CommandFactory;
use clap_mangen::Man;

use super::{Cli, Ending};

pub(super) fn completions(shell: clap_complete::Shell) -> Ending {
    // The generator panics if it cannot write, as when a pipe is closed.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "shakebake", &mut script);
    io::stdout().write_all(&script)?;
    Ok(ExitCode::SUCCESS)
}

/// One page, with a section for each command.
pub(super) fn man() -> Ending {
    let (command, mut page) = (Cli::command(), Vec::new());
    let man = Man::new(command.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    for command in command.get_subcommands() {
        let name = command.get_name();
        let (man, mut section) = (Man::new(command.clone().bin_name(format!("shakebake {name}"))), Vec::new());
        man.render_synopsis_section(&mut section)?;
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;
        writeln!(page, ".SH {}", name.to_uppercase())?;
        for line in String::from_utf8_lossy(&section).lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    writeln!(
        page,
        ".SH EXIT STATUS\n0 for success, 1 when a check or a test fails, 2 for bad usage or unreadable input."
    )?;
    io::stdout().write_all(&page)?;
    Ok(ExitCode::SUCCESS)
}
