"""The radiation environment: cosmic rays, solar events, the belts, neutrons, and their dose."""
