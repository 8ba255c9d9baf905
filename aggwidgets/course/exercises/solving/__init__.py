"""Part II: solving for a kernel."""
