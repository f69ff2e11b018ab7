//! The report's files. `tests/pages` opens the page itself.

use std::fs;

use super::lab::{Lab, TINY, assert_has};

#[test]
fn a_label_stays_text_in_latex_and_markdown() {
    let label = r"[a]_$&%#\{}^~<b>|*--`";
    let entry = format!("{{ name = 'mp-aodv', label = '{label}' }}");
    let lab = Lab::new(&TINY.replace("\"mp-aodv\"", &entry));
    lab.run("study study.toml --out out");
    let summary = lab.csv("out/summary.csv");
    let mut rows = summary.iter();
    let row = rows.find(|row| row["metric"] == "control_packets").unwrap();
    let [mean, half] = ["mean", "ci95"].map(|key| row[key].parse::<f64>().unwrap());
    assert_has(
        &lab.read("out/report-files/summary.tex"),
        &[
            "\\begin{tabular}{lrrrrrr}\n",
            r"{[}a]\_\$\&\%\#\textbackslash{}\{\}\textasciicircum{}\textasciitilde{}\textless{}b",
            r"\textgreater{}\textbar{}{*}{-}{-}{`} & 2 & ",
            &format!(" & {mean:.0} $\\pm$ {half:.0} & "),
        ],
    );
    assert_has(
        &lab.read("out/report-files/summary.md"),
        &[
            r"| \[a\]\_\$\&%#\\{}^\~\<b\>\|\*--\` | 2 | ",
            &format!(" | {mean:.0} ± {half:.0} | "),
        ],
    );
}

#[test]
fn it_is_made_again_alike_and_from_any_part_of_the_results() {
    let lab = Lab::new(TINY);
    lab.run("study study.toml --out out");
    let whole = lab.read("out/report.html");
    fs::remove_file(lab.path("out/report.html")).unwrap();
    lab.run("report out");
    assert_eq!(lab.read("out/report.html"), whole);

    for (result, gone) in lab.results("out").keys().zip(1..) {
        fs::remove_file(result).unwrap();
        lab.run("report out");
        let warning = format!("{gone} of 4 simulations have no result yet");
        assert_has(&lab.read("out/report.html"), &[&warning]);
    }
    assert!(
        !lab.path("out/report-files/delivered_percent-1.svg")
            .exists()
    );
}

#[test]
fn another_studys_report_goes_and_a_users_files_stay() {
    let lab = Lab::new(TINY);
    lab.run("study study.toml --out out");
    lab.write("out/report-files/mine.svg", "");
    lab.run("report out");
    let names = [
        "report.html",
        "report-files/summary.tex",
        "report-files/mine.svg",
    ];
    let exist = || names.map(|name| lab.path("out").join(name).exists());
    assert_eq!(exist(), [true; 3]);
    lab.run("jobs study.toml --out out --nodes 7");
    assert_eq!(exist(), [false, false, true]);
}

#[test]
fn a_large_study_says_what_its_page_leaves_out() {
    let sweep = "links = 'ideal'\n[sweep]\nflows = [1, 2, 3]\nrange_m = [200, 250, 300]\n\
                 speed_m_s = ['1-2', '1-3', '1-4', '1-5']";
    let lab = Lab::new(&format!("{TINY}{sweep}"));
    lab.run("study study.toml --out out --runs 1");
    let parts = ["its first 8 figures", "the first 30 of 36 points", "1 to 5"];
    assert_has(&lab.read("out/report.html"), &parts);
    let table = lab.read("out/report-files/summary.md");
    assert_eq!(table.matches("minus aodv").count(), 36);
}
