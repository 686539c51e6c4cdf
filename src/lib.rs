//! Hardware for cryptographic Boolean functions.
