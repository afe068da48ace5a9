//! The values in a log's fields: numbers, durations and dates.

use crate::error::{Error, Result};
use crate::model::log::NANOS;
use crate::number::{Rational, literal};
use itertools::Itertools;
use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode::Nearest;

/// How to read times that could mean two things.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dates {
    /// 31/12/2024.
    DayFirst,
    /// 12/31/2024.
    MonthFirst,
    /// A number counts days, as in a spreadsheet: 45657.5.
    SerialDays,
    /// A number counts seconds, even where it looks like such days.
    Seconds,
}

/// The character in front of a number's decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// How a log spells its values.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub dates: Dates,
    /// The mark that the user named. The other character then separates thousands.
    pub named: Option<DecimalMark>,
    /// The mark that such files usually have. The other is read as one only where it cannot be a
    /// separator of thousands.
    pub usual: DecimalMark,
}

/// Whether a field says that its value is not known.
pub fn is_missing(text: &str) -> bool {
    ["", "unknown", "none", "n/a", "na", "nan", "null", "invalid", "-"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
}

fn unreadable(text: &str, what: &str) -> Error {
    Error::input(format!("`{}` is not {what}", text.chars().take(40).collect::<String>()))
}

/// A decimal in billionths, or `None` if it is negative. Further decimals are rounded.
pub fn billionths(text: &str) -> Result<Option<u64>> {
    let too_large =
        || unreadable(text, "below 18,446,744,073").with_help("times must be in seconds");
    if let Ok(whole) = text.parse::<i64>() {
        return u64::try_from(whole)
            .ok()
            .map(|whole| whole.checked_mul(NANOS).ok_or_else(too_large))
            .transpose();
    }
    let short = text.len() <= 64
        && text.split_once(['e', 'E']).is_none_or(|(_, exponent)| exponent.len() <= 4);
    let value = short
        .then(|| literal::decimal(text).ok())
        .flatten()
        .ok_or_else(|| unreadable(text, "a number"))?;
    let value = value * Rational::from(NANOS);
    if value >= u64::MAX {
        return Err(too_large());
    }
    Ok((value >= 0u32).then(|| u64::rounding_from(&value, Nearest).0))
}

/// A whole number from its billionths.
pub fn whole(text: &str, billionths: Option<u64>) -> Result<Option<u64>> {
    match billionths {
        Some(value) if !value.is_multiple_of(NANOS) => {
            Err(unreadable(text, "a whole number of processors"))
        }
        value => Ok(value.map(|value| value / NANOS)),
    }
}

/// Whether `mark` stands only where a separator of thousands would.
fn groups_thousands(text: &str, mark: char) -> bool {
    let mut groups = text.split(mark);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0')
    }) && groups.all(|group| group.len() == 3 && digits(group))
}

/// The three leading numbers of a date such as `01/02/2024`, if its year comes last.
fn year_last(text: &str) -> Option<[i16; 3]> {
    let date = text.split([' ', 'T', ',']).next()?;
    let [first, second, year] = date.split(['/', '.', '-']).collect_array()?;
    (first.len() <= 2 && second.len() <= 2 && year.len() == 4).then_some(())?;
    Some([first.parse().ok()?, second.parse().ok()?, year.parse().ok()?])
}

/// What a date shows of its order: nothing if that does not matter, `Some(None)` if it is
/// ambiguous.
pub fn date_order(text: &str) -> Option<Option<Dates>> {
    match year_last(text)? {
        [(13..), ..] => Some(Some(Dates::DayFirst)),
        [_, (13..), _] => Some(Some(Dates::MonthFirst)),
        // No country writes the month first with points.
        _ if text[..3].contains('.') => Some(Some(Dates::DayFirst)),
        [first, second, _] => (first != second).then_some(None),
    }
}

impl Spelling {
    fn number(&self, text: &str) -> Result<Option<u64>> {
        let (mark, other) = match self.named.unwrap_or(self.usual) {
            DecimalMark::Point => ('.', ','),
            DecimalMark::Comma => (',', '.'),
        };
        if let Some(space) = text.chars().find(|c| c.is_whitespace())
            && groups_thousands(text.split(['.', ',']).next().unwrap_or(text), space)
        {
            return self.number(&text.replace(space, ""));
        }
        if !text.contains(other) {
            return if mark == '.' {
                billionths(text)
            } else {
                billionths(&text.replace(mark, "."))
            };
        }
        let (front, decimals) = text.split_once(mark).unwrap_or((text, ""));
        let certain =
            self.named.is_some() || text.contains(mark) || text.matches(other).count() > 1;
        match (groups_thousands(front, other), certain) {
            (true, true) => billionths(&format!("{}.{decimals}", front.replace(other, ""))),
            (true, false) => {
                Err(Error::input(format!("in `{text}`, `{other}` may mark decimals or thousands"))
                    .with_help("say which with --decimal point or --decimal comma"))
            }
            (false, false) => billionths(&text.replace(other, ".")),
            (false, true) => Err(unreadable(text, "a number")),
        }
    }

    /// A count of processors. Slurm may write 2048 as `2K`.
    pub fn width(&self, text: &str) -> Result<Option<u64>> {
        match text.strip_suffix('K') {
            _ if is_missing(text) => Ok(None),
            Some(kibi) => whole(text, billionths(kibi)?.map(|value| value.saturating_mul(1024)))
                .map_err(|error| error.with_help("run sacct with --noconvert")),
            None => whole(text, self.number(text)?),
        }
    }

    /// Seconds, or `[days-][hours:]minutes:seconds`, in nanoseconds.
    pub fn duration(&self, text: &str) -> Result<Option<u64>> {
        if is_missing(text) {
            return Ok(None);
        }
        let Some((front, seconds)) = text.rsplit_once(':') else { return self.number(text) };
        let read = || {
            let (days, clock) = front.split_once('-').unwrap_or(("0", front));
            let (hours, minutes) =
                clock.split_once(':').or((!front.contains('-')).then_some(("0", clock)))?;
            let [days, hours, minutes] =
                [days, hours, minutes].map(|part| part.parse::<u32>().ok().map(u64::from));
            let seconds = billionths(&seconds.replace(',', ".")).ok()??;
            (seconds < 60 * NANOS && (minutes? < 60 || clock == front && !clock.contains(':')))
                .then_some(())?;
            (((days? * 24 + hours?) * 60 + minutes?) * 60).checked_mul(NANOS)?.checked_add(seconds)
        };
        read().map(Some).ok_or_else(|| unreadable(text, "a duration"))
    }

    /// Seconds, or a date and time, in nanoseconds. A time with no offset is taken as UTC.
    pub fn instant(&self, text: &str) -> Result<Option<u64>> {
        if is_missing(text) {
            return Ok(None);
        }
        let numeric = |(at, c): (usize, char)| {
            c.is_ascii_digit() || c.is_whitespace() || ".,+eE".contains(c) || (c == '-' && at == 0)
        };
        if text.char_indices().all(numeric) && year_last(text).is_none() {
            // A spreadsheet's fraction of a day stands for a whole second.
            let from_days = |days: u64| {
                (days.saturating_mul(86_400) / (NANOS / 2)).div_ceil(2).saturating_mul(NANOS)
            };
            return Ok(self.number(text)?.map(|value| {
                if self.dates == Dates::SerialDays { from_days(value) } else { value }
            }));
        }
        let civil =
            || Offset::UTC.to_timestamp(text.parse().ok().or_else(|| self.spelt_date(text))?).ok();
        let zoned = text.get(10..).is_some_and(|time| time.contains(['Z', 'z', '+', '-']));
        let instant = zoned.then(|| text.parse::<Timestamp>().ok()).flatten().or_else(civil);
        let nanos = instant.and_then(|instant| u64::try_from(instant.as_nanosecond()).ok());
        nanos.map(Some).ok_or_else(|| match (year_last(text), self.dates) {
            (Some(_), Dates::Seconds | Dates::SerialDays) => {
                unreadable(text, "a number, as --dates says that the times are")
                    .with_help("for such dates, use --dates day-first or --dates month-first")
            }
            _ => unreadable(text, "a time").with_help("write seconds, or 2024-12-31T23:59:00"),
        })
    }

    /// A date in another spelling than ISO 8601, with or without a time of day.
    fn spelt_date(&self, text: &str) -> Option<DateTime> {
        let text = text.trim_end_matches(" UTC").trim_end_matches(" GMT");
        if let Ok(ctime) = DateTime::strptime("%a %b %e %H:%M:%S %Y", text) {
            return Some(ctime);
        }
        let (date, time) = match text.find(':') {
            Some(colon) => text.split_at(text[..colon].rfind([' ', 'T'])?),
            None => (text, "00:00"),
        };
        let (date, time) = (date.trim_end_matches([',', ' ']), time.trim_start_matches([' ', 'T']));
        let date = match (year_last(date), self.dates) {
            (Some([day, month, year]), Dates::DayFirst)
            | (Some([month, day, year]), Dates::MonthFirst) => {
                Date::new(year, month as i8, day as i8).ok()
            }
            _ => [
                "%Y/%m/%d",
                "%Y.%m.%d",
                "%Y-%m-%d",
                "%d %b %Y",
                "%d %B %Y",
                "%d-%b-%Y",
                "%b %d, %Y",
                "%B %d, %Y",
                "%b %d %Y",
            ]
            .iter()
            .find_map(|format| {
                Date::strptime(format, date).ok().filter(|date| date.year() >= 1970)
            }),
        };
        let formats = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];
        Some(
            date?.to_datetime(formats.iter().find_map(|format| Time::strptime(format, time).ok())?),
        )
    }
}
