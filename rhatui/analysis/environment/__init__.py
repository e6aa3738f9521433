"""A mission's particles at the part, and the dose that they leave."""
