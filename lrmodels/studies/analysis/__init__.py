"""What a study's runs come to: figures, rank tests, and the tables of both."""
