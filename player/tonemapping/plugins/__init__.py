"""What a user's operators and adaptations share: loading, parameters, and errors in one line."""
