"""From a preparation and a projector to the compiled blocks."""
