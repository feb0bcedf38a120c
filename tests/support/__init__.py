"""What tests share: tiny random problems, and their optima by enumeration."""
