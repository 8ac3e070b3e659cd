"""Rules of insurance as data: the schema, and one YAML file for each insurer."""
