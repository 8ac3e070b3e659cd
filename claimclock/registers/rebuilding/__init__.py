"""From rows to claims in memory, which an audit assesses and an import stores."""
