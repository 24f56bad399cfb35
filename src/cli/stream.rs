//! Runs a job over the lines of an input on several threads, and hands the results over in order as they are ready.

use std::io;
use std::num::NonZeroUsize;
use std::sync::mpsc;
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::input::Input;

/// About thirty sentences: enough to make handing them over cheap, and few enough to keep every thread busy.
const BATCH_BYTES: usize = 1024;
/// How far the threads may run ahead of one slow batch. This bounds the memory.
const BATCHES_FOR_EACH_THREAD: usize = 32;
const STACK_BYTES: usize = 8 << 20;

/// One thread for each core unless `jobs` says otherwise. Far more than that would only use up memory.
pub(super) fn pool(jobs: Option<NonZeroUsize>) -> io::Result<ThreadPool> {
    let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    start(jobs.map_or(cores, |jobs| jobs.get().min(4 * cores)), STACK_BYTES)
}

fn start(threads: usize, stack_bytes: usize) -> io::Result<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(stack_bytes).build();
    pool.map_err(|error| io::Error::other(format!("cannot start {threads} threads: {error}; try `--jobs 1`")))
}

/// `work` gets whole lines with their endings. What came before a fault in the input is still delivered.
pub(super) fn run<T: Send>(
    pool: &ThreadPool,
    input: &mut Input,
    work: impl Fn(&str) -> T + Sync,
    mut deliver: impl FnMut(T) -> io::Result<()> + Send,
) -> io::Result<()> {
    let (queue, pending) =
        mpsc::sync_channel::<mpsc::Receiver<T>>(BATCHES_FOR_EACH_THREAD * pool.current_num_threads());
    let work = &work;
    thread::scope(|threads| {
        let deliver_all =
            move || pending.into_iter().try_for_each(|result| deliver(result.recv().map_err(io::Error::other)?));
        let writer = thread::Builder::new().spawn_scoped(threads, deliver_all)?;
        let writer_has_stopped = || writer.is_finished();
        let read = pool.in_place_scope_fifo(|scope| {
            let queue = queue;
            loop {
                let lines = input.read_lines(BATCH_BYTES)?;
                let (sender, receiver) = mpsc::sync_channel(1);
                if lines.is_empty() || queue.send(receiver).is_err() {
                    return Ok(());
                }
                // Sending fails only when the writer has stopped, and the writer says why.
                scope.spawn_fifo(move |_| drop((!writer_has_stopped()).then(|| sender.send(work(&lines)))));
            }
        });
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(read)
    })
}

/// Finishes each line before it reads the next, for work that itself reads from the terminal.
pub(super) fn run_in_turn<T>(
    input: &mut Input,
    work: impl Fn(&str) -> T,
    mut deliver: impl FnMut(T) -> io::Result<()>,
) -> io::Result<()> {
    loop {
        let line = input.read_lines(1)?;
        if line.is_empty() {
            return Ok(());
        }
        deliver(work(&line))?;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn threads_that_cannot_start_are_reported() {
        let message = super::start(2, usize::MAX / 4).unwrap_err().to_string();
        // The cause in between is in the system's words.
        let (start, end) = (message.split_once(':').unwrap().0, message.rsplit_once(';').unwrap().1);
        insta::assert_snapshot!(format!("{start}: …;{end}"), @"cannot start 2 threads: …; try `--jobs 1`");
    }
}
