//! Writing a report loses nothing that was there, and leaves nothing behind.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Output};

use crate::support::{Sandbox, class};

/// Runs a shell script, in which `cognate` is the binary.
fn shell(sandbox: &Sandbox, script: &str) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", &script.replace("cognate ", "\"$0\" ")]).arg(sandbox.command("").get_program());
    shell.current_dir(sandbox.path("")).output().unwrap()
}

fn with_a_pair() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write("src/A.java", class(&["a", "a"]));
    let report = sandbox.ok("run src -f csv");
    (sandbox, report)
}

#[test]
fn a_file_that_the_shell_opened_is_added_to() {
    let (sandbox, report) = with_a_pair();
    symlink("/dev/stdout", sandbox.path("link")).unwrap();
    for output in ["/dev/stdout >>log", "/dev/stderr 2>>log", "/dev/fd/3 3>>log", "link >>log"] {
        sandbox.write("log", "earlier\n");
        assert!(shell(&sandbox, &format!("cognate report -f csv -o {output}")).status.success());
        assert_eq!(fs::read_to_string(sandbox.path("log")).unwrap(), format!("earlier\n{report}"), "{output}");
    }
    shell(&sandbox, "{ echo before; cognate report -f csv -o /dev/stdout; echo after; } >log");
    assert_eq!(fs::read_to_string(sandbox.path("log")).unwrap(), format!("before\n{report}after\n"));
}

#[test]
fn a_replaced_file_keeps_its_mode_and_the_links_to_it() {
    let (sandbox, report) = with_a_pair();
    symlink("pairs.csv", sandbox.path("link")).unwrap();
    sandbox.ok("report -f csv -o link");
    for mode in [0o600, 0o664] {
        fs::set_permissions(sandbox.path("pairs.csv"), fs::Permissions::from_mode(mode)).unwrap();
        sandbox.ok("report -f csv -o link");
        assert_eq!(fs::metadata(sandbox.path("pairs.csv")).unwrap().permissions().mode() & 0o777, mode);
    }
    assert!(sandbox.path("link").is_symlink() && fs::read_to_string(sandbox.path("pairs.csv")).unwrap() == report);
}

/// Makes one call fail on written files, as a network file system does when it finds its disk full only then.
const FAILING_CALLS: &str = r#"
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>
static int call(const char *name, long number, int fd) {
    struct stat status;
    int is_written = !fstat(fd, &status) && S_ISREG(status.st_mode) && status.st_size > 0 && fcntl(fd, F_GETFL) & O_ACCMODE;
    int result = syscall(number, fd);
    if (!is_written || strcmp(getenv("FAILING"), name)) return result;
    errno = EDQUOT;
    return -1;
}
int close(int fd) { return call("close", SYS_close, fd); }
int fdatasync(int fd) { return call("sync", SYS_fdatasync, fd); }
"#;

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn an_error_at_the_flush_or_the_close_fails_the_command_and_keeps_the_old_file() {
    let (sandbox, _) = with_a_pair();
    sandbox.write("failing.c", FAILING_CALLS);
    assert!(shell(&sandbox, "cc -shared -fPIC failing.c -o failing.so").status.success());
    sandbox.write("pairs.csv", "earlier");
    let cases = [
        ("sync", "report -o pairs.csv"),
        ("close", "report -o pairs.csv"),
        ("close", "report >out"),
        ("close", "tokenize src -o tokens"),
    ];
    for (call, line) in cases {
        let output = shell(&sandbox, &format!("FAILING={call} LD_PRELOAD=./failing.so cognate {line}"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains("cannot write"), "{call} in {line}: {message}");
    }
    assert_eq!(fs::read_to_string(sandbox.path("pairs.csv")).unwrap(), "earlier");
}

#[test]
fn a_signal_leaves_no_unfinished_file() {
    let sandbox = Sandbox::new();
    // Far more pairs than can be written before the signal comes.
    sandbox.write("src/A.java", class(&["a"; 5000]));
    sandbox.ok("run src");
    fs::create_dir(sandbox.path("out")).unwrap();
    let files = || fs::read_dir(sandbox.path("out")).unwrap().count();
    let mut child = sandbox.command("report -f jsonl -o out/pairs.jsonl").spawn().unwrap();
    while files() == 0 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    // Not SIGINT, which is handled alike, since whatever runs the tests may have had it ignored.
    shell(&sandbox, &format!("kill -TERM {}", child.id()));
    assert_eq!((child.wait().unwrap().signal(), files()), (Some(15), 0));
}
