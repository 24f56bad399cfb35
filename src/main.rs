fn main() -> std::process::ExitCode {
    shakebake::run_command_line()
}
