"""The domains that the engine runs. Import each from its own module: some need numpy or z3."""
