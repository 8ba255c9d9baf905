"""The tour and Part I: counting."""
