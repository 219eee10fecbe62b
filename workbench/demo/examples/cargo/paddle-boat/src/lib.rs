//! The game would be here.
