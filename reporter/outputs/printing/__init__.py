"""Makes a long PDF quickly: its volumes are printed side by side, kept between builds, and bound."""
