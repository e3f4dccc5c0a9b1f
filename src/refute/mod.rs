mod choices;
pub(crate) use choices::{Choice, Choices};
