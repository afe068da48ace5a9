//! Why a run gives no result.

/// The result of a step of the command.
pub type Result<T> = std::result::Result<T, Failure>;

/// A refusal.
pub enum Failure {
    /// The library's.
    Refused(prodform::Error),
    /// The command's own: its arguments or its files are wrong.
    Usage { message: String, help: Option<&'static str> },
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage { message: message.into(), help: None }
    }
}

impl From<prodform::Error> for Failure {
    fn from(error: prodform::Error) -> Self {
        Self::Refused(error.named(super::flags::FLAGS))
    }
}
