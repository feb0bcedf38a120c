"""Results as people see them: summaries and plots."""
