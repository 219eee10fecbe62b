//! The library would be here.
