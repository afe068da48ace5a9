//! The models that the benchmarks solve, as the text of their files.

use itertools::Itertools;
use prodform::__internal::input::{Source, bundled};
use prodform::__internal::model::{Cluster, System};

/// The system that a text describes.
pub fn system(text: &str) -> System {
    Source::parse(text).unwrap().system().unwrap()
}

/// The cluster that a text describes.
pub fn cluster_of(text: &str) -> Cluster {
    let System::Cluster(cluster) = system(text) else { unreachable!() };
    cluster
}

/// Class i uses unit servers i, i + 1 and i + 3 mod n, and has traffic (i + 1) / 2n.
pub fn ring(n: usize) -> String {
    let servers = (0..n).map(|s| format!("s{s} = 1\n")).join("");
    let class = |i: usize| {
        let servers = [i, i + 1, i + 3].map(|s| format!("'s{}'", s % n)).join(", ");
        format!("c{i} = {{ servers = [{servers}], arrival = '{}/{}' }}\n", i + 1, 2 * n)
    };
    format!("kind = 'cluster'\n[servers]\n{servers}[classes]\n{}", (0..n).map(class).join(""))
}

/// Class i uses unit servers i to i + 9, and has a traffic between 0.3 and 0.9.
pub fn line(n: usize) -> String {
    let servers = (0..n + 9).map(|s| format!("s{s} = 1\n")).join("");
    let class = |i: usize| {
        format!(
            "c{i} = {{ servers = [{}], arrival = 0.{} }}\n",
            (i..i + 10).map(|s| format!("'s{s}'")).join(", "),
            30 + i * 37 % 60
        )
    };
    format!("kind = 'cluster'\n[servers]\n{servers}[classes]\n{}", (0..n).map(class).join(""))
}

/// A random cluster like the poly-symmetry paper's: 10n servers, and parts of n classes.
pub fn parts(parts: usize, n: usize) -> String {
    let part = |k: usize| {
        let (degree, share) = (20 * k, parts * (parts + 1));
        format!("p{k} = {{ count = {n}, degree = {degree}, arrival = '{}/{share}' }}\n", 18 * k)
    };
    format!(
        "kind = 'random-cluster'\nservers = {}\n[classes]\n{}",
        10 * n,
        (1..=parts).map(part).join("")
    )
}

/// The bundled closed queue, with this many jobs.
pub fn closed(jobs: usize) -> String {
    bundled::Bundled::ClosedQueue.text().replace("jobs = 3", &format!("jobs = {jobs}"))
}

/// Rigid jobs of every width up to `widths`, with weights from 1 to 7.
pub fn rigid(servers: usize, widths: usize) -> String {
    let demand = (1..=widths).map(|width| format!("{width} = {}\n", 1 + width % 7)).join("");
    format!("kind = 'rigid'\nservers = {servers}\narrival = 1\n[demand]\n{demand}")
}

/// Independent pools of four classes on four servers, each pool with its own traffic.
pub fn pools(classes: usize) -> String {
    let servers = (0..classes).map(|s| format!("s{s} = {}\n", 1 + s % 3)).join("");
    let class = |i: usize| {
        let next = i / 4 * 4 + (i + 1) % 4;
        format!(
            "c{i} = {{ servers = ['s{i}', 's{next}'], arrival = 0.{:03} }}\n",
            100 + i * 37 % 800
        )
    };
    format!("kind = 'cluster'\n[servers]\n{servers}[classes]\n{}", (0..classes).map(class).join(""))
}

/// Nodes that each race an exponential time against a deadline, with scattered routes.
pub fn deadline(nodes: usize) -> String {
    let node = |n: usize| {
        let [a, b, c] = [n + 1, 7 * n + 3, 31 * n + 11].map(|next| next % nodes);
        let b = if b == a { (a + 1) % nodes } else { b };
        format!(
            "[nodes.n{n}]\narrival = 1\nclocks.done = {{ time = 1, route = {{ n{a} = 0.5, n{b} = 0.4 }} }}\n\
             clocks.late = {{ time = {{ law = 'deterministic', mean = 1.{n} }}, route = {{ n{c} = 1 }} }}\n"
        )
    };
    format!("kind = 'deadline'\n{}", (0..nodes).map(node).join(""))
}

/// A Jackson network of M/M/c queues in a line, each of which also sends jobs back to the first.
pub fn jackson(queues: usize) -> String {
    let factor = |q| format!("prod(k, 1, x{q}, v{q} / (m{q} * min(k, c{q})))");
    let parameters = |q: usize| {
        let visits = if q == 0 { "v0 = 1".into() } else { format!("v{q} = 'p{0} * v{0}'", q - 1) };
        format!("m{q} = 2\nc{q} = 2\np{q} = 0.5\nb{q} = 0.1\n{visits}\n")
    };
    let transitions = |q: usize| {
        let step = |name: &str, to: &str, chance: &str| {
            let rate = format!("({chance}) * m{q} * min(x{q}, c{q})");
            format!("{name}{q} = {{ change = {{ x{q} = -1{to} }}, rate = '{rate}' }}\n")
        };
        let (mut text, mut leaving) = (String::new(), "1".to_owned());
        if q + 1 < queues {
            text += &step("on", &format!(", x{} = 1", q + 1), &format!("p{q}"));
            leaving += &format!(" - p{q}");
        }
        if q > 0 {
            text += &step("back", ", x0 = 1", &format!("b{q}"));
            leaving += &format!(" - b{q}");
        }
        text + &step("leave", "", &leaving)
    };
    let all = |each: &dyn Fn(usize) -> String, between| (0..queues).map(each).join(between);
    format!(
        "kind = 'chain'\nstate = [{}]\nassume = [{}]\nmeasure = '{}'\n[parameters]\n{}[transitions]\n\
         arrive = {{ change = {{ x0 = 1 }}, rate = 'v0{}' }}\n{}",
        all(&|q| format!("'x{q}'"), ", "),
        all(&|q| format!("'c{q} >= 1'"), ", "),
        all(&factor, " * "),
        all(&parameters, ""),
        (1..queues).map(|q| format!(" - b{q} * v{q}")).join(""),
        all(&transitions, ""),
    )
}

/// The service times of five classes: at a delay station, and then at six queues.
pub const FIVE_CLASSES: [[usize; 7]; 5] = [
    [50, 10, 4, 8, 2, 6, 11],
    [80, 5, 13, 3, 9, 7, 2],
    [30, 7, 6, 14, 4, 2, 9],
    [100, 3, 9, 5, 16, 8, 6],
    [60, 12, 2, 6, 7, 15, 4],
];

/// Those classes with this many jobs each.
pub fn five_classes(jobs: usize) -> String {
    let station =
        |k| format!("stations.s{k}.discipline = '{}'\n", if k == 0 { "delay" } else { "ps" });
    let class = |(r, times): (usize, &[usize; 7])| {
        let service = times.iter().enumerate().map(|(k, time)| format!("s{k} = {time}")).join(", ");
        format!("classes.c{r} = {{ jobs = {jobs}, service = {{ {service} }} }}\n")
    };
    format!(
        "kind = 'network'\n{}{}",
        (0..7).map(station).join(""),
        FIVE_CLASSES.iter().enumerate().map(class).join("")
    )
}

/// The bundled repairman, with these sizes.
pub fn repairman(machines: usize, crew: usize) -> String {
    let text = bundled::Bundled::Repairman.text().replace("life = 10", "life = 100");
    text.replace("machines = 5", &format!("machines = {machines}"))
        .replace("crew = 2", &format!("crew = {crew}"))
}

/// The bundled tandem with blocking, at this capacity.
pub fn tandem(capacity: usize) -> String {
    bundled::Bundled::BlockingTandem.text().replace("c = 5", &format!("c = {capacity}"))
}

/// Classes with a server each, and scattered routes.
pub fn routed(classes: usize) -> String {
    let servers = (0..classes).map(|s| format!("s{s} = 100\n")).join("");
    let class = |i: usize| {
        let next = [i + 1, 7 * i + 3, 31 * i + 11].map(|j| j % classes).into_iter().unique();
        let route = next.map(|j| format!("c{j} = 0.{}", 21 + (i + j) % 9)).join(", ");
        format!("c{i} = {{ servers = ['s{i}'], arrival = 1, route = {{ {route} }} }}\n")
    };
    format!("kind = 'cluster'\n[servers]\n{servers}[classes]\n{}", (0..classes).map(class).join(""))
}

/// One record of a log in the Standard Workload Format, for 512 processors.
pub fn swf_record(job: usize) -> String {
    let (run, width) = (1 + job * 7919 % 3000, 1 << (job * 31 % 257 % 9));
    format!(
        "{job} {} 0 {run} {width} -1 -1 {width} -1 -1 1 1 1 -1 -1 -1 -1 -1\n",
        200 * job + job * 13 % 150
    )
}
