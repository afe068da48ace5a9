//! Files that are not read, each with the way to convert it.

use super::SACCT;
use crate::error::Error;
use crate::naming::Control;

const ARCHIVES: [(&[u8], &str, &str); 4] = [
    (b"PK\x03\x04", "zip (or spreadsheet)", "save a spreadsheet as CSV; for an archive, unzip -p"),
    (b"BZh", "bzip2", "bzip2 -dc"),
    (b"\xfd7zX", "xz", "xz -dc"),
    (b"\x28\xb5\x2f\xfd", "zstd", "zstd -dc"),
];

fn json() -> Error {
    Error::input("this is JSON, as from sacct --json, and not a table")
        .with_help(format!("export the jobs again without --json; {SACCT}"))
}

/// The refusal of a file that begins with these four bytes.
pub fn by_magic(head: &[u8]) -> Option<Error> {
    if head.starts_with(b"{\"") || head.starts_with(b"[{") {
        return Some(json());
    }
    let (_, name, command) = ARCHIVES.iter().find(|archive| head.starts_with(archive.0))?;
    let help = Control::Unpacking.with(command);
    Some(Error::input(format!("this is a {name} file")).with_help(help))
}

/// The refusal of a file that has this line where a header or a record should be.
pub fn by_line(line: &str) -> Option<Error> {
    let fields: Vec<&str> = line.splitn(4, ';').collect();
    let pbs = matches!(fields[..], [time, kind, _, _]
        if time.len() == "12/31/2024 23:59:00".len() && time.contains('/') && kind.len() == 1
            && kind.starts_with(char::is_uppercase));
    let (what, help) = if line == "{" || line == "[" || line.starts_with("{ \"") {
        return Some(json());
    } else if line.starts_with("<!")
        || line.to_lowercase().starts_with("<html")
        || line.starts_with("<?")
    {
        (
            "a web page or other markup, not a job log",
            "the download probably saved an error or index page; fetch the raw file",
        )
    } else if pbs {
        (
            "a PBS or Torque accounting log",
            "write a CSV file with a row for each `E` record, and the columns submit (its qtime), \
             start, end and width (its Resource_List.ncpus)",
        )
    } else if line.starts_with("\"JOB_") && line.contains("\" \"")
        || line.starts_with("Accounting information about jobs")
    {
        (
            "an LSF accounting log",
            "write a CSV file with a row for each JOB_FINISH record, and the columns submit \
             (its submitTime), start (startTime), end (Event Time) and width (numProcessors)",
        )
    } else if line.contains('\0') {
        ("a binary file, not a job log", "give the log as plain text or gzip")
    } else {
        return None;
    };
    Some(Error::input(format!("this is {what}")).with_help(help))
}
