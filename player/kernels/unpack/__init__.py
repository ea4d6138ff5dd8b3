"""Reads rows of any pixel format as linear Rec.709 floats, for metering and the CPU back end."""
