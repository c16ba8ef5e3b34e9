//! Where in its own source a target has crashed, by its stack trace.

use std::sync::LazyLock;

use regex::Regex;

use crate::targets::CrashSite;

/// How many frames of the stack make a site. Crashes with the same site probably have one cause. The innermost
/// frame is often a helper that unrelated code calls, so its caller counts too.
const FRAMES_COMPARED: usize = 2;
/// Python lists the innermost frame last, and the first of several chained errors first.
const PYTHON_TRACE: &str = "Traceback (most recent call last)";

/// Other languages list the innermost frame first, and the error behind another after these words.
static CAUSED_BY: LazyLock<Regex> = LazyLock::new(|| pattern(r"Caused by:|\[cause\]:"));
/// A file's name with an extension, its line, and perhaps a column.
static PLACE: LazyLock<Regex> = LazyLock::new(|| pattern(r#"\w\.[a-z]+(:|:line |", line )\d+(:\d+)?"#));
/// A frame in the host language's own library, where the stacks of unrelated crashes end alike.
static HOST_LIBRARY: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"java\.base/|at (java|kotlin|scala|System)\.|/src/runtime/|/rustc/|\bnode:|/lib/python|sanitizer",
    )
});

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the tests use this pattern")
}

/// `None` if `stderr` has too few frames in the target's own source.
pub(in crate::targets::command) fn crash_site(stderr: &str) -> Option<CrashSite> {
    let mut frames: Vec<String> = match stderr.split(PYTHON_TRACE).nth(1) {
        Some(first_trace) => first_trace.lines().rev().filter_map(frame).collect(),
        None => CAUSED_BY.split(stderr).last()?.lines().filter_map(frame).collect(),
    };
    frames.truncate(FRAMES_COMPARED);
    (frames.len() == FRAMES_COMPARED).then_some(CrashSite(frames))
}

/// The word of `line` that ends with a file and a line number, such as `vm.c:61`. The rest of the line is left
/// out, since addresses and the numbers of threads vary.
fn frame(line: &str) -> Option<String> {
    if HOST_LIBRARY.is_match(line) {
        return None;
    }
    let place = PLACE.find(line)?;
    let start = line[..place.start()].rsplit(char::is_whitespace).next()?;
    Some(format!("{start}{}", place.as_str()))
}

#[cfg(test)]
mod tests {
    use super::crash_site;

    fn frames(stderr: &str) -> Vec<String> {
        crash_site(stderr).map_or(Vec::new(), |site| site.0)
    }

    #[test]
    fn python_has_its_innermost_frame_last() {
        let trace = "Traceback (most recent call last):\n  File \"main.py\", line 9, in <module>\n    run()\n  \
                     File \"tree.py\", line 58, in accept\n  File \"tree.py\", line 137, in group\n  \
                     File \"/usr/lib/python3.11/enum.py\", line 7, in get\nKeyError: 3";
        assert_eq!(frames(trace), ["\"tree.py\", line 137", "\"tree.py\", line 58"]);
    }

    #[test]
    fn frames_in_the_library_of_the_host_are_passed_over() {
        let rows = [
            (
                "\tat java.base/java.util.ArrayList.get(ArrayList.java:427)",
                "\tat Parser.peek(Parser.java:80)",
                "Parser.peek(Parser.java:80",
            ),
            ("\t/go/src/runtime/panic.go:770 +0x132", "\t/lox/class.go:41 +0x1d", "/lox/class.go:41"),
            (
                "  at /rustc/90b3/library/core/src/option.rs:2015:5",
                "  at ./src/vm.rs:88:13",
                "./src/vm.rs:88:13",
            ),
            (
                "    at open (node:internal/fs/utils.js:7:1)",
                "    at peek (/lox/scan.js:4:9)",
                "(/lox/scan.js:4:9",
            ),
            (
                "   at System.List.get() in List.cs:line 5",
                "   at Lox.Peek() in /lox/Scan.cs:line 4",
                "/lox/Scan.cs:line 4",
            ),
            ("    #0 0x7f in memcpy libsanitizer/common.inc:827", "    #1 0x55 in push vm.c:61", "vm.c:61"),
        ];
        for (in_library, in_target, place) in rows {
            assert_eq!(frames(&[in_library, in_target, in_target].join("\n")), [place, place]);
        }
    }

    #[test]
    fn an_error_that_wraps_another_has_the_site_of_that_one() {
        let trace = |file: &str| {
            format!(
                "Traceback (most recent call last):\n  File \"{file}\", line 1\n  File \"{file}\", line 2\n"
            )
        };
        assert_eq!(frames(&(trace("a.py") + &trace("b.py"))), ["\"a.py\", line 2", "\"a.py\", line 1"]);
        let java = "Wrapper\n at B.java:1\n at B.java:2\nCaused by: Inner\n at A.java:3\n at A.java:4";
        assert_eq!(frames(java), ["A.java:3", "A.java:4"]);
    }

    #[test]
    fn fewer_than_two_frames_are_no_site() {
        assert_eq!(crash_site("Segmentation fault\n[line 1] in script"), None);
        assert_eq!(crash_site("thread 'main' panicked at src/vm.rs:88:13:\nno value"), None);
    }
}
