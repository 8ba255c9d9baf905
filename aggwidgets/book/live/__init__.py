"""Python in the book's pages: what the build fetches and packs, and what then runs in a browser."""
