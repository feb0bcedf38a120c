"""Few customers, one route a site and capacities that bind: the routes within the gap are listed."""
