"""What `import hdrplay` offers."""
