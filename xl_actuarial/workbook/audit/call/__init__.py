"""One call, restated as payments."""
