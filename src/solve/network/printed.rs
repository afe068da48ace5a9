//! Mean value analysis, as in Reiser and Lavenberg, *Mean-value analysis of closed multichain queuing
//! networks*. At a load-dependent station it subtracts, so it is only for exact arithmetic there.

use crate::number::Field;

/// A station as the analysis sees it.
pub enum Centre<T> {
    /// No job waits.
    Delay,
    /// One speed, by which the demands are already divided.
    Fixed,
    /// The speed with each number of jobs, from 1 to the whole population.
    Dependent(Vec<T>),
}

/// The result at the full population.
#[derive(Clone, Debug, PartialEq)]
pub struct MeanValues<T> {
    /// The throughput of each class.
    pub throughput: Vec<T>,
    /// For each station, the mean number of each class.
    pub jobs: Vec<Vec<T>>,
}

/// Goes through every population vector up to `jobs`. `demands` are by station, and then by class.
pub fn mean_values<T: Field>(
    jobs: &[usize],
    centres: &[Centre<T>],
    demands: &[Vec<T>],
) -> MeanValues<T> {
    // For each vector there is a row: the mean at each fixed station, and the law at each dependent one.
    let mut columns = Vec::new();
    let mut width = 0;
    for centre in centres {
        columns.push(width);
        width += match centre {
            Centre::Delay => 0,
            Centre::Fixed => 1,
            Centre::Dependent(speeds) => speeds.len() + 1,
        };
    }
    let strides: Vec<usize> =
        (0..=jobs.len()).map(|class| jobs[..class].iter().map(|n| n + 1).product()).collect();
    let mut rows = vec![T::zero(); width * strides[jobs.len()]];
    let mut throughput = vec![T::zero(); jobs.len()];
    let mut times = vec![vec![T::zero(); centres.len()]; jobs.len()];
    let mut vector = vec![0; jobs.len()];
    for at in 0..strides[jobs.len()] {
        let (earlier, row) = rows[..(at + 1) * width].split_at_mut(at * width);
        for class in (0..jobs.len()).filter(|&class| vector[class] > 0) {
            // An arriving job sees the network with one job of its class fewer.
            let seen = &earlier[(at - strides[class]) * width..][..width];
            let mut cycle = T::zero();
            for (k, time) in times[class].iter_mut().enumerate() {
                *time = match &centres[k] {
                    Centre::Delay => T::one(),
                    Centre::Fixed => T::one() + &seen[columns[k]],
                    Centre::Dependent(speeds) => {
                        let terms = speeds.iter().zip(&seen[columns[k]..]).zip(1..);
                        let mut total = T::zero();
                        for ((speed, chance), n) in terms {
                            total += &(T::count(n) * chance / speed);
                        }
                        total
                    }
                } * &demands[k][class];
                cycle += time;
            }
            throughput[class] = T::count(vector[class]) / &cycle;
            for (k, centre) in centres.iter().enumerate() {
                match centre {
                    Centre::Delay => {}
                    Centre::Fixed => {
                        row[columns[k]].add_product(&throughput[class], &times[class][k])
                    }
                    Centre::Dependent(speeds) => {
                        let work = throughput[class].times(&demands[k][class]);
                        for (n, speed) in speeds.iter().enumerate() {
                            row[columns[k] + n + 1]
                                .add_product(&work.over(speed), &seen[columns[k] + n]);
                        }
                    }
                }
            }
        }
        for (centre, &column) in centres.iter().zip(&columns) {
            if let Centre::Dependent(speeds) = centre {
                let mut empty = T::one();
                for chance in &row[column + 1..=column + speeds.len()] {
                    empty = empty - chance;
                }
                row[column] = empty;
            }
        }
        for (count, &most) in vector.iter_mut().zip(jobs) {
            *count = if *count < most { *count + 1 } else { 0 };
            if *count > 0 {
                break;
            }
        }
    }
    let at_station = |k: usize| {
        throughput
            .iter()
            .zip(&times)
            .map(|(throughput, times)| throughput.times(&times[k]))
            .collect()
    };
    MeanValues { jobs: (0..centres.len()).map(at_station).collect(), throughput }
}
