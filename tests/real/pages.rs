//! Output that other programs draw: HTML, XML, LaTeX, workflow commands.

use crate::support::{BIGSTEP, Folder, Output};
use crate::with_script;

/// What `script` finds in the page, as Chromium lays it out at this width.
fn in_browser(folder: &Folder, page: &str, width: u32, script: &str) -> String {
    let probe = format!(
        "<iframe src='{page}' style='width:{width}px;height:900px' onload=\"const d = this.contentDocument; \
         document.title = 'found ' + ({script})\"></iframe>"
    );
    folder.write("probe.html", probe);
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update \
                 --disable-sync --allow-file-access-from-files --user-data-dir=profile";
    let line = format!(
        "chromium {flags} $([ $(id -u) = 0 ] && echo --no-sandbox) --dump-dom \"file://$PWD/probe.html\""
    );
    let dom = folder.shell(&line).exits(0).stdout;
    dom.split_once("<title>found ")
        .and_then(|(_, rest)| rest.split_once("</title>"))
        .unwrap_or_else(|| panic!("{dom}"))
        .0
        .to_owned()
}

#[test]
#[ignore = "needs chromium"]
fn the_report_fits_a_phone_and_its_coverage_is_folded() {
    let folder = Folder::new();
    folder
        .run("check --impl lexical --impl dynamic --impl faulty:times-zero --programs 500 --html r.html")
        .exits(1);
    let script = "[d.documentElement.scrollWidth <= 375, d.querySelectorAll('article').length, d.querySelectorAll('td.broken').length, \
                  d.querySelectorAll('mark').length, d.querySelector('.coverage').checkVisibility(), \
                  (d.querySelector('main > details > summary').click(), d.querySelector('.coverage').checkVisibility())]";
    assert_eq!(in_browser(&folder, "r.html", 375, script), "true,2,2,2,false,true");
}

#[test]
#[ignore = "needs chromium"]
fn the_first_screen_has_the_finding_and_a_class_has_its_causes_counted() {
    let folder = Folder::new();
    folder.run("check --language lox --impl faulty:no-resolver --programs 300 --html r.html").exits(1);
    assert_eq!(
        in_browser(
            &folder,
            "r.html",
            900,
            "d.querySelector('.answers').getBoundingClientRect().bottom < 400"
        ),
        "true"
    );
    folder.run("check --impl faulty:times-zero --impl dynamic --impl faulty:dynamic --programs 500 --html r.html").exits(1);
    let counts = "[...d.querySelectorAll('.causes li')].map((own) => own.querySelectorAll('a').length)";
    assert_eq!(in_browser(&folder, "r.html", 900, counts), "2,1");
}

#[test]
#[ignore = "needs chromium and python3"]
fn a_target_cannot_write_into_a_report() {
    let text = r#"'</pre><img src=x><script>document.title=1</script>]]>\x1b[2J\x07\x00\u202e ##[error]x'"#;
    let script = format!(
        "t = input()\nif '\"12\"' in t:\n  print('::warning::a\\n::stop-commands::b\\n' + {text}, file=sys.stderr)\n  print('?' + {text})\nelse: print(run(t))"
    );
    let folder = with_script(&script);
    folder.write("t.toml", "name = \"<b>\\u001b[31m\\n::error::me|\"\ncommand = 'python3 main.py'\nsyntax = 'json'\nlevel = 'ae'");
    let mut command = folder.command(BIGSTEP);
    command.args("check --target t.toml -e 12 --html r.html --junit r.xml".split(' '));
    let output =
        Output::of(command.env("GITHUB_ACTIONS", "true").env("GITHUB_STEP_SUMMARY", "s.md")).exits(1);
    assert!(
        !output.stdout.contains(['\x1b', '\x07', '\0', '\u{202e}']) && !output.stdout.contains("##["),
        "{}",
        output.stdout
    );
    assert_eq!(
        output.stdout.lines().filter(|line| line.trim_start().starts_with("::")).count(),
        1,
        "{}",
        output.stdout
    );
    assert!(!folder.read("s.md").contains("<img") && !folder.read("s.md").contains("<b>"));
    let xml = folder.read("r.xml");
    assert!(
        roxmltree::Document::parse(&xml)
            .unwrap()
            .descendants()
            .any(|node| node.text().is_some_and(|text| text.contains("<img src=x>")))
    );
    let found = "[d.querySelectorAll('img, script, h1 b').length, d.body.innerText.includes('src=x')]";
    assert_eq!(in_browser(&folder, "r.html", 900, found), "0,true");
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_compiles() {
    let lines = [
        "eval --derivation latex -e '{- {+ 20 2} {- 7 6}}'",
        "eval --derivation latex -e 'letrec f_1 = fun n => if n < 1 then 1 else n * f_1(n - 1) end in f_1(4) / 0 end'",
        r"eval --derivation latex -e '{with {a_b%$&^~ 1} a_b%$&^~}'",
        "type --derivation latex -e 'fun f => f(1) + 1'",
        "rules --format latex",
        "rules --format latex --rules typing",
    ];
    for line in lines {
        let folder = Folder::new();
        folder
            .write("d.tex", folder.run(line).exits(0).stdout)
            .shell("pdflatex -halt-on-error -interaction=batchmode d.tex")
            .exits(0);
    }
}
