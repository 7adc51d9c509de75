"""The `matchsite` command: one module per subcommand."""
