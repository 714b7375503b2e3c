fn main() -> std::process::ExitCode {
    kerrscope::cli::main()
}
