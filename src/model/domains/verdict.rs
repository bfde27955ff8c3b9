//! Logic with three values, for questions that a checkout cannot always answer.

/// The values are in rising order of certainty that something holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    No,
    Maybe,
    Yes,
}

impl Verdict {
    pub fn and(self, other: Self) -> Self {
        self.min(other)
    }

    pub fn or(self, other: Self) -> Self {
        self.max(other)
    }

    /// Whether any of them holds. It stops at the first `Yes`.
    pub fn any(verdicts: impl IntoIterator<Item = Self>) -> Self {
        let mut result = Self::No;
        for verdict in verdicts {
            result = result.or(verdict);
            if result == Self::Yes {
                break;
            }
        }
        result
    }

    /// The verdict when one of these two applies, and it is not known which.
    pub fn either(self, other: Self) -> Self {
        if self == other { self } else { Self::Maybe }
    }
}

impl std::ops::Not for Verdict {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::No => Self::Yes,
            Self::Maybe => Self::Maybe,
            Self::Yes => Self::No,
        }
    }
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

impl From<Option<bool>> for Verdict {
    fn from(known: Option<bool>) -> Self {
        known.map_or(Self::Maybe, Self::from)
    }
}
