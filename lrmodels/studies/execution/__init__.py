"""How a study's runs are made: each in a supervised process, on this machine or on a cluster."""
