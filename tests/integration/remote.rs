//! `HOST:PATH`, against OpenSSH's own `sftp-server` behind a stand-in `ssh`, and against a real
//! `sshd` on loopback. Without those programs the tests are skipped, and say so.

use std::fs::{self, File};
use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::thread::sleep;
use std::time::{Duration, SystemTime};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;

use crate::support::{self, Pty};

const SFTP_SERVERS: [&str; 4] = [
    "/usr/lib/openssh/sftp-server",
    "/usr/libexec/openssh/sftp-server",
    "/usr/lib/ssh/sftp-server",
    "/usr/libexec/sftp-server",
];

const PAINTED: &str = "mtllib m.mtl\nusemtl paint\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
const PAINT: &str = "newmtl paint\nKd 1 0 0\n";

/// The viewer shows this model's size as `WIDTH × 1 × 0`.
fn triangle(width: u32) -> String {
    format!("v 0 0 0\nv {width} 0 0\nv 0 1 0\nf 1 2 3\n")
}

fn including(path: &str) -> String {
    format!("[[object]]\ntype = 'model'\npath = '{path}'\n")
}

/// A binary STL in which triangle n has the area n.
fn binary_stl(triangles: u32) -> Vec<u8> {
    let mut bytes = [&[0; 80][..], &triangles.to_le_bytes()].concat();
    for n in (1..=triangles).map(|n| n as f32) {
        let numbers = [0.0, 0.0, 1.0, 0.0, 0.0, n, n, 0.0, n, 0.0, 2.0, n];
        bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()).chain([0, 0]));
    }
    bytes
}

/// The harness hides what `eprintln!` prints, but not this.
fn installed(paths: &[&'static str]) -> Option<&'static str> {
    let found = paths.iter().copied().find(|path| Path::new(path).exists());
    if found.is_none() {
        writeln!(std::io::stderr(), "skipped: {} is not installed", paths[0]).unwrap();
    }
    found
}

/// Two machines in one folder: facetty runs in `here`, and the server's home is `there`.
struct Lab(TempDir);

impl Lab {
    fn new() -> Option<Self> {
        let (server, lab) = (installed(&SFTP_SERVERS)?, Self(TempDir::new().unwrap()));
        lab.write("here/.keep", "");
        lab.write("there/.keep", "");
        lab.install_ssh(&format!(
            "[ -e down ] && echo 'ssh: Network is unreachable' >&2 && exit 255\n\
             exec {server} -d there -e -l DEBUG1 2>>server.log"
        ));
        Some(lab)
    }

    /// The script runs in the lab's folder, after its arguments and its process id are noted.
    fn install_ssh(&self, script: &str) {
        let folder = self.0.path().display();
        let text =
            format!("#!/bin/sh\ncd '{folder}'\necho \"$*\" >>calls\necho $$ >pid\n{script}\n");
        self.write("bin/ssh", text);
        fs::set_permissions(self.path("bin/ssh"), fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Saves by renaming a draft that has this time.
    fn save(&self, name: &str, content: impl AsRef<[u8]>, modified: SystemTime) {
        self.write("draft", content);
        File::open(self.path("draft")).unwrap().set_modified(modified).unwrap();
        fs::rename(self.path("draft"), self.path(name)).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn search_path(&self) -> String {
        format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap())
    }

    fn run(&self, arguments: &[&str]) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_facetty"));
        command.args(arguments).current_dir(self.path("here")).env("PATH", self.search_path());
        command.output().unwrap()
    }

    #[track_caller]
    fn info(&self, arguments: &[&str]) -> Value {
        let output = self.run(&[&["info", "--json"], arguments].concat());
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    #[track_caller]
    fn assert_refused(&self, arguments: &[&str], words: &str) {
        let output = self.run(&[&["info"], arguments].concat());
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(words), "{arguments:?}: {said}");
    }

    fn view(&self, name: &str) -> Pty {
        let launch = support::facetty([name]).size(120, 30).directory(self.path("here"));
        launch.env("PATH", self.search_path()).spawn()
    }

    fn connections(&self) -> usize {
        self.read("calls").lines().count()
    }

    /// The bytes of a file that the server has been asked for.
    fn bytes_read(&self, name: &str) -> usize {
        let log = self.read("server.log");
        let reads = log.lines().filter(|line| line.contains(&format!("read \"{name}\"")));
        reads.map(|line| line.rsplit(' ').next().unwrap().parse::<usize>().unwrap()).sum()
    }

    fn signal_ssh(&self, signal: Signal) {
        let id = Pid::from_raw(self.read("pid").trim().parse().unwrap()).unwrap();
        kill_process(id, signal).unwrap();
    }
}

#[test]
fn every_command_answers_as_for_a_local_file_and_writes_nothing_to_the_server() {
    let Some(lab) = Lab::new() else { return };
    for name in
        ["pyramid.obj", "pyramid.mtl", "red-over-blue.png", "pyramid-text.stl.gz", "pyramid.glb"]
    {
        let bytes = fs::read(Path::new("tests/data").join(name)).unwrap();
        ["here", "there"].iter().for_each(|side| lab.write(&format!("{side}/{name}"), &bytes));
    }
    let commands: [&[&str]; 5] = [
        &["info", "--json"],
        &["faces", "--size", "20x20"],
        &["pick", "--pixel", "400,300"],
        &["check"],
        &["render", "--size", "30x12", "--color", "truecolor"],
    ];
    for name in ["pyramid.obj", "pyramid-text.stl.gz", "pyramid.glb"] {
        for command in commands {
            let [local, remote] = [name, &format!("me@lab:{name}")].map(|file| {
                let Output { status, stdout, stderr } = lab.run(&[command, &[file]].concat());
                (status, String::from_utf8([stdout, stderr].concat()).unwrap().replace(file, ""))
            });
            assert!(local.0.code() != Some(2) && local == remote, "{local:?}\n{remote:?}");
        }
    }
    assert!(
        lab.run(&["bench", "lab:pyramid.obj", "--size", "9x9", "--frames", "2"]).status.success()
    );
    // The remote texture is not the local file of the same name.
    let render = ["render", "lab:pyramid.obj", "--size", "9x9", "-o", "red-over-blue.png"];
    assert!(lab.run(&render).status.success());
    assert!(lab.read("calls").lines().next().unwrap().ends_with(" -s -- me@lab sftp"));
    let log = lab.read("server.log");
    let mut opened = log.lines().filter(|line| line.starts_with("open \"")).peekable();
    assert!(
        opened.peek().is_some() && opened.all(|line| line.contains("flags READ mode")),
        "{log}"
    );
}

#[test]
fn a_path_is_only_a_path_and_a_local_name_wins() {
    let Some(lab) = Lab::new() else { return };
    let odd = "-a b;$(touch x)'\"*:é.obj";
    lab.write(&format!("there/{odd}"), triangle(2));
    assert_eq!(lab.info(&[&format!("lab:{odd}")])["area"], 1.0);
    assert_eq!(lab.info(&[&format!("lab:~/{odd}")])["area"], 1.0);
    assert!(!lab.read("calls").contains("touch"));
    lab.assert_refused(&["lab:none.obj"], "lab:none.obj: no such file");
    lab.assert_refused(&["lab:"], "a folder, not a file");
    lab.assert_refused(&["lab:/dev/zero"], "not a regular file");
    lab.write("down", "");
    lab.assert_refused(&["lab:a.obj"], "lab:a.obj: cannot connect: ssh: Network is unreachable");

    let before = lab.connections();
    lab.write("here/lab:a.obj", triangle(6));
    assert_eq!(lab.info(&["lab:a.obj"])["area"], 3.0);
    assert_eq!(lab.info(&["gallery:house"])["faces"], 15);
    lab.assert_refused(&["gallery:none"], "no such scene");
    lab.assert_refused(&[r"C:\a.obj"], "no such file");
    lab.assert_refused(&["--", "-oProxyCommand=id:a.obj"], "cannot begin with `-`");
    lab.write("here/s.toml", including("lab:b.obj"));
    lab.assert_refused(&["s.toml"], "no such file");
    assert_eq!(lab.connections(), before);
}

#[test]
fn what_a_remote_file_names_comes_from_its_host_and_keeps_to_the_root() {
    let Some(lab) = Lab::new() else { return };
    lab.write("there/in/m.obj", PAINTED);
    lab.write("here/in/m.mtl", PAINT);
    assert!(lab.info(&["lab:in/m.obj"])["warnings"][0].as_str().unwrap().contains("is missing"));
    lab.write("there/in/M.MTL", format!("{PAINT}map_Kd a\0b.png"));
    let warning = lab.info(&["lab:in/m.obj"])["warnings"][0].to_string();
    assert!(warning.contains("lab:in/M.MTL:3: left out a texture"), "{warning}");

    lab.write("here/a.obj", triangle(6));
    lab.write("there/in/s.toml", including("../a.obj"));
    lab.assert_refused(&["lab:in/s.toml"], "no such file");
    lab.write("there/a.obj", triangle(2));
    assert_eq!(lab.info(&["lab:in/s.toml"])["area"], 1.0);
    lab.write("there/other.toml", including("other:a.obj"));
    lab.assert_refused(&["lab:other.toml"], "no such file");
    lab.write("there/loop.toml", including("in/../loop.toml"));
    lab.assert_refused(&["lab:loop.toml"], "includes itself");

    symlink("../a.obj", lab.path("there/in/link.obj")).unwrap();
    assert_eq!(lab.info(&["lab:in/s.toml", "--root", "lab:"])["area"], 1.0);
    for file in ["lab:in/s.toml", "lab:in/link.obj", "lab:no/such.obj", "a.obj", "other:in/m.obj"] {
        lab.assert_refused(&[file, "--root", "lab:in"], "--root");
    }
    lab.assert_refused(&["other:a.obj", "--root", "."], "--root");
    assert!(!lab.read("calls").contains("other"));
}

#[test]
fn a_folder_and_further_files_share_one_connection() {
    let Some(lab) = Lab::new() else { return };
    (1..=1000).for_each(|number| lab.write(&format!("there/run/{number}.log"), ""));
    for name in ["run/frame10.obj", "run/frame2.obj", "run/.hidden.obj", "last.obj"] {
        lab.write(&format!("there/{name}"), triangle(1));
    }
    lab.write("there/run/notes.txt", "no model");
    lab.write("there/run/s.toml", including("frame2.obj"));
    let output = lab.run(&["check", "--json", "lab:run", "lab:last.obj"]);
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let files =
        Vec::from_iter(report["files"].as_array().unwrap().iter().map(|file| &file["file"]));
    assert_eq!(
        files,
        ["lab:run/frame2.obj", "lab:run/frame10.obj", "lab:run/s.toml", "lab:last.obj"]
    );
    assert_eq!(lab.connections(), 1);
}

#[test]
fn a_large_file_crosses_once_and_the_limits_apply_before_it_does() {
    let Some(lab) = Lab::new() else { return };
    let bytes = binary_stl(30_000);
    lab.write("there/a.stl", &bytes);
    lab.assert_refused(&["lab:a.stl", "--max-data", "1"], "--max-data");
    assert_eq!(lab.bytes_read("a.stl"), 0);
    lab.assert_refused(&["lab:a.stl", "--max-triangles", "9"], "--max-triangles");
    let head = lab.bytes_read("a.stl");
    assert!(head <= 64 << 10);
    assert_eq!(lab.info(&["lab:a.stl"])["area"], 30_000.0 * 30_001.0 / 2.0);
    assert_eq!(lab.bytes_read("a.stl"), head + bytes.len());

    let padded = triangle(1) + &"# padding\n".repeat(60_000);
    ["there/b.obj", "there/c.obj"].iter().for_each(|name| lab.write(name, &padded));
    lab.write("there/s.toml", including("b.obj") + &including("c.obj"));
    lab.assert_refused(&["lab:s.toml", "--max-data", "1"], "--max-data");
    assert_eq!(lab.bytes_read("c.obj"), 0);
}

#[test]
fn a_connection_that_ends_in_a_companion_is_an_error_and_so_is_a_talkative_login() {
    let Some(lab) = Lab::new() else { return };
    let server = installed(&SFTP_SERVERS).unwrap();
    lab.write("there/m.obj", PAINTED);
    lab.write("there/m.mtl", "# padding\n".repeat(1000));
    lab.install_ssh(&format!("mkfifo out; exec 3<&0; {server} -d there <&3 >out &\nexec dd bs=1 count=2000 <out 2>/dev/null"));
    lab.assert_refused(&["lab:m.obj"], "lab:m.obj: the connection was lost");
    lab.install_ssh(&format!("echo Welcome; exec {server}"));
    lab.assert_refused(&["lab:m.obj"], "login scripts");
}

#[test]
fn a_slow_transfer_shows_its_progress() {
    let Some(lab) = Lab::new() else { return };
    let server = installed(&SFTP_SERVERS).unwrap();
    lab.write("there/a.stl", binary_stl(4000));
    let stall = "dd bs=1 count=100000; while [ ! -e go ]; do sleep 0.1; done; cat";
    lab.install_ssh(&format!("{server} -d there | {{ {stall}; }} 2>/dev/null"));
    let launch = || support::facetty(["info", "lab:a.stl"]).env("PATH", lab.search_path());
    let (mut command, viewer) = (launch().spawn(), lab.view("lab:a.stl"));
    command.wait_for_text("Fetching,  49%");
    viewer.wait_for_text("Loading, 49%");
    lab.write("go", "");
    assert_eq!(command.wait_for_exit(), 0);
    assert!(!command.text().contains("Fetching"));
    viewer.wait_for_text("4,000 faces");
}

#[test]
fn a_save_fetches_only_what_changed_even_in_the_same_second_and_at_the_same_size() {
    let Some(lab) = Lab::new() else { return };
    let model = PAINTED.to_owned() + &"# padding\n".repeat(20_000);
    lab.write("there/m.obj", &model);
    lab.write("there/m.mtl", PAINT);
    lab.write("there/a.obj", triangle(2));
    lab.write("there/s.toml", including("m.obj") + &including("a.obj"));
    let viewer = lab.view("lab:s.toml");
    viewer.wait_for_text("2 × 1 × 0");
    lab.write("there/m.mtl", "newmtl paint\nKd none\n");
    viewer.wait_for_text("1 warning");

    // The second save comes as soon as the first is fetched, and the clock is far from this one's.
    let second = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    let fetches = || lab.read("server.log").matches("close \"a.obj\"").count();
    sleep(Duration::from_millis(1500));
    let before = fetches();
    lab.save("there/a.obj", triangle(3), second);
    viewer.wait_until("a fetch", |_| fetches() > before);
    lab.save("there/a.obj", triangle(4), second);
    viewer.wait_for_text("4 × 1 × 0");
    assert_eq!((lab.bytes_read("m.obj"), lab.connections()), (model.len(), 1));
}

#[test]
fn a_lost_or_silent_connection_keeps_the_model_says_so_and_is_made_again() {
    let Some(lab) = Lab::new() else { return };
    lab.write("there/a.obj", triangle(2));
    let mut viewer = lab.view("lab:a.obj");
    viewer.wait_for_text("2 × 1 × 0");
    let has_picture = || viewer.text().contains('▀') || viewer.text().contains('▄');
    viewer.wait_until("the picture", |screen| screen.contents().contains(['▀', '▄']));
    lab.write("down", "");
    lab.signal_ssh(Signal::KILL);
    viewer.wait_for_text("Connection lost; trying again: ssh: Network is unreachable");
    assert!(has_picture());
    lab.write("there/a.obj", triangle(30));
    fs::remove_file(lab.path("down")).unwrap();
    viewer.wait_for_text("30 × 1 × 0");

    lab.signal_ssh(Signal::STOP);
    viewer.wait_for_text("Connection lost; trying again: no answer");
    lab.write("there/a.obj", triangle(400));
    viewer.wait_for_text("400 × 1 × 0");
    viewer.send("q");
    assert_eq!(viewer.wait_for_exit(), 0);
    let calls = lab.read("calls");
    assert!(calls.lines().enumerate().all(|(call, line)| line.contains("BatchMode") == (call > 0)));
}

#[test]
fn a_remote_series_is_followed_and_outlives_a_lost_connection() {
    let Some(lab) = Lab::new() else { return };
    let add = |step: u32| {
        lab.write(&format!("there/run/{step}.obj"), triangle(step + 2));
        let entry = |step| format!("<DataSet timestep='{step}' file='run/{step}.obj'/>");
        let entries = String::from_iter((0..=step).map(entry));
        lab.write("there/run.pvd", format!("<VTKFile type='Collection'>{entries}</VTKFile>"));
    };
    (0..2).for_each(add);
    assert_eq!(lab.info(&["lab:run.pvd", "--time", "1"])["area"], 1.5);
    lab.assert_refused(&["lab:run.pvd", "--root", "lab:run"], "--root");
    for (name, step) in [("lab:run.pvd", 2), ("lab:run", 4)] {
        let viewer = lab.view(name);
        viewer.wait_for_text("2 × 1 × 0");
        viewer.send("\x1b[F");
        viewer.wait_for_text("following");
        add(step);
        viewer.wait_for_text(&format!("{} × 1 × 0", step + 2));
        lab.write("down", "");
        lab.signal_ssh(Signal::KILL);
        viewer.wait_for_text("Connection lost");
        add(step + 1);
        fs::remove_file(lab.path("down")).unwrap();
        viewer.wait_for_text(&format!("{} × 1 × 0", step + 3));
    }
}

/// A server on loopback, with keys and settings of its own.
struct Sshd(Child);

impl Sshd {
    /// Also makes `ssh` the real one, to which `lab` is this server, and `far` is it again by way of
    /// `lab` as a jump host.
    fn start(lab: &Lab) -> Option<Self> {
        let (sshd, ssh) = (installed(&["/usr/sbin/sshd"])?, installed(&["/usr/bin/ssh"])?);
        if cfg!(target_os = "linux") && rustix::process::geteuid().is_root() {
            installed(&["/run/sshd", "/var/empty", "/usr/share/empty.sshd"])?;
        }
        for key in ["host_key", "user_key"] {
            let mut keygen = Command::new("ssh-keygen");
            keygen.args(["-q", "-t", "ed25519", "-N", "", "-f"]).arg(lab.path(key));
            assert!(keygen.status().unwrap().success());
        }
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let (folder, port) = (lab.0.path().display(), address.port());
        let server_settings = format!(
            "ListenAddress {address}\nHostKey {folder}/host_key\nPidFile none\nStrictModes no\n\
             AuthorizedKeysFile {folder}/user_key.pub\nPasswordAuthentication no\n\
             Subsystem sftp internal-sftp -d {folder}/there\n"
        );
        let client_settings = format!(
            "Host far\nProxyJump lab\nHost *\nHostName 127.0.0.1\nPort {port}\n\
             IdentityFile {folder}/user_key\nIdentitiesOnly yes\nIdentityAgent none\n\
             UserKnownHostsFile {folder}/known_hosts\nStrictHostKeyChecking ask\n\
             RemoteCommand false\nRequestTTY force\n"
        );
        lab.write("sshd_config", server_settings);
        lab.write("ssh_config", client_settings);
        lab.install_ssh(&format!("exec {ssh} -F '{folder}/ssh_config' \"$@\""));
        let mut command = Command::new(sshd);
        command.args(["-D", "-e", "-f"]).arg(lab.path("sshd_config")).stdin(Stdio::null());
        let mut server =
            Self(command.stderr(File::create(lab.path("sshd.log")).unwrap()).spawn().unwrap());
        while TcpStream::connect(address).is_err() {
            assert!(server.0.try_wait().unwrap().is_none(), "{}", lab.read("sshd.log"));
            sleep(Duration::from_millis(20));
        }
        Some(server)
    }
}

impl Drop for Sshd {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn a_real_ssh_prompts_before_the_screen_is_taken_and_never_over_it() {
    const PROMPT: &str = "continue connecting";
    let Some(lab) = Lab::new() else { return };
    let Some(_server) = Sshd::start(&lab) else { return };
    lab.write("there/a b.obj", triangle(2));
    let mut viewer = lab.view("far:a b.obj");
    viewer.wait_for_text(PROMPT);
    assert!(!viewer.screen().alternate_screen());
    viewer.send("yes\n");
    viewer.wait_for_text("2 × 1 × 0");
    assert_eq!(lab.info(&["lab:a b.obj"])["area"], 1.0);
    lab.write("there/a b.obj", triangle(30));
    viewer.wait_for_text("30 × 1 × 0");
    viewer.send("q");
    assert_eq!(viewer.wait_for_exit(), 0);

    // With the key forgotten, the ssh that reaches the jump host would ask about it again.
    let viewer = lab.view("far:a b.obj");
    viewer.wait_for_text("30 × 1 × 0");
    fs::rename(lab.path("known_hosts"), lab.path("forgotten")).unwrap();
    lab.signal_ssh(Signal::KILL);
    viewer.wait_for_text("Connection lost; R tries again");
    assert!(!String::from_utf8_lossy(&viewer.output()).contains("authenticity"));
    fs::rename(lab.path("forgotten"), lab.path("known_hosts")).unwrap();
    lab.write("there/a b.obj", triangle(400));
    viewer.send("R");
    viewer.wait_for_text("400 × 1 × 0");
}

#[test]
fn a_remote_openscad_file_is_converted_here_with_what_it_includes_and_those_are_watched() {
    let (Some(lab), Some(_)) = (Lab::new(), installed(&["/usr/bin/openscad"])) else { return };
    lab.write("there/cad/a.scad", "include <../size.scad>\ncube([w, 1, 2]);");
    lab.write("there/size.scad", "w = 3;");
    lab.write("there/t.obj", triangle(4));
    assert_eq!(lab.info(&["lab:t.obj", "--via", "cat {in}"])["area"], 2.0);
    let viewer = lab.view("lab:cad/a.scad");
    viewer.wait_for_text("3 × 1 × 2 mm");
    lab.write("there/size.scad", "w = 15;");
    viewer.wait_for_text("15 × 1 × 2 mm");
}
