//! Refuses work that would not fit in the memory at hand, since a failed allocation ends the process.
//!
//! On Linux the memory at hand is the least that is left under the limits on the address space and on
//! data (`ulimit -v`, `ulimit -d`), under the limit of each control group that holds the process, and
//! in the machine. Everywhere, the allocator is also asked for the whole amount.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::diagnostic::{Code, Error, Result};

/// Smaller amounts are granted unasked, as reading the limits would cost more than using them.
const GRANTED_UNASKED: usize = 8 << 20;
/// Kept back for the amounts that are granted unasked, and for the stacks of threads.
const KEPT_BACK: usize = 32 << 20;

/// What has been promised to the work in progress, on all threads.
struct Ledger {
    /// The bytes of all the reservations that live.
    promised: usize,
    /// The memory that was at hand when nothing was promised.
    budget: usize,
}

static LEDGER: Mutex<Ledger> = Mutex::new(Ledger { promised: 0, budget: 0 });

/// A promise of memory. While it lives, other work cannot count on the same bytes.
#[derive(Debug, Default)]
#[must_use = "the memory is promised only while this is kept"]
pub(crate) struct Reservation(usize);

/// A copy promises nothing: whoever copies what holds a reservation reserves the memory for that copy.
impl Clone for Reservation {
    fn clone(&self) -> Self {
        Self(0)
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        if self.0 > 0 {
            LEDGER.lock().unwrap_or_else(PoisonError::into_inner).promised -= self.0;
        }
    }
}

/// Promises `bytes` that are about to be allocated, or refuses. `purpose` gives the subject of
/// "... needs about 3 GB of memory", such as "a mesh of 900000 elements".
pub(crate) fn reserve(bytes: usize, purpose: impl FnOnce() -> String) -> Result<Reservation> {
    if bytes < GRANTED_UNASKED {
        return Ok(Reservation(0));
    }
    let mut ledger = LEDGER.lock().unwrap_or_else(PoisonError::into_inner);
    let now = at_hand().unwrap_or(usize::MAX).saturating_sub(KEPT_BACK);
    if ledger.promised == 0 {
        ledger.budget = now;
    }
    let left = now.min(ledger.budget.saturating_sub(ledger.promised));
    if bytes <= left && can_allocate(bytes) {
        ledger.promised += bytes;
        return Ok(Reservation(bytes));
    }
    Err(refusal(&purpose(), bytes, left))
}

fn refusal(purpose: &str, bytes: usize, left: usize) -> Error {
    let limit =
        if bytes > left { format!("only {} is", format_bytes(left)) } else { "that is not".into() };
    Error::new(
        Code::TooLarge,
        format!("{purpose} needs about {} of memory, and {limit} at hand", format_bytes(bytes)),
        "use fewer \"elements\" or an automatic mesh, ask for fewer modes or points, \
         run one analysis at a time with --threads 1, or allow more memory",
    )
}

/// Whether the allocator grants so much. The pages are never touched, so this costs address space only.
fn can_allocate(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = trial.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&trial);
    is_granted
}

fn format_bytes(bytes: usize) -> String {
    match bytes as f64 {
        bytes if bytes < 1e9 => format!("{:.0} MB", bytes / 1e6),
        bytes => format!("{:.1} GB", bytes / 1e9),
    }
}

/// The bytes that the process may still take, if the kernel tells.
fn at_hand() -> Option<usize> {
    at_hand_by(&|path| std::fs::read_to_string(path).unwrap_or_default())
}

/// Gives the text of a file of the kernel, which is empty if there is no such file.
type Reader<'a> = &'a dyn Fn(&Path) -> String;

/// The number after `label` on the line that starts with it, in bytes. `None` for "unlimited" or "max".
fn field(text: &str, label: &str) -> Option<usize> {
    let mut words = text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace();
    let number: usize = words.next()?.parse().ok()?;
    Some(if words.next() == Some("kB") { number.saturating_mul(1024) } else { number })
}

fn at_hand_by(read: Reader<'_>) -> Option<usize> {
    let limits = read(Path::new("/proc/self/limits"));
    let status = read(Path::new("/proc/self/status"));
    let under = |limit, used| Some(field(&limits, limit)?.saturating_sub(field(&status, used)?));

    let machine = read(Path::new("/proc/meminfo"));
    let swap = field(&machine, "SwapFree:").unwrap_or(0);
    let in_machine = field(&machine, "MemAvailable:").map(|free| free.saturating_add(swap));

    let groups = read(Path::new("/proc/self/cgroup"));
    let in_groups = groups.lines().map(|line| left_in_group(line, read));

    let amounts =
        [under("Max address space", "VmSize:"), under("Max data size", "VmData:"), in_machine];
    amounts.into_iter().chain(in_groups).flatten().min()
}

/// Where one version of Linux's control groups tells of memory.
struct GroupFiles {
    root: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The labels in `memory.stat` of the cached files, which count as used but are given up on demand.
    cached: [&'static str; 2],
}

const VERSION_1: GroupFiles = GroupFiles {
    root: "/sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cached: ["total_active_file ", "total_inactive_file "],
};

const VERSION_2: GroupFiles = GroupFiles {
    root: "/sys/fs/cgroup",
    limit: "memory.max",
    usage: "memory.current",
    cached: ["active_file ", "inactive_file "],
};

impl GroupFiles {
    /// What is left under the limit of one group. `None` if it has none.
    fn left_in(&self, group: &Path, read: Reader<'_>) -> Option<usize> {
        let text = |name: &str| read(&Path::new(self.root).join(group).join(name));
        let limit = field(&text(self.limit), "")?;
        let usage = field(&text(self.usage), "")?;
        let statistics = text("memory.stat");
        let cached: usize = self.cached.iter().filter_map(|label| field(&statistics, label)).sum();
        Some(limit.saturating_sub(usage.saturating_sub(cached)))
    }
}

/// The least that is left in a control group and in those above it. `line` is one of
/// `/proc/self/cgroup`: `0::/path` in version 2, or `4:memory:/path` in version 1.
fn left_in_group(line: &str, read: Reader<'_>) -> Option<usize> {
    let (_hierarchy, rest) = line.split_once(':')?;
    let (controllers, path) = rest.split_once(':')?;
    let files = match controllers {
        "" => VERSION_2,
        "memory" => VERSION_1,
        _ => return None,
    };
    let groups = Path::new(path.trim_start_matches('/')).ancestors();
    groups.filter_map(|group| files.left_in(group, read)).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_hand_with(files: &[(&str, &str)]) -> Option<usize> {
        at_hand_by(&|path| {
            let file = files.iter().find(|(name, _)| Path::new(name) == path);
            file.map_or(String::new(), |(_, text)| (*text).to_owned())
        })
    }

    #[test]
    fn the_tightest_limit_decides() {
        let mut files = vec![("/proc/meminfo", "MemAvailable:  900 kB\nSwapFree: 100 kB")];
        assert_eq!(at_hand_with(&files), Some(1_024_000));
        files.extend([
            (
                "/proc/self/limits",
                "Max data size unlimited unlimited bytes\nMax address space 500000 unlimited bytes",
            ),
            ("/proc/self/status", "VmSize:\t100 kB\nVmData:\t50 kB"),
        ]);
        assert_eq!(at_hand_with(&files), Some(500_000 - 102_400));
        files.extend([
            ("/proc/self/cgroup", "0::/job/step"),
            ("/sys/fs/cgroup/job/step/memory.max", "max"),
            ("/sys/fs/cgroup/job/memory.max", "300000"),
            ("/sys/fs/cgroup/job/memory.current", "250000"),
            ("/sys/fs/cgroup/job/memory.stat", "anon 5\ninactive_file 20000\nactive_file 1000"),
        ]);
        assert_eq!(at_hand_with(&files), Some(71_000));
        assert_eq!(at_hand_with(&[]), None);
    }

    #[test]
    fn more_than_any_machine_has_is_refused() {
        let error = reserve(usize::MAX / 4, || "this".to_owned()).unwrap_err();
        assert!(error.to_string().starts_with("this needs about"), "{error}");
    }
}
