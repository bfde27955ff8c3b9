//! A revocation arrives on the server, or xmadmin says that it will not.
