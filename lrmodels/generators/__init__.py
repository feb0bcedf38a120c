"""One module a recipe for instances. `recipes` lists them."""
