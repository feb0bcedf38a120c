"""What tests share: tiny random problems with their optima by enumeration, sample files and solutions."""
