fn main() -> std::process::ExitCode {
    kerrscope::main()
}
