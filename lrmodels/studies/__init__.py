"""Many runs: what a study is, how it is run and stored, and its tables and statistics."""
