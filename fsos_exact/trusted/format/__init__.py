"""Between JSON and certificates. docs/format.md specifies both versions."""
