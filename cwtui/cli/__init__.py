"""The `callwindow` command: a module for each subcommand."""
