//! What a shell's user expects of any program.

use std::io;
use std::process::Command;

use crate::{SMALL, mpaodv, stdout};

fn closed_pipe() -> io::PipeWriter {
    io::pipe().unwrap().1
}

#[test]
fn a_closed_pipe_changes_no_exit_status_and_stops_no_study() {
    let folder = tempfile::tempdir().unwrap();
    let compare =
        |runs| format!("compare {SMALL} --protocols aodv --links ideal --runs {runs} --out out");
    // The second comparison begins with a note that one run is done.
    for (arguments, expected) in [
        ("--help", 0),
        ("protocols", 0),
        ("completions zsh", 0),
        (&compare(1), 0),
        (&compare(2), 0),
        ("protocols nonesuch", 2),
    ] {
        let mut command = mpaodv(arguments);
        command
            .current_dir(&folder)
            .stdout(closed_pipe())
            .stderr(closed_pipe());
        assert_eq!(
            command.status().unwrap().code(),
            Some(expected),
            "{arguments}"
        );
    }
    let runs = std::fs::read_to_string(folder.path().join("out/runs.csv")).unwrap();
    assert_eq!(runs.matches(",done,").count(), 2);
}

#[test]
fn no_color_wins_even_where_colour_is_forced() {
    let coloured = |no_color| {
        let variables = [("CLICOLOR_FORCE", "1"), ("NO_COLOR", no_color)];
        stdout(mpaodv("--help").envs(variables)).contains('\x1b')
    };
    assert_eq!([coloured(""), coloured("1")], [true, false]);
}

#[test]
fn the_help_of_each_command_that_people_type_has_an_example() {
    let help = stdout(&mut mpaodv("--help"));
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed
        .map_while(|line| line.split_whitespace().next())
        .collect();
    assert!(commands.contains(&"compare") && help.contains("Examples:"));
    for command in commands
        .into_iter()
        .filter(|c| !["help", "job"].contains(c))
    {
        let help = stdout(&mut mpaodv(&format!("{command} --help")));
        let examples = help.split_once("\nExample").unwrap_or_default().1;
        assert!(
            examples.contains(&format!("mpaodv {command} ")),
            "{command}"
        );
    }
}

#[test]
fn bash_completes_a_flag() {
    let script = stdout(&mut mpaodv("completions bash"))
        + "COMP_WORDS=(mpaodv compare --basel) COMP_CWORD=2
           _mpaodv mpaodv --basel compare; echo \"${COMPREPLY[*]}\"";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("script");
    std::fs::write(&path, script).unwrap();
    assert_eq!(stdout(Command::new("bash").arg(path)), "--baseline\n");
}
