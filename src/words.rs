//! Counts as they are written in messages, and the words that every audit shares.

/// A count for people: `531,441`, or `2.7e95` once the digits stop meaning anything.
pub fn amount(count: f64) -> String {
    if !count.is_finite() {
        return "over 1e308".to_owned();
    }
    if count >= 1e15 {
        return format!("{count:.1e}");
    }
    let digits = format!("{count:.0}");
    let mut text = String::new();
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A count with its noun: `1 class`, `2,000 classes`. The noun must have a regular plural.
pub fn counted(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", amount(count as f64))
}

/// All of some things: `the one state`, `all 15 states`.
pub fn all_of(count: usize, noun: &str) -> String {
    match count {
        1 => format!("the one {noun}"),
        _ => format!("all {}", counted(count, noun)),
    }
}

/// How a reason begins when the plain evaluator contradicts a proof.
pub const FAILED_AUDIT: &str = "the proof failed its audit";

/// That reason, for a proof that is contradicted in this way.
pub fn failed_audit(contradiction: impl std::fmt::Display) -> String {
    format!("{FAILED_AUDIT}, as {contradiction}; please report this bug, with the model file")
}
