"""What each product pays."""
