//! The manual's recipe for Slurm, on a cluster of one node that the test starts.

use std::net::TcpListener;
use std::process::{Child, Stdio};

use crate::manual::{Piece, file, pieces};
use crate::support::{Folder, Output};
use crate::wait_for;

struct Daemon(Child);

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn shell(folder: &Folder, line: &str) -> Output {
    folder.shell(&format!("export SLURM_CONF=$PWD/slurm.conf; {line}"))
}

fn cluster(folder: &Folder) -> [Daemon; 3] {
    let word = |line| folder.shell(line).exits(0).stdout.trim().to_owned();
    let host = word("hostname -s");
    let user = word("id -un");
    let here = word("pwd");
    let [first, second] = [(); 2]
        .map(|()| TcpListener::bind("127.0.0.1:0").unwrap())
        .map(|listener| listener.local_addr().unwrap().port());
    let settings = format!(
        "ClusterName=one\nSlurmctldHost={host}(127.0.0.1)\nSlurmctldPort={first}\nSlurmdPort={second}\nSlurmUser={user}\n\
         SlurmdUser={user}\nAuthInfo=socket={here}/munge.sock\nProctrackType=proctrack/linuxproc\nStateSaveLocation={here}\n\
         SlurmdSpoolDir={here}\nSlurmctldPidFile={here}/a.pid\nSlurmdPidFile={here}/b.pid\nSelectType=select/cons_tres\n\
         SelectTypeParameters=CR_CPU\nSlurmdParameters=config_overrides\nCommunicationParameters=NoCtldInAddrAny,NoInAddrAny\n\
         NodeName={host} NodeAddr=127.0.0.1 CPUs=4\nPartitionName=main Nodes=ALL Default=YES\n"
    );
    folder.write("slurm.conf", settings).shell("/usr/sbin/mungekey -c -k $PWD/munge.key").exits(0);
    let start = |line: &str| {
        let line = format!("SLURM_CONF=$PWD/slurm.conf exec /usr/sbin/{line} >>daemons.log 2>&1");
        Daemon(folder.command("bash").args(["-c", &line]).stdin(Stdio::null()).spawn().unwrap())
    };
    let munge = start(
        "munged -Ff --key-file=$PWD/munge.key --socket=$PWD/munge.sock --pid-file=$PWD/c.pid --seed-file=$PWD/seed",
    );
    wait_for("munged listens", || folder.path("munge.sock").exists());
    let daemons = [start("slurmd -D"), start("slurmctld -D"), munge];
    wait_for("the node is idle", || shell(folder, "sinfo").stdout.contains(" idle "));
    daemons
}

#[test]
#[ignore = "needs slurm-wlm"]
fn an_array_that_is_stopped_goes_on_and_is_merged() {
    let folder = Folder::new();
    let _cluster = cluster(&folder);
    for piece in pieces("docs/ci.md") {
        if let Piece::Block(_, body) = piece {
            file(&body).map(|(name, content)| folder.write(name, content));
        }
    }
    // The target waits at a program with three products for as long as it is told to.
    let target = "grep -q '\\*.*\\*.*\\*' \"$1\" && while [ -e wait ]; do touch waiting$SLURM_ARRAY_TASK_ID; sleep 0.2; done\nexec bigstep eval \"$1\"";
    folder
        .write("target.sh", target)
        .write("bigstep.toml", "command = 'sh target.sh {}'\ntimeout = 600")
        .write("wait", "");
    folder.edit("slurm.sh", "10000000", "800");
    let is_done = || shell(&folder, "squeue -h").exits(0).stdout.is_empty();
    shell(&folder, "sh -e slurm.sh").exits(0);
    wait_for("the shards wait", || (1..=4).all(|shard| folder.path(&format!("waiting{shard}")).exists()));
    // This sends what a time limit sends.
    shell(&folder, "scancel --state=RUNNING").exits(0);
    wait_for("the first round ends", is_done);
    shell(&folder, "cat slurm-*.out").says("is of a run that did not finish");
    assert!(!folder.path("report.json").exists());

    std::fs::remove_file(folder.path("wait")).unwrap();
    shell(&folder, "sh -e slurm.sh").exits(0);
    wait_for("the second round ends", is_done);
    let report = folder.json("report.json");
    assert_eq!((report["verdict"].as_str(), report["programs"].as_u64()), (Some("pass"), Some(800)));
}
