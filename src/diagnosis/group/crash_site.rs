//! Where in its own source a target has crashed, by its stack trace.

use std::sync::LazyLock;

use regex::Regex;

/// The innermost frame is often a helper that unrelated code calls, so its caller counts too.
const FRAMES_COMPARED: usize = 2;
/// Python lists the innermost frame last, and says so. Other languages list it first.
const INNERMOST_LAST: &str = "most recent call last";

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

/// The innermost frames of a stack trace, each as its file and line.
#[derive(Debug, PartialEq)]
pub(in crate::diagnosis) struct CrashSite(Vec<String>);

impl CrashSite {
    /// `None` if `stderr` has no frame in the target's own source.
    pub fn of(stderr: &str) -> Option<CrashSite> {
        let lines = stderr.lines().filter(|line| !HOST_LIBRARY.is_match(line));
        let mut frames: Vec<String> = lines.filter_map(frame).collect();
        if stderr.contains(INNERMOST_LAST) {
            frames.reverse();
        }
        frames.truncate(FRAMES_COMPARED);
        (!frames.is_empty()).then_some(CrashSite(frames))
    }
}

/// The word of `line` that ends with a place. Addresses and the numbers of threads stand apart from it, and vary.
fn frame(line: &str) -> Option<String> {
    let place = PLACE.find(line)?;
    let start = line[..place.start()].rsplit(char::is_whitespace).next()?;
    Some(format!("{start}{}", place.as_str()))
}

#[cfg(test)]
mod tests {
    use super::CrashSite;

    fn frames(stderr: &str) -> Vec<String> {
        CrashSite::of(stderr).map_or(Vec::new(), |site| site.0)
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
        let java = "Exception in thread \"main\" java.lang.IndexOutOfBoundsException\n\
                    \tat java.base/java.util.ArrayList.get(ArrayList.java:427)\n\tat Parser.peek(Parser.java:80)\n\
                    \tat Parser.call(Parser.java:31)\n\tat Lox.main(Lox.java:5)";
        assert_eq!(frames(java), ["Parser.peek(Parser.java:80", "Parser.call(Parser.java:31"]);
        let go = "goroutine 1 [running]:\npanic({0x4a0, 0xc01})\n\t/go/src/runtime/panic.go:770 +0x132\n\
                  main.get(0xc00)\n\t/lox/class.go:41 +0x1d";
        assert_eq!(frames(go), ["/lox/class.go:41"]);
    }

    #[test]
    fn the_number_of_a_thread_is_no_part_of_the_site() {
        assert_eq!(
            frames("thread 'main' (4711) panicked at src/vm.rs:88:13:\nno value"),
            ["src/vm.rs:88:13"]
        );
    }

    #[test]
    fn a_crash_with_no_trace_has_no_site() {
        assert_eq!(CrashSite::of("Segmentation fault\n[line 1] in script"), None);
    }
}
