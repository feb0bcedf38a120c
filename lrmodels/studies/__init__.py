"""Many runs. The subpackages define, make and analyse them; the modules here hold and store them."""
