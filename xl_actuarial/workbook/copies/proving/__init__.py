"""What a copy must carry, and the proof that it gives the same values."""
