"""What a study is: its instances, methods and budgets, from a study file or from Python."""
