"""Measures looks on sources: their pictures' quality, their steadiness and their speed."""
