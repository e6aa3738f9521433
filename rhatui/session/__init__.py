"""The inputs of a study as frozen records, and their TOML file."""
