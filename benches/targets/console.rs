//! Times the console, by typing keys into a pseudo-terminal and watching its frames.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::measure::{percentile, program};
use crate::pty::Pty;

const TERMINAL_SIZE: (u16, u16) = (120, 40);

#[derive(Clone, Copy)]
pub struct Edit {
    pub name: &'static str,
    /// The last of these keys opens the preview.
    pub keys: &'static str,
}

pub struct EditTimes {
    /// The time from the last key of the edit to its preview.
    pub preview: Duration,
    /// That time, plus the time from Enter to the frame after the write.
    pub total: Duration,
}

pub struct Console {
    pty: Pty,
    /// The time from before the process started to its first whole frame.
    pub time_to_open: Duration,
}

impl Console {
    pub fn open(root: &Path) -> Self {
        let arguments = ["-C", root.to_str().unwrap(), "--as", "admin"];
        let started = Instant::now();
        let pty = Pty::start(&program(), &arguments, &[], TERMINAL_SIZE);
        pty.wait_until("a frame", |seen| !seen.frames.is_empty());
        let time_to_open = pty.look(|seen| seen.frames[0] - started);
        Self { pty, time_to_open }
    }

    /// Moves, unfolds and filters on four screens, and gives the 99th percentile of key to frame.
    pub fn time_keys(&mut self) -> Duration {
        let moves = "j".repeat(50);
        let unfolding = "ljljjhhjjljjjljjjhhh".repeat(3);
        let filtering = "/0001\x7f\x7f\x7f\x7f\r";
        self.wait_until_idle();
        let mut times = Vec::new();
        for screen in 1..=4 {
            for key in format!("{screen}{moves}{unfolding}Gg{filtering}").chars() {
                times.push(self.pty.press(&key.to_string()).0);
            }
        }
        percentile(times, 99)
    }

    /// Makes an edit, and undoes it so that it can be repeated.
    pub fn time_edit(&mut self, edit: Edit) -> EditTimes {
        let (leading_keys, last_key) = edit.keys.split_at(edit.keys.len() - 1);
        self.pty.types(leading_keys);
        let preview = self.time_key(last_key, "Not saved yet");
        let total = preview + self.time_key("\r", "Saved:");
        self.pty.types("u").sees("Undone");
        EditTimes { preview, total }
    }

    pub fn peak_mebibytes(&self) -> f64 {
        self.wait_until_idle();
        let status = self.read_proc("status");
        let line = status.lines().find(|line| line.starts_with("VmHWM:"));
        let kibibytes = line.unwrap().split_whitespace().nth(1).unwrap();
        kibibytes.parse::<f64>().unwrap() / 1024.0
    }

    fn time_key(&mut self, key: &str, awaited_text: &str) -> Duration {
        self.wait_until_idle();
        let started = Instant::now();
        self.pty.types(key).sees(awaited_text);
        started.elapsed()
    }

    /// Waits for work in the background, whose time and frame would be counted for the next key.
    fn wait_until_idle(&self) {
        loop {
            let before = self.processor_ticks();
            std::thread::sleep(Duration::from_millis(200));
            if self.processor_ticks() == before {
                return;
            }
        }
    }

    /// The sum of the fields `utime` and `stime`.
    fn processor_ticks(&self) -> u64 {
        let stat = self.read_proc("stat");
        let fields = stat.split(' ').skip(13).take(2);
        fields.map(|field| field.parse::<u64>().unwrap()).sum()
    }

    fn read_proc(&self, file: &str) -> String {
        let id = self.pty.child.process_id().unwrap();
        std::fs::read_to_string(format!("/proc/{id}/{file}")).unwrap()
    }
}
