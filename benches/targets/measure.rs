//! Times whole processes: the program's commands, and the floor that they are held against.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const MOST_RUNS: usize = 21;
/// No further run starts after this time, so that slow work is repeated less often.
const TIME_FOR_RUNS: Duration = Duration::from_secs(2);

/// Cargo passes `--bench` for `cargo bench`, and not for `cargo test`.
pub fn is_trial() -> bool {
    !std::env::args().any(|argument| argument == "--bench")
}

/// Cargo's own binary also has the features that the tests' dependencies ask for, so `BENCHMARKED`
/// can name an installed one.
pub fn program() -> String {
    std::env::var("BENCHMARKED").unwrap_or_else(|_| env!("CARGO_BIN_EXE_xmadmin").to_owned())
}

pub fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort();
    times[(times.len() * percent).div_ceil(100) - 1]
}

/// Repeats some work that says how long it took.
pub fn median(mut run: impl FnMut() -> Duration) -> Duration {
    let started = Instant::now();
    let mut times = vec![run()];
    while !is_trial() && times.len() < MOST_RUNS && started.elapsed() < TIME_FOR_RUNS {
        times.push(run());
    }
    percentile(times, 50)
}

/// The time of a command of the program, loading included.
pub fn command_time(root: &Path, arguments: &str) -> Duration {
    let mut command = Command::new(program());
    command.arg("-C").arg(root).args(["--as", "admin"]);
    command.args(arguments.split(' '));
    // `check` exits with 1 when it finds a problem, and `can` for a no.
    let may_say_no = arguments == "check" || arguments.starts_with("can ");
    let worst_exit_code = if may_say_no { 1 } else { 0 };
    median(|| process_time(&mut command, worst_exit_code))
}

/// The time that `find` and `cat` take to read the files whose path matches a pattern.
pub fn floor(root: &Path, pattern: &str) -> Duration {
    let mut command = Command::new("find");
    command.current_dir(root);
    command.args([".", "-path", pattern, "-exec", "cat", "{}", "+"]);
    median(|| process_time(&mut command, 0))
}

fn process_time(command: &mut Command, worst_exit_code: i32) -> Duration {
    let started = Instant::now();
    let output = command.stdout(Stdio::null()).output().unwrap();
    let time = started.elapsed();
    assert!(
        output
            .status
            .code()
            .is_some_and(|code| code <= worst_exit_code),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    time
}
