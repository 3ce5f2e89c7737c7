"""Conversions and passes for other toolkits. Each module needs the extra of its name."""
