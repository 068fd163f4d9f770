//! The threads that read and write files and check programs, so that neither can delay the stream to the board.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, RwLock};
use std::thread::{self, JoinHandle};

use super::{Search, Waker};
use crate::controller::{Check, DeskDone, DeskEffect, DiskWork, Done, SetUpDone, Simulation};
use crate::program::Checked;
use crate::search::{Reading, Recall};
use crate::storage::{CarrierWork, Clerk, DeskWork, Examination, Examiner, Porter, ResumePoint, Storage, sketch};

pub struct Workers {
    disk: Worker<DiskWork>,
    /// It begins when all that was asked before it is on the disk, with all that followed from that.
    backup: Option<DiskWork>,
    checks: Worker<(Check, Arc<AtomicBool>)>,
    simulations: Worker<(Simulation, Arc<AtomicBool>)>,
    cancel_check: Arc<AtomicBool>,
    readings: Worker<(Reading, Arc<AtomicBool>)>,
    cancel_reading: Arc<AtomicBool>,
    journal: Worker<Option<ResumePoint>>,
    examiner: Worker<Examination>,
    porter: Worker<CarrierWork>,
    finder: Worker<(Search, Arc<AtomicBool>)>,
    cancel_search: Arc<AtomicBool>,
    desk: Worker<DeskWork>,
    /// The editor's checks and the thumbnails, which must not delay the check that Start waits for.
    previews: Worker<(DeskEffect, Arc<AtomicBool>)>,
    cancel_preview: Arc<AtomicBool>,
    cancel_sketches: Arc<AtomicBool>,
}

struct Worker<T> {
    work: Option<Sender<T>>,
    results: Receiver<Option<Done>>,
    unfinished: usize,
    thread: Option<JoinHandle<()>>,
}

impl Workers {
    pub fn start(storage: Storage, mut clerk: Clerk, waker: &Waker) -> Self {
        let check = |(Check { program, setup, provisional }, cancel): (Check, Arc<AtomicBool>)| {
            let checked = Checked::make(&program, setup, provisional, &cancel)?;
            Some(Done::Checked(program, Box::new(checked)))
        };
        let mut recall = Recall::default();
        let read = move |(reading, cancel): (Reading, Arc<AtomicBool>)| reading.perform(&mut recall, &cancel);
        let mut journal = storage.journal();
        // A backup has the folder to itself.
        let [for_journal, for_examiner, for_desk, for_backup] = [&Arc::new(RwLock::new(())); 4].map(Arc::clone);
        let (mut examiner, mut porter) = (Examiner::new(&storage), Porter::new(&storage));
        let examine = move |work| {
            let _shared = for_examiner.read();
            examiner.perform(work).map(Done::Examined)
        };
        let write = move |point: Option<ResumePoint>| {
            let _shared = for_journal.read();
            Some(Done::Journaled(journal.write(point.as_ref())))
        };
        let at_desk = move |work| {
            let _shared = for_desk.read();
            Some(clerk.perform(work))
        };
        let on_disk = move |work| {
            let _alone = matches!(work, DiskWork::Backup(_)).then(|| for_backup.write());
            storage.perform(work)
        };
        Self {
            desk: Worker::start(waker.clone(), at_desk),
            previews: Worker::start(waker.clone(), |(effect, cancel): (_, Arc<_>)| {
                preview(effect, &cancel).map(Done::Desk)
            }),
            cancel_preview: Arc::default(),
            cancel_sketches: Arc::default(),
            readings: Worker::start(waker.clone(), read),
            cancel_reading: Arc::default(),
            finder: Worker::start(waker.clone(), |(search, cancel): (Search, Arc<_>)| {
                Some(Done::SetUp(SetUpDone::Found(search.perform(&cancel))))
            }),
            cancel_search: Arc::default(),
            journal: Worker::start(waker.clone(), write),
            examiner: Worker::start(waker.clone(), examine),
            porter: Worker::start(waker.clone(), move |work| porter.perform(work).map(Done::Carried)).detached(),
            disk: Worker::start(waker.clone(), on_disk),
            backup: None,
            checks: Worker::start(waker.clone(), check),
            simulations: Worker::start(waker.clone(), |(work, cancel): (Simulation, Arc<_>)| {
                Some(Done::Simulated(Box::new(crate::Findings::make(
                    work.checked,
                    &work.blank,
                    &work.per_cent,
                    &cancel,
                )?)))
            }),
            cancel_check: Arc::default(),
        }
    }

    pub fn on_disk(&mut self, work: DiskWork) {
        if matches!(work, DiskWork::Backup(_)) { self.backup = Some(work) } else { self.disk.give(work) }
    }

    pub fn check(&mut self, check: Check) {
        std::mem::take(&mut self.cancel_check).store(true, Ordering::Relaxed);
        self.checks.give((check, self.cancel_check.clone()));
    }

    pub fn simulate(&mut self, simulation: Option<Simulation>) {
        std::mem::take(&mut self.cancel_check).store(true, Ordering::Relaxed);
        simulation.into_iter().for_each(|work| self.simulations.give((work, self.cancel_check.clone())));
    }

    pub fn read(&mut self, reading: Reading) {
        std::mem::take(&mut self.cancel_reading).store(true, Ordering::Relaxed);
        self.readings.give((reading, self.cancel_reading.clone()));
    }

    pub fn find(&mut self, search: Search) {
        self.finder.give((search, self.cancel_search.clone()));
    }

    pub fn write_journal(&mut self, point: Option<ResumePoint>) {
        self.journal.give(point);
    }

    pub fn examine(&mut self, mut work: Examination) {
        if let Examination::Note(record) = &mut work {
            record.time = chrono::Local::now();
        }
        self.examiner.give(work);
    }

    pub fn carry(&mut self, work: CarrierWork) {
        self.porter.give(work);
    }

    pub fn at_desk(&mut self, effect: DeskEffect) {
        let cancel = match effect {
            DeskEffect::Work(work) => return self.desk.give(work),
            DeskEffect::Check(_) => &mut self.cancel_preview,
            DeskEffect::Sketch(..) => &mut self.cancel_sketches,
        };
        std::mem::take(cancel).store(true, Ordering::Relaxed);
        self.previews.give((effect, cancel.clone()));
    }

    /// The next result. With `wait`, `None` means that all work is done.
    pub fn next(&mut self, wait: bool) -> Option<Done> {
        let done = self.desk.next(wait).or_else(|| self.disk.next(wait));
        let done = done.or_else(|| self.checks.next(wait)).or_else(|| self.previews.next(wait));
        let done = done.or_else(|| self.readings.next(wait)).or_else(|| self.journal.next(wait));
        let done = done.or_else(|| self.examiner.next(wait)).or_else(|| self.finder.next(wait));
        let done = done.or_else(|| self.porter.next(wait)).or_else(|| self.simulations.next(wait));
        let writes = self.desk.unfinished + self.disk.unfinished + self.journal.unfinished + self.examiner.unfinished;
        let is_written = done.is_none() && writes == 0;
        let Some(backup) = self.backup.take_if(|_| is_written) else { return done };
        self.disk.give(backup);
        self.disk.next(wait)
    }
}

fn preview(effect: DeskEffect, cancel: &AtomicBool) -> Option<DeskDone> {
    match effect {
        DeskEffect::Check(check) => {
            let Check { program, setup, provisional } = *check;
            let checked = Checked::make(&program, setup, provisional, cancel)?;
            Some(DeskDone::Checked(program, Box::new(checked)))
        }
        DeskEffect::Sketch(entries, setup) => {
            let wanted = entries.into_iter().take_while(|_| !cancel.load(Ordering::Relaxed));
            Some(DeskDone::Sketched(wanted.map(|entry| sketch(entry, &setup)).collect()))
        }
        DeskEffect::Work(_) => None,
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.cancel_search.store(true, Ordering::Relaxed);
        for cancel in [&self.cancel_check, &self.cancel_preview, &self.cancel_sketches, &self.cancel_reading] {
            cancel.store(true, Ordering::Relaxed);
        }
    }
}

impl<T: Send + 'static> Worker<T> {
    fn start(waker: Waker, mut perform: impl FnMut(T) -> Option<Done> + Send + 'static) -> Self {
        let (work, inbox) = mpsc::channel();
        let (outbox, results) = mpsc::channel();
        let thread = thread::spawn(move || {
            for work in inbox {
                let _ = outbox.send(perform(work));
                waker.wake();
            }
        });
        Self { work: Some(work), results, unfinished: 0, thread: Some(thread) }
    }

    /// A share that hangs must not keep Pult from ending.
    fn detached(mut self) -> Self {
        self.thread = None;
        self
    }

    fn give(&mut self, work: T) {
        self.unfinished += usize::from(self.work.as_ref().is_some_and(|sender| sender.send(work).is_ok()));
    }

    fn next(&mut self, wait: bool) -> Option<Done> {
        while self.unfinished > 0 {
            let result = if wait { self.results.recv().ok() } else { self.results.try_recv().ok() }?;
            self.unfinished -= 1;
            if result.is_some() {
                return result;
            }
        }
        None
    }
}

impl<T> Drop for Worker<T> {
    /// Lets the saves already asked for finish.
    fn drop(&mut self) {
        self.work = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
