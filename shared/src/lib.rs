//! What the ftsp coordinator and its workers agree on.
