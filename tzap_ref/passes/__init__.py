"""The reference passes. Each returns a circuit with the same weighted relation as its input."""
