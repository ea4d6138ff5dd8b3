"""Metering, adaptation and operators: from a frame and a look to a tone map."""
