//! Reports for people and for other programs, all drawn from what a campaign recorded.

#[cfg(feature = "cli")]
pub(crate) mod files;
#[cfg(feature = "cli")]
pub(crate) mod github;
#[cfg(feature = "cli")]
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod json;
#[cfg(feature = "cli")]
mod junit;
#[cfg(feature = "cli")]
pub(crate) mod profile;
#[cfg(feature = "cli")]
mod saved;
mod scope;
mod sentences;
pub(crate) mod text;

pub(crate) use scope::Detail;
