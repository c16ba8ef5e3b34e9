//! Under PowerShell, "Run it again" is a line for PowerShell.

use crate::support::{Folder, Output, each};

/// It is wrong wherever there is a string, and shows the bytes that it got.
const ECHO: &str = r#"import os, sys
text = (open(sys.argv[2], "rb") if sys.argv[2:] else sys.stdin.buffer).read()
if b"mark" in text:
    print(text.hex(), sys.argv[1], os.environ["ODD NAME"], os.path.basename(os.getcwd()))
else:
    exec(text)
"#;
const PROGRAM: &str = r#"print("mark $HOME `n ‘a’ “b” é \\ ; &")
print(2)"#;

fn repeats(command: &str, through: &str) {
    let folder = Folder::new();
    let target = format!(
        "language = 'python'\ncommand = [\"python3\", \"echo.py\", \"it's $1,2\"{command}]\n{through}\n[environment]\n'ODD NAME' = '$a \"b\"'\n"
    );
    folder
        .write("my [work]/echo.py", ECHO)
        .write("my [work]/bigstep.toml", target)
        .write("program.py", PROGRAM);
    let powershell = |line: &str| {
        folder.write("line.ps1", line);
        Output::of(folder.command("pwsh").args(["-NoProfile", "-File", "line.ps1"]))
    };
    powershell(
        "bigstep check --target 'my [work]/bigstep.toml' --json r.json -e (Get-Content -Raw program.py)",
    );
    let report = folder.json("r.json");
    let stdout = each(&report, "actual").remove(0);
    assert!(stdout.trim_end().ends_with(r#"it's $1,2 $a "b" my [work]"#), "{stdout}");
    powershell(&each(&report, "repeat")[0]).prints(stdout.trim_end());
}

#[test]
#[ignore = "needs PowerShell"]
fn a_file_standard_input_and_a_compiler_get_the_same_bytes_again() {
    for command in [", '{}'", ""] {
        for through in ["", "through = ['cat']", "through = ['cp', '{}', '{out}']"] {
            repeats(command, through);
        }
    }
}
