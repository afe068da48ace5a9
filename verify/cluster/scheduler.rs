//! Algorithm 1 always assigns servers as FCFS on the virtual queue does.

use crate::support::cases;
use prodform::__internal::model::bits;
use prodform::{JobId, Scheduler};
use proptest::collection::vec;
use proptest::prelude::*;

#[test]
fn wrong_events_are_errors_and_change_nothing() {
    let mut scheduler = Scheduler::new(2);
    assert!([&[][..], &[2], &[0, 0]].iter().all(|servers| scheduler.arrive(servers).is_err()));
    assert!(scheduler.timer(0).is_err() && scheduler.timer(7).is_err());
    let gone = scheduler.arrive(&[0]).unwrap();
    scheduler.depart(gone).unwrap();
    let present = scheduler.arrive(&[0, 1]).unwrap();
    assert!(scheduler.depart(gone).is_err());
    assert_eq!(
        [0, 1, 2].map(|server| scheduler.serving(server)),
        [Some(present), Some(present), None]
    );
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn the_assignment_is_fcfs_on_the_virtual_queue(events in vec((0..4, 1..32usize), 0..80)) {
        let (mut scheduler, mut queue) = (Scheduler::new(5), Vec::<(JobId, usize)>::new());
        let mut told = [None; 5];
        for (event, number) in events {
            match event {
                0 if !queue.is_empty() => {
                    scheduler.depart(queue.remove(number % queue.len()).0).unwrap()
                }
                1 if told[number % 5].is_some() => {
                    let job = scheduler.timer(number % 5).unwrap();
                    prop_assert_eq!(Some(job), told[number % 5]);
                    queue.sort_by_key(|other| other.0 == job);
                }
                _ => queue
                    .push((scheduler.arrive(&bits(number).collect::<Vec<_>>()).unwrap(), number)),
            }
            scheduler.changes().iter().for_each(|change| told[change.server] = change.job);
            for (server, told) in told.into_iter().enumerate() {
                let oldest = queue.iter().find(|job| job.1 >> server & 1 == 1).map(|job| job.0);
                prop_assert_eq!((scheduler.serving(server), told), (oldest, oldest));
            }
        }
    }
}
