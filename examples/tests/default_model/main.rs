//! The default network model against ns-3, and against results that are known exactly.

mod corpus;
mod equations;
mod laws;
