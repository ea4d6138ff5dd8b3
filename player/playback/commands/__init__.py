"""Everything that a user can ask of the player, by what it acts on."""
