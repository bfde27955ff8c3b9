//! Finds out what a listing holds: which modules there are, which CMS they belong to, where each one loads, and
//! whether it ships.
//!
//! Read [`Checkout::discover`] first, which calls the other files in order. No source is parsed here. This folder
//! builds on `files/`, `maven/` and the settings.

mod checkout;
mod cms;
mod ignored;
mod locate;
mod modules;
mod shipping;
mod sites;
mod wars;

pub use checkout::Checkout;
pub use ignored::absent_ignored_sources;
pub use locate::locate;
pub use modules::{DiscoveredModule, Discovery, ModulePlacement, SiteWebapp};
pub use shipping::Shipping;
pub use sites::ModulePlacer;
