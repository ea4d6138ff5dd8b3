"""Gets LUTs and configs to OpenColorIO: tidied, and within limits of time and memory."""
