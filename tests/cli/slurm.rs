//! Which cluster is asked, with stand-ins for Slurm's commands. `scripts/check-cluster` has the
//! real ones.

use crate::lab::{Lab, assert_has, ends_with};

/// Tasks go to the cluster `far`, and are done when it is asked about them for the second time.
const SLURM: &str = r#"#!/bin/sh
echo "${0##*/} $*" >>"$LAB/asked"
case "${0##*/} $*" in
sbatch*) echo '7;far' && echo 0 >"$LAB/queue" ;;
scontrol*=far*) echo 'MaxArraySize = 1' ;;
squeue*=far*|squeue*=all*|squeue*,far*)
    echo 'CLUSTER: far'
    case $(cat "$LAB/queue" 2>/dev/null) in
    0) echo 7_0 && echo 1 >"$LAB/queue" && [ -z "$INTERRUPT" ] || kill $PPID ;;
    1) rm "$LAB/queue" && sh "$LAB/out/slurm/jobs" ;;
    esac ;;
esac
"#;

fn study(lab: &Lab, variables: &str, options: &str, status: i32) -> String {
    let script = format!(
        "chmod +x bin/*; LAB=$PWD PATH=$PWD/bin:$PATH {variables} \
         \"$MPAODV\" study study.toml --out out --engine slurm {options}"
    );
    ends_with(status, &mut lab.shell(&script)).1
}

fn lab() -> Lab {
    let scenario = "scenario = { links = 'ideal', nodes = 3, time_s = 16 }";
    let lab = Lab::new(&format!("protocols = ['aodv']\nruns = 2\n{scenario}"));
    for name in ["sbatch", "scontrol", "squeue"] {
        lab.write(&format!("bin/{name}"), SLURM);
    }
    lab
}

#[test]
fn the_cluster_that_took_the_tasks_gives_the_limits_and_is_waited_for() {
    let ways = [
        ("", "--sbatch=--clusters=far"),
        ("", "--sbatch=-M --sbatch=near,far"),
        ("", "--sbatch=-Mall"),
        ("SBATCH_CLUSTERS=far", ""),
        ("SLURM_CLUSTERS=far", ""),
    ];
    std::thread::scope(|scope| {
        for (variables, options) in ways {
            scope.spawn(move || {
                let lab = lab();
                let notes = study(&lab, variables, options, 0);
                assert_has(&notes, &["scancel --clusters=far --name"]);
                assert_eq!(lab.read("asked").matches("sbatch ").count(), 2);
            });
        }
    });
}

#[test]
fn a_later_command_finds_the_tasks_without_being_told_the_cluster() {
    let lab = lab();
    study(&lab, "INTERRUPT=yes", "--sbatch=--clusters=far", 128 + 15);
    lab.write("asked", "");
    study(&lab, "", "", 0);
    assert!(!lab.read("asked").contains("sbatch"));
}
