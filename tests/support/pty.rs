//! A program in a real pseudo-terminal, with an emulator to read its screen. The benchmark uses it too.

use std::io::{Read, Write};
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only ever reached by a failing run.
const PATIENCE: Duration = Duration::from_secs(60);
const END_OF_FRAME: &[u8] = b"\x1b[?2026l";

pub struct Seen {
    pub emulator: vt100::Parser,
    pub bytes: Vec<u8>,
    /// When each frame was complete.
    pub frames: Vec<Instant>,
    pub is_closed: bool,
}

pub struct Pty {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    seen: Arc<(Mutex<Seen>, Condvar)>,
}

fn size(columns: u16, rows: u16) -> PtySize {
    PtySize {
        rows,
        cols: columns,
        pixel_width: 0,
        pixel_height: 0,
    }
}

impl Pty {
    /// With a UTF-8 locale and colours, unless the environment given says otherwise.
    pub fn start(
        program: &str,
        arguments: &[&str],
        environment: &[(&str, &str)],
        (columns, rows): (u16, u16),
    ) -> Self {
        let pair = native_pty_system().openpty(size(columns, rows)).unwrap();
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        ["NO_COLOR", "XMADMIN_AS", "SSH_ORIGINAL_COMMAND"]
            .iter()
            .for_each(|name| command.env_remove(name));
        [("LC_ALL", "C.UTF-8"), ("TERM", "xterm-256color")]
            .iter()
            .chain(environment)
            .for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let seen = Seen {
            emulator: vt100::Parser::new(rows, columns, 0),
            bytes: Vec::new(),
            frames: Vec::new(),
            is_closed: false,
        };
        let seen = Arc::new((Mutex::new(seen), Condvar::new()));
        let (mut output, shared) = (pair.master.try_clone_reader().unwrap(), Arc::clone(&seen));
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            loop {
                let (count, now) = (output.read(&mut buffer).unwrap_or(0), Instant::now());
                let mut seen = shared.0.lock().unwrap();
                let from = seen.bytes.len().saturating_sub(END_OF_FRAME.len() - 1);
                seen.bytes.extend(&buffer[..count]);
                let ended = seen.bytes[from..]
                    .windows(END_OF_FRAME.len())
                    .filter(|it| *it == END_OF_FRAME)
                    .count();
                seen.frames.extend(std::iter::repeat_n(now, ended));
                seen.emulator.process(&buffer[..count]);
                seen.is_closed = count == 0;
                shared.1.notify_all();
                if count == 0 {
                    return;
                }
            }
        });
        Self {
            child,
            keyboard: pair.master.take_writer().unwrap(),
            master: pair.master,
            seen,
        }
    }

    pub fn look<T>(&self, look: impl FnOnce(&Seen) -> T) -> T {
        look(&self.seen.0.lock().unwrap())
    }

    pub fn screen(&self) -> String {
        self.look(|seen| seen.emulator.screen().contents())
    }

    #[track_caller]
    pub fn wait_until(&self, what: &str, holds: impl Fn(&Seen) -> bool) {
        let waiting = |seen: &mut Seen| !holds(seen) && !seen.is_closed;
        let (seen, _) = self
            .seen
            .1
            .wait_timeout_while(self.seen.0.lock().unwrap(), PATIENCE, waiting)
            .unwrap();
        let (is_met, screen) = (holds(&seen), seen.emulator.screen().contents());
        drop(seen);
        assert!(is_met, "waited in vain for {what:?}:\n{screen}");
    }

    /// Also waits for the frame that shows the text to be whole.
    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        self.wait_until(text, |seen| {
            let screen = seen.emulator.screen();
            screen.contents().contains(text)
                && (!screen.alternate_screen() || seen.bytes.ends_with(END_OF_FRAME))
        });
        self
    }

    pub fn types(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Sends keys, and gives the time until the next frame and the size of that frame.
    #[track_caller]
    pub fn press(&mut self, keys: &str) -> (Duration, usize) {
        let ((frames, bytes), sent) = (
            self.look(|seen| (seen.frames.len(), seen.bytes.len())),
            Instant::now(),
        );
        self.types(keys)
            .wait_until("a frame", |seen| seen.frames.len() > frames);
        self.look(|seen| {
            (
                seen.frames[frames].saturating_duration_since(sent),
                seen.bytes.len() - bytes,
            )
        })
    }

    pub fn resize(&mut self, columns: u16, rows: u16) {
        // The emulator cannot be as small as a terminal can claim to be.
        self.seen
            .0
            .lock()
            .unwrap()
            .emulator
            .screen_mut()
            .set_size(rows.max(24), columns.max(80));
        self.master.resize(size(columns, rows)).unwrap();
    }

    #[track_caller]
    pub fn exit_code(&mut self) -> u32 {
        self.wait_until("the end", |seen| seen.is_closed);
        self.child.wait().unwrap().exit_code()
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            drop(self.child.kill());
            drop(self.child.wait());
        }
    }
}
