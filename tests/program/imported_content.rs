//! Security nodes in hcm-content count where brXM imports them.
