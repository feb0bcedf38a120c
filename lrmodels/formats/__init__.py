"""One module a file format. `reading` and `writing` choose among them."""
