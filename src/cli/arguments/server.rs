//! The options that say what is known of the server.

use clap::Args;

use crate::server::Bootstrap;

pub const SERVER: &str = "Server";

#[derive(Debug, Default, Args)]
#[command(next_help_heading = SERVER)]
pub struct ServerArguments {
    /// Answer for a server that runs this revision, once the checkout is deployed [default: HEAD]
    #[arg(long, global = true, value_name = "REV")]
    pub deployed: Option<String>,
    /// Answer for a server with this repo.bootstrap [default: true]
    #[arg(
        long,
        global = true,
        value_enum,
        value_name = "true|full",
        hide_possible_values = true
    )]
    pub bootstrap: Option<Bootstrap>,
}
