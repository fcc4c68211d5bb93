"""One call, as the legs that its function gives."""
