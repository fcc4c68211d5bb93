"""The SOA's table library."""
