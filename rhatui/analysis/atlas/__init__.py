"""The ATLAS radiation tolerance criteria."""
