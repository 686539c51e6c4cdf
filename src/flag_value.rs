//! Choices are spelt alike in flags, files and messages.

/// Gives an enum its spellings: `Display`, `SPELLINGS`, and `from_spelling`, which ignores case.
macro_rules! spellings {
    ($choice:ty { $($variant:ident => $spelling:literal),+ $(,)? }) => {
        #[allow(dead_code, reason = "not every choice is also read from text")]
        impl $choice {
            pub(crate) const SPELLINGS: &[&str] = &[$($spelling),+];

            pub(crate) fn from_spelling(text: &str) -> Option<Self> {
                $(if text.eq_ignore_ascii_case($spelling) {
                    return Some(Self::$variant);
                })+
                None
            }
        }

        impl std::fmt::Display for $choice {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(match self {
                    $(Self::$variant => $spelling),+
                })
            }
        }
    };
}

pub(crate) use spellings;
