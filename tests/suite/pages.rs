//! The HTML report, the pictures and LaTeX, each in the program that will read it.

use insta::assert_snapshot;

use crate::support::{Folder, has_tool, stdout};

const VON_NEUMANN: &str =
    "fix x. (c;x +[r] a) +[r] (b +[r] c;x) = (fix x. skip +[2r(1-r)] c;x);(a +[1/2] b)";

/// The value of a JavaScript expression on a page, once Chromium has laid it out.
fn in_chromium(folder: &Folder, page: &str, expression: &str) -> serde_json::Value {
    let probe = format!(
        "<script>const all = s => [...document.querySelectorAll(s)]; document.body.textContent = '@@' + JSON.stringify({expression}) + '@@'</script>"
    );
    folder.write(
        "probed.html",
        folder
            .read(page)
            .replace("</body>", &format!("{probe}</body>"))
            .as_bytes(),
    );
    let is_root = folder.command("id").arg("-u").output().unwrap().stdout == b"0\n";
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --user-data-dir=profile --dump-dom";
    let output = folder
        .command("chromium")
        .args(flags.split(' '))
        .args(is_root.then_some("--no-sandbox"))
        .arg(folder.path("probed.html"))
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    serde_json::from_str(
        &text
            .split("@@")
            .nth(1)
            .unwrap()
            .replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&amp;", "&"),
    )
    .unwrap()
}

#[test]
fn a_report_shows_what_it_should_in_chromium() {
    let text = "# <img src=x onerror=alert(1)> & friends
theorem coins : (a & b);(c +[1/2] d) = (a & b);c +[1/2] (a & b);d
theorem steps : c;(a & b) = c;b & c;a
proof
  = c;(b & a)  by amp_comm
  = c;b & c;a  by action_amp
qed
refute crowded : (a +[1/2] b)^30;(c & d)^120;c = (a +[1/2] b)^30;(c & d)^120;d
theorem broken : </pre><script> = a
";
    let folder = Folder::with(&[("theory/<b>.pkp", text)]);
    assert_eq!(
        folder.run(&["check", "theory", "--report", "page.html"]).0,
        2
    );
    assert!(!folder.read("page.html").contains("http"));
    if has_tool("chromium") {
        let facts = "{
            links: all('a').map(a => document.querySelector(a.getAttribute('href')).querySelector('h2').textContent),
            injected: all('img, b, section script').length,
            comment: all('#claim-0 > p')[0].textContent,
            witness: all('.witness')[0].textContent,
            bars: all('#claim-0 .differs:first-child i').map(i => Math.round(100 * i.offsetWidth / all('#claim-0 .bar i')[0].offsetWidth)),
            pictures: all('#claim-0 svg').map(svg => svg.querySelectorAll('[stroke=\"#c2410c\"]').length > 0),
            marks: all('mark').map(mark => [mark.textContent, mark.closest('tr').querySelector('.rule').textContent]),
            left_out: all('#claim-2 .soft, #claim-2 figcaption').map(p => p.textContent).filter(text => /left out/i.test(text)).slice(-4),
            fits: document.documentElement.scrollWidth <= innerWidth }";
        assert_snapshot!(
            serde_json::to_string_pretty(&in_chromium(&folder, "page.html", facts)).unwrap()
        );
    }
}

#[test]
fn pictures_are_well_formed_and_their_labels_do_not_overlap() {
    let expression = "fix x. (c;x +[r] it's) +[r] (assert(s and !t);2b +[1/3] c;x & skip)";
    let svg = stdout(&["automaton", expression, "--format", "svg"]);
    let folder = Folder::with(&[
        ("page.html", &format!("<body>{svg}</body>")),
        (
            "a.dot",
            &stdout(&["automaton", expression, "--format", "dot"]),
        ),
    ]);
    if has_tool("chromium") {
        let facts = "[all('text').map(t => t.getBBox()).every((a, i, boxes) => boxes.slice(i + 1).every(b => a.x + a.width <= b.x || b.x + b.width <= a.x || a.y + a.height <= b.y || b.y + b.height <= a.y)),
            all('text').some(t => t.textContent == \"it's\"),
            new DOMParser().parseFromString(SVG, 'image/svg+xml').querySelector('parsererror') == null]";
        assert_eq!(
            in_chromium(
                &folder,
                "page.html",
                &facts.replace("SVG", &serde_json::json!(svg).to_string())
            ),
            serde_json::json!([true, true, true])
        );
    }
    if has_tool("dot") {
        let drawn = folder
            .command("dot")
            .args(["-Tsvg", "a.dot"])
            .output()
            .unwrap();
        assert!(
            drawn.status.success()
                && drawn.stderr.is_empty()
                && String::from_utf8(drawn.stdout).unwrap().contains(">&amp;<")
        );
    }
}

#[test]
fn latex_compiles() {
    let goals = [
        VON_NEUMANN,
        "(2α_1)*;(3α_1)* = (3α_1)*;(2α_1)*",
        "p;(while !(c or né) do q2'^12) = p given my_fact : p = p;assert(c or né)",
        "a = a",
    ];
    let blocks = goals.map(|goal| stdout(&["prove", goal, "--format", "latex"]));
    assert_snapshot!(blocks[0]);
    if has_tool("pdflatex") {
        let document = format!(
            "\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{}\\end{{document}}",
            blocks.concat()
        );
        let output = Folder::with(&[("t.tex", &document)]);
        let output = output
            .command("pdflatex")
            .args(["-interaction=nonstopmode", "-halt-on-error", "t.tex"])
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stdout)
        );
    }
}

#[test]
fn latex_fits_the_page() {
    let words = Vec::from_iter((1..=14).map(|i| format!("Γ{i};send_{i};aₙ₂")));
    let mut backwards = words.clone();
    backwards.reverse();
    let [sum, reversed] = [words, backwards].map(|words| words.join(" & "));
    let goals = [
        format!("({sum})*;Ω = ({reversed})*;Ω"),
        format!("{sum} = {reversed}"),
        "(Α +[Δ₁] x₁y);ΣΦ = Α;ΣΦ +[Δ₁] x₁y;ΣΦ".to_owned(),
        VON_NEUMANN.to_owned(),
    ];
    let blocks = goals.map(|goal| stdout(&["prove", &goal, "--expand", "--format", "latex"]));
    assert!(blocks[1].lines().count() > 200 && blocks[1].contains(r"{\Gamma}_{12}"));
    assert!(blocks.iter().all(|block| !block.contains(r"\mathrm{u")));
    if has_tool("pdflatex") {
        let start = r"\documentclass{article}\usepackage{amsmath}\begin{document}";
        let document = format!("{start}\n{}\\end{{document}}", blocks.concat());
        let folder = Folder::with(&[("t.tex", &document)]);
        let mut command = folder.command("pdflatex");
        let output = command.args(["-halt-on-error", "t.tex"]).output().unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(
            output.status.success() && !log.contains("Overfull"),
            "{log}"
        );
    }
}

#[test]
fn graphviz_takes_any_label() {
    let long = format!("{} +[1/7^30000] b", "𝛂".repeat(9_000));
    let folder = Folder::with(&[("a.dot", &stdout(&["automaton", &long, "--format", "dot"]))]);
    assert!(folder.read("a.dot").lines().all(|line| line.len() < 16_000));
    if has_tool("dot") {
        let drawn = folder.command("dot").arg("a.dot").output().unwrap();
        assert!(drawn.status.success(), "{drawn:?}");
    }
}

#[test]
fn a_claim_that_ends_in_sorry_is_in_the_report() {
    let chain = "= a & b by amp_comm = b & a by amp_comm ".repeat(150);
    let text = format!(
        "theorem short : a = b by sorry\ntheorem long : b & a = c proof {chain} = c by sorry qed"
    );
    let folder = Folder::with(&[("t.pkp", &text)]);
    assert_eq!(folder.run(&["check", "t.pkp", "--report", "p.html"]).0, 1);
    let page = folder.read("p.html");
    let sections = Vec::from_iter(page.split("<section").skip(1));
    assert_eq!(sections.len(), 2);
    for section in sections {
        assert!(section.contains("unfinished"));
        assert!(section.contains("<td class=\"rule\"><code>sorry</code>"));
    }
}
