"""Widgets, fonts and icons, drawn with Dear ImGui."""
