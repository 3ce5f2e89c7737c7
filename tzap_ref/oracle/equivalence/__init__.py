"""The engines behind `check`. None uses a pass, or a domain of parities that a pass runs on."""
